"""Provenance as the frameworks' documents carry it: flat, and with no `None`.

Rank, score and query are left out. They say nothing of the page, and the frameworks hash metadata.
"""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from caesar_agent._text.printing import encodable
from caesar_agent.client import DocumentResponse, Passage, SearchResult, Snapshot, parse_time
from caesar_agent.tracker import Capture

CAPTURE_KEYS = ("capture_id", "capture_time", "content_digest")


def page_metadata(page: Snapshot | DocumentResponse, *, id_key: str = "doc_id") -> dict[str, str]:
    """The metadata of a page that was read. `id_key` is the name for Caesar's `doc_id`."""
    if isinstance(page, Snapshot):
        return _flat(
            source=page.canonical_url,
            title=page.title,
            **{id_key: page.doc_id},
            capture_id=page.capture_id,
            capture_time=page.capture_time,
            content_digest=page.content_digest,
            published_at=page.published_at,
        )
    doc, provenance = page.doc, page.provenance
    return _flat(
        source=doc.canonical_url,
        title=doc.title,
        **{id_key: doc.doc_id},
        capture_id=(provenance.capture_id if provenance else None) or doc.latest_capture_id,
        capture_time=provenance.capture_time if provenance else None,
        content_digest=doc.content_digest,
        published_at=doc.published_at,
    )


def result_metadata(
    result: SearchResult, passage: Passage | None = None, *, id_key: str = "doc_id"
) -> dict[str, str]:
    """The metadata of a search result, or of one of its passages.

    It includes `search_id` and `passage_id`, with which a citation sends feedback.
    """
    provenance, metadata = result.provenance, result.metadata
    return _flat(
        source=result.canonical_url,
        title=result.title,
        **{id_key: result.doc_id},
        capture_id=provenance.capture_id if provenance else None,
        capture_time=provenance.capture_time if provenance else None,
        content_digest=metadata.content_digest if metadata else None,
        published_at=metadata.published_at if metadata else None,
        search_id=result.search_id,
        passage_id=passage.passage_id if passage else None,
        section=passage.section_heading if passage else None,
    )


def passage_metadata(
    result: SearchResult, passage: Passage | None, *, id_key: str = "doc_id"
) -> dict[str, str | int]:
    """`result_metadata`, and the `page` of a PDF or slide deck, counted from 1."""
    page = {"page": passage.page} if passage and passage.page else {}
    return {**result_metadata(result, passage, id_key=id_key), **page}


def capture_in(metadata: Mapping[str, Any]) -> Capture:
    id_, time, digest = (metadata.get(key) or None for key in CAPTURE_KEYS)
    return Capture(id_, parse_time(time), digest)


def with_capture(metadata: Mapping[str, Any], capture: Capture) -> dict[str, Any]:
    """The metadata with this capture's handles, and none left over from another."""
    handles = _flat(**dict(zip(CAPTURE_KEYS, capture, strict=True)))
    return {key: value for key, value in metadata.items() if key not in CAPTURE_KEYS} | handles


def without_position(metadata: Mapping[str, Any]) -> dict[str, Any]:
    """The metadata for a passage whose text is replaced, and which may have moved."""
    stale = ("passage_id", "page") if "passage_id" in metadata else ()
    return {key: value for key, value in metadata.items() if key not in stale}


def _flat(**values: str | datetime | None) -> dict[str, str]:
    return {
        key: value.isoformat() if isinstance(value, datetime) else encodable(value)
        for key, value in values.items()
        if value
    }

"""Provenance as the frameworks' documents carry it: flat, all text, and with no `None`.

Rank, score and query are left out. They say nothing of the page, and the frameworks hash metadata.
"""

from datetime import datetime

from caesar_agent._text.printing import encodable
from caesar_agent.client import DocumentResponse, Passage, SearchResult, Snapshot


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


def _flat(**values: str | datetime | None) -> dict[str, str]:
    return {
        key: value.isoformat() if isinstance(value, datetime) else encodable(value)
        for key, value in values.items()
        if value
    }

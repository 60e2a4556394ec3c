"""How a page's provenance travels in documents and nodes. The sibling packages share it."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from llama_index.core.schema import BaseNode, Document, MediaResource

from caesar_agent.client import Snapshot, SourceRef, parse_time
from caesar_agent.documents import page_metadata
from caesar_agent.tracker import Capture

# Vector stores overwrite `doc_id` with the framework's own id.
ID_KEY = "caesar_doc_id"
CAPTURE_KEYS = ("capture_id", "capture_time", "content_digest")
PROVENANCE_KEYS = ("source", "title", "published_at", ID_KEY, *CAPTURE_KEYS)


class PageDocument(Document):
    """A document that counts as changed only when its text or the user's own metadata does."""

    @property
    def hash(self) -> str:
        # Docstores keep this value: another formula would have every index embedded again.
        # The id is in it because docstores take two documents with one hash for the same.
        own = sorted((key, str(value)) for key, value in own_metadata(self.metadata).items())
        return hashlib.sha256(json.dumps([self.id_, self.text, own]).encode()).hexdigest()


def document_of(page: Snapshot) -> PageDocument:
    """Provenance is hidden from both models, or it would count against every chunk's size."""
    document = PageDocument(
        id_=page.doc_id,
        text_resource=MediaResource(text=page.text),
        excluded_embed_metadata_keys=list(PROVENANCE_KEYS),
        excluded_llm_metadata_keys=list(PROVENANCE_KEYS),
    )
    document.metadata = page_metadata(page, id_key=ID_KEY)
    return document


def own_metadata(metadata: Mapping[str, Any]) -> dict[str, Any]:
    """What the user or a transformation added."""
    return {key: value for key, value in metadata.items() if key not in PROVENANCE_KEYS}


def provenance_of(node: BaseNode) -> Mapping[str, Any] | None:
    """The metadata that names a node's page, or `None` if the node is from another source.

    A splitter with `include_metadata=False` leaves it only in the link to the document.
    """
    holders = (node, node.source_node)
    return next((each.metadata for each in holders if each and each.metadata.get(ID_KEY)), None)


def source_of(provenance: Mapping[str, Any]) -> SourceRef:
    return SourceRef(provenance[ID_KEY], provenance.get("source"))


def capture_in(provenance: Mapping[str, Any]) -> Capture:
    id_, time, digest = (provenance.get(key) or None for key in CAPTURE_KEYS)
    return Capture(id_, parse_time(time), digest)


def _with_capture(metadata: Mapping[str, Any], capture: Capture) -> dict[str, Any]:
    """The metadata with this capture's handles, and none left over from another."""
    values = (capture.id, capture.time and capture.time.isoformat(), capture.digest)
    handles = {key: value for key, value in zip(CAPTURE_KEYS, values, strict=True) if value}
    return {key: value for key, value in metadata.items() if key not in CAPTURE_KEYS} | handles


def recaptured(node: BaseNode, capture: Capture) -> BaseNode:
    """A copy of the node that names another capture of its page."""
    copy = node.model_copy(deep=True)
    for holder in (copy, copy.source_node):
        if holder and holder.metadata.get(ID_KEY):
            holder.metadata = _with_capture(holder.metadata, capture)
    return copy

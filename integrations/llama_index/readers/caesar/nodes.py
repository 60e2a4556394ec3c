"""How a page's provenance travels in documents and nodes. The sibling packages share it."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from llama_index.core.schema import BaseNode, Document, IndexNode, MediaResource

from caesar_agent.client import Snapshot, SourceRef
from caesar_agent.documents import (
    CAPTURE_KEYS,
    SourceFunction,
    capture_in,
    foreign_chunk,
    page_metadata,
    with_capture,
)
from caesar_agent.tracker import Capture, Chunk

# Vector stores overwrite `doc_id` with the framework's own id.
ID_KEY = "caesar_doc_id"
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


def chunk_of(node: BaseNode, locate: SourceFunction[BaseNode] | None = None) -> Chunk:
    """What to check for a node. `locate` is asked only about a node from another loader."""
    text, is_table = _page_text(node)
    if provenance := provenance_of(node):
        source = source_of(provenance)
        return Chunk(text, source.url, source.doc_id, capture_in(provenance), by_words=is_table)
    document = node.source_node or node
    # Some web readers put the URL nowhere but in the document's id.
    metadata = {"uri": document.node_id, **document.metadata, **node.metadata}
    return foreign_chunk(text, metadata, locate(node) if locate else None)


def is_table_summary(node: BaseNode) -> bool:
    """Whether the node is what a model wrote of a table, for `MarkdownElementNodeParser`."""
    return isinstance(node, IndexNode) and "col_schema" in node.metadata


def _page_text(node: BaseNode) -> tuple[str, bool]:
    """The node's text without a table's summary, and whether it is a table written anew."""
    if is_table_summary(node) and isinstance(table := getattr(node, "obj", None), BaseNode):
        node = table
    text, summary = node.get_content(), node.metadata.get("table_summary")
    if isinstance(summary, str):
        return text.removeprefix(summary), True
    return text, is_table_summary(node)


def recaptured(node: BaseNode, capture: Capture) -> BaseNode:
    """A copy of the node that names another capture of its page."""
    copy = node.model_copy(deep=True)
    for holder in (copy, copy.source_node):
        if holder and holder.metadata.get(ID_KEY):
            holder.metadata = with_capture(holder.metadata, capture)
    return copy

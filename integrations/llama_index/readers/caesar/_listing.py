"""Finds the pages in an index, wherever it keeps its nodes."""

import inspect
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from llama_index.core.schema import BaseNode
from llama_index.core.vector_stores.types import (
    BasePydanticVectorStore,
    FilterOperator,
    MetadataFilter,
    MetadataFilters,
)

from caesar_agent import InvalidArgumentError
from caesar_agent.adapters import Flow, perform
from caesar_agent.client import SourceRef
from caesar_agent.tracker import Capture
from llama_index.readers.caesar._nodes import capture_in, provenance_of, source_of

NODES_AT_ONCE = 5_000
_PAGES_AT_ONCE = 200
_NO_LIMIT = 1_000_000


@dataclass
class StoredPage:
    """The nodes of one page. They are of several versions only after an interrupted refresh."""

    id: str
    source: SourceRef
    sample: BaseNode
    node_ids: list[str] = field(default_factory=list)
    captures: set[Capture] = field(default_factory=set)
    hashes: set[str | None] = field(default_factory=set)
    """Those of the documents that the nodes were cut from."""

    @property
    def url(self) -> str:
        return self.source.url or self.id

    @property
    def digests(self) -> set[str | None]:
        return {each.digest for each in self.captures}


def pages_of(nodes: Iterable[BaseNode]) -> list[StoredPage]:
    """Group the nodes that came from Caesar by their document."""
    pages: dict[str, StoredPage] = {}
    for node in nodes:
        if provenance := provenance_of(node):
            document = node.source_node or node
            if (id_ := document.node_id) not in pages:
                sample = node.model_copy(update={"embedding": None})
                pages[id_] = StoredPage(id_, source_of(provenance), sample)
            pages[id_].node_ids.append(node.node_id)
            pages[id_].captures.add(capture_in(provenance))
            pages[id_].hashes.add(document.hash)
    return list(pages.values())


def pages_in(store: BasePydanticVectorStore) -> Flow[list[StoredPage]]:
    """The pages of a vector store that holds the text itself."""
    if "limit" not in inspect.signature(store.get_nodes).parameters:
        return pages_of((yield from _nodes_by_document(store, FilterOperator.NE, "")))
    # Such a store cuts its answer short without a word, and has no offset to go on from.
    seen, ours = {""}, list[str]()
    while True:
        nodes = yield from _nodes_by_document(
            store, FilterOperator.NIN, sorted(seen), limit=NODES_AT_ONCE
        )
        if len(nodes) < NODES_AT_ONCE:
            pages = pages_of(nodes)
            break
        found = {node.ref_doc_id or "None" for node in nodes}
        if found <= seen:
            raise _cannot_list(store)
        seen |= found
        ours += [page.id for page in pages_of(nodes)]
    for start in range(0, len(ours), _PAGES_AT_ONCE):  # Any of these may have been cut short.
        ids = ours[start : start + _PAGES_AT_ONCE]
        pages += pages_of(
            (yield from _nodes_by_document(store, FilterOperator.IN, ids, limit=_NO_LIMIT))
        )
    return pages


def nodes_in(store: BasePydanticVectorStore, node_ids: list[str]) -> Flow[list[BaseNode]]:
    """Raises `NotImplementedError` if the store does not give nodes back."""
    return perform(partial(store.get_nodes, node_ids), partial(store.aget_nodes, node_ids))


def _nodes_by_document(
    store: BasePydanticVectorStore, operator: FilterOperator, value: str | list[str], **limit: Any
) -> Flow[list[BaseNode]]:
    only = MetadataFilter(key="ref_doc_id", operator=operator, value=value)
    arguments = {"node_ids": None, "filters": MetadataFilters(filters=[only]), **limit}
    try:
        return (
            yield from perform(
                partial(store.get_nodes, **arguments), partial(store.aget_nodes, **arguments)
            )
        )
    except NotImplementedError:
        raise _cannot_list(store) from None


def _cannot_list(store: BasePydanticVectorStore) -> InvalidArgumentError:
    return InvalidArgumentError(
        f"{type(store).__name__} cannot list its nodes, so the index's pages are unknown. Build "
        "the index with store_nodes_override=True, or load the pages and use refresh_ref_docs."
    )

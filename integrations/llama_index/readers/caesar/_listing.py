"""Finds the documents in an index, wherever it keeps its nodes."""

import inspect
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeAlias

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
from caesar_agent.documents import IndexedDocument, SourceFunction
from llama_index.readers.caesar.nodes import chunk_of

Locate: TypeAlias = SourceFunction[BaseNode] | None

NODES_AT_ONCE = 5_000
_PAGES_AT_ONCE = 200
_NO_LIMIT = 1_000_000


@dataclass(kw_only=True)
class StoredPage(IndexedDocument):
    """The nodes of one document."""

    sample: BaseNode
    node_ids: list[str] = field(default_factory=list)


def pages_of(nodes: Iterable[BaseNode], locate: Locate) -> list[StoredPage]:
    """Group the nodes by their document."""
    pages: dict[str, StoredPage] = {}
    for node in nodes:
        document, chunk = node.source_node or node, chunk_of(node, locate)
        if (id_ := document.node_id) not in pages:
            sample = node.model_copy(update={"embedding": None})
            pages[id_] = StoredPage(id_, SourceRef(chunk.doc_id, chunk.url), sample=sample)
        pages[id_].node_ids.append(node.node_id)
        pages[id_].captures.add(chunk.capture)
        pages[id_].hashes.add(document.hash)
    return list(pages.values())


def pages_in(store: BasePydanticVectorStore, locate: Locate) -> Flow[list[StoredPage]]:
    """The pages of a vector store that holds the text itself."""
    if "limit" not in inspect.signature(store.get_nodes).parameters:
        return pages_of((yield from _nodes_by_document(store, FilterOperator.NE, "")), locate)
    # Such a store cuts its answer short without a word, and has no offset to go on from.
    seen = {""}
    while True:
        nodes = yield from _nodes_by_document(
            store, FilterOperator.NIN, sorted(seen), limit=NODES_AT_ONCE
        )
        if len(nodes) < NODES_AT_ONCE:
            pages = pages_of(nodes, locate)
            break
        found = {node.ref_doc_id or "None" for node in nodes}
        if found <= seen:
            raise _cannot_list(store)
        seen |= found
    listed = sorted(seen - {""})  # Any of these may have been cut short.
    for start in range(0, len(listed), _PAGES_AT_ONCE):
        ids = listed[start : start + _PAGES_AT_ONCE]
        nodes = yield from _nodes_by_document(store, FilterOperator.IN, ids, limit=_NO_LIMIT)
        pages += pages_of(nodes, locate)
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

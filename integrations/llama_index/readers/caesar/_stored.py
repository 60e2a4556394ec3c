"""Changes the pages of an index so that a failure at any point loses none.

LlamaIndex's own update deletes a page first, and embeds it afterwards.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from llama_index.core import VectorStoreIndex
from llama_index.core.indices.base import BaseIndex
from llama_index.core.indices.utils import async_embed_nodes, embed_nodes
from llama_index.core.ingestion import arun_transformations, run_transformations
from llama_index.core.schema import BaseNode, Document, TransformComponent
from llama_index.core.storage.docstore import SimpleDocumentStore
from llama_index.core.vector_stores.types import BasePydanticVectorStore

from caesar_agent import InvalidArgumentError
from caesar_agent.adapters import Flow, blocking, perform
from caesar_agent.client import Snapshot
from caesar_agent.documents import capture_in, check_source_function
from llama_index.readers.caesar._listing import Locate, StoredPage, nodes_in, pages_in, pages_of
from llama_index.readers.caesar.nodes import (
    chunk_of,
    document_of,
    is_table_summary,
    own_metadata,
    recaptured,
)


class StoredPages:
    """A LlamaIndex index, as `Refresh` needs it.

    Under a loop the docstore is used from a thread, since its async delete leaves the node's id
    in `ref_doc_info`.
    """

    def __init__(
        self,
        index: BaseIndex[Any],
        transformations: Sequence[TransformComponent] | None,
        locate: Locate,
    ) -> None:
        if not isinstance(index, BaseIndex):
            raise InvalidArgumentError(
                f"index must be a LlamaIndex index, not {type(index).__name__}. For a vector "
                "store, pass VectorStoreIndex.from_vector_store(store)."
            )
        check_source_function(locate)
        self._index, self._docstore, self._locate = index, index.docstore, locate
        self._transformations = (
            index._transformations if transformations is None else transformations
        )
        self._vectors = index if isinstance(index, VectorStoreIndex) else None
        store = self._vectors.vector_store if self._vectors else None
        self._text_store = store if store is not None and store.stores_text else None
        self._in_docstore = self._text_store is None or bool(
            self._vectors and self._vectors._store_nodes_override
        )

    def documents(self) -> Flow[list[StoredPage]]:
        if self._text_store is not None and not self._in_docstore:
            return pages_in(self._text_store, self._locate)
        return blocking(lambda: pages_of(self._docstore.get_nodes(self._node_ids()), self._locate))

    def texts(self, page: StoredPage) -> Flow[list[str]]:
        nodes = yield from self.nodes(page)
        return [chunk_of(each).text for each in nodes if not is_table_summary(each)]

    def hash_of(self, page: StoredPage, snapshot: Snapshot) -> str:
        return _successor(page, snapshot).hash

    def nodes(self, page: StoredPage) -> Flow[list[BaseNode]]:
        if self._text_store is not None and not self._in_docstore:
            return nodes_in(self._text_store, page.node_ids)
        return blocking(self._docstore.get_nodes, page.node_ids)

    def replace(self, page: StoredPage, snapshot: Snapshot) -> Flow[None]:
        document = _successor(page, snapshot)
        nodes = yield from perform(
            partial(run_transformations, [document], self._transformations),
            partial(arun_transformations, [document], self._transformations),
        )
        yield from self._embed(nodes)
        yield from self._swap(page, nodes, document)

    def recapture(self, page: StoredPage, snapshot: Snapshot) -> Flow[bool]:
        document = _successor(page, snapshot)
        capture = capture_in(document.metadata)
        if self._text_store is None:
            nodes = [recaptured(node, capture) for node in (yield from self.nodes(page))]
            yield from blocking(self._docstore.add_documents, nodes)
            yield from blocking(self._register, document, nodes)
            return True
        try:
            nodes = yield from nodes_in(self._text_store, page.node_ids)
        except NotImplementedError:
            return False
        if any(node.embedding is None for node in nodes):
            return False
        yield from self._swap(page, [recaptured(node, capture) for node in nodes], document)
        return True

    def remove(self, page: StoredPage) -> Flow[None]:
        yield from self._delete_page(page)
        # With its hash left behind, the page would be skipped as known if it ever came back.
        yield from blocking(self._docstore.delete_document, page.id, raise_error=False)

    def _node_ids(self) -> list[str]:
        if self._vectors:
            return list(self._vectors.index_struct.nodes_dict.values())
        return [id_ for each in self._index.ref_doc_info.values() for id_ in each.node_ids]

    def _embed(self, nodes: Sequence[BaseNode]) -> Flow[None]:
        """This is the step that is likeliest to fail, so it comes before any write."""
        if self._vectors:
            model = self._vectors._embed_model
            embeddings = yield from perform(
                partial(embed_nodes, nodes, model), partial(async_embed_nodes, nodes, model)
            )
            for node in nodes:
                node.embedding = embeddings[node.node_id]

    def _swap(self, page: StoredPage, nodes: Sequence[BaseNode], document: Document) -> Flow[None]:
        if not (yield from self._add_then_delete(page, nodes)):
            yield from self._delete_then_add(page, nodes)
        yield from blocking(self._register, document, nodes)

    def _add_then_delete(self, page: StoredPage, nodes: Sequence[BaseNode]) -> Flow[bool]:
        """The safe order, for the stores that allow it."""
        if not (self._vectors and self._deletes_by_id):
            return False
        old, new = set(page.node_ids), {node.node_id for node in nodes}
        try:
            yield from self._insert(nodes)
        except Exception:
            if strays := new - old:
                with suppress(Exception):  # Failing that, the next refresh finds two versions.
                    yield from self._delete_nodes(self._vectors, sorted(strays))
            raise
        if not (yield from self._overwritten([node for node in nodes if node.node_id in old])):
            return False
        if obsolete := old - new:  # An empty list can mean "all".
            yield from self._delete_nodes(self._vectors, sorted(obsolete))
        return True

    def _delete_then_add(self, page: StoredPage, nodes: Sequence[BaseNode]) -> Flow[None]:
        former = yield from self.nodes(page)
        yield from self._delete_page(page)
        try:
            yield from self._insert(nodes)
        except Exception:
            yield from self._insert(former)
            raise

    def _overwritten(self, nodes: Sequence[BaseNode]) -> Flow[bool]:
        """Given an id that they already have, some stores keep the old node, or both."""
        if self._text_store is None or not nodes:
            return True
        try:
            stored = yield from nodes_in(self._text_store, [node.node_id for node in nodes])
        except NotImplementedError:
            return False
        return sorted(map(_version, stored)) == sorted(map(_version, nodes))

    def _insert(self, nodes: Sequence[BaseNode]) -> Flow[None]:
        return perform(
            partial(self._index.insert_nodes, nodes), partial(self._index.ainsert_nodes, nodes)
        )

    def _delete_page(self, page: StoredPage) -> Flow[None]:
        index = self._index
        if self._vectors is None:  # Its `delete_ref_doc` skips every other node, and then fails.
            return blocking(index.delete_nodes, page.node_ids, delete_from_docstore=True)
        if self._deletes_by_id:
            return self._delete_nodes(self._vectors, page.node_ids)
        return perform(
            partial(index.delete_ref_doc, page.id, delete_from_docstore=True),
            partial(index.adelete_ref_doc, page.id, delete_from_docstore=True),
        )

    def _delete_nodes(self, index: VectorStoreIndex, ids: list[str]) -> Flow[None]:
        yield from perform(partial(index.delete_nodes, ids), partial(index.adelete_nodes, ids))
        if self._in_docstore:
            yield from blocking(self._forget_nodes, index, ids)

    def _forget_nodes(self, index: VectorStoreIndex, ids: list[str]) -> None:
        for id_ in ids:
            index.index_struct.nodes_dict.pop(id_, None)
        index.storage_context.index_store.add_index_struct(index.index_struct)
        for id_ in ids:
            self._docstore.delete_document(id_, raise_error=False)

    def _register(self, document: Document, nodes: Sequence[BaseNode]) -> None:
        """Leave the docstore as `refresh_ref_docs` or an `IngestionPipeline` would."""
        had_document = self._docstore.document_exists(document.id_)
        info = self._docstore.get_ref_doc_info(document.id_)
        all_ours = info is not None and set(info.node_ids) == {node.node_id for node in nodes}
        if all_ours and isinstance(self._docstore, SimpleDocumentStore):
            # `ref_doc_info` keeps the metadata that it saw first. Deleting the nodes to change
            # that is safe only in memory, and only if no other index has nodes of the page.
            self._docstore.delete_ref_doc(document.id_, raise_error=False)
            self._docstore.add_documents([n.model_copy(update={"embedding": None}) for n in nodes])
        if had_document:
            self._docstore.add_documents([document])
        self._docstore.set_document_hash(document.id_, document.hash)

    @property
    def _deletes_by_id(self) -> bool:
        store = self._index.storage_context.vector_store
        return type(store).delete_nodes is not BasePydanticVectorStore.delete_nodes


def _successor(page: StoredPage, snapshot: Snapshot) -> Document:
    """The page's new document, with all that the user had set on the old one."""
    node, document = page.sample, document_of(snapshot)
    document.id_ = page.id
    document.metadata |= own_metadata((node.source_node or node).metadata)
    document.excluded_embed_metadata_keys = list(dict.fromkeys(node.excluded_embed_metadata_keys))
    document.excluded_llm_metadata_keys = list(dict.fromkeys(node.excluded_llm_metadata_keys))
    document.metadata_template = node.metadata_template
    document.metadata_separator = node.metadata_separator
    document.text_template = getattr(node, "text_template", document.text_template)
    return document


def _version(node: BaseNode) -> tuple[str, str, str]:
    return node.node_id, node.get_content(), str(node.metadata.get("content_digest"))

"""`CaesarRetriever`."""

import hashlib
from typing import Unpack

from llama_index.core.callbacks import CallbackManager
from llama_index.core.retrievers import BaseRetriever
from llama_index.core.schema import (
    NodeRelationship,
    NodeWithScore,
    ObjectType,
    QueryBundle,
    RelatedNodeInfo,
    TextNode,
)
from pydantic import SecretStr

from caesar_agent import AsyncCaesar, Caesar
from caesar_agent.adapters import Flow, arun, checked, public, run, whole_number
from caesar_agent.client import (
    MAX_RESULTS,
    SearchOptions,
    SearchResult,
    api_of,
    check_search_options,
)
from caesar_agent.documents import Hit, hits_of, passage_metadata, search_within
from llama_index.readers.caesar.nodes import ID_KEY

_DEFAULT_PAGES = 5
_SHOWN_TO_THE_LLM = ("source", "title", "section", "page")


class PassageNode(TextNode):
    """Equal to the same passage from another search, so that fusing retrievers merges them."""

    @property
    def hash(self) -> str:
        return hashlib.sha256(ascii((self.id_, self.text)).encode()).hexdigest()


@public("llama_index.retrievers.caesar")
class CaesarRetriever(BaseRetriever):
    """Searches Caesar, and returns each matching passage as a node with its provenance.

    Args:
        similarity_top_k: The most nodes to return. Every page found gives one passage before
            any gives a second. By default, all passages of the pages found.
        api_key: As for `Caesar`.
        base_url: As for `Caesar`.
        client: Either kind of client, in place of those two.
        callback_manager: As for any retriever.
        **options: Those of `Caesar.search`. `max_results` counts pages: by default
            `similarity_top_k`, or else 5.
    """

    def __init__(
        self,
        similarity_top_k: int | None = None,
        *,
        api_key: str | SecretStr | None = None,
        base_url: str | None = None,
        client: Caesar | AsyncCaesar | None = None,
        callback_manager: CallbackManager | None = None,
        **options: Unpack[SearchOptions],
    ) -> None:
        top_k = similarity_top_k
        if top_k is not None:
            top_k = checked("similarity_top_k", top_k, whole_number(1))
        check_search_options(options)
        super().__init__(callback_manager=callback_manager)
        self._api = api_of(client, api_key=api_key, base_url=base_url)
        self._top_k, self._options = top_k, options

    def __repr__(self) -> str:
        return f"CaesarRetriever(base_url={self._api.backend!r}, similarity_top_k={self._top_k})"

    def _retrieve(self, query_bundle: QueryBundle) -> list[NodeWithScore]:
        return run(self._search(query_bundle.query_str))

    async def _aretrieve(self, query_bundle: QueryBundle) -> list[NodeWithScore]:
        return await arun(self._search(query_bundle.query_str))

    def _search(self, query: str) -> Flow[list[NodeWithScore]]:
        options = self._options.copy()
        if not options.get("max_results"):
            options["max_results"] = min(self._top_k or _DEFAULT_PAGES, MAX_RESULTS)
        options["verbosity"] = options.get("verbosity") or "full"  # Only this has provenance.
        results = (yield from search_within(self._api, query, options)).results
        hits = [hit for hit in hits_of(results) if hit.text.strip()][: self._top_k]
        scores = _scores(results)
        return [
            NodeWithScore(node=_node(hit), score=scores[hit.rank])
            for hit in sorted(hits, key=lambda hit: hit.rank)
        ]


def _scores(results: list[SearchResult]) -> list[float]:
    """Caesar's own, or else by rank: some postprocessors drop a node that has no score."""
    given = [r.score.value for r in results if r.score and r.score.value is not None]
    return given if len(given) == len(results) else [1 / (n + 1) for n in range(len(results))]


def _node(hit: Hit) -> TextNode:
    metadata = passage_metadata(hit.result, hit.passage, id_key=ID_KEY)
    page = RelatedNodeInfo(node_id=hit.result.doc_id, node_type=ObjectType.DOCUMENT)
    node = PassageNode(
        id_=hit.id,
        text=hit.text,
        excluded_embed_metadata_keys=list(metadata),
        excluded_llm_metadata_keys=[key for key in metadata if key not in _SHOWN_TO_THE_LLM],
        relationships={NodeRelationship.SOURCE: page},
    )
    node.metadata = metadata
    return node

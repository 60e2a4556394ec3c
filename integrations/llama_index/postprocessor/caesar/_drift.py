"""`DriftPostprocessor`."""

from typing import Literal, TypeAlias

from llama_index.core.callbacks import CallbackManager
from llama_index.core.postprocessor.types import BaseNodePostprocessor
from llama_index.core.schema import BaseNode, NodeWithScore, QueryBundle, TextNode
from pydantic import PrivateAttr, SecretStr

from caesar_agent import (
    AsyncCaesar,
    AsyncCitationTracker,
    Caesar,
    CitationTracker,
    InvalidArgumentError,
)
from caesar_agent.adapters import Flow, arun, checked, one_of, public, run
from caesar_agent.documents import shared_api
from caesar_agent.tracker import (
    DEFAULT_MAX_AGE,
    Chunk,
    ChunkVerdict,
    Duration,
    Status,
    Tracking,
    as_timedelta,
    tracking_of,
)
from llama_index.readers.caesar._component import Component
from llama_index.readers.caesar._loading import logger
from llama_index.readers.caesar._nodes import capture_in, provenance_of, recaptured, source_of

OnStale: TypeAlias = Literal["drop", "replace", "flag"]
OnUnverifiable: TypeAlias = Literal["drop", "flag"]

_MARK_KEYS = ("drift_status", "drift_reason")


@public("llama_index.postprocessor.caesar")
class DriftPostprocessor(Component, BaseNodePostprocessor):
    """Checks each retrieved node against its page, before the model sees it.

    A node that still stands, or is from another source, is passed on as it is. One that is
    replaced or flagged is a copy, with `drift_status` and `drift_reason` in its metadata.
    """

    base_url: str = ""
    max_age: float = DEFAULT_MAX_AGE.total_seconds()
    on_stale: OnStale = "drop"
    on_unverifiable: OnUnverifiable = "drop"

    _tracking: Tracking = PrivateAttr()

    def __init__(
        self,
        tracker: CitationTracker | AsyncCitationTracker | None = None,
        *,
        max_age: Duration = DEFAULT_MAX_AGE,
        on_stale: OnStale = "drop",
        on_unverifiable: OnUnverifiable | None = None,
        api_key: str | SecretStr | None = None,
        base_url: str | None = None,
        client: Caesar | AsyncCaesar | None = None,
        callback_manager: CallbackManager | None = None,
    ) -> None:
        """Check the settings. Nothing is sent until the first query.

        Args:
            tracker: Its client is asked, and its store has the texts that the reader kept.
            max_age: A look at a page that is younger than this is trusted, and saves the request.
            on_stale: `"drop"` the node, `"replace"` its text with the page's current words (or
                drop it if there are none), or `"flag"` it in metadata that the model sees.
            on_unverifiable: The same, for a node whose page cannot be read. By default it is
                flagged if stale nodes are, and otherwise dropped.
            api_key: Without a tracker: as for `Caesar`.
            base_url: Without a tracker: as for `Caesar`.
            client: Without a tracker: either kind of client, in place of those two.
            callback_manager: As for any postprocessor.
        """
        on_unverifiable = on_unverifiable or ("flag" if on_stale == "flag" else "drop")
        checked("on_stale", on_stale, one_of(OnStale))
        checked("on_unverifiable", on_unverifiable, one_of(OnUnverifiable))
        tracking = _tracking_for(tracker, client, api_key, base_url)
        super().__init__()
        self.callback_manager = callback_manager or CallbackManager()
        self.base_url = tracking.api.backend
        self.max_age = as_timedelta("max_age", max_age).total_seconds()
        self.on_stale, self.on_unverifiable = on_stale, on_unverifiable
        self._tracking = tracking

    @classmethod
    def class_name(cls) -> str:
        return "DriftPostprocessor"

    def _postprocess_nodes(
        self, nodes: list[NodeWithScore], query_bundle: QueryBundle | None = None
    ) -> list[NodeWithScore]:
        return run(self._check(nodes))

    async def _apostprocess_nodes(
        self, nodes: list[NodeWithScore], query_bundle: QueryBundle | None = None
    ) -> list[NodeWithScore]:
        return await arun(self._check(nodes))

    def _check(self, nodes: list[NodeWithScore]) -> Flow[list[NodeWithScore]]:
        chunks = [_chunk_of(each.node) for each in nodes]
        ours = [chunk for chunk in chunks if chunk]
        verdicts = iter((yield from self._tracking.check_chunks(ours, self.max_age)))
        passed = []
        for found, chunk in zip(nodes, chunks, strict=True):
            if chunk is None or (verdict := next(verdicts)).status.reusable:
                passed.append(found)
            elif node := self._stand_in(found.node, verdict):
                passed.append(NodeWithScore(node=node, score=found.score))
            else:
                logger.info(
                    "Dropped a chunk of %s (%s): %s", chunk.url, verdict.status, verdict.reason
                )
        return passed

    def _stand_in(self, node: BaseNode, verdict: ChunkVerdict) -> BaseNode | None:
        """What the model gets in place of a node that does not stand, if anything."""
        action = self.on_unverifiable if verdict.status is Status.UNVERIFIABLE else self.on_stale
        if action == "flag":
            return _marked(node.model_copy(deep=True), verdict, shown=True)
        if action == "replace" and verdict.current_text:
            return _marked(_replaced(node, verdict.current_text, verdict), verdict, shown=False)
        return None


def _tracking_for(
    tracker: CitationTracker | AsyncCitationTracker | None,
    client: Caesar | AsyncCaesar | None,
    api_key: str | SecretStr | None,
    base_url: str | None,
) -> Tracking:
    if tracker is None:
        tracker = AsyncCitationTracker(client or Caesar(api_key, base_url), store=":memory:")
    tracking = tracking_of(tracker)
    named = shared_api(client, tracking, api_key=api_key, base_url=base_url)
    if named.backend != tracking.api.backend:
        raise InvalidArgumentError(
            f"The tracker has its own client, for {tracking.api.backend}. Leave out client, "
            "api_key and base_url, or give the tracker the client that you mean."
        )
    return tracking


def _chunk_of(node: BaseNode) -> Chunk | None:
    if (provenance := provenance_of(node)) is None:
        return None
    source = source_of(provenance)
    return Chunk(node.get_content(), source.url, source.doc_id, capture_in(provenance))


def _replaced(node: BaseNode, text: str, verdict: ChunkVerdict) -> BaseNode:
    """A copy with the current text, and nothing that describes the old one."""
    copy = recaptured(node, verdict.capture)
    copy.set_content(text)
    copy.embedding = None
    copy.metadata.pop("passage_id", None)
    if isinstance(copy, TextNode):
        copy.start_char_idx = copy.end_char_idx = None
    return copy


def _marked(copy: BaseNode, verdict: ChunkVerdict, *, shown: bool) -> BaseNode:
    """A reason may quote the old words, which the model must not see beside the new ones."""
    copy.metadata |= zip(_MARK_KEYS, (verdict.status.value, verdict.reason), strict=True)
    copy.excluded_embed_metadata_keys = [*copy.excluded_embed_metadata_keys, *_MARK_KEYS]
    hidden = [key for key in copy.excluded_llm_metadata_keys if key not in _MARK_KEYS]
    copy.excluded_llm_metadata_keys = hidden if shown else [*hidden, *_MARK_KEYS]
    return copy

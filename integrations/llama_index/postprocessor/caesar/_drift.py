"""`DriftPostprocessor`."""

from llama_index.core.callbacks import CallbackManager
from llama_index.core.postprocessor.types import BaseNodePostprocessor
from llama_index.core.schema import BaseNode, NodeWithScore, QueryBundle, TextNode
from pydantic import PrivateAttr, SecretStr

from caesar_agent import AsyncCaesar, AsyncCitationTracker, Caesar, CitationTracker
from caesar_agent.adapters import Flow, arun, public, run
from caesar_agent.documents import (
    MARK_KEYS,
    Decision,
    FilterLog,
    OnStale,
    OnUnverifiable,
    OtherSources,
    SourceFunction,
    check_source_function,
    checked_policy,
    decide,
    is_foreign,
    tracking_for,
    without_position,
)
from caesar_agent.tracker import DEFAULT_MAX_AGE, Capture, Duration, Tracking, as_timedelta
from llama_index.readers.caesar.component import LOGGER_NAME, Component
from llama_index.readers.caesar.nodes import chunk_of, recaptured

_UNCHECKED = (
    "Nodes that did not come from Caesar were passed on unchecked. To check them against their "
    "URL or file, use DriftPostprocessor(other_sources='check'). With 'pass', this is not logged."
)


@public("llama_index.postprocessor.caesar")
class DriftPostprocessor(Component, BaseNodePostprocessor):
    """Checks each retrieved node against its page or file, before the model sees it.

    A node that still stands is passed on as it is. One that is replaced or flagged is a copy,
    with `drift_status` and `drift_reason` in its metadata.

    Args:
        tracker: Its client is asked, and its store has the texts that `CaesarReader` kept.
        max_age: For how long one look at a page is trusted, in seconds or as a `timedelta`.
            With 0, every query looks again.
        on_stale: `"drop"` the node, `"replace"` its text with the page's current words (or drop
            it if there are none), or `"flag"` it in metadata that the model sees.
        on_unverifiable: `"drop"` or `"flag"` a node whose source is unknown, cannot be read, or
            cannot be matched with it. By default it is flagged if stale nodes are.
        other_sources: `"check"` nodes from other readers by their words, or `"pass"` them on
            unchecked. By default they are checked if `source_of` is given, and otherwise passed
            on, with one warning.
        source_of: Gives the URL or path of a node from another reader. Without it, or where it
            gives `None`, metadata such as `url` and `file_path` is used.
        api_key: Without a tracker or a client: as for `Caesar`.
        base_url: Without a tracker or a client: as for `Caesar`.
        client: Without a tracker: either kind of client.
        callback_manager: As for any postprocessor.
    """

    base_url: str = ""
    max_age: float = DEFAULT_MAX_AGE.total_seconds()
    on_stale: OnStale = "drop"
    on_unverifiable: OnUnverifiable = "drop"
    other_sources: OtherSources = "pass"

    _tracking: Tracking = PrivateAttr()
    _source_of: SourceFunction[BaseNode] | None = PrivateAttr(default=None)
    _warns_of_other_sources: bool = PrivateAttr(default=True)
    _log: FilterLog = PrivateAttr(default_factory=lambda: FilterLog(LOGGER_NAME))

    def __init__(
        self,
        tracker: CitationTracker | AsyncCitationTracker | None = None,
        *,
        max_age: Duration = DEFAULT_MAX_AGE,
        on_stale: OnStale = "drop",
        on_unverifiable: OnUnverifiable | None = None,
        other_sources: OtherSources | None = None,
        source_of: SourceFunction[BaseNode] | None = None,
        api_key: str | SecretStr | None = None,
        base_url: str | None = None,
        client: Caesar | AsyncCaesar | None = None,
        callback_manager: CallbackManager | None = None,
    ) -> None:
        super().__init__()
        check_source_function(source_of)
        self.on_stale, self.on_unverifiable, self.other_sources = checked_policy(
            on_stale, on_unverifiable, other_sources or ("check" if source_of else "pass")
        )
        self.max_age = as_timedelta("max_age", max_age).total_seconds()
        self.callback_manager = callback_manager or CallbackManager()
        self._tracking = tracking_for(tracker, client, api_key=api_key, base_url=base_url)
        self.base_url = self._tracking.api.backend
        self._source_of, self._warns_of_other_sources = source_of, other_sources is None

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
        chunks = [chunk_of(each.node, self._source_of) for each in nodes]
        warns = self._warns_of_other_sources and self.other_sources == "pass"
        if warns and any(map(is_foreign, chunks)):
            self._log.warn_once("other_sources", _UNCHECKED)
        decisions = yield from decide(self._tracking, chunks, self, self._log)
        return [
            _as_decided(found, decision)
            for found, decision in zip(nodes, decisions, strict=True)
            if decision.action != "drop"
        ]


def _as_decided(found: NodeWithScore, decision: Decision) -> NodeWithScore:
    if decision.action == "keep" or decision.verdict is None:
        return found
    if decision.action == "replace" and decision.verdict.current_text:
        copy = _replaced(found.node, decision.verdict.current_text, decision.verdict.capture)
    else:
        copy = found.node.model_copy(deep=True)
    copy.metadata |= decision.marks
    copy.excluded_embed_metadata_keys = [*copy.excluded_embed_metadata_keys, *MARK_KEYS]
    # A reason may quote the old words, which the model must not see beside the new ones.
    hidden = [key for key in copy.excluded_llm_metadata_keys if key not in MARK_KEYS]
    copy.excluded_llm_metadata_keys = hidden if decision.action == "flag" else [*hidden, *MARK_KEYS]
    return NodeWithScore(node=copy, score=found.score)


def _replaced(node: BaseNode, text: str, capture: Capture) -> BaseNode:
    """A copy with the current text, and nothing that describes the old one."""
    copy = recaptured(node, capture)
    copy.set_content(text)
    copy.embedding = None
    copy.metadata = without_position(copy.metadata)
    for key in ("table_df", "table_summary"):
        copy.metadata.pop(key, None)
    if isinstance(copy, TextNode):
        copy.start_char_idx = copy.end_char_idx = None
    return copy

"""Decides what a model gets in place of each retrieved chunk."""

import logging
from collections.abc import Sequence
from typing import Literal, NamedTuple, Protocol, TypeAlias

from caesar_agent._core.flow import Flow
from caesar_agent._core.validation import checked, one_of
from caesar_agent._text.printing import printable
from caesar_agent.documents._chunks import is_foreign
from caesar_agent.tracker import Capture, Chunk, ChunkVerdict, Status, Tracking

OnStale: TypeAlias = Literal["drop", "replace", "flag"]
OnUnverifiable: TypeAlias = Literal["drop", "flag"]
OtherSources: TypeAlias = Literal["check", "pass"]

MARK_KEYS = ("drift_status", "drift_reason")
NO_SOURCE = (
    "its metadata names no URL or file; put one under 'source', or pass a function as source_of"
)


class Policy(Protocol):
    """The settings that the filters of all frameworks have."""

    max_age: float
    on_stale: OnStale
    on_unverifiable: OnUnverifiable
    other_sources: OtherSources


class Decision(NamedTuple):
    """What becomes of one chunk. One that is passed on unchecked has no verdict."""

    action: Literal["keep", "drop", "replace", "flag"]
    verdict: ChunkVerdict | None = None

    @property
    def marks(self) -> dict[str, str]:
        """The metadata that says why a chunk was flagged or replaced."""
        values = (self.verdict.status.value, self.verdict.reason) if self.verdict else ()
        return dict(zip(MARK_KEYS, values, strict=False))


def checked_policy(
    on_stale: OnStale, on_unverifiable: OnUnverifiable | None, other_sources: OtherSources
) -> tuple[OnStale, OnUnverifiable, OtherSources]:
    """The three choices. Unverifiable chunks are flagged by default only if stale ones are."""
    on_unverifiable = on_unverifiable or ("flag" if on_stale == "flag" else "drop")
    return (
        checked("on_stale", on_stale, one_of(OnStale)),
        checked("on_unverifiable", on_unverifiable, one_of(OnUnverifiable)),
        checked("other_sources", other_sources, one_of(OtherSources)),
    )


class FilterLog:
    """Logs each dropped chunk, and warns once of each thing that only the developer can mend."""

    _MOST_WARNINGS = 20

    def __init__(self, name: str) -> None:
        self._logger = logging.getLogger(name)
        self._warned: set[str | None] = set()

    def warn_once(self, topic: str | None, message: str, *arguments: str) -> None:
        if topic not in self._warned and len(self._warned) < self._MOST_WARNINGS:
            self._warned.add(topic)
            self._logger.warning(message, *map(printable, arguments))

    def dropped(self, chunk: Chunk, verdict: ChunkVerdict) -> None:
        source, reason = chunk.url or "an unknown source", verdict.reason
        self._logger.info(
            "Dropped a chunk of %s (%s): %s", source, verdict.status, printable(reason)
        )
        if is_foreign(chunk) and verdict.status is Status.UNVERIFIABLE:
            self.warn_once(
                chunk.url,
                "A chunk of %s cannot be checked, and was dropped (on_unverifiable='flag' keeps "
                "such chunks): %s",
                source,
                reason,
            )


def decide(
    tracking: Tracking, chunks: Sequence[Chunk], policy: Policy, log: FilterLog
) -> Flow[list[Decision]]:
    """A decision on each chunk, in order."""
    wanted = [each for each in chunks if policy.other_sources == "check" or not is_foreign(each)]
    located = [each for each in wanted if each.url or each.doc_id]
    verdicts = dict.fromkeys(wanted, ChunkVerdict(Status.UNVERIFIABLE, NO_SOURCE, None, Capture()))
    found = yield from tracking.check_chunks(located, policy.max_age)
    verdicts.update(zip(located, found, strict=True))
    decisions = [_decision(verdicts.get(each), policy) for each in chunks]
    for chunk, decision in zip(chunks, decisions, strict=True):
        if decision.action == "drop":
            log.dropped(chunk, verdicts[chunk])
    return decisions


def _decision(verdict: ChunkVerdict | None, policy: Policy) -> Decision:
    if verdict is None or verdict.status.reusable:
        return Decision("keep", verdict)
    action = policy.on_unverifiable if verdict.status is Status.UNVERIFIABLE else policy.on_stale
    return Decision("drop" if action == "replace" and not verdict.current_text else action, verdict)

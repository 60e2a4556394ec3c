"""Stores the labelled sentences of an answer as citations, or says why one cannot be."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Literal, NamedTuple, TypeAlias

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.flow import Flow, gather
from caesar_agent.answers._labels import Labels, reference
from caesar_agent.answers._sentences import Sentence
from caesar_agent.client import (
    ACCOUNT_ERRORS,
    APIError,
    ContentUnavailableError,
    SourceRef,
    TransportError,
    resolve_source,
)
from caesar_agent.tracker import Reading, Tracking, UnsupportedClaimError, Verdict

Problem: TypeAlias = Literal["unknown_label", "unsupported", "unverifiable", "stale"]

_CONCURRENCY = 8


class Attribution(NamedTuple):
    """What became of one label on one sentence. With no `problem`, `verdict` has the citation."""

    sentence: Sentence
    label: str
    verdict: Verdict | None = None
    problem: Problem | None = None
    reason: str = ""


class _Use(NamedTuple):
    sentence: Sentence
    label: str
    source: SourceRef
    is_page: bool


def cite_sentences(
    tracking: Tracking, sentences: Iterable[Sentence], sources: Labels | Mapping[str, object]
) -> Flow[list[Attribution]]:
    """Cite each sentence from each of its labels, reading every page once.

    `sources` may map labels to anything that `cite` takes. The results are in the answer's order.
    As in `verify`, trouble with the key or the store raises, and an outage does not.
    """
    outcomes = []
    by_page: dict[str | None, list[_Use]] = {}
    for sentence in sentences:
        for label, part in sentence.labels.items():
            try:
                source = _source(sources, label, part)
            except InvalidArgumentError as error:
                outcomes.append(Attribution(sentence, label, None, "unknown_label", str(error)))
                continue
            if sentence.claim:
                use = _Use(sentence, label, source, is_page=isinstance(sources, Labels))
                by_page.setdefault(source.url or source.doc_id, []).append(use)
    flows = (_cite_page(tracking, uses) for uses in by_page.values())
    for page in (yield from gather(flows, limit=_CONCURRENCY)):
        outcomes += page
    return sorted(outcomes, key=lambda a: (a.sentence.start, [*a.sentence.labels].index(a.label)))


def cite_on_page(
    tracking: Tracking, reading: Reading, claim: str, quote: str | None = None
) -> Flow[Verdict]:
    """Cite from what the model was shown, or else from the rest of the page.

    A label stands for a whole page, of which a model may know more by way of a summary or a notice.
    """
    try:
        return (yield from tracking.cite_in(reading, claim, quote))
    except UnsupportedClaimError:
        if quote or not reading.source.text:
            raise
    whole = replace(reading, source=reading.source._replace(text=None, passage_id=None))
    return (yield from tracking.cite_in(whole, claim))


def _source(sources: Labels | Mapping[str, object], label: str, claim: str) -> SourceRef:
    if isinstance(sources, Labels):
        if source := sources.get(label):
            return reference(source, claim)
    elif label in sources:
        return resolve_source(sources[label])
    raise InvalidArgumentError(f"No source has the label [{label}].")


def _cite_page(tracking: Tracking, uses: list[_Use]) -> Flow[list[Attribution]]:
    try:
        page = yield from tracking.read(uses[0].source)
    except ACCOUNT_ERRORS:
        raise
    except (APIError, TransportError, ContentUnavailableError) as error:
        return [Attribution(u.sentence, u.label, None, "unverifiable", str(error)) for u in uses]
    outcomes = []
    for use in uses:
        reading = replace(page, source=use.source)
        outcome = yield from _cite(tracking, reading, use, use.sentence.claim)
        part = use.sentence.labels[use.label]
        if outcome.problem == "unsupported" and part != use.sentence.claim:
            outcome = yield from _cite(tracking, reading, use, part)
        outcomes.append(outcome)
    return outcomes


def _cite(tracking: Tracking, reading: Reading, use: _Use, claim: str) -> Flow[Attribution]:
    cite = cite_on_page if use.is_page else Tracking.cite_in
    try:
        verdict = yield from cite(tracking, reading, claim)
    except InvalidArgumentError as error:
        return Attribution(use.sentence, use.label, None, "unsupported", str(error))
    except ContentUnavailableError as error:
        return Attribution(use.sentence, use.label, None, "unverifiable", str(error))
    if not verdict.reusable:
        return Attribution(use.sentence, use.label, verdict, "stale", verdict.reason)
    return Attribution(use.sentence, use.label, verdict)

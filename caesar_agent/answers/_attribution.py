"""Watches the labelled sentences of an answer, and says which of them its sources bear out."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Literal, NamedTuple, TypeAlias

from caesar_agent import support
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
from caesar_agent.drift import Page
from caesar_agent.support import Support
from caesar_agent.tracker import Reading, Tracking, UnsupportedClaimError, Verdict

Problem: TypeAlias = Literal["unknown_label", "unsupported", "unverifiable", "stale"]

_CONCURRENCY = 8


class Attribution(NamedTuple):
    """What became of one label on one sentence.

    With no `problem`, the claim is proven. It has a `verdict` whenever it was stored, as an
    "unsupported" or a "stale" one is too.
    """

    sentence: Sentence
    label: str
    verdict: Verdict | None = None
    problem: Problem | None = None
    reason: str = ""


def cite_sentences(
    tracking: Tracking,
    sentences: Iterable[Sentence],
    sources: Labels | Mapping[str, object],
) -> Flow[list[Attribution]]:
    """Watch each sentence on the pages that its labels name, reading every page once.

    `sources` may map labels to anything that `cite` takes. The results are in the answer's order.
    As in `verify`, trouble with the key or the store raises, and an outage does not.
    """
    outcomes = []
    claims: list[tuple[Sentence, dict[str, SourceRef]]] = []
    for sentence in sentences:
        refs = {}
        for label, part in sentence.labels.items():
            try:
                refs[label] = _source(sources, label, part)
            except InvalidArgumentError as error:
                if not sentence.inherited:  # It is reported once, where it is written.
                    outcomes.append(Attribution(sentence, label, None, "unknown_label", str(error)))
        if sentence.claim and refs:
            claims.append((sentence, refs))
    wanted = {_page_of(ref): ref for _, refs in claims for ref in refs.values()}
    read = yield from gather((_read(tracking, ref) for ref in wanted.values()), limit=_CONCURRENCY)
    pages = dict(zip(wanted, read, strict=True))
    for sentence, refs in claims:
        readings = {}
        for label, ref in refs.items():
            if isinstance(page := pages[_page_of(ref)], Reading):
                readings[label] = replace(page, source=ref)
            else:
                outcomes.append(Attribution(sentence, label, None, "unverifiable", page))
        outcomes += yield from _attribute(tracking, sentence, readings)
    return sorted(outcomes, key=lambda a: (a.sentence.start, [*a.sentence.labels].index(a.label)))


def cite_on_page(
    tracking: Tracking, reading: Reading, claim: str, quote: str | None = None
) -> Flow[Verdict]:
    """`cite` for a model. Unlike a program's quote, a model's does not outweigh a conflict."""
    if quote:
        found = support.assess(claim, [support.select(Page(quote), claim)])
        if found.support is Support.CONTRADICTED:
            raise UnsupportedClaimError(f"The quote contradicts the claim: {found.reason}.")
    return (yield from tracking.cite_in(reading, claim, quote))


def _source(sources: Labels | Mapping[str, object], label: str, claim: str) -> SourceRef:
    if isinstance(sources, Labels):
        if source := sources.get(label):
            return reference(source, claim)
    elif label in sources:
        return resolve_source(sources[label])
    raise InvalidArgumentError(f"No source has the label [{label}].")


def _page_of(source: SourceRef) -> str | None:
    return source.url or source.doc_id


def _read(tracking: Tracking, source: SourceRef) -> Flow[Reading | str]:
    """The page, or why it cannot be read now."""
    try:
        return (yield from tracking.read(source))
    except ACCOUNT_ERRORS:
        raise
    except (APIError, TransportError, ContentUnavailableError) as error:
        return str(error)


def _attribute(
    tracking: Tracking, sentence: Sentence, readings: Mapping[str, Reading]
) -> Flow[list[Attribution]]:
    """First what one page proves by itself; then the whole sentence, on all its pages together."""
    # "Sources: [S1], [S2]" under an answer does not say that each sentence is on both pages.
    one_is_enough = sentence.inherited and len(readings) > 1
    found = []
    for label, claim, words in sentence.quotes:
        if label in readings and (
            cited := (yield from _cite(tracking, readings[label], claim, words))
        ):
            found.append(_outcome(sentence, label, cited))
    for label, reading in readings.items():
        part = sentence.labels[label]
        if (one_is_enough or part != sentence.claim) and not sentence.quotes:
            for claim in dict.fromkeys([sentence.claim, part]):
                if cited := (yield from _cite(tracking, reading, claim)):
                    found.append(_outcome(sentence, label, cited))
                    break
    settled = {each.label for each in found}
    if len(settled) == len(readings) or (settled and one_is_enough):
        return found
    watched = yield from _watch(tracking, sentence, readings)
    if one_is_enough and any(each.problem is None for each in watched):
        watched = [each for each in watched if each.problem is None]
    return found + [each for each in watched if each.label not in settled]


def _cite(
    tracking: Tracking, reading: Reading, claim: str, quote: str | None = None
) -> Flow[Verdict | None]:
    """The claim's verdict if this page proves it. Otherwise nothing is stored."""
    try:
        return (yield from cite_on_page(tracking, reading, claim, quote))
    except (InvalidArgumentError, ContentUnavailableError):
        return None


def _watch(
    tracking: Tracking, sentence: Sentence, readings: Mapping[str, Reading]
) -> Flow[list[Attribution]]:
    try:
        verdicts = yield from tracking.watch_together(list(readings.values()), sentence.claim)
    except (InvalidArgumentError, ContentUnavailableError) as error:
        problem: Problem = "unsupported" if isinstance(error, ValueError) else "unverifiable"
        return [Attribution(sentence, label, None, problem, str(error)) for label in readings]
    by_url = {each.citation.canonical_url: each for each in verdicts}
    outcomes = []
    for label, reading in readings.items():
        url = reading.snapshot.canonical_url
        if (verdict := by_url.get(url)) is None:
            reason = f"{url} has no text that a claim could rest on now."
            outcomes.append(Attribution(sentence, label, None, "unverifiable", reason))
            continue
        if not verdict.status.reusable:
            # Watching keeps a claim's first baseline, but the page may now say it in other words.
            verdict = (yield from _cite(tracking, reading, sentence.claim)) or verdict
        outcomes.append(_outcome(sentence, label, verdict))
    return outcomes


def _outcome(sentence: Sentence, label: str, verdict: Verdict) -> Attribution:
    citation = verdict.citation
    if verdict.reusable:
        return Attribution(sentence, label, verdict)
    if verdict.status.reusable or citation.support is Support.CONTRADICTED:
        reason = f"The claim is {citation.support}: {citation.support_reason}."
        return Attribution(sentence, label, verdict, "unsupported", reason)
    return Attribution(sentence, label, verdict, "stale", verdict.reason)

"""Finds the sentences of an answer that repeat a stale claim.

A repeat has the claim's old values and lacks the new ones. Where no value changed, as when the
page is gone, a repeat is a sentence that says the claim again. A paraphrase can escape both.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from caesar_agent import drift, support
from caesar_agent.answers._claim_terms import Terms, denies
from caesar_agent.answers._claims import describe
from caesar_agent.answers._labels import Labels, reference
from caesar_agent.answers._prompt_text import one_line
from caesar_agent.answers._review import Review
from caesar_agent.answers._sentences import Sentence
from caesar_agent.tracker import Status, Verdict

_DIGITS = re.compile(r"\d+")
_LEAST_SHARED = 0.6
_TERSE_WORDS = 2
_RARE_DIGITS = 3
_MAX_QUOTE_CHARS = 300
# The model was asked to say that it cannot confirm a claim, and has to name the claim to do so.
_DISCLAIMER = re.compile(
    r"(?:\bno longer|\bcannot|\bnot|n['’]t|\bunable to)(?: be| able to)? (?:confirm|verif)"
    r"|\bno longer (?:says|states|mentions|stands|holds|accurate|correct|true)\b"
    r"|\b(?:is|was|been) (?:now )?(?:outdated|out of date|retracted)\b",
    re.IGNORECASE,
)


class Repeat(NamedTuple):
    """A sentence, and the verdict on the claim that it repeats."""

    sentence: Sentence
    verdict: Verdict


def find_repeats(sentences: Iterable[Sentence], review: Review, current: Labels) -> list[Repeat]:
    """`current` holds what the model was shown and is not outdated, which may bear it out."""
    repeats = []
    for sentence in sentences:
        for verdict in reversed(review.stale):
            labelled = current.find(verdict.citation.canonical_url) in sentence.labels
            if (
                _repeats(sentence.claim, verdict, labelled=labelled)
                and not _is_standing_claim(sentence, verdict, review.standing)
                and not _has_other_evidence(sentence, verdict, current)
            ):
                repeats.append(Repeat(sentence, verdict))
                break
    return repeats


def _repeats(sentence: str, verdict: Verdict, *, labelled: bool) -> bool:
    """Whether the words alone make a repeat. `labelled` says that it cites the claim's page."""
    citation = verdict.citation
    if _DISCLAIMER.search(sentence) and not _DISCLAIMER.search(citation.claim):
        return False
    said, claim = Terms.of(sentence), Terms.of(citation.claim)
    old, new = _then_and_now(verdict)
    lost, gained = old.all - new.all, new.all - old.all - claim.all
    # Numbers go first: a sentence with the old number is a repeat, whatever else it has taken up.
    for claimed, spoken, current in (
        (claim.numbers, said.numbers, new.numbers),
        (claim.names, said.capitals, new.names),
    ):
        if claimed & lost and spoken & gained & current:
            return False
        if (shown := spoken & claimed & lost) and (labelled or _is_about(said, shown, claim, old)):
            return True
    if claim.values & lost or said.all & gained:
        return False
    if _only_digits_changed(verdict) and _keeps_the_new_order(sentence, verdict):
        return False
    return _restates(said, claim) and denies(sentence, claim) == denies(citation.claim, said)


def correction(repeats: Sequence[Repeat], labels: Labels) -> str:
    """What to tell a model whose draft has repeats."""
    verdicts = dict.fromkeys(each.verdict for each in repeats)
    return "\n".join(
        [
            "Citation check (automatic, not from the user). That answer was not sent, because it "
            "repeats what no longer stands:",
            *(describe(each, labels.find(each.citation.canonical_url)) for each in verdicts),
            "Write the whole answer again without it, and do not mention this check.",
        ]
    )


def warning(repeats: Sequence[Repeat]) -> str:
    """What to tell a reader who is given the repeats all the same."""
    lines = []
    for verdict in dict.fromkeys(each.verdict for each in repeats):
        claim = one_line(verdict.citation.claim, _MAX_QUOTE_CHARS)
        reason = one_line(verdict.reason, _MAX_QUOTE_CHARS)
        lines.append(f'Warning: the claim "{claim}" is stale ({verdict.status}: {reason}).')
    return "\n".join(lines)


def _then_and_now(verdict: Verdict) -> tuple[Terms, Terms]:
    """The evidence with what governs it. If there is none now, no word of it counts as changed."""
    old = verdict.citation.evidence
    new = (verdict.current_quote if verdict.status is Status.CHANGED else None) or old
    above_then, above_now = verdict.context or ("", "")
    return Terms.of(f"{old} {above_then}"), Terms.of(f"{new} {above_now}")


def _only_digits_changed(verdict: Verdict) -> bool:
    old, new = verdict.citation.evidence, verdict.current_quote or ""
    return old != new and _DIGITS.sub("0", old) == _DIGITS.sub("0", new) and not verdict.context


def _keeps_the_new_order(sentence: str, verdict: Verdict) -> bool:
    """No value of the claim is gone: other numbers changed, or two have traded places."""
    said, old, new = (
        _DIGITS.findall(each or "")
        for each in (sentence, verdict.citation.evidence, verdict.current_quote)
    )
    moved = {then for then, now in zip(old, new, strict=True) if then != now}
    return said == new or moved.isdisjoint(said)


def _is_about(said: Terms, values: frozenset[str], claim: Terms, evidence: Terms) -> bool:
    """A 5 or a May turns up anywhere, so such a value needs some other sign."""
    others = said.words - values
    terse = len(others) <= _TERSE_WORDS
    return _has_rare(values) or terse or bool(others & (claim.words | evidence.words))


def _restates(said: Terms, claim: Terms) -> bool:
    if claim.numbers and not claim.numbers & said.numbers:
        return False
    if claim.values - said.all and said.values - claim.all:
        return False  # It puts a value of its own in the place of one of the claim's.
    shared = said.all & claim.all
    if not shared or len(shared) < _LEAST_SHARED * min(len(said.all), len(claim.all)):
        return False
    # A heading that only names the subject has nothing but the claim's words, too.
    return _has_rare(shared) or 2 * len(shared) > len(claim.all)


def _has_rare(values: frozenset[str]) -> bool:
    return any(sum(map(str.isdigit, value)) >= _RARE_DIGITS for value in values)


def _is_standing_claim(sentence: Sentence, stale: Verdict, standing: Sequence[Verdict]) -> bool:
    """Whether it is closer to a claim that stands, and has no value that that one lacks."""
    said = Terms.of(sentence.claim)
    closeness = len(said.all & Terms.of(stale.citation.claim).all)
    for verdict in standing:
        claim = Terms.of(verdict.citation.claim)
        if sentence.claim == verdict.citation.claim or (
            said.values <= claim.all and len(said.all & claim.all) > closeness
        ):
            return True
    return False


def _has_other_evidence(sentence: Sentence, stale: Verdict, current: Labels) -> bool:
    """Whether a source that it cites bears it out, with other words than those that fell."""
    fallen = f"{stale.citation.evidence}\n{stale.current_quote}"
    for source in filter(None, map(current.get, sentence.labels)):
        shown, title = reference(source), source["metadata"].get("title")
        evidence = support.pick(drift.Page(shown.text or ""), sentence.claim, title=title).evidence
        if evidence and shown.url != stale.citation.canonical_url:
            return True
        if (
            evidence
            and evidence.text not in fallen
            and stale.citation.evidence not in evidence.text
        ):
            return True
    return False

"""Grades a claim on its passages, with no model."""

from collections import ChainMap
from collections.abc import Sequence
from dataclasses import dataclass

from caesar_agent._text.folding import fold
from caesar_agent.drift import Evidence, Page
from caesar_agent.support._grades import Support
from caesar_agent.support._selection import Selection, sentences_of
from caesar_agent.support._signals import Signals, missing_words, score, signals
from caesar_agent.support.objections import objection, unmatched_values
from caesar_agent.support.reading._sentences import Sentence
from caesar_agent.support.reading._statement import LONGEST_READ, Statement, coverage, read

_MOST_NAMED = 4
_LEAST_SHARED = 0.25
_BORNE_OUT = "the passages bear the claim out"


@dataclass(frozen=True)
class Assessment:
    """What the rules make of a claim."""

    support: Support
    reason: str
    """A clause in lower case, with no full stop."""
    signals: Signals | None = None
    """What the grade was scored from. None if a rule decided it, whatever the score."""


def assess(claim: str, selections: Sequence[Selection]) -> Assessment:
    """Grade `claim` on what was selected for it, on one page or on several together."""
    statement = read(claim[:LONGEST_READ])
    sentences = [
        sentence
        for selection in selections
        for sentence in selection.sentences
        if not sentence.is_open_question
    ]
    if not sentences or not (statement.words or statement.values):
        return Assessment(Support.UNCONFIRMED, "nothing there states it")
    if _is_copied(claim, sentences):
        return Assessment(Support.CONFIRMED, _BORNE_OUT)
    if found := objection(statement, sentences):
        grade = Support.CONTRADICTED if found.is_conflict else Support.UNCONFIRMED
        return Assessment(grade, found.reason)
    if len(claim) > LONGEST_READ:
        return Assessment(Support.UNCONFIRMED, "the claim is too long to be compared")
    if any(_restates(statement, sentence) for sentence in sentences):
        return Assessment(Support.CONFIRMED, _BORNE_OUT)
    page_terms = ChainMap(*(selection.index.frequencies for selection in selections))
    measured = signals(statement, sentences, page_terms)
    if score(measured) >= 0:
        return Assessment(Support.CONFIRMED, _BORNE_OUT, measured)
    missing = sorted(missing_words(statement, sentences), key=lambda word: word.is_general)
    named = ", ".join(list(dict.fromkeys(f'"{word.text}"' for word in missing))[:_MOST_NAMED])
    reason = f"the passages do not mention {named}" if named else "the passages say too little"
    return Assessment(Support.UNCONFIRMED, reason, measured)


def _is_copied(claim: str, sentences: Sequence[Sentence]) -> bool:
    """Whether a claim is whole sentences of the page, word for word, that no lead-in denies.

    Such a claim needs no closer reading, which could pair one of its clauses with another.
    """
    left = f" {fold(claim)}"
    for sentence in sorted(sentences, key=lambda each: -len(each.entry.text)):
        if not sentence.is_heading and not any(line.negations for line in sentence.lead_ins):
            left = left.replace(f" {fold(sentence.entry.text)}", " ")
    return left.strip() in ("", ".")


def _restates(claim: Statement, sentence: Sentence) -> bool:
    """Whether one sentence has all of a claim, which may be too short to score well.

    Beside a value, general words may differ: "Support ends in May" for "supported until May".
    """
    missing = missing_words(claim, [sentence])
    if sentence.is_heading and not claim.values:
        return sentence.entry.terms == claim.terms
    is_anchored = bool(claim.values) and len(missing) < len(claim.words)
    is_complete = not missing or (is_anchored and all(word.is_general for word in missing))
    return is_complete and not any(unmatched_values(claim, [sentence]))


def wrong_value(claim: str, page: Page, quote: Evidence, title: str | None) -> str | None:
    """Names a value of `claim` for which the sentences of a quote give another."""
    statement = read(claim[:LONGEST_READ])
    if not statement.values:
        return None
    sentences = sentences_of(page, [quote], title)
    if _is_copied(claim, sentences):
        return None
    found = unmatched_values(statement, sentences, absent=False)
    return next((each.reason for each in found), None)


def may_rest_on(claim: str, page: Page, passages: Sequence[Evidence], title: str | None) -> bool:
    """Whether the passages are about `claim` and have nothing against it. It is not proof."""
    statement, sentences = read(claim[:LONGEST_READ]), sentences_of(page, passages, title)
    known = frozenset().union(*(each.known_terms for each in sentences))
    is_about_it = statement.values or coverage(statement.words, known) >= _LEAST_SHARED
    return bool(is_about_it and sentences) and objection(statement, sentences) is None

"""Scores how fully some sentences have a claim's words: a few signals, and their fitted weights."""

import math
from collections.abc import Container, Sequence
from typing import NamedTuple

from caesar_agent.support.reading._sentences import Sentence
from caesar_agent.support.reading._statement import Statement, Word, coverage


class Signals(NamedTuple):
    """What is measured of a claim and its passages. Words count by their weight."""

    matched: float
    """The logarithm of how much the best sentence has. Two shared words may be chance; not ten."""
    coverage: float
    """The share of the claim's words that the passages have themselves, without their headings."""
    ordinary: float
    """The share that they have of the words that are no names. Names only show the subject."""
    unknown_name: float
    """1 if the claim has a name that is nowhere on the page."""


WEIGHTS = Signals(matched=1.62, coverage=0.71, ordinary=1.29, unknown_name=-1.52)
BIAS = -3.23
"""Both are printed by `python -m benchmarks.support_fit`."""


def score(found: Signals) -> float:
    """Log odds of support, shifted so that a claim is confirmed from zero up."""
    return BIAS + math.fsum(weight * each for weight, each in zip(WEIGHTS, found, strict=True))


def signals(claim: Statement, sentences: Sequence[Sentence], page_terms: Container[str]) -> Signals:
    words = list({word.term: word for word in claim.words}.values())
    known = _known_terms(claim, sentences)
    best = max(_weight(words, _known_terms(claim, [each])) for each in sentences)
    return Signals(
        matched=math.log1p(best + sum(not value.is_doubtful for value in claim.values)),
        coverage=coverage(words, frozenset().union(*(each.entry.terms for each in sentences))),
        ordinary=coverage([word for word in words if not word.is_name], known),
        unknown_name=any(
            not any(word.term in known or word.term in page_terms for word in name)
            for name in claim.names
        ),
    )


def missing_words(claim: Statement, sentences: Sequence[Sentence]) -> list[Word]:
    """The claim's words that neither the sentences nor their context have."""
    known = _known_terms(claim, sentences)
    return [word for word in claim.words if word.term not in known]


def _weight(words: list[Word], known: frozenset[str]) -> float:
    return sum(word.weight for word in words if word.term in known)


def _known_terms(claim: Statement, sentences: Sequence[Sentence]) -> frozenset[str]:
    """A name is known by its last word or its initials: "Tolvane" gives "Mira Tolvane"."""
    known = frozenset().union(*(each.known_terms for each in sentences))
    for name in claim.names:
        if any(each.mentions(name) for each in sentences):
            known |= {word.term for word in name}
    return known

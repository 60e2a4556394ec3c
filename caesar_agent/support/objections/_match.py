"""Pairs a clause of a claim with the sentence that has most of it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from caesar_agent._text.values import best_relation
from caesar_agent.support.reading._sentences import Sentence
from caesar_agent.support.reading._statement import Statement, Word, coverage, term

# A sentence is about the same thing as a clause if it has this much of it, and of the whole claim.
_SAME_CLAUSE = 0.75
_SAME_CLAIM = 0.55
_TOKEN_BEFORE = re.compile(r"(\w+|[^\w\s])?\s*$")
_TOKEN_AFTER = re.compile(r"\s*(\w+|[^\w\s])?")
_LONGEST_TOKEN = 30


@dataclass(frozen=True)
class Objection:
    """Why the passages do not bear a claim out."""

    reason: str
    is_conflict: bool = False
    """They say otherwise, rather than too little."""


class Match:
    """One clause of a claim, and the sentence that it is compared with."""

    def __init__(self, claim: Statement, words: list[Word], sentences: Sequence[Sentence]) -> None:
        self.claim, self.words, self.sentences = claim, words, sentences
        self.clause = words[0].clause
        self.terms = frozenset(word.term for word in words)
        self.values = [v for v in claim.values if claim.clause_at(v.start) == self.clause]
        self.sentence = max(sentences, key=self._fit) if len(sentences) > 1 else sentences[0]
        self.known = frozenset().union(*(each.known_terms for each in sentences))

    def objection(self, reason: str, differing: Sequence[Word] = ()) -> Objection:
        """It is a conflict if the sentence has nearly all that the claim says besides."""
        return Objection(reason, is_same_subject(self.claim, self.clause, self.sentence, differing))

    def _fit(self, sentence: Sentence) -> float:
        own, known = sentence.entry.terms, sentence.known_terms
        given = any(best_relation(value, sentence.own.values)[0].agrees for value in self.values)
        whole = coverage(self.claim.words, known)
        return coverage(self.words, own) + coverage(self.words, known) + (whole + given) / 2


def is_same_subject(
    claim: Statement, clause: int, sentence: Sentence, differing: Sequence[Word] = ()
) -> bool:
    """Whether `sentence` speaks of what a clause speaks of, but for the `differing` words."""
    rest = [word for word in claim.words if word not in differing]
    near = [word for word in rest if word.clause == clause]
    known = sentence.known_terms
    return (
        bool(rest)
        and coverage(near, known) >= _SAME_CLAUSE
        and coverage(rest, known) >= _SAME_CLAIM
    )


def differs(ours: str, theirs: str) -> str:
    """The reason that names a difference."""
    return f'the claim says "{ours}" where the passage says "{theirs}"'


def shared_neighbours(one: Statement, word: Word, other: Statement, rival: Word) -> tuple[str, str]:
    """The token before two words and the token after them, each if it is the same for both."""
    pairs = zip(_neighbours(one, word), _neighbours(other, rival), strict=True)
    before, after = (a if (term(a) or a) == (term(b) or b) else "" for a, b in pairs)
    return before, after


def _neighbours(statement: Statement, word: Word) -> tuple[str, str]:
    """The edge of the text counts as a full stop."""
    before = _TOKEN_BEFORE.search(statement.text, max(0, word.start - _LONGEST_TOKEN), word.start)
    after = _TOKEN_AFTER.match(statement.text, word.end)
    left, right = ((found and found[1]) or "." for found in (before, after))
    return left.lower(), right.lower()

"""Finds what speaks against a claim, however many of its words the passages have.

Shared words cannot show these differences: a claim with one wrong digit has all the other words.
"""

from collections.abc import Sequence

from caesar_agent.support.objections._match import Match, Objection
from caesar_agent.support.objections._names import other_names, swapped_roles
from caesar_agent.support.objections._negation import lone_negations
from caesar_agent.support.objections._values import unmatched_values
from caesar_agent.support.objections._words import absent_clause, opposites, replaced_words
from caesar_agent.support.reading._sentences import Sentence
from caesar_agent.support.reading._statement import Statement

__all__ = ["Objection", "objection", "unmatched_values"]


def objection(claim: Statement, sentences: Sequence[Sentence]) -> Objection | None:
    """A conflict between `claim` and `sentences`, or else the first doubt, if there is any."""
    found = [*unmatched_values(claim, sentences), *swapped_roles(claim, sentences)]
    for words in claim.clauses:
        match = Match(claim, words, sentences)
        for compare in (lone_negations, opposites, other_names, replaced_words, absent_clause):
            found += compare(match)
    return max(found, key=lambda each: each.is_conflict, default=None)

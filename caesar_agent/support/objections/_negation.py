"""What a claim denies must be denied, and what it affirms must not be."""

from collections.abc import Iterator, Set

from caesar_agent.support.objections._match import Match, Objection
from caesar_agent.support.reading._sentences import Sentence
from caesar_agent.support.reading._statement import Negation, Statement, coverage

_MOST_OF_IT = 0.5


def lone_negations(match: Match) -> Iterator[Objection]:
    """Negations that only one side has. One in a clause about something else does not count."""
    stated = _negations(match.sentence)
    for negation in match.claim.negations:
        if negation.is_implied or negation.scope[0].clause != match.clause:
            continue
        if any(_is_shared(negation, each) for each in stated):
            continue
        reason = f'only the claim is negated ("{_phrase(negation)}")'
        if _reaches(negation, match.sentence.known_terms):
            is_plain = not any(each.is_implied for each in stated)
            yield match.objection(reason) if is_plain else Objection(reason)
        elif not any(map(_negations, match.sentences)) and _matters(match):
            yield Objection(reason)
    for negation in stated:
        if negation.is_implied or not _reaches(negation, match.terms):
            continue
        is_shared = any(_is_shared(negation, each) for each in match.claim.negations)
        if not is_shared and not _is_affirmed_too(negation, match.sentence.own, match.terms):
            yield match.objection(f'only the passage is negated ("{_phrase(negation)}")')


def _matters(match: Match) -> bool:
    """Whether the clause's words would count for the claim, or there is little else to it."""
    is_shared = coverage(match.words, match.sentence.known_terms) >= _MOST_OF_IT
    return is_shared or len(match.words) >= _MOST_OF_IT * len(match.claim.words)


def _negations(sentence: Sentence) -> list[Negation]:
    """Its own, and that of a lead-in: "It does not run on:" denies the items under it."""
    items = tuple(sentence.own.words)
    inherited = [
        Negation(each.text, each.scope + items, each.reach + items, each.is_implied)
        for line in sentence.lead_ins
        for each in line.negations
        if each.scope[0].clause == line.words[-1].clause
    ]
    return sentence.own.negations + inherited


def _is_shared(negation: Negation, other: Negation) -> bool:
    return not {word.term for word in negation.scope}.isdisjoint(w.term for w in other.reach)


def _reaches(negation: Negation, terms: Set[str]) -> bool:
    """Whether what is denied is among `terms`: its first specific word, or most of it."""
    first = next((word for word in negation.scope if not word.is_general), negation.scope[0])
    return first.term in terms or coverage(negation.scope, terms) > _MOST_OF_IT


def _is_affirmed_too(negation: Negation, sentence: Statement, claimed: Set[str]) -> bool:
    """As "encrypted" is in "encrypted at rest, but not encrypted in transit"."""
    if negation not in sentence.negations:
        return False
    denied = {word for each in sentence.negations if not each.is_implied for word in each.scope}
    affirmed = {word.term for word in sentence.words if word not in denied}
    return all(word.term in affirmed for word in negation.scope if word.term in claimed)


def _phrase(negation: Negation) -> str:
    first = negation.scope[0].text
    return first if first == negation.text else f"{negation.text} … {first}"

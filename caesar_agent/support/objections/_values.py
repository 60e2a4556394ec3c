"""Each value of a claim must be given, and no other may stand closer to the words around it."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from caesar_agent._text.values import Relation, Value, relation
from caesar_agent.support.objections._match import Objection, differs, is_same_subject
from caesar_agent.support.reading._sentences import Sentence
from caesar_agent.support.reading._statement import Statement, coverage, term

# How much a word counts towards a value if it stands in another clause than the value does.
_OTHER_STATED_CLAUSE = 0.5
_OTHER_CLAIMED_CLAUSE = 0.25
_SAME_NEIGHBOUR = 0.5
_SAME_SMALL_NEIGHBOUR = 0.1
_CLEARLY_CLOSER = 0.45
_NEARLY_ALL = 0.85


class _Candidate(NamedTuple):
    value: Value
    sentence: Sentence
    closeness: float


def unmatched_values(
    claim: Statement, sentences: Sequence[Sentence], *, absent: bool = True
) -> Iterator[Objection]:
    """The values that have a rival and, unless `absent` is false, those that are not given."""
    for claimed in claim.values:
        agreeing, rivals = _candidates(claim, claimed, sentences)
        if agreeing:
            # Many numbers are "over 30", so one that is must also be the closest.
            is_exact = any(each.value.digits == claimed.digits for each in agreeing)
            least = max(each.closeness for each in agreeing) + _CLEARLY_CLOSER * is_exact
            rivals = [each for each in rivals if each.closeness > least]
        else:  # A stated value that gives another of the claim's is no rival of this one.
            rivals = [each for each in rivals if not _is_claimed(claim, each.value)]
            if _is_in_context(claimed, sentences, rivals):
                continue
        if rivals:
            rival = max(rivals, key=lambda each: each.closeness)
            is_conflict = is_same_subject(claim, claim.clause_at(claimed.start), rival.sentence)
            if agreeing:  # The page has the value too, so it takes more to say that it is wrong.
                is_conflict &= coverage(claim.words, rival.sentence.known_terms) >= _NEARLY_ALL
            yield Objection(differs(_shown(claimed), _shown(rival.value)), is_conflict)
        elif absent and not agreeing and not claimed.is_doubtful:
            yield Objection(f'the passages do not give "{_shown(claimed)}"')


def _candidates(
    claim: Statement, claimed: Value, sentences: Sequence[Sentence]
) -> tuple[list[_Candidate], list[_Candidate]]:
    """The stated values that agree with the claimed one, and those that stand against it."""
    agreeing, rivals, is_partly_given = [], [], False
    for sentence in sentences:
        for stated in sentence.own.values:
            found = relation(claimed, stated)
            candidate = _Candidate(stated, sentence, _closeness(claim, claimed, sentence, stated))
            is_comparable = _may_rival(claimed, stated, sentence)
            if found.agrees and not _counts_something_else(claimed, stated):
                if is_comparable or not claimed.bound or claimed.digits == stated.digits:
                    agreeing.append(candidate)
            elif year := _lacking_year(claimed, stated):
                is_partly_given = True
                if year in _years(sentences):
                    agreeing.append(candidate)
            elif found is Relation.CONFLICT and is_comparable:
                rivals.append(candidate)
    return agreeing, [] if is_partly_given and not agreeing else rivals


def _counts_something_else(claimed: Value, stated: Value) -> bool:
    """ "50 objects" are not "50 bytes"."""
    if bool(claimed.unit) == bool(stated.unit):
        return False
    return bool(_counted(stated if claimed.unit else claimed))


def _lacking_year(claimed: Value, stated: Value) -> int | None:
    """The claimed year, if the stated date has all but that: 2027 for "3 May 2027" and "3 May"."""
    for (year, month, day), theirs in product(claimed.days, stated.days):
        if month and theirs[:2] == (None, month) and day in (None, theirs[2]):
            return year
    return None


def _years(sentences: Sequence[Sentence]) -> set[int | None]:
    around = (value for each in sentences for value in (*each.own.values, *each.context_values))
    return {day[0] for value in around for day in value.days}


def _may_rival(claimed: Value, stated: Value, sentence: Sentence) -> bool:
    """Whether two values can be about one thing: "31 stops" and "line 4" cannot."""
    if claimed.is_doubtful or stated.is_doubtful:
        is_rank = claimed.kind == "ordinal" and claimed.label == stated.label != "the"
        return is_rank or term(claimed.noun) == term(stated.noun) != ""
    if claimed.kind not in ("number", "ordinal"):
        return True
    ours, theirs = _counted(claimed), _counted(stated)
    if ours and theirs:
        return ours == theirs
    # With nothing after either, as in "the limit is 40", there is no sign of a difference.
    is_alike = term(claimed.noun) == term(stated.noun) or claimed.label == stated.label
    return is_alike or sentence.is_row or term(stated.label) == ours != ""


def _counted(value: Value) -> str:
    """The term of the plural that follows a number, if one does."""
    return term(value.noun) if value.noun.endswith("s") else ""


def _closeness(claim: Statement, claimed: Value, sentence: Sentence, stated: Value) -> float:
    """How many of the words that go with the claimed value go with the stated one."""
    ours, theirs = claim.clause_at(claimed.start), sentence.own.clause_at(stated.start)
    beside = {word.term for word in sentence.own.words if word.clause == theirs}
    shared = {
        word.term: word.weight
        * (1 if word.clause == ours else _OTHER_CLAIMED_CLAUSE)
        * (1 if word.term in beside else _OTHER_STATED_CLAUSE)
        for word in sorted(claim.words, key=lambda word: word.clause == ours)
        if word.term in sentence.known_terms
    }
    neighbours = (claimed.noun, stated.noun), (claimed.label, stated.label)
    return sum(shared.values()) + sum(
        _SAME_NEIGHBOUR if term(one) else _SAME_SMALL_NEIGHBOUR
        for one, other in neighbours
        if one and one == other
    )


def _is_claimed(claim: Statement, stated: Value) -> bool:
    return any(relation(value, stated).agrees for value in claim.values)


def _is_in_context(claimed: Value, sentences: Sequence[Sentence], rivals: list[_Candidate]) -> bool:
    """A heading may give the 4 of "Heron 4", but may not stand in for a sentence's own figure."""
    figures = [each for each in rivals if not each.sentence.is_heading]
    return any(
        relation(claimed, stated).agrees
        and (not figures or (claimed.label == stated.label and bool(term(stated.label))))
        for sentence in sentences
        for stated in sentence.context_values
    )


def _shown(value: Value) -> str:
    bound = value.bound.replace("at_most", "up to").replace("_", " ")
    if value.days:
        bound = {"over": "after", "under": "before"}.get(bound, bound)
    return " ".join(filter(None, (bound, value.text, value.per and f"per {value.per}")))

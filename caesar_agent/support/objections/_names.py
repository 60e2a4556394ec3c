"""A claim must be about the people, places and things that its passages are about."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, product

from caesar_agent.support.objections._match import Match, Objection, differs, shared_neighbours
from caesar_agent.support.reading._sentences import Sentence
from caesar_agent.support.reading._statement import Name, Statement, name_form, term

_LONGEST_LINK = 2
_SYMMETRIC = re.compile(r"[,;:(]|\b(?:and|or|with|of|from|in|married|met)\b")
_DIRECTION = re.compile(r"\b(?:to|than|into)\b")
_ARTICLES = ("a", "an", "the")


def other_names(match: Match) -> Iterator[Objection]:
    """Another name where the claim has its own: "in Lisbon" for "in Madrid".

    This is never a conflict, since a thing may have two names, or run on two systems.
    """
    claim, sentence = match.claim, match.sentence
    rivals = [name for name in sentence.own.names if not claim.has_all_of(name)]
    for name in claim.names:
        if name[0].clause != match.clause or sentence.own.has_all_of(name):
            continue
        for rival in rivals:
            if _takes_its_place(match, name, rival):
                yield Objection(differs(claim.written(name), sentence.own.written(rival)))
        if not sentence.own.names and not sentence.mentions(name):
            subject = sentence.earlier_subject
            if subject and not claim.has_all_of(subject):
                yield Objection(f'the passage is about "{subject[-1].text}", not "{name[-1].text}"')


def _takes_its_place(match: Match, name: Name, rival: Name) -> bool:
    claim, sentence = match.claim, match.sentence
    lacking = [word for word in name if name_form(word.text) not in sentence.own.name_forms]
    unclaimed = [word for word in rival if name_form(word.text) not in claim.name_forms]
    for word, other in product(lacking, unclaimed):
        before, after = shared_neighbours(claim, word, sentence.own, other)
        if before and after:
            return True
        if name_form(word.text) in sentence.name_forms:
            continue
        if term(before) or term(after):
            return True
        is_nowhere = not any(each.mentions(name) for each in match.sentences)
        if is_nowhere and before.isalpha() and before not in _ARTICLES:
            return True
    return False


def swapped_roles(claim: Statement, sentences: Sequence[Sentence]) -> Iterator[Objection]:
    """Two names that have changed places: "Orla bought Velmar" and "Velmar bought Orla"."""
    for first, second in pairwise(claim.names):
        ours = claim.text[first[-1].end : second[0].start]
        is_same_order = set()
        for own in (sentence.own for sentence in sentences):
            for left, right in pairwise(own.names):
                is_kept = _is_same_name(first, left) and _is_same_name(second, right)
                is_swapped = _is_same_name(first, right) and _is_same_name(second, left)
                theirs = own.text[left[-1].end : right[0].start]
                if (is_kept or is_swapped) and _is_same_link(ours, theirs):
                    is_same_voice = (" by " in ours) == (" by " in theirs)
                    is_same_order.add(is_kept == is_same_voice)
        if is_same_order == {False}:
            names = f'"{claim.written(first)}" and "{claim.written(second)}"'
            yield Objection(f"the passage has {names} the other way round", is_conflict=True)


def _is_same_name(one: Name, other: Name) -> bool:
    ours, theirs = ({name_form(word.text) for word in name} for name in (one, other))
    return ours <= theirs or theirs <= ours


def _is_same_link(ours: str, theirs: str) -> bool:
    """Whether the words between two names are the same, and give the two different roles."""
    one, other = Statement(ours), Statement(theirs)
    if one.terms != other.terms or len(one.words) > _LONGEST_LINK:
        return False
    if _SYMMETRIC.search(ours + theirs):
        return bool(one.terms) and ours == theirs and ours.endswith((" of ", " from "))
    return bool(one.terms) or bool(_DIRECTION.search(ours) and _DIRECTION.search(theirs))

"""Decides whether a difference between two sets of labels can change what evidence means."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from functools import cached_property

from caesar_agent._text.folding import fold, tokens
from caesar_agent.drift.context._terms import Term, Weight, keys, terms
from caesar_agent.drift.document._page import Page

_NARROWING = re.compile(r"(?:\b(?:for|in|on|with|under|during) (?:the |an? )?|\()(\w+)", re.I)
_LONGEST_SWAP = 3
_NOUN_ENDING = re.compile(r"\w{3}(?:ing|[ts]ion|ment|ness|ity|[ae]nce|ery|age|ure|ed|s)$", re.I)


class Bond(IntEnum):
    """How closely evidence depends on a label, and so which changes to the label count."""

    TIGHT = auto()
    """Any word that comes, goes or moves: a lead-in, or the label of a bare value."""
    CLOSE = auto()
    """A word that comes or is replaced: the heading of its section."""
    FIRM = auto()
    """As below, and any word in place of another, or a new name: an outer heading."""
    LOOSE = auto()
    """A value, a scope, a state, or one name in place of another: the page's title."""
    FAINT = auto()
    """A scope, a state, or one name or value in place of another: a line that stands above it."""
    NONE = auto()
    """Only a word that the claim relies on, which counts under every bond."""


class Effect(Enum):
    NONE = auto()
    DOUBTFUL = auto()
    """Other words, which may say the same. A judge can tell."""
    DECISIVE = auto()
    """Another value, name, scope or state."""


@dataclass(frozen=True)
class Setting:
    """The evidence, its claim, and all the labels that it had and has."""

    old: Page
    new: Page
    evidence: str
    claim: str
    before: Sequence[str]
    after: Sequence[str]

    @cached_property
    def said_before(self) -> frozenset[str]:
        return keys(self.evidence).union(*map(keys, self.before))

    @cached_property
    def said_after(self) -> frozenset[str]:
        return keys(self.evidence).union(*map(keys, self.after))

    @cached_property
    def unsaid(self) -> frozenset[str]:
        """The terms of the claim that neither the evidence nor its labels give any more."""
        return keys(self.claim) - self.said_after

    def may_be_name(self, term: Term) -> bool:
        """Whether a word is in lower case on neither page. A heading's capitals prove nothing."""
        singular = term.text.lower().removesuffix("s")
        forms = (f" {singular} ", f" {singular}s ") if term.text != term.text.lower() else ()
        is_common = any(form in page.stream for form in forms for page in (self.old, self.new))
        return term.weight is Weight.WORD and not term.text.islower() and not is_common


def effect(before: str, after: str, bond: Bond, setting: Setting) -> Effect:
    """What it means for the evidence that a label went from `before` to `after`."""
    old, new = terms(before), terms(after)
    lost, gained = _lacking(old, new), _lacking(new, old)
    relied_on = [term for term in lost if term.is_content and term.key in setting.unsaid]
    if any(term.is_decisive or _is_name_in(term, setting.claim) for term in relied_on):
        return Effect.DECISIVE
    if bond is not Bond.NONE:
        if _is_decisive(lost, gained, bond, setting):
            return Effect.DECISIVE
        if _counts(before, after, bond, setting):
            return Effect.DOUBTFUL
    return Effect.DOUBTFUL if relied_on else Effect.NONE


def _is_decisive(lost: list[Term], gained: list[Term], bond: Bond, setting: Setting) -> bool:
    """Whether a name was replaced, or a value, a scope or a state came or went."""
    lost, gained = ([term for term in side if term.is_content] for side in (lost, gained))
    weights = [{term.weight for term in side if term.is_decisive} for side in (lost, gained)]
    if Weight.STATE in weights[0] | weights[1] or _is_renamed(lost, gained, setting):
        return True
    if bond is Bond.TIGHT:
        return any(weights)
    sizes = sorted((len(lost), len(gained)))
    is_rewritten = bond is not Bond.CLOSE and sizes[0] > 1 and sizes[1] > _LONGEST_SWAP
    if weights[0] & weights[1]:
        return not (is_rewritten and bond is Bond.FAINT)
    if is_rewritten:  # A new headline has other numbers and words of time, whatever its story.
        return False
    came = {term.weight for term in gained if term.key not in setting.said_before}
    went = {term.weight for term in lost if term.key not in setting.said_after}
    if bond is Bond.FAINT:
        return Weight.SCOPE in came
    return not (came | went).isdisjoint((Weight.SCOPE, Weight.VALUE))


def _counts(before: str, after: str, bond: Bond, setting: Setting) -> bool:
    """Whether words changed that the evidence may depend on."""
    old, new = terms(before), terms(after)
    if bond is Bond.TIGHT:
        return _spoken(old) != _spoken(new)
    lost = [term for term in _lacking(old, new) if term.is_content]
    gained = [term for term in _lacking(new, old) if term.is_content]
    news = [term for term in gained if term.key not in setting.said_before]
    if bond is Bond.CLOSE:
        return bool(news or (lost and gained)) or _is_reordered(old, new)
    if max(len(lost), len(gained)) > _LONGEST_SWAP:
        return False
    if bond is Bond.FIRM and (gained if lost else _are_names(news, setting)):
        return True
    is_edit = len(lost) < sum(term.is_content for term in old) or (bool(old) and not lost)
    return is_edit and _narrows(after, news) and (not lost or _narrows(before, lost))


def _are_names(found: list[Term], setting: Setting) -> bool:
    return bool(found) and all(
        setting.may_be_name(term) and not _NOUN_ENDING.search(term.text) for term in found
    )


def _is_renamed(lost: list[Term], gained: list[Term], setting: Setting) -> bool:
    """Whether "Heron guide" became "Egret guide". "Shipping" to "Delivery" is a rewording."""
    if max(len(lost), len(gained)) > _LONGEST_SWAP:
        return False
    names = [
        [t for t in side if t.weight is Weight.SCOPE or setting.may_be_name(t)]
        for side in (lost, gained)
    ]
    return all(names) and not all(_NOUN_ENDING.search(t.text) for side in names for t in side)


def _narrows(label: str, found: list[Term]) -> bool:
    """Whether one of the terms gives the label's scope: "Prices for cats", "Prices (Canada)"."""
    return not {term.text for term in found}.isdisjoint(_NARROWING.findall(label))


def _is_reordered(old: Sequence[Term], new: Sequence[Term]) -> bool:
    """Whether "Oslo to Bergen" became "Bergen to Oslo"."""
    before, after = ([term.key for term in side if term.is_content] for side in (old, new))
    return before != after and sorted(before) == sorted(after) and len(old) == len(new)


def _spoken(found: Iterable[Term]) -> list[str]:
    return [term.key for term in found if term.weight is not Weight.FILLER]


def _lacking(found: Sequence[Term], others: Sequence[Term]) -> list[Term]:
    """The terms that `others` has less often."""
    spare = [term.key for term in others]
    lacking = []
    for term in found:
        if term.key in spare:
            spare.remove(term.key)
        elif term.is_decisive or all(term.key != other.key for other in others):
            lacking.append(term)
    return lacking


def _is_name_in(term: Term, text: str) -> bool:
    """Whether `text` has the word with a capital that neither its place nor title case explains."""
    later = tokens(text)[1:]
    is_title_case = not any(word.islower() and len(word) > 3 for word in later)
    return term.text[:1].isupper() and fold(term.text).strip() in later and not is_title_case

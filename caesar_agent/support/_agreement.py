"""Checks that a claim and a passage agree in their numbers, names and negation."""

import re
from dataclasses import dataclass

from caesar_agent._text.folding import words
from caesar_agent._text.numbers import numbers
from caesar_agent._text.words import FUNCTION_WORDS, MONTHS, mentions, names, negations, stem
from caesar_agent.support._thesaurus import (
    Quantity,
    opening_name,
    opposed,
    quantities,
    senses,
    unit_of,
)

_CLAUSE_BORDER = re.compile(
    r"[;:()，；]|, |\s[-–—]\s|(?=\bwithout\b)"
    r"|\b(?:but|and|although|though|while|whereas|because|unless|if|so|which)\b"
)
_NUMBER_SHAPES = (re.compile(r"(?:19|20)\d\d"), re.compile(r"\d+\.[\d.]+"))  # Years and versions.


@dataclass(frozen=True)
class Passage:
    """Evidence, with the text that governs it."""

    text: str
    lead_ins: tuple[str, ...] = ()
    """Whatever completes it into a statement, and so can negate it."""
    titles: tuple[str, ...] = ()
    """Whatever only names its subject."""
    columns: tuple[tuple[str, str], ...] = ()
    background: str = ""
    """Other text that may name the subject, if the passage names none of its own."""

    @property
    def context(self) -> tuple[str, ...]:
        return (*self.lead_ins, *self.titles, *(name for name, _ in self.columns))


def objection(claim: str, passage: Passage, common: frozenset[str]) -> str | None:
    """What in `claim` the passage does not bear out. `common` has the page's lower-case words."""
    return (
        _number_objection(claim, passage)
        or _name_objection(claim, passage, common)
        or _negation_objection(claim, passage)
        or _opposite_objection(claim, passage)
    )


def clauses(text: str) -> list[str]:
    """The parts of a sentence that a negation does not reach across."""
    return [clause for clause in _CLAUSE_BORDER.split(text) if clause.strip()]


def _number_objection(claim: str, passage: Passage) -> str | None:
    stated = quantities(passage.text)
    for name, cell in passage.columns:
        stated += [
            Quantity(value, "", word) for value in numbers(cell) for word in words(name)[-1:]
        ]
    unclaimed = {quantity.value for quantity in stated} - numbers(claim)
    around = [quantity for line in passage.context for quantity in quantities(line)]
    for wanted in quantities(claim):
        if same := [quantity for quantity in stated if quantity.value == wanted.value]:
            if _counts_something_else(wanted, same, stated):
                return f"the passage gives {wanted.value} for something else"
        # A number in a title, as in "Larkspur 4", must not stand in for the passage's own.
        elif not any(
            quantity.value == wanted.value and _may_borrow(quantity, wanted, unclaimed)
            for quantity in around
        ):
            return f"the passage does not have the number {wanted.value}"
    return None


def _may_borrow(quantity: Quantity, wanted: Quantity, unclaimed: set[str]) -> bool:
    """Whether a number around the passage is the claim's, and no rival of one inside it."""
    for shape in _NUMBER_SHAPES:
        if shape.fullmatch(wanted.value):
            return not any(map(shape.fullmatch, unclaimed))
    is_label = wanted.before.isalpha() and wanted.before not in FUNCTION_WORDS
    return not unclaimed or (is_label and quantity.before == wanted.before)


def _counts_something_else(wanted: Quantity, same: list[Quantity], stated: list[Quantity]) -> bool:
    unit = unit_of(wanted)
    units = {unit_of(quantity) for quantity in same} - {None}
    if unit and units and unit not in units:
        return True
    noun = stem(wanted.after)
    if not noun.isalpha() or wanted.after in FUNCTION_WORDS:
        return False
    counted = {quantity.value for quantity in stated if stem(quantity.after) == noun}
    if counted:
        return wanted.value not in counted
    # "50,000 bytes" against "50,000 messages".
    plurals = [q.after.endswith("s") and q.after not in FUNCTION_WORDS for q in same]
    return bool(unit) and all(plurals) and all(unit_of(q) != unit for q in same)


def _name_objection(claim: str, passage: Passage, common: frozenset[str]) -> str | None:
    own, claimed = mentions(passage.text), mentions(claim)
    known = own.union(*map(mentions, passage.context))
    rivals = (names(passage.text) | opening_name(passage.text, common)).keys() - claimed
    wanted = names(claim)
    if rivals:
        wanted |= opening_name(claim, common)
    else:
        known |= mentions(passage.background)
    for form, name in wanted.items():
        is_other_month = form in MONTHS and form not in own and rivals & MONTHS.keys()
        if is_other_month or not (form in known or _is_abbreviation(name, passage)):
            return f"the passage does not name {name}"
    return None


def _is_abbreviation(name: str, passage: Passage) -> bool:
    initials = "".join(word[0] for word in passage.text.split() if word[0].isupper())
    return len(name) > 1 and name.isupper() and name in initials


def _negation_objection(claim: str, passage: Passage) -> str | None:
    inherited = any(negations(clauses(line)[-1]) for line in passage.lead_ins if clauses(line))
    stated = clauses(passage.text)
    if _is_negated(claim, stated, inherited) == bool(negations(claim)):
        if not negations(claim) or inherited or _negates_the_same(claim, stated):
            return None
        return "the claim and the passage negate different things"
    return f"only the {'claim' if negations(claim) else 'passage'} is negated"


def _is_negated(claim: str, stated: list[str], inherited: bool) -> bool:
    """Whether any clause that the claim draws on is negated."""
    wanted = senses(claim)
    for clause in sorted(stated, key=lambda clause: -len(wanted & senses(clause))):
        if (wanted & senses(clause) or len(stated) == 1) and negations(clause):
            return True
        wanted -= senses(clause)
    return inherited


def _negates_the_same(claim: str, stated: list[str]) -> bool:
    """Tell "A, but not B" from "B, but not A"."""
    denied = senses(" ".join(filter(negations, stated)))
    affirmed = senses(" ".join(clause for clause in stated if not negations(clause))) - denied
    return all(
        senses(clause) & denied or not senses(clause) & affirmed
        for clause in filter(negations, clauses(claim))
    )


def _opposite_objection(claim: str, passage: Passage) -> str | None:
    said = " ".join((passage.text, *passage.lead_ins, *(name for name, _ in passage.columns)))
    if pair := opposed(claim, said):
        return f'the claim says "{pair[0]}" where the passage says "{pair[1]}"'
    return None

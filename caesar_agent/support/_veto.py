"""The rules that go before a judge: edits that no model is needed to refuse."""

import unicodedata
from itertools import groupby

from caesar_agent._text.folding import words
from caesar_agent._text.numbers import numbers
from caesar_agent._text.words import FUNCTION_WORDS, lower_case_roots, mentions, names, negations
from caesar_agent.support._thesaurus import Quantity, opening_name, opposed, quantities, unit_of

_LONGEST_JUDGED = 20_000
_SHORTEST_RESPELLED = 5


def veto(claim: str, old_text: str, new_text: str) -> str | None:
    """Why the edit from `old_text` to `new_text` cannot be a rewording, if the rules can tell."""
    if max(len(old_text), len(new_text)) > _LONGEST_JUDGED:
        return "the evidence is too long to be judged"
    if number := _lost_number(claim, old_text, new_text):
        return f"the number {number}, which the claim relies on, changed"
    if name := _lost_name(claim, old_text, new_text):
        return f"the name {name}, which the claim relies on, changed"
    if negations(old_text) != negations(new_text):
        return "a negation was added or removed"
    if pair := opposed(old_text, new_text):
        return f'"{pair[0]}" became "{pair[1]}"'
    return None


def _lost_number(claim: str, old_text: str, new_text: str) -> str | None:
    old, new, claimed = quantities(old_text), quantities(new_text), numbers(claim)
    # A number that only the claim has, as in "more than 20", may be derived from any of them.
    is_derived = bool(claimed - numbers(old_text))
    for quantity in old:
        if (is_derived or quantity.value in claimed) and not _is_kept(quantity, old, new):
            return quantity.value
    return None


def _is_kept(quantity: Quantity, old: list[Quantity], new: list[Quantity]) -> bool:
    """Whether the number is still there, with its unit, and has not traded places."""
    taken = {other.after for other in old if other.after.isalpha()} - FUNCTION_WORDS
    taken -= {other.after for other in old if other.value == quantity.value}
    return any(
        other.value == quantity.value
        and other.after not in taken
        and len({unit_of(other), unit_of(quantity)} - {None}) < 2
        for other in new
    )


def _lost_name(claim: str, old_text: str, new_text: str) -> str | None:
    found = names(old_text)
    # A first word is taken for a name only if another word like a name has replaced it.
    common = lower_case_roots(f"{claim} {old_text} {new_text}")
    if opening_name(new_text, common):
        opening = opening_name(old_text, common)
        found |= {form: name for form, name in opening.items() if not name.endswith("s")}
    relied_on = mentions(claim) - mentions(new_text)
    spellings = set(map(_spelling, words(new_text)))
    lost = (name for form, name in found.items() if form in relied_on)
    return next((name for name in lost if _spelling(name) not in spellings), None)


def _spelling(name: str) -> str:
    """A name without its accents and doubled letters: whether those matter is for the judge."""
    letters = unicodedata.normalize("NFD", name.casefold())
    if len(name) < _SHORTEST_RESPELLED:
        return letters
    return "".join(letter for letter, _ in groupby(letters) if not unicodedata.combining(letter))

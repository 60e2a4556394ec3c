"""Finds the sentences that a sentence leans on, as "It can…" leans on the one before it."""

import re

from caesar_agent.drift._blocks import Kind, Unit
from caesar_agent.drift._folding import normalize
from caesar_agent.drift._page import Page
from caesar_agent.drift._vocabulary import BACK_REFERENCE, DUMMY_IT, SELF_REFERENCE

_LONGEST_CHAIN = 25
_OPENING_MARKS = re.compile(r"^[\W_]+")


def leans(sentence: str) -> bool:
    """Whether the sentence opens with a word that points back at the one before it."""
    opening = _OPENING_MARKS.sub("", normalize(sentence[:120]))
    if opening.startswith("IT "):
        return False
    opening = opening.casefold()
    return bool(
        BACK_REFERENCE.match(opening)
        and not DUMMY_IT.match(opening)
        and not SELF_REFERENCE.match(opening)
    )


def antecedents(page: Page, unit: Unit) -> list[str]:
    """The chain of sentences that `unit` leans on, nearest first."""
    chain: list[str] = []
    while len(chain) < _LONGEST_CHAIN and unit.block.kind in (Kind.PARAGRAPH, Kind.ITEM):
        previous = page.before(unit)
        if not previous or previous.block.kind is Kind.HEADING or not leans(unit.text):
            break
        chain.append(previous.text)
        unit = previous
    return chain

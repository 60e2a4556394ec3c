"""Decides what became of cited evidence between two versions of a page."""

import re

from caesar_agent.drift._blocked_pages import obstruction
from caesar_agent.drift._comparison import Comparison
from caesar_agent.drift._context_change import ContextChange
from caesar_agent.drift._diff import describe
from caesar_agent.drift._status import Status
from caesar_agent.drift.context._changes import context_change
from caesar_agent.drift.document._blocks import Span, text_of
from caesar_agent.drift.document._inline import STRUCK
from caesar_agent.drift.document._page import Page
from caesar_agent.drift.document._wording import CROSS, TICK, plain_signs
from caesar_agent.drift.matching._duplicates import counterpart
from caesar_agent.drift.matching._locate import evidence_at, occurrences, widen
from caesar_agent.drift.matching._successor import replacement, shared_neighbours, successor
from caesar_agent.drift.notices._detection import notice_change

_OLD_PRICE = re.compile(r"\b(?:was|formerly|previously|originally|rrp|statt)\W{0,2}[$€£¥₹]\d", re.I)


def compare(
    old: Page, new: Page, quote: str, occurrence: int, *, claim: str | None = None
) -> Comparison:
    """Compare the evidence for a quote on `old`, and what governs it, with `new`.

    A word of the `claim` that stood in a heading or a label must still stand there.
    """
    found = occurrences(old, quote)
    if not 0 <= occurrence < len(found):
        return Comparison(Status.REMOVED, "the quote is not in the text that was cited", quote)
    return compare_span(old, widen(old, found[occurrence]), new, claim=claim)


def compare_span(old: Page, was: Span, new: Page, *, claim: str | None = None) -> Comparison:
    """Compare a run of whole units on `old`, and what governs it, with `new`."""
    new.learn_from(old)
    now = counterpart(old, was, new)
    if now is None:
        edited = successor(old, was, new)
        is_in_place = edited and shared_neighbours(old, was, new, edited) == 2
        if not is_in_place and (wall := obstruction(new, cited=old)):
            return Comparison(Status.UNVERIFIABLE, wall, text_of(was))
        if edited:
            return _edited(old, was, new, edited, claim)
        return Comparison(Status.REMOVED, "the evidence is no longer on the page", text_of(was))
    if other := replacement(old, was, new, now):
        return _edited(old, was, new, other, claim)
    change = _change_around(old, was, new, now, claim)
    return Comparison(
        Status.CHANGED if change else Status.INTACT,
        change.reason if change else "the page changed, but not the evidence or what governs it",
        text_of(was),
        text_of(now),
        judgeable=bool(change and change.judgeable),
        successor=evidence_at(new, now),
        context=(change.old, change.new) if change else None,
    )


def _edited(old: Page, was: Span, new: Page, now: Span, claim: str | None) -> Comparison:
    old_text, new_text = text_of(was), text_of(now)
    struck = new_text.count(STRUCK) > old_text.count(STRUCK)
    reason = "the evidence was struck out" if struck else describe(old_text, new_text)
    change = _change_around(old, was, new, now, claim)
    is_marked = struck or _marks(old_text) != _marks(new_text)
    return Comparison(
        Status.CHANGED,
        f"{reason}; {change.reason}" if change else reason,
        old_text,
        new_text,
        judgeable=not is_marked and (change is None or change.judgeable),
        successor=evidence_at(new, now),
        context=(change.old, change.new) if change else None,
    )


def _marks(text: str) -> tuple[list[str], int]:
    """Ticks, crosses and old prices. They reverse a fact and leave its words, so fool a judge."""
    signs = [sign for sign in plain_signs(text) if sign in (TICK, CROSS)]
    return signs, len(_OLD_PRICE.findall(text))


def _change_around(
    old: Page, was: Span, new: Page, now: Span, claim: str | None
) -> ContextChange | None:
    return notice_change(old, was, new, now) or context_change(old, was, new, now, claim)

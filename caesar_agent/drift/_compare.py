"""Decides what became of cited evidence between two versions of a page."""

from caesar_agent.drift._blocked_pages import obstruction
from caesar_agent.drift._comparison import Comparison, ContextChange
from caesar_agent.drift._diff import describe
from caesar_agent.drift._status import Status
from caesar_agent.drift.context._changes import governor_shift
from caesar_agent.drift.document._blocks import Span, text_of
from caesar_agent.drift.document._inline import STRUCK
from caesar_agent.drift.document._page import Page
from caesar_agent.drift.matching._duplicates import counterpart
from caesar_agent.drift.matching._locate import evidence_at, occurrences, widen
from caesar_agent.drift.matching._successor import shared_neighbours, successor
from caesar_agent.drift.notices._detection import notice_shift


def compare(
    old: Page, new: Page, quote: str, occurrence: int, *, claim: str | None = None
) -> Comparison:
    """Compare the evidence for a quote on `old`, and what governs it, with `new`."""
    found = occurrences(old, quote)
    if not 0 <= occurrence < len(found):
        return Comparison(Status.REMOVED, "the quote is not in the text that was cited", quote)
    return compare_span(old, widen(old, found[occurrence]), new)


def compare_span(old: Page, was: Span, new: Page) -> Comparison:
    """Compare a run of whole units on `old`, and what governs it, with `new`."""
    new.learn_from(old)
    now = counterpart(old, was, new)
    if now is None:
        edited = successor(old, was, new)
        is_in_place = edited and shared_neighbours(old, was, new, edited) == 2
        if not is_in_place and (wall := obstruction(new, cited=old)):
            return Comparison(Status.UNVERIFIABLE, wall, text_of(was))
        if edited:
            return _edited(old, was, new, edited)
        return Comparison(Status.REMOVED, "the evidence is no longer on the page", text_of(was))
    if not shared_neighbours(old, was, new, now):
        # The old words may live on as history, while new ones have taken their place.
        rival = successor(old, was, new)
        if rival and shared_neighbours(old, was, new, rival) and not set(rival) & set(now):
            return _edited(old, was, new, rival)
    shift = _shift(old, was, new, now)
    return Comparison(
        Status.CHANGED if shift else Status.INTACT,
        shift.reason if shift else "the page changed, but not the evidence or what governs it",
        text_of(was),
        text_of(now),
        successor=evidence_at(new, now),
        context=(shift.old, shift.new) if shift else None,
    )


def _edited(old: Page, was: Span, new: Page, now: Span) -> Comparison:
    old_text, new_text = text_of(was), text_of(now)
    struck = new_text.count(STRUCK) > old_text.count(STRUCK)
    reason = "the evidence was struck out" if struck else describe(old_text, new_text)
    shift = _shift(old, was, new, now)
    return Comparison(
        Status.CHANGED,
        f"{reason}; {shift.reason}" if shift else reason,
        old_text,
        new_text,
        judgeable=not shift and not struck,
        successor=evidence_at(new, now),
        context=(shift.old, shift.new) if shift else None,
    )


def _shift(old: Page, was: Span, new: Page, now: Span) -> ContextChange | None:
    return notice_shift(old, was, new, now) or governor_shift(old, was, new, now)

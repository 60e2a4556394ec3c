"""Finds the notes that the marks in evidence point to."""

import re

from caesar_agent.drift.document._blocks import Block, Kind, Span
from caesar_agent.drift.document._page import Page

_MARK = re.compile(r"\[\^?[\w-]{1,20}\]|[†‡]|(?<=[\w.%])\*(?!\S)")
_NUMBERED_NOTE = re.compile(r"\[\^?\d{1,3}\]:? ")
_MOST_NOTES = 20


def footnotes(page: Page, span: Span) -> list[str]:
    """The text of each note, without its mark."""
    marks = tuple({mark for unit in span for mark in _MARK.findall(unit.text)} - {"[x]", "[X]"})
    if not marks:
        return []
    below = page.blocks[span[-1].block.index + 1 :]
    notes = [block for block in below if block.text.startswith(marks)]
    return sorted(_MARK.sub("", block.text) for block in notes)


def block_before(page: Page, block: Block) -> Block | None:
    """The block before this one. A PDF's footnotes stand between paragraphs, and are skipped."""
    above = page.blocks[max(0, block.index - _MOST_NOTES) : block.index]
    return next((each for each in reversed(above) if not _is_note(each)), None)


def _is_note(block: Block) -> bool:
    return block.kind is Kind.PARAGRAPH and bool(_NUMBERED_NOTE.match(block.text))

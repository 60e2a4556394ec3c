"""Reads a run of short lines as names and values, and finds which of them belong together."""

import re
from collections.abc import Callable
from itertools import pairwise, takewhile

from caesar_agent._text.values import values
from caesar_agent.drift.context._brevity import FULL_STOP, is_bare
from caesar_agent.drift.context._furniture import (
    is_caption,
    is_furniture,
    is_praise,
    is_widget_title,
)
from caesar_agent.drift.document._blocks import Block, Kind
from caesar_agent.drift.document._page import Page
from caesar_agent.drift.document._wording import CROSS, TICK, plain_signs

PRICE = re.compile(r"[$€£¥₹]\s?\d|\d\s?(?:[$€£¥₹円元]|kr\b|zł|euros?\b|USD|EUR|GBP|CHF)")

_LONGEST_LINE = 80
_LONGEST_RUN = 600
_PLAN_NAMES = ("Free", "Custom", "Unlimited")
_FIELD_WITH_FIGURE = re.compile(r"\w: .*\d")


def is_line(block: Block) -> bool:
    """Whether a block is a short line and no sentence."""
    is_short = block.kind is Kind.PARAGRAPH and len(block.text) <= _LONGEST_LINE
    return is_short and not FULL_STOP.search(block.text)


def is_value(block: Block) -> bool:
    """Whether a line is a value alone: "$19 a month", "Operational", a tick."""
    return is_line(block) and is_bare(block.text) and ": " not in block.text


def is_name(block: Block) -> bool:
    """Whether a line could be the name of a card, a tab or a row."""
    if not is_line(block) or (is_bare(block.text) and block.text not in _PLAN_NAMES):
        return False
    is_aside = is_furniture(block) or is_widget_title(block) or is_caption(block)
    return not (is_aside or PRICE.search(block.text) or _FIELD_WITH_FIGURE.search(block.text))


def may_name_value(block: Block) -> bool:
    """Beside a value, "Search" or "Email" is the name of a service, and no button."""
    is_word = is_line(block) and block.text.isalpha() and not is_bare(block.text)
    return is_name(block) or (is_word and not is_praise(block))


def is_sign(block: Block) -> bool:
    return plain_signs(block.text).strip("\ufe0f ") in (TICK, CROSS)


def is_price(block: Block) -> bool:
    return is_line(block) and bool(PRICE.search(block.text))


def is_date(block: Block) -> bool:
    """Whether a line starts with a date and says nothing else."""
    found = values(block.text) if is_value(block) else []
    return bool(found) and found[0].kind == "date" and not found[0].start


def partner_sides(page: Page, block: Block) -> set[int]:
    """On which side a line's partner may be: -1 is above, and 1 below.

    Where values and names take turns, the first line of the run shows how they pair up: in "37",
    "berths free", "12", "boats waiting", each name follows its value.
    """
    above, below = (_turns(block, _peers(page, block, step)) for step in (-1, 1))
    if not (above + below) % 2:  # One line of the run has no partner, and it may be any.
        return {-1, 1}
    return {-1} if above % 2 else {1}


def column_name(page: Page, cell: Block) -> tuple[Block, str] | None:
    """The column of a value in a grid that arrives cell by cell, as a line and its text.

    In "Skiff", "Ketch", "Storage", "5 GB", "50 GB", the last value is Ketch's. Without such names,
    a value is known by its place in the row.
    """
    above = _peers(page, cell, -1)
    left, right = _count(_is_cell, above), _count(_is_cell, _peers(page, cell, 1))
    width = left + 1 + right
    if width == 1 or not is_line(cell):
        return None
    rest = above[left:]
    while _count(is_name, rest[:2]) == 1 and _count(_is_cell, rest[1 : width + 2]) == width:
        rest = rest[width + 1 :]  # An earlier row.
    if _count(is_name, rest[: width + 1]) == width + 1:
        return rest[width - left], rest[width - left].text
    return (above[0], f"value {left + 1} of its row") if left else None


def _is_cell(block: Block) -> bool:
    return is_value(block) and not block.text[0].islower() and block.text[0] != "/"


def _peers(page: Page, block: Block, step: int) -> list[Block]:
    """The unbroken run of short lines on one side of a block, nearest first."""
    start, stop = max(0, block.index - _LONGEST_RUN), block.index + _LONGEST_RUN
    side = (
        page.blocks[start : block.index][::-1] if step < 0 else page.blocks[block.index + 1 : stop]
    )
    return list(takewhile(lambda each: is_line(each) and each.parent is block.parent, side))


def _turns(block: Block, peers: list[Block]) -> int:
    """For how many of the lines beside a block values and names take turns."""
    lines = takewhile(lambda each: may_name_value(each) or not is_furniture(each), peers)
    kinds = (is_bare(each.text) for each in (block, *lines))
    return len(list(takewhile(lambda pair: pair[0] != pair[1], pairwise(kinds))))


def _count(test: Callable[[Block], bool], blocks: list[Block]) -> int:
    return len(list(takewhile(test, blocks)))

"""Finds the labels of a short fact where the Markdown has lost the box around them.

A pricing card often arrives as bare lines: "Skiff", "For one person.", "$9 a month". The label
of a fact is then the nearest name above it, or the line that it forms a pair with.
"""

import re
from collections.abc import Iterator
from itertools import pairwise, takewhile

from caesar_agent.drift.context._brevity import FULL_STOP, Brevity, is_bare
from caesar_agent.drift.context._furniture import is_caption, is_furniture, is_widget_title
from caesar_agent.drift.context._labels import Label, Role
from caesar_agent.drift.document._blocks import Block, Kind, Span
from caesar_agent.drift.document._page import Page
from caesar_agent.drift.document._wording import CROSS, TICK, plain_signs

PRICE = re.compile(r"[$€£¥₹]\s?\d|\d\s?(?:[$€£¥₹円元]|kr\b|zł|euros?\b|USD|EUR|GBP|CHF)")

_CARD_BLOCKS = 25
_CARD_CHARS = 600
_LONGEST_LINE = 80
_LONGEST_NAME = 5
_LONGEST_RUN = 60
_LINES_BELOW = 2
_PLAN_NAMES = ("Free", "Custom", "Unlimited")


def card_labels(page: Page, span: Span, brevity: Brevity) -> list[Label]:
    """The short lines around the evidence that say what it is about."""
    first, last = span[0].block, span[-1].block
    if first.kind in (Kind.HEADING, Kind.CODE):
        return []
    above = lines_above(page, first)
    below = page.blocks[last.index + 1 : last.index + 1 + _LINES_BELOW]
    below = list(takewhile(lambda block: is_line(block) and not _is_other(block, last), below))
    names = [*_names(page, first, above, brevity), *_after(page, first, below, brevity)]
    nearby = [*filter(is_line, above), *below] if brevity > Brevity.FULL else above[:1]
    return [
        *(Label.of(page, Role.NAME, block) for block in dict.fromkeys(names)),
        *(Label.of(page, Role.NEARBY, b) for b in nearby if b not in names and is_line(b)),
    ]


def lines_above(page: Page, block: Block) -> list[Block]:
    """The blocks above that may belong to the same card, nearest first."""
    found, room = [], _CARD_CHARS
    start = block.index if block.kind is Kind.PARAGRAPH else block.opener
    for above in reversed(page.blocks[max(0, start - _CARD_BLOCKS) : start]):
        room -= len(above.text)
        if above.kind is Kind.HEADING or above is block.parent or room < 0:
            break
        if (
            above.kind is Kind.PARAGRAPH
            and above.parent is block.parent
            and above.quoted == block.quoted
        ):
            found.append(above)
    return found


def is_line(block: Block) -> bool:
    """Whether a block is a short line and no sentence."""
    is_short = block.kind is Kind.PARAGRAPH and len(block.text) <= _LONGEST_LINE
    return is_short and not FULL_STOP.search(block.text)


def is_name(block: Block) -> bool:
    """Whether a line could be the name of a card, a tab or a row."""
    if not is_line(block) or (is_bare(block.text) and block.text not in _PLAN_NAMES):
        return False
    is_aside = is_furniture(block) or is_widget_title(block) or is_caption(block)
    return not is_aside and not PRICE.search(block.text)


def _is_other(block: Block, home: Block) -> bool:
    return block.parent not in (home.parent, home) or block.quoted != home.quoted


def _names(page: Page, block: Block, above: list[Block], brevity: Brevity) -> Iterator[Block]:
    if brevity is Brevity.BARE and _sides(page, block) == {1}:
        return
    touching = [each for each in above[:1] if each.index + 1 in (block.index, block.opener)]
    yield from (each for each in touching if is_name(each) or _is_qualifier(each, brevity))
    if brevity is Brevity.FULL:
        return
    names = [each for each in above if is_name(each) and len(each.text.split()) <= _LONGEST_NAME]
    yield from names[:1]
    # Between a card's name and one of its features stand the price and the other features.
    if price := next((each for each in (block, *above) if _is_price(each)), None):
        yield from [each for each in names if each.index < price.index][:1]


def _after(page: Page, block: Block, below: list[Block], brevity: Brevity) -> Iterator[Block]:
    """The line after a value that gives its unit or its name, or the tick after a feature."""
    if not below or brevity < Brevity.PHRASE or block.kind is Kind.ROW:
        return
    line = below[0]
    if _is_sign(line) and 1 in _sides(page, block):
        yield line
    elif brevity is Brevity.BARE and not is_furniture(line):
        continues = line.text[0].islower() or line.text[0] in "/%"
        is_unit = is_bare(line.text) and not any(map(str.isdigit, line.text))
        if is_unit or (is_name(line) and (1 in _sides(page, block) or continues)):
            yield line


def _sides(page: Page, block: Block) -> set[int]:
    """On which side a line's partner may be: -1 is above, and 1 below.

    Where values and names take turns, the first line of the run shows how they pair up: in "37",
    "berths free", "12", "boats waiting", each name follows its value.
    """
    before = page.blocks[max(0, block.index - _LONGEST_RUN) : block.index + 1]
    after = page.blocks[block.index : block.index + _LONGEST_RUN]
    above, below = _turns(before[::-1]), _turns(after)
    if not (above + below) % 2:  # One line of the run has no partner, and it may be any.
        return {-1, 1}
    return {-1} if above % 2 else {1}


def _turns(blocks: list[Block]) -> int:
    """For how many lines after the first values and names take turns."""

    def takes_turn(pair: tuple[Block, Block]) -> bool:
        one, other = pair
        is_peer = is_line(other) and other.parent is one.parent and not is_furniture(other)
        return is_peer and is_bare(one.text) != is_bare(other.text)

    return len(list(takewhile(takes_turn, pairwise(blocks))))


def _is_qualifier(line: Block, brevity: Brevity) -> bool:
    """Whether a line such as "Was", "Until 2024" or a tick may qualify what follows it."""
    is_figure = not any(map(str.isalpha, line.text)) and not _is_sign(line)
    is_value = brevity >= Brevity.PHRASE and PRICE.search(line.text)
    return is_line(line) and is_bare(line.text) and not (is_figure or is_value)


def _is_sign(block: Block) -> bool:
    return plain_signs(block.text).strip("\ufe0f ") in (TICK, CROSS)


def _is_price(block: Block) -> bool:
    return is_line(block) and bool(PRICE.search(block.text))

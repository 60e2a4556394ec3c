"""Finds the labels of a short fact where the Markdown has lost the box around them.

A pricing card often arrives as bare lines: "Skiff", "For one person.", "$9 a month". The label
of a fact is then the nearest name above it, or the line that it forms a pair with.
"""

import re
from collections.abc import Iterator
from itertools import takewhile

from caesar_agent.drift.context._brevity import Brevity
from caesar_agent.drift.context._terms import Weight, terms
from caesar_agent.drift.context.labels._label import Label, Role
from caesar_agent.drift.context.labels._short_lines import (
    column_name,
    is_date,
    is_line,
    is_name,
    is_price,
    is_sign,
    is_value,
    may_name_value,
    partner_sides,
)
from caesar_agent.drift.document._blocks import Block, Kind, Span
from caesar_agent.drift.document._page import Page

_CARD_BLOCKS = 25
_CARD_CHARS = 600
_LONGEST_NAME = 5
_LINES_BELOW = 3
_TAGLINE = re.compile(r"\S+ [a-z]+ [a-z]+")
_PERIOD = re.compile(r"(?:\w+ ){0,3}(?:monthly|yearly|annually|weekly|quarterly)\.?", re.IGNORECASE)


def card_labels(page: Page, span: Span, brevity: Brevity) -> list[Label]:
    """The short lines around the evidence that say what it is about."""
    first, last = span[0].block, span[-1].block
    if first.kind in (Kind.HEADING, Kind.CODE):
        return []
    above, below = _lines_above(page, first), _lines_below(page, last)
    names = [*_names_above(page, first, above, brevity), *_names_below(page, first, below, brevity)]
    labels = [Label.of(page, Role.NAME, block) for block in dict.fromkeys(names)]
    if brevity is Brevity.BARE and (column := column_name(page, first)):
        labels.append(Label.of(page, Role.NAME, *column))
    nearby = _nearby(page, first, above, below) if brevity > Brevity.FULL else above
    return labels + [Label.of(page, Role.NEARBY, each) for each in nearby if each not in names]


def _nearby(page: Page, block: Block, above: list[Block], below: list[Block]) -> list[Block]:
    """The lines from which a claim may take words. Of "Mail", "Down", it is the other one alone."""
    sides = partner_sides(page, block) if is_line(block) else set()
    if sides == {1} and below and is_value(below[0]):
        return [below[0], *takewhile(_continues_value, below[1:])]
    return [*above, *below]


def _lines_above(page: Page, block: Block) -> list[Block]:
    """The short lines above that may belong to the same card, nearest first."""
    found, room = [], _CARD_CHARS
    start = block.index if block.kind is Kind.PARAGRAPH else block.opener
    for above in reversed(page.blocks[max(0, start - _CARD_BLOCKS) : start]):
        room -= len(above.text)
        if above.kind is Kind.HEADING or above is block.parent or room < 0:
            break
        if is_line(above) and above.parent is block.parent and above.quoted == block.quoted:
            found.append(above)
    return found


def _lines_below(page: Page, block: Block) -> list[Block]:
    def belongs(below: Block) -> bool:
        is_inside = below.parent in (block.parent, block) and below.quoted == block.quoted
        return is_inside and (is_line(below) or bool(_PERIOD.fullmatch(below.text)))

    return list(takewhile(belongs, page.blocks[block.index + 1 : block.index + 1 + _LINES_BELOW]))


def _names_above(page: Page, block: Block, above: list[Block], brevity: Brevity) -> Iterator[Block]:
    if brevity is Brevity.BARE and partner_sides(page, block) == {1}:
        return
    touching = next((e for e in above[:1] if e.index + 1 in (block.index, block.opener)), None)
    if touching and _qualifies(page, touching, block, brevity):
        yield touching
    is_paired = touching and brevity is Brevity.BARE and may_name_value(touching)
    names = [each for each in above if is_name(each) or (is_paired and each is touching)]
    short = [each for each in names if len(each.text.split()) <= _LONGEST_NAME]
    # Between a card's name and one of its features stand the price and the other features.
    price = next(filter(is_price, (block, *above)), None) if brevity > Brevity.FULL else None
    if price and (name := _card_name([each for each in names if each.index < price.index])):
        yield name
        between = [each for each in short if each.index > price.index]
        yield from [each for each in between if _has_state(each)][:1]
    elif touching and touching in names and (brevity < Brevity.BARE or touching in short):
        yield touching
    else:
        yield from short[:1]


def _card_name(names: list[Block]) -> Block | None:
    """The nearest name. A tagline, such as "For growing teams", gives way to the name above it."""
    if len(names) > 1 and names[1].index + 1 == names[0].index and _TAGLINE.match(names[0].text):
        return names[1]
    return next((each for each in names if len(each.text.split()) <= _LONGEST_NAME), None)


def _qualifies(page: Page, line: Block, block: Block, brevity: Brevity) -> bool:
    """Whether a line with no subject, such as "Was", "Until 2024" or a tick, qualifies `block`."""
    if is_sign(line):
        return -1 in partner_sides(page, block)
    if is_date(line) and brevity < Brevity.PHRASE:
        # One date is the page's own. Where there are several, each dates what follows it.
        near = page.blocks[max(0, line.index - _CARD_BLOCKS) : line.index + _CARD_BLOCKS]
        return any(is_date(each) for each in near if abs(each.index - line.index) > 1)
    if brevity is Brevity.BARE and any(map(str.isdigit, line.text)) and not is_date(line):
        return _has_state(line)
    return is_value(line) and any(map(str.isalpha, line.text)) and not is_price(line)


def _names_below(page: Page, block: Block, below: list[Block], brevity: Brevity) -> Iterator[Block]:
    """The tick after a feature, or the lines after a value that give its name and its unit."""
    if not below or brevity < Brevity.PHRASE or block.kind is Kind.ROW:
        return
    is_partner = is_sign(below[0]) or (brevity is Brevity.BARE and is_name(below[0]))
    if is_partner and 1 in partner_sides(page, block):
        yield below[0]
    if brevity is Brevity.BARE or is_price(block):
        yield from takewhile(_continues_value, below)


def _continues_value(line: Block) -> bool:
    """Whether a line reads on from a value, as "per seat" and "Billed yearly" do."""
    starts_small = line.text[0].islower() or line.text[0] in "/%"
    return starts_small or line.text.startswith("Per ") or bool(_PERIOD.fullmatch(line.text))


def _has_state(line: Block) -> bool:
    return not is_sign(line) and any(term.weight is Weight.STATE for term in terms(line.text))

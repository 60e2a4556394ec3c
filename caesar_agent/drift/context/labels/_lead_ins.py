"""Finds the text that introduces a unit: a sentence before its list, a parent item, a question."""

import re
from collections.abc import Iterator

from caesar_agent.drift.context._brevity import FULL_STOP
from caesar_agent.drift.context._footnotes import block_before
from caesar_agent.drift.context._furniture import is_furniture, is_widget_title
from caesar_agent.drift.context.labels._label import Label, Role
from caesar_agent.drift.context.labels._short_lines import is_price, is_value
from caesar_agent.drift.document._blocks import Block, Kind, Unit
from caesar_agent.drift.document._page import Page

_POINTS_AHEAD = re.compile(r"\b(?:following|follows?|below|these)\b", re.IGNORECASE)
_RUN_IN_LABEL = re.compile(r"[^:：]{1,40}(?:: |：)")
_LONGEST_GROUP = 200
_MOST_LEAD_INS = 30


def lead_in_labels(page: Page, unit: Unit) -> list[Label]:
    """What introduces the unit, innermost first."""
    found = []
    opening = unit.block.units[0].text
    if (label := _RUN_IN_LABEL.match(opening)) and not _RUN_IN_LABEL.match(unit.text):
        found.append(Label.of(page, Role.LEAD_IN, unit.block, label[0].strip()))
    if unit.index and opening.endswith(("?", "？")):
        found.append(Label.of(page, Role.LEAD_IN, unit.block, opening))
    block: Block | None = unit.block
    while block and len(found) < _MOST_LEAD_INS:
        found.extend(_introductions(page, block))
        block = block.parent
    return list({label.text: label for label in found}.values())


def _introductions(page: Page, block: Block) -> Iterator[Label]:
    if block.kind is Kind.HEADING:
        return
    if parent := block.parent:
        role = Role.CODE if parent.kind is Kind.CODE else Role.LEAD_IN
        if role is Role.LEAD_IN and (is_furniture(parent) or _numbers_a_step(page, parent, block)):
            role = Role.NEARBY
        yield Label.of(page, role, parent, parent.units[0].text)
    yield from _row_label(page, block)
    above = block_before(page, page.blocks[block.opener])
    if above and above.is_trailing != block.is_trailing:
        return
    is_beside = above and above.kind is Kind.PARAGRAPH and above.parent in (None, block.parent)
    if above and (is_beside or (above is parent and len(above.units) > 1)):
        last = above.units[-1].text
        if found := _role(last, above, block):
            yield Label.of(page, found, above, last)


def _numbers_a_step(page: Page, item: Block, block: Block) -> bool:
    """Whether an item's own text is only its place in the list, and sentences follow it."""
    if not (item.text.isdecimal() and FULL_STOP.search(block.text)):
        return False
    so_far = page.blocks[max(item.opener, item.index - _LONGEST_GROUP) : item.index + 1]
    numbers = [
        each.text for each in so_far if each.kind is Kind.ITEM and each.parent is item.parent
    ]
    return numbers == [str(place + 1) for place in range(len(numbers))]


def _role(sentence: str, above: Block, block: Block) -> Role | None:
    """What the last sentence of the paragraph `above` is to the block that follows it."""
    if is_furniture(above) or (is_widget_title(above) and block.kind is Kind.PARAGRAPH):
        return None
    if sentence.endswith((":", "：", "?", "？")):
        return Role.LEAD_IN
    if block.kind is Kind.PARAGRAPH or is_price(above) or is_value(above):
        return None
    if _POINTS_AHEAD.search(sentence):
        return Role.LEAD_IN
    # Items that are not sentences mean nothing without the text before their list.
    is_fragment = block.kind is Kind.ITEM and not FULL_STOP.search(block.text)
    return Role.PREAMBLE if is_fragment or not FULL_STOP.search(sentence) else None


def _row_label(page: Page, row: Block) -> Iterator[Label]:
    """A row with an empty first cell continues the last row that had one."""
    if row.cells and not row.cells[0]:
        above = page.blocks[max(row.opener, row.index - _LONGEST_GROUP) : row.index]
        named = [other for other in above if other is not row.header and any(other.cells[:1])]
        yield from (Label.of(page, Role.LEAD_IN, other, other.cells[0]) for other in named[-1:])

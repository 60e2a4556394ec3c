"""Compares the names of a row's columns."""

from caesar_agent.drift.context._terms import Weight, terms
from caesar_agent.drift.document._blocks import Block
from caesar_agent.drift.document._page import Page


def same_columns(old: Page, was: Block, new: Page, now: Block) -> bool:
    """Whether each cell of a row stands under the name that it stood under."""
    if was.columns == now.columns or _names(was) == _names(now):
        return True
    return _is_data(was.header, new, now) or _is_data(now.header, old, was)


def _names(row: Block) -> list[list[str]]:
    cells = row.header.cells if row.header else ()
    return [[t.key for t in terms(cell) if t.weight is not Weight.FILLER] for cell in cells]


def _is_data(header: Block | None, page: Page, row: Block) -> bool:
    """Whether the other version has the header as a plain row, so that it was only the first.

    Markdown has no table without a header, so converters give that place to the first row.
    """
    if header is None or not any(map(str.isdigit, header.text)):
        return False
    above = page.blocks[row.opener : row.index + 1]
    return any(each.key == header.key and each is not row.header for each in above)

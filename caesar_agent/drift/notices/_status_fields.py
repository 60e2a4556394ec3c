"""Reads status fields, such as "Status: Draft", at the top of a page or of a section."""

from collections.abc import Iterator

from caesar_agent._text.folding import words
from caesar_agent._text.patterns import lowered
from caesar_agent.drift._context_change import ContextChange
from caesar_agent.drift._diff import quoted
from caesar_agent.drift.document._blocks import Block, Kind, Span
from caesar_agent.drift.document._page import Page
from caesar_agent.drift.notices._vocabulary import (
    DEAD_STATUS,
    STATUS_FIELD,
    STATUS_NAME,
    STATUS_OF_A_THING,
    WITHDRAWN,
)

_PAGE_TOP = 30
_SECTION_TOP = 6
_LONGEST_FIELDS = 400
_LONGEST_VALUE = 3


def status_change(old: Page, was: Span, new: Page, now: Span) -> ContextChange | None:
    """A status over the evidence that changed, or a new one that withdraws it."""
    earlier, later = _blocks_over(old, was), _blocks_over(new, now)
    if [block.key for block in earlier] == [block.key for block in later]:
        return None
    before, after = _statuses(old, earlier), _statuses(new, later)
    lost = [value for value in before if value not in after]
    gained = [value for value in after if value not in before]
    if lost and gained and _governs(after[gained[0]], now[0].block):
        then, today = before[lost[0]].text, after[gained[0]].text
        return ContextChange(
            f"the status changed from {quoted(then)} to {quoted(today)}", then, today
        )
    if dead := [after[value].text for value in gained if _is_dead(value)]:
        return ContextChange(f"the status is now {quoted(dead[0])}", "", dead[0])
    return None


def dead_status(page: Page, span: Span) -> str | None:
    """The text of a status over `span` that says that it was rejected, withdrawn or the like."""
    statuses = _statuses(page, _blocks_over(page, span))
    return next((block.text for value, block in statuses.items() if _is_dead(value)), None)


def _governs(field: Block, home: Block) -> bool:
    """A "System status" or an "Order status" is a fact of its own, which other sections outlive."""
    if field.headings == home.headings:
        return True
    names = (field, field.parent, *field.headings[-1:])
    return not any(name and STATUS_OF_A_THING.match(lowered(name.text)) for name in names)


def _is_dead(value: str) -> bool:
    return bool(DEAD_STATUS.search(value) or WITHDRAWN.search(value))


def _statuses(page: Page, blocks: list[Block]) -> dict[str, Block]:
    """Each status value in `blocks`, with the block that gives it."""
    return {value: block for block in blocks for value in _values(page, block)}


def _blocks_over(page: Page, span: Span) -> list[Block]:
    """The blocks in which a status would speak of `span`."""
    home = span[0].block
    blocks = [
        block
        for block in page.blocks[:_PAGE_TOP]
        if page.is_front(block) or _is_under_status_heading(page, block)
    ]
    for depth in range(1, len(home.headings) + 1):
        blocks += page.sections[home.headings[:depth]][:_SECTION_TOP]
    own = {unit.block for unit in span}
    return [
        block
        for block in blocks
        if block.kind is not Kind.CODE and block not in own and _is_in_scope(block, home)
    ]


def _is_in_scope(block: Block, home: Block) -> bool:
    """A status inside another list item is that item's own."""
    return block.parent in (None, home.parent) or _is_status_term(block.parent)


def _is_status_term(term: Block | None) -> bool:
    return bool(term and STATUS_NAME.fullmatch(lowered(term.text).rstrip(":")))


def _is_under_status_heading(page: Page, block: Block) -> bool:
    heading = block.headings[-1] if block.headings else None
    if heading is None or heading.index != block.index - 1:
        return False
    return bool(STATUS_NAME.fullmatch(page.titles[heading].key.strip()))


def _values(page: Page, block: Block) -> Iterator[str]:
    text = block.text[:_LONGEST_FIELDS]
    if block.kind is Kind.ROW and len(block.cells) > 2:
        yield from _cell_values(page, block)
        return
    if ":" in text or "|" in text:
        yield from (field[1] or field[2] for field in STATUS_FIELD.finditer(lowered(text)))
    if _is_status_term(block.parent) or _is_under_status_heading(page, block):
        said = words(text)
        if said and (len(said) <= _LONGEST_VALUE or _is_dead(said[0])):
            yield said[0]


def _cell_values(page: Page, row: Block) -> Iterator[str]:
    """In a table of one row, a status column speaks of the page; in others, of each row."""
    following = page.blocks[row.index + 1 : row.index + 2]
    is_only_row = row.header and row.header.index == row.index - 1
    if is_only_row and not (following and following[0].header is row.header):
        for name, cell in row.columns:
            if STATUS_NAME.fullmatch(name.strip()):
                yield cell.casefold().strip()

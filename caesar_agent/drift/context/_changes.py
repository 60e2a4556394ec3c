"""Compares what gives evidence its meaning: headings, headers, lead-ins and antecedents."""

import re
from collections.abc import Iterator

from caesar_agent._text.folding import fold
from caesar_agent.drift._comparison import ContextChange
from caesar_agent.drift._diff import quoted
from caesar_agent.drift.context._antecedents import antecedents
from caesar_agent.drift.document._blocks import Block, Kind, Span, Unit
from caesar_agent.drift.document._heading_numbers import unnumbered
from caesar_agent.drift.document._page import Page

_FULL_STOP = re.compile(r"""[.!。！।]["'”’)\]~]*(?: ?\[[^][]{1,20}\]_?)*$""")
_POINTS_AHEAD = re.compile(r"\b(?:following|follows?|below|these)\b", re.IGNORECASE)
_RUN_IN_LABEL = re.compile(r"[^:：]{1,40}(?:: |：)")
_FOOTNOTE_MARK = re.compile(r"\[\^?[\w-]{1,20}\]|[†‡]|(?<=[\w.%])\*(?!\S)")
_PAGE_FURNITURE = re.compile(
    r"^(?:(?:last )?(?:updated|modified|edited|reviewed)|published|posted|(?:written )?by|share"
    r"|advertisement|sponsored|skip to|home [>/›»]|stand:|mis à jour)\W|^advertisement$|©"
    r"|\d (?:min(?:ute)? read|views|comments|likes|\w+ ago)\b|^[\W\d]*$|^\S*\[\S*$|更新",
    re.IGNORECASE,
)
_LONGEST_GROUP = 200
_LONGEST_LABEL = 80
_MOST_LEAD_INS = 30


def governor_shift(old: Page, was: Span, new: Page, now: Span) -> ContextChange | None:
    """The first thing over the evidence that differs between the two pages."""
    return (
        _heading_shift(old, was[0].block, new, now[0].block)
        or _header_shift(was[0].block, now[0].block)
        or _shift("the lead-in", _lead_ins(old, was[0]), _lead_ins(new, now[0]))
        or _caption_shift(old, was[0].block, new, now[0].block)
        or _shift("the sentence it leans on", _leaned_on(old, was), _leaned_on(new, now))
        or _shift("the footnote", _footnotes(old, was), _footnotes(new, now))
    )


def same_headings(old: Page, was: Block, new: Page, now: Block) -> bool:
    """Whether two blocks stand under the same path of headings."""
    return len(was.headings) == len(now.headings) and all(
        old.titles[before].matches(new.titles[after])
        for before, after in zip(was.headings, now.headings, strict=True)
    )


def _heading_shift(old: Page, was: Block, new: Page, now: Block) -> ContextChange | None:
    if same_headings(old, was, new, now):
        return None
    before, after = list(was.headings), list(now.headings)
    for end in (0, -1):
        while before and after and old.titles[before[end]].matches(new.titles[after[end]]):
            del before[end], after[end]
    return _described(
        "the heading", *(" > ".join(block.text for block in path) for path in (before, after))
    )


def _header_shift(was: Block, now: Block) -> ContextChange | None:
    before, after = (row.header.text if row.header else "" for row in (was, now))
    if fold(before).casefold() == fold(after).casefold() or was.columns == now.columns:
        return None
    return _described("the table's header", before, after)


def _shift(what: str, before: list[str], after: list[str]) -> ContextChange | None:
    if before == after:
        return None
    old_keys, new_keys = ([_key(text) for text in texts] for texts in (before, after))
    if old_keys == new_keys:
        return None
    lost = [text for text, key in zip(before, old_keys, strict=True) if key not in new_keys]
    gained = [text for text, key in zip(after, new_keys, strict=True) if key not in old_keys]
    if not lost and not gained:
        lost, gained = before, after
    return _described(what, " ".join(lost), " ".join(gained))


def _key(text: str) -> str:
    """A lead-in is compared like a heading: without its number, case or closing mark."""
    return fold(unnumbered(text)).casefold().removesuffix(": ").removesuffix(". ")


def _described(what: str, old: str, new: str) -> ContextChange:
    if not old:
        return ContextChange(f"{what} {quoted(new)} is new", old, new)
    if not new:
        return ContextChange(f"{what} {quoted(old)} no longer stands over it", old, new)
    return ContextChange(f"{what} changed from {quoted(old)} to {quoted(new)}", old, new)


def _caption_shift(old: Page, was: Block, new: Page, now: Block) -> ContextChange | None:
    before, after = ([block.caption.text] if block.caption else [] for block in (was, now))
    shift = _shift("the heading", before, after)
    if shift and (_is_plain_on(new, now, was.caption) or _is_plain_on(old, was, now.caption)):
        return None  # The same line only gained or lost its bold.
    return shift


def _is_plain_on(page: Page, block: Block, caption: Block | None) -> bool:
    section = page.sections[block.headings]
    captions = {other.caption for other in section}
    return caption is not None and any(
        other.key == caption.key and other.index < block.index and other not in captions
        for other in section
    )


def lead_ins(page: Page, unit: Unit) -> list[str]:
    """What introduces the unit, innermost first."""
    caption = unit.block.caption
    return _lead_ins(page, unit) + ([caption.text] if caption else [])


def _lead_ins(page: Page, unit: Unit) -> list[str]:
    found = []
    if unit.index and (label := _RUN_IN_LABEL.match(unit.block.units[0].text)):
        found.append(label[0].strip())
    if unit.index and (opening := unit.block.units[0]).text.endswith(("?", "？")):
        found.append(opening.text)
    block: Block | None = unit.block
    while block and len(found) < _MOST_LEAD_INS:
        found.extend(_introductions(page, block))
        block = block.parent
    return list(dict.fromkeys(found))


def _introductions(page: Page, block: Block) -> Iterator[str]:
    if block.kind is Kind.HEADING:
        return
    if block.parent:
        yield block.parent.units[0].text
    yield from _row_label(page, block)
    above = page.blocks[block.opener - 1] if block.opener else None
    is_beside = above and above.kind is Kind.PARAGRAPH and above.parent in (None, block.parent)
    if above and (is_beside or above is block.parent):
        last = above.units[-1].text
        if _introduces(last, block):
            yield last


def _introduces(sentence: str, block: Block) -> bool:
    if sentence.endswith((":", "：", "?", "？")):
        return True
    if len(sentence) <= 2 * _LONGEST_LABEL and _PAGE_FURNITURE.search(sentence):
        return False
    is_whole = bool(_FULL_STOP.search(sentence))
    if block.kind is Kind.PARAGRAPH:
        return not is_whole and len(sentence) <= _LONGEST_LABEL
    # Items that are not sentences mean nothing without the text before their list.
    is_fragment = block.kind is Kind.ITEM and not _FULL_STOP.search(block.text)
    return not is_whole or is_fragment or bool(_POINTS_AHEAD.search(sentence))


def _row_label(page: Page, row: Block) -> Iterator[str]:
    """A row with an empty first cell continues the last row that had one."""
    if row.header and not row.cells[0]:
        above = page.blocks[max(row.header.index + 1, row.index - _LONGEST_GROUP) : row.index]
        yield from [other.cells[0] for other in above if other.cells and other.cells[0]][-1:]


def _leaned_on(page: Page, span: Span) -> list[str]:
    return [unit.text for unit in antecedents(page, span[0])]


def _footnotes(page: Page, span: Span) -> list[str]:
    marks = tuple({mark for unit in span for mark in _FOOTNOTE_MARK.findall(unit.text)})
    marks = tuple(mark for mark in marks if mark.lower() != "[x]")
    if not marks:
        return []
    below = page.blocks[span[-1].block.index + 1 :]
    return [_FOOTNOTE_MARK.sub("", block.text) for block in below if block.text.startswith(marks)]

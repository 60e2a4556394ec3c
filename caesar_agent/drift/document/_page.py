"""A page that is parsed once, on first use, and then searched for many citations."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from weakref import WeakKeyDictionary

from caesar_agent.drift.document._blocks import Block, Kind, Span, Unit
from caesar_agent.drift.document._caching import shared_cached_property
from caesar_agent.drift.document._heading_numbers import Title, titles
from caesar_agent.drift.document._loose_index import (
    LooseIndex,
    levelled,
    unreferenced,
    without_mark_lists,
)
from caesar_agent.drift.document._parser import Memo, parse
from caesar_agent.drift.document._wording import has_references, without_references, wording

LINE_END = re.compile(r"\r\n?|\n")
_WORD = re.compile(r"[^\W_]+")

Range = tuple[int, int]
"""A start and an end in `Page.stream`."""


class Page:
    """One version of a page's Markdown."""

    def __init__(self, markdown: str) -> None:
        self.markdown = markdown
        self._memo = Memo()
        self._lacking: WeakKeyDictionary[Page, list[Block]] = WeakKeyDictionary()
        self._unit_starts: dict[Block, list[int]] = {}

    @shared_cached_property
    def blocks(self) -> list[Block]:
        blocks, self._memo = parse(self.markdown, self._memo)
        return blocks

    @shared_cached_property
    def keys(self) -> frozenset[str]:
        """The folded text of every block."""
        return frozenset(block.key for block in self.blocks)

    @shared_cached_property
    def stream(self) -> str:
        """The whole page, folded. Every token has a space on both sides."""
        return " " + "".join(block.key for block in self.blocks)

    @shared_cached_property
    def loose(self) -> LooseIndex:
        return LooseIndex(self.stream)

    @shared_cached_property
    def as_copied(self) -> list[LooseIndex]:
        """The other ways in which the page's superscripts and reference marks may be copied."""
        readings = dict.fromkeys((levelled(self.stream), unreferenced(self.stream)))
        return [LooseIndex(self.stream, each) for each in readings if each != self.stream]

    @shared_cached_property
    def unmarked(self) -> LooseIndex:
        """The page without any of its reference marks."""
        return LooseIndex(self.stream, without_mark_lists(self.stream))

    @shared_cached_property
    def titles(self) -> dict[Block, Title]:
        """Each heading, and each caption that has a number."""
        return titles(self.blocks)

    @shared_cached_property
    def has_references(self) -> bool:
        return has_references("\n".join(block.text for block in self.blocks if "[" in block.text))

    @shared_cached_property
    def sections(self) -> dict[tuple[Block, ...], list[Block]]:
        """The blocks that stand directly under each path of headings."""
        sections: dict[tuple[Block, ...], list[Block]] = {(): []}
        for block in self.blocks:
            sections[block.headings].append(block)
            if block.kind is Kind.HEADING:
                sections[(*block.headings, block)] = []
        return sections

    @shared_cached_property
    def title(self) -> Block | None:
        """The first heading, unless it is only the first of several of its rank."""
        top = [block for block in self.sections[()] if block.kind is Kind.HEADING]
        return top[0] if top and (len(top) == 1 or top[0].level == 1) else None

    @shared_cached_property
    def blocks_by_line(self) -> dict[str, list[Block]]:
        """The blocks that have each `line_key`."""
        found: dict[str, list[Block]] = {}
        for block in self.blocks:
            found.setdefault(self.line_key(block), []).append(block)
        return found

    def line_key(self, block: Block) -> str:
        """The block's text without case, and without numbering that is noise."""
        title = self.titles.get(block)
        return title.key if title and not title.number_matters else block.key.casefold()

    def wording(self, unit: Unit) -> str:
        """The unit as it is compared. Whether a list item ends in a full stop is only style."""
        block = unit.block
        if block.kind in (Kind.CODE, Kind.INDENTED) or "`" in block.source:
            key = unit.key
        else:
            is_marked = "[" in unit.text and self.has_references
            key = wording(without_references(unit.text) if is_marked else unit.text)
        return key[:-2] if block.kind is Kind.ITEM and key.endswith((" . ", " ; ", " , ")) else key

    def learn_from(self, other: "Page") -> None:
        """Spare this page, if it is not parsed yet, the work done on another version of it."""
        if "blocks" not in vars(self) and other.blocks:
            self._memo = other._memo

    def blocks_not_in(self, other: "Page") -> list[Block]:
        if other not in self._lacking:
            self._lacking[other] = [block for block in self.blocks if block.key not in other.keys]
        return self._lacking[other]

    def is_front(self, block: Block) -> bool:
        """Whether the block stands before the title or directly under it."""
        return not block.headings or block.headings == (self.title,)

    def find(self, key: str) -> Iterator[Range]:
        """Each place where the folded text `key` stands, as whole tokens."""
        at = self.stream.find(f" {key}") if key else -1
        while at >= 0:
            yield at + 1, at + 1 + len(key)
            at = self.stream.find(f" {key}", at + len(key))

    def unit_at(self, offset: int) -> Unit:
        """The unit that holds this offset of the stream."""
        block = self.blocks[bisect_right(self._block_starts, offset) - 1]
        if block not in self._unit_starts:
            lengths = (len(unit.key) for unit in block.units[:-1])
            first = self._block_starts[block.index]
            self._unit_starts[block] = list(accumulate(lengths, initial=first))
        return block.units[bisect_right(self._unit_starts[block], offset) - 1]

    def offset_of(self, unit: Unit) -> int:
        """Where the unit's first word stands in the Markdown."""
        starts = self._line_starts
        at, end = (starts[min(line, len(starts) - 1)] for line in unit.block.lines)
        start = at
        # The Markdown has the text's words in the same order, with marks between them.
        for word in _WORD.finditer(unit.block.text):
            if (found := self.markdown.find(word[0], at, end)) >= 0:
                start, at = found, found + len(word[0])
            if word.start() >= unit.start:
                break
        return start

    def start_of(self, unit: Unit) -> int:
        """Where the unit starts in the stream."""
        earlier = unit.block.units[: unit.index]
        return self._block_starts[unit.block.index] + sum(len(each.key) for each in earlier)

    def before(self, unit: Unit) -> Unit | None:
        if unit.index:
            return unit.block.units[unit.index - 1]
        return self.blocks[unit.block.index - 1].units[-1] if unit.block.index else None

    def after(self, unit: Unit) -> Unit | None:
        if unit.index + 1 < len(unit.block.units):
            return unit.block.units[unit.index + 1]
        following = unit.block.index + 1
        return self.blocks[following].units[0] if following < len(self.blocks) else None

    def onward(self, unit: Unit | None) -> Iterator[Unit]:
        """`unit` and all that follow it."""
        while unit:
            yield unit
            unit = self.after(unit)

    def span(self, first: Unit, last: Unit) -> Span:
        """The units from `first` to `last`."""
        units = []
        for unit in self.onward(first):
            units.append(unit)
            if unit is last:
                break
        return tuple(units)

    @shared_cached_property
    def _line_starts(self) -> list[int]:
        ends = (found.end() for found in LINE_END.finditer(self.markdown))
        return [0, *ends, len(self.markdown)]

    @shared_cached_property
    def _block_starts(self) -> list[int]:
        return list(accumulate((len(block.key) for block in self.blocks[:-1]), initial=1))


def plain(markdown: str) -> str:
    """The text that a reader sees, with each block on a line of its own."""
    return "\n".join(block.text for block in Page(markdown).blocks)

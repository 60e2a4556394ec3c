"""The parts of a parsed page: blocks, and the units of evidence inside them."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import groupby
from operator import itemgetter

from caesar_agent._text.folding import fold
from caesar_agent._text.sentences import sentence_spans
from caesar_agent.drift.document._caching import shared_cached_property
from caesar_agent.drift.document._wording import wording


class Kind(Enum):
    HEADING = auto()
    PARAGRAPH = auto()
    INDENTED = auto()
    ITEM = auto()
    ROW = auto()
    CODE = auto()


@dataclass(eq=False)
class Block:
    """A heading, a paragraph, a list item's own text, a table row or a line of code."""

    kind: Kind
    text: str
    key: str
    """The text, folded."""
    index: int
    lines: tuple[int, int]
    """The lines of the Markdown that it came from; the end is exclusive."""
    headings: tuple[Block, ...] = field(default=(), repr=False)
    parent: Block | None = field(default=None, repr=False)
    """The list item, defined term or less indented line of code that it stands under."""
    opener: int = 0
    """The index of the first block of its list, table, quotation or code sample."""
    caption: Block | None = field(default=None, repr=False)
    """The last paragraph in bold that serves it as a heading."""
    cells: tuple[str, ...] = ()
    header: Block | None = field(default=None, repr=False)
    quoted: bool = False
    is_trailing: bool = False
    """It is in the quotations that end the page after a rule, where the engine puts sidebars."""
    level: int = 0
    source: str = field(default="", repr=False)
    """The Markdown of a heading or a paragraph, which shows its links, pictures and code."""

    @shared_cached_property
    def units(self) -> list[Unit]:
        prose = self.kind in (Kind.PARAGRAPH, Kind.INDENTED, Kind.ITEM)
        spans = sentence_spans(self.text) if prose else [(0, len(self.text))]
        return [
            Unit(self, index, start, self.text[start:end])
            for index, (start, end) in enumerate(spans)
        ]

    @shared_cached_property
    def columns(self) -> list[tuple[str, str]]:
        """A row's cells, each with its column's name, sorted by name.

        So columns may be reordered, but cells under one name, or under none, keep their order.
        """
        names = self.header.cells if self.header else [""] * len(self.cells)
        pairs = zip(names, self.cells, strict=False)
        named = ((wording(name).casefold(), wording(cell)) for name, cell in pairs)
        return sorted(named, key=itemgetter(0))


@dataclass(eq=False)
class Unit:
    """A sentence, or the whole of a block that has no sentences."""

    block: Block = field(repr=False)
    index: int
    start: int
    text: str

    @shared_cached_property
    def key(self) -> str:
        return self.block.key if len(self.text) == len(self.block.text) else fold(self.text)


Span = tuple[Unit, ...]
"""Units that follow one another on a page."""


def text_of(span: Span) -> str:
    """The span as plain text, with each block on a line of its own."""
    return "\n".join(
        block.text[units[0].start : units[-1].start + len(units[-1].text)]
        for block, group in groupby(span, key=lambda unit: unit.block)
        for units in [list(group)]
    )

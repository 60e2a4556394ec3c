"""A page's sentences as the support test reads them: each with the text that governs it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from weakref import WeakKeyDictionary

from caesar_agent._text.values import Value
from caesar_agent.drift import Page
from caesar_agent.drift.context._antecedents import antecedents
from caesar_agent.drift.context._changes import lead_ins
from caesar_agent.drift.document._blocks import Block, Kind, Unit
from caesar_agent.drift.document._inline import STRUCK
from caesar_agent.support.reading._statement import (
    LONGEST_READ,
    Name,
    Statement,
    initials,
    name_form,
    read,
    terms,
)

_OVERLAP = 300
_MOST_ANTECEDENTS = 3
_LOOK_BACK = 3
_STRUCK_TEXT = re.compile(f"{STRUCK}.*?(?:{STRUCK}|$)")
_YES = re.compile(r"yes\b", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Entry:
    """A sentence, list item, table row or heading, with just enough to search for it."""

    unit: Unit
    text: str
    """Without what is struck out. A row has its column's name before each cell."""
    terms: frozenset[str]


@dataclass(eq=False)
class PageIndex:
    entries: list[Entry]
    frequencies: Counter[str]
    """How many entries have each term."""
    by_unit: dict[Unit, Entry]


@dataclass(eq=False)
class Sentence:
    """An entry, read closely."""

    page: Page = field(repr=False)
    entry: Entry
    title: str | None = None

    @cached_property
    def own(self) -> Statement:
        return Statement(self.entry.text)

    @cached_property
    def lead_ins(self) -> list[Statement]:
        """Whatever completes it into a statement, and so can negate it."""
        return [read(line[:LONGEST_READ]) for line in lead_ins(self.page, self.entry.unit)]

    @cached_property
    def context_lines(self) -> list[str]:
        """Whatever names its subject: the title, headings and antecedents. Then its lead-ins."""
        unit = self.entry.unit
        earlier = antecedents(self.page, unit)[:_MOST_ANTECEDENTS]
        lines = [self.title, *(heading.text for heading in unit.block.headings)]
        lines += [sentence.text for sentence in earlier[::-1]]
        lines += [lead_in.text for lead_in in self.lead_ins[::-1]]
        return [line[:LONGEST_READ] for line in dict.fromkeys(lines) if line]

    @cached_property
    def context(self) -> list[Statement]:
        return list(map(read, self.context_lines))

    @cached_property
    def context_terms(self) -> frozenset[str]:
        return frozenset().union(*(line.terms for line in self.context))

    @cached_property
    def known_terms(self) -> frozenset[str]:
        return self.entry.terms | self.context_terms

    @cached_property
    def context_values(self) -> list[Value]:
        return [value for line in self.context for value in line.values]

    @cached_property
    def name_forms(self) -> frozenset[str]:
        return self.own.name_forms.union(*(line.name_forms for line in self.context))

    @property
    def earlier(self) -> list[Unit]:
        """The few sentences before it in its paragraph, nearest first."""
        unit = self.entry.unit
        return unit.block.units[max(0, unit.index - _LOOK_BACK) : unit.index][::-1]

    @cached_property
    def earlier_subject(self) -> Name | None:
        """The name that opens the sentence before it, as in "Egret is a queue."."""
        before = Statement(self.earlier[0].text[:LONGEST_READ] if self.earlier else "")
        return next((name for name in before.names[:1] if name[0].start == 0), None)

    def mentions(self, name: Name) -> bool:
        """Whether it or its context has the name's last word or initials."""
        is_abbreviated = len(name) > 1 and initials(name) in self.name_forms
        return is_abbreviated or name_form(name[-1].text) in self.name_forms

    @property
    def is_heading(self) -> bool:
        return self.entry.unit.block.kind is Kind.HEADING

    @property
    def is_row(self) -> bool:
        return self.entry.unit.block.kind is Kind.ROW

    @property
    def is_open_question(self) -> bool:
        """A question states nothing, unless a plain yes follows it."""
        if not is_question(self.entry.text):
            return False
        answer = self.page.after(self.entry.unit)
        return not (answer and _YES.match(answer.text))


_INDEXES: WeakKeyDictionary[Page, PageIndex] = WeakKeyDictionary()


def index_of(page: Page) -> PageIndex:
    """The page's entries. They are kept for as long as the page is."""
    if (index := _INDEXES.get(page)) is None:
        entries = [entry for block in page.blocks for entry in entries_of(block)]
        frequencies = Counter(chain.from_iterable(entry.terms for entry in entries))
        index = PageIndex(entries, frequencies, {entry.unit: entry for entry in entries})
        _INDEXES[page] = index
    return index


def is_question(text: str) -> bool:
    return text.endswith(("?", "？"))


def entries_of(block: Block) -> Iterator[Entry]:
    """An entry for each unit, or several that overlap if it is too long to be read at once."""
    is_open = False  # Whether struck-out text runs on from the unit before.
    for unit in block.units:
        text = unit.text
        if block.header and block.header is not block:
            cells = zip(block.header.cells, block.cells, strict=False)
            text = " | ".join(f"{name} {cell}".strip() for name, cell in cells if cell)
        if is_open or STRUCK in text:
            text = _STRUCK_TEXT.sub("", STRUCK * is_open + text).strip()
            is_open ^= unit.text.count(STRUCK) % 2 == 1
        for start in range(0, max(1, len(text) - _OVERLAP), LONGEST_READ - _OVERLAP):
            part = text[start : start + LONGEST_READ]
            yield Entry(unit, part, terms(part))

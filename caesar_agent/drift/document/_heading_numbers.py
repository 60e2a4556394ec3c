"""Tells a heading's numbering, which is noise, from a number in its text, which is not."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from caesar_agent._text.folding import normalize
from caesar_agent.drift.document._blocks import Block, Kind
from caesar_agent.drift.document._wording import wording

_LEVELS = r"(?:\d{1,3}|[A-Z])(?:[.-]\d{1,3})*"
_PARTS = r"(?i:chapter|section|part|appendix|step|table|figure|fig\.|listing|example|§)"
_NUMBERING = re.compile(
    # In "Part A costs" the letter belongs to the phrase, so a mark or a capital must follow.
    rf"{_PARTS} ?(?:\d{{1,3}}(?:[.-]\d{{1,3}})* (?=[^\sa-z-])"
    rf"|(?:{_LEVELS}|[IVXL]+)(?:[.:]| -) (?=\S))"
    r"|\(?(?:(?:\d{1,3}|[A-Z])(?:\.\d{1,3})*|[IVXL]+|[ivx]+|[a-z])[.)] (?=\S)"
    r"|\d{1,3}[.、](?=[^\x00-\x7f])|第[\d一二三四五六七八九十]+[章节節] ?|[一二三四五六七八九十]+、"
)
_BARE_NUMBER = re.compile(r"((?:\d{1,2}|[A-Z](?=\.))(?:\.\d{1,2})*)(?::| -)? (?=[^\W\d])")
_UNIT_AFTER_NUMBER = re.compile(r"[a-z]+\b|(?i:(?:hour|day|night|week|month|year)s?|[kmgt]b)\b")
_ANCHOR = re.compile(r" ?(?:\{#[^{}]*\}|[¶#§🔗:.]|\[ ?edit(?: source)? ?\])$")
_LONGEST_CAPTION = 120


@dataclass(frozen=True)
class Title:
    """The text of a heading or a caption, apart from its numbering."""

    text: str
    key: str
    """The text, folded and in lower case."""
    number: str = ""
    """What stands before the text, such as "3.1" or "Part A"."""
    number_matters: bool = False
    """The number may be a version ("4.2 Release"), or alone tells the heading from a sibling."""

    def matches(self, other: "Title") -> bool:
        numbers_differ = self.number and other.number and self.number != other.number
        clash = numbers_differ and (self.number_matters or other.number_matters)
        return self.key == other.key and not clash


def title_of(text: str) -> Title:
    """Read one line by itself: "Table 3. Teas" has the number "Table 3"."""
    text = _ANCHOR.sub("", normalize(text))
    found = _NUMBERING.match(text)
    return _title(text[found.end() :], found[0]) if found else _title(text)


def unnumbered(line: str) -> str:
    """A line without a number such as "Table 3."."""
    found = _NUMBERING.match(line)
    return line[found.end() :] if found else line


def titles(blocks: list[Block]) -> dict[Block, Title]:
    """Read a page's headings and numbered captions together.

    A bare number is numbering only if its neighbours count up. No number is if siblings differ by
    nothing else, as "4.2 Release" and "4.3 Release" do.
    """
    read = {block: title_of(block.text) for block in blocks if _may_be_title(block)}
    bare = {
        block: found
        for block, title in read.items()
        if block.kind is Kind.HEADING and not title.number
        if (found := _BARE_NUMBER.match(title.text))
    }
    numbers = (found[1] for found in bare.values())
    counted = {number for pair in pairwise(numbers) if _follows(*pair) for number in pair}
    for block, found in bare.items():
        text = found.string[found.end() :]
        if not _UNIT_AFTER_NUMBER.match(text) or "." in found[1]:
            read[block] = _title(text, found[1], matters=found[1] not in counted)
    siblings: defaultdict[tuple[object, ...], set[str]] = defaultdict(set)
    for block, title in read.items():
        siblings[block.headings, title.key].add(title.number)
    for block, title in read.items():
        if len(siblings[block.headings, title.key] - {""}) > 1:
            read[block] = _title(title.text, title.number, matters=True)
    return read


def _may_be_title(block: Block) -> bool:
    is_line = block.kind in (Kind.PARAGRAPH, Kind.ITEM) and len(block.text) <= _LONGEST_CAPTION
    return block.kind is Kind.HEADING or bool(is_line and _NUMBERING.match(block.text))


def _title(text: str, number: str = "", *, matters: bool = False) -> Title:
    return Title(text, wording(text).casefold(), number.strip(" .:-()、"), matters)


def _follows(earlier: str, later: str) -> bool:
    """Whether `later` comes next in an outline, as 2.1, 2.2 and 3 may after 2 or 2.1."""
    *stem, last = later.split(".")
    before = earlier.split(".")
    if last == "1":
        return before == stem
    return last.isdigit() and before[: len(stem) + 1] == [*stem, str(int(last) - 1)]

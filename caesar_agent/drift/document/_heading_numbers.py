"""Tells a heading's numbering, which is noise, from a number in its text, which is not."""

import re
from dataclasses import dataclass
from itertools import pairwise

from caesar_agent._text.folding import fold, normalize
from caesar_agent.drift.document._blocks import Block

_LEVELS = r"(?:\d{1,3}|[A-Z])(?:\.\d{1,3})*"
_NUMBERING = re.compile(
    rf"(?i:chapter|section|part|appendix|step|table|figure|example|§) ?(?:{_LEVELS}|[IVXL]+)"
    r"(?:[.:]| -)? (?=\S)"
    rf"|\(?(?:{_LEVELS}|[IVXL]+|[ivx]+|[a-z])[.)] (?=\S)"
    r"|\d{1,3}[.、](?=[^\x00-\x7f])|第[\d一二三四五六七八九十]+[章节節] ?|[一二三四五六七八九十]+、"
)
_BARE_NUMBER = re.compile(r"((?:\d{1,2}|[A-Z](?=\.))(?:\.\d{1,2})*)(?::| -)? (?=[^\W\d])")
_ANCHOR = re.compile(r" ?(?:\{#[^{}]*\}|[¶#§🔗:.]|\[edit\])$")


@dataclass(frozen=True)
class Title:
    """A heading's text without case or numbering."""

    key: str
    number: str = ""
    """A leading number that may be a version or an amount, as in "4.2 Release notes"."""

    def matches(self, other: "Title") -> bool:
        clash = self.number and other.number and self.number != other.number
        return self.key == other.key and not clash


def titles(headings: list[Block]) -> dict[Block, Title]:
    """Read a page's headings together: bare numbers are numbering only if they count up."""
    texts = [_ANCHOR.sub("", normalize(heading.text)) for heading in headings]
    bare = [found[1] for text in texts if (found := _BARE_NUMBER.match(text))]
    counted = {number for pair in pairwise(bare) if _follows(*pair) for number in pair}
    return {heading: _title(text, counted) for heading, text in zip(headings, texts, strict=True)}


def _title(text: str, counted: set[str]) -> Title:
    number = ""
    if found := _NUMBERING.match(text):
        text = text[found.end() :]
    elif found := _BARE_NUMBER.match(text):
        text, number = text[found.end() :], "" if found[1] in counted else found[1]
    return Title(fold(text).casefold(), number)


def unnumbered(caption: str) -> str:
    """A caption or lead-in without a number such as "Table 3."."""
    found = _NUMBERING.match(caption)
    return caption[found.end() :] if found else caption


def _follows(earlier: str, later: str) -> bool:
    """Whether `later` comes next in an outline, as 2.1, 2.2 and 3 may after 2 or 2.1."""
    *stem, last = later.split(".")
    before = earlier.split(".")
    if last == "1":
        return before == stem
    return last.isdigit() and before[: len(stem) + 1] == [*stem, str(int(last) - 1)]

"""Finds a quote on a page, and widens it to its evidence."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from rapidfuzz import fuzz, process

from caesar_agent._text.folding import fold, tokens, words
from caesar_agent.drift.context._changes import lead_ins
from caesar_agent.drift.document._blocks import Block, Kind, Span, Unit, text_of
from caesar_agent.drift.document._inline import STRUCK
from caesar_agent.drift.document._page import Page, Range, plain

_MOST_WEIGHED = 200
_LONGEST_COMPARED = 2_000
_LIST_MARKER = re.compile(r"^[ \t]*(?:\d{1,3}[.)]|[-+*>])[ \t]+", re.MULTILINE)
_LINK_TARGET = re.compile(r"\]\([^()\s]*(?:\([^()\s]*\)[^()\s]*)?(?: \"[^\"]*\")?\)")
# A raised reference mark as a PDF viewer copies it: "nine hours.3 The", "trial3,4 found".
_BARE_MARK = re.compile(r"(?:(?<=[a-z]{3})|(?<=[a-z)][.,;]))\[?\d{1,3}(?:[,–-]\d{1,3})*\]?(?!\w)")
_ELLIPSIS = re.compile(r"^\s*(?:\.\.\.|…)|(?:\.\.\.|…)\s*$")


@dataclass(frozen=True)
class Evidence:
    """A quote, which of its matches on the page is meant, and the whole sentences around it."""

    quote: str
    occurrence: int
    text: str
    offset: int = field(default=0, compare=False)
    """Where the evidence starts in the page's Markdown, in characters."""


def locate(
    page: Page,
    quote: str,
    *,
    occurrence: int | None = None,
    seen: str | None = None,
    claim: str | None = None,
) -> Evidence | None:
    """Find `quote`. Among repeats, `seen` (the text the caller saw) and `claim` choose."""
    found = occurrences(page, quote)
    if occurrence is None:
        occurrence = _choose(page, found, quote, seen, claim) if len(found) > 1 else 0
    if not 0 <= occurrence < len(found):
        return None
    return _evidence(page, quote, occurrence, found[occurrence])


def nearest(page: Page, quote: str) -> str | None:
    """The passage that is most like a quote that is not on the page."""
    wanted = fold(quote[:_LONGEST_COMPARED]).casefold()
    units = [unit for block in page.blocks for unit in block.units]
    keys = [unit.key[:_LONGEST_COMPARED].casefold() for unit in units]
    if not wanted or not units:
        return None

    def likeness(index: int) -> float:
        # A short heading inside the quote is a perfect partial match, and no help.
        within = fuzz.partial_ratio(wanted, keys[index]) if len(keys[index]) > len(wanted) else 0
        return max(within, fuzz.ratio(wanted, keys[index]))

    shortlist = process.extract(wanted, keys, scorer=fuzz.token_set_ratio, limit=50)
    return units[max((index for _, _, index in shortlist), key=likeness)].text[:_LONGEST_COMPARED]


def occurrences(page: Page, quote: str) -> list[Range]:
    """The matches of a quote, which may have lost its superscripts in copying.

    A stored occurrence is an index into this list. New readings may only be added at the end.
    """
    if found := matches(page, quote):
        return found
    for index in page.as_copied:
        if found := list(index.find(tokens(_ELLIPSIS.sub("", quote)))):
            return found
    for reading in _other_readings(quote):
        if found := list(page.loose.find(tokens(reading))):
            return found
    if page.has_references or " [ " in page.stream:
        return list(page.unmarked.find(tokens(_BARE_MARK.sub("", quote))))
    return []


def _other_readings(quote: str) -> Iterator[str]:
    """The quote as a row of a CSV file, `Lamp,"By air, fast",3`, and as a line of JSON."""
    for separator in ",;":
        if separator in quote and len(quote) <= _LONGEST_COMPARED:
            rows = csv.reader(quote.replace("\0", "").splitlines(), delimiter=separator)
            yield " | ".join(cell for row in rows for cell in row)
    yield quote.strip().removesuffix(",")


def matches(page: Page, quote: str) -> list[Range]:
    """Every match of the most literal reading of `quote` that has any."""
    if found := list(page.find(fold(quote))):
        return found
    rendered = plain(quote)
    if found := list(page.find(fold(rendered))):
        return found
    unmarked = _LINK_TARGET.sub("", _LIST_MARKER.sub("", _ELLIPSIS.sub("", quote)))
    for reading in dict.fromkeys((quote, rendered, unmarked)):
        if found := list(page.loose.find(tokens(reading))):
            return found
    return []


def widen(page: Page, found: Range) -> Span:
    """The whole sentences, list items or table rows that a match touches."""
    first, last = page.unit_at(found[0]), page.unit_at(found[1] - 1)
    if first.block.kind is Kind.ITEM:
        first = first.block.units[0]
    if last.block.kind is Kind.ITEM:
        last = last.block.units[-1]
    return page.span(first, last)


def evidence_at(page: Page, span: Span) -> Evidence | None:
    """Evidence that quotes the whole of `span`."""
    quote = text_of(span)
    for occurrence, found in enumerate(matches(page, quote)):
        if page.unit_at(found[0]) is span[0]:
            return _evidence(page, quote, occurrence, found)
    return None


def _evidence(page: Page, quote: str, occurrence: int, found: Range) -> Evidence:
    span = widen(page, found)
    return Evidence(quote, occurrence, text_of(span), page.offset_of(span[0]))


def _choose(page: Page, found: list[Range], quote: str, seen: str | None, claim: str | None) -> int:
    shown = fold(plain(seen)) if seen else ""
    passages = list(page.find(shown))
    claimed = set(words(claim or "")) - set(words(quote))

    def merit(occurrence: int) -> tuple[int, ...]:
        start, end = found[occurrence]
        first, last = page.unit_at(start), page.unit_at(end - 1)
        block = first.block
        around = [page.before(first), first, page.after(last)]
        over = [*block.headings, block.parent, block.caption, block.header]
        return (
            any(left <= start and end <= right for left, right in passages),
            sum(unit.key in shown for unit in around if unit),
            STRUCK not in first.text,
            len(claimed & _vocabulary(*over, first)),
            len(claimed & set(words(" ".join(lead_ins(page, first))))) if claimed else 0,
            len(claimed & _vocabulary(*around)),
            block.kind is not Kind.HEADING,
            first.key == page.stream[start:end],
        )

    return max(range(min(len(found), _MOST_WEIGHED)), key=merit)


def _vocabulary(*parts: Block | Unit | None) -> set[str]:
    keys = (part.key[:_LONGEST_COMPARED] for part in parts if part)
    return set("".join(keys).casefold().split())

"""Reads an alignment: does what lies between the matches mean that the page has changed?"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

from rapidfuzz import fuzz, process

from caesar_agent._text.sentences import sentences
from caesar_agent.drift._diff import describe, quoted
from caesar_agent.drift._status import Status
from caesar_agent.drift.document._blocks import Block, Kind, Span
from caesar_agent.drift.document._page import Page
from caesar_agent.drift.words._alignment import Match, align
from caesar_agent.drift.words._letters import LINK_END, LINK_START, Letters, key_of
from caesar_agent.drift.words._menus import Line, Look, lines_of
from caesar_agent.drift.words._spellings import spelled_units

_MARKS = re.compile(rf"[|*`#{LINK_START}{LINK_END}]|\b_|_\b")
_SIGNS = re.compile(r"[%‰°$€£¥≤≥±]|[-+]$")
_LISTED = (Kind.ITEM, Kind.ROW, Kind.CODE)
# How alike, from 0 to 100, a unit must be to count as the edited form of a chunk's sentence.
_ALIKE_NEARBY = 55
_ALIKE_ANYWHERE = 70
_NEARBY = 40
_MOST_TRACED = 40
_LEAST_MATCHED = 12
_LEAST_SHARE = 0.2


@dataclass(frozen=True)
class Difference:
    status: Status
    reason: str
    successors: tuple[int, ...] = ()
    """The numbers of the units that the chunk's text has become."""
    is_addition: bool = False
    """All of the chunk's text is there, and the page has more."""


class Alignment:
    """One reading of a chunk, laid against one page."""

    def __init__(self, page: Page, text: str, *, menus: bool) -> None:
        self._page, self._units, self._menus = page, spelled_units(page), menus
        self._chunk = Letters(text)
        matches = align(self._chunk, self._units) if self._chunk.key else []
        self._matches = self._without_stray_headings(matches)
        self._used = {match.unit for match in self._matches}
        self.matched = sum(match.end - match.start for match in self._matches)
        self.share = self.matched / max(1, len(self._chunk.key))
        self.differences = list(self._differences())

    def spans(self) -> list[Span]:
        """The runs of whole units that the chunk was matched with."""
        numbered = enumerate(match.unit for match in self._matches)
        runs = [[unit for _, unit in run] for _, run in groupby(numbered, lambda e: e[1] - e[0])]
        return [self._span(run[0], run[-1]) for run in runs]

    def current(self) -> Span:
        """What stands on the page in the chunk's place; nothing if that is scattered."""
        numbers = self._used.union(*(each.successors for each in self.differences))
        if not numbers:
            return ()
        first, last = min(numbers), max(numbers)
        size = sum(len(each.keys[0]) for each in self._units[first : last + 1])
        return self._span(first, last) if size <= 3 * len(self._chunk.key) + 500 else ()

    def _span(self, first: int, last: int) -> Span:
        return self._page.span(self._units[first].unit, self._units[last].unit)

    def _block(self, number: int) -> Block:
        return self._units[number].unit.block

    def _without_stray_headings(self, matches: list[Match]) -> list[Match]:
        """A `<title>` or a table of contents repeats a heading, away from the text under it."""
        kept, uses = [], Counter(match.unit for match in matches)
        for before, match, after in zip(
            [None, *matches], matches, [*matches[1:], None], strict=False
        ):
            follows = before and before.unit + 1 == match.unit
            leads = after and after.unit == match.unit + 1
            is_heading = self._block(match.unit).kind is Kind.HEADING
            if follows or leads or not (is_heading or uses[match.unit] > 1):
                kept.append(match)
        return kept or matches[-1:]

    def _differences(self) -> Iterator[Difference]:
        found = False
        for before, after in pairwise([None, *self._matches, None]):
            if difference := self._gap(before, after) or self._jump(before, after):
                found = True
                yield difference
        has_heading = any(self._block(each).kind is Kind.HEADING for each in self._used)
        if not (found or has_heading or self.matched >= _LEAST_MATCHED or self.share >= 0.5):
            yield Difference(Status.UNVERIFIABLE, "the text cannot be matched with the page")

    def _gap(self, before: Match | None, after: Match | None) -> Difference | None:
        """Text that the chunk has between two matches, or between a match and its own end."""
        start, end = before.end if before else 0, after.start if after else len(self._chunk.key)
        text = self._chunk.between(start, end)
        if start == end:
            return None
        if not (lines := lines_of(text)):
            return self._lost_sign(start, end)
        within_list = bool(before and after and self._in_one_list(before.unit, after.unit))
        may_be_menu = self._menus and not within_list and not self._in_one_block(before, after)
        if may_be_menu and self._is_menu(text, lines, before, after):
            return None
        content = [line for line in lines if line.look is not Look.NAVIGATION] or lines
        if edit := self._edit(text, content, before, after):
            return edit
        missing = quoted(max(content, key=lambda line: line.look.value).text)
        is_content = not may_be_menu or any(line.look is Look.SENTENCE for line in lines)
        if is_content and self.share >= _LEAST_SHARE:
            return Difference(Status.CHANGED, f"{missing} is no longer on the page")
        return Difference(Status.UNVERIFIABLE, f"{missing} cannot be matched with the page")

    def _lost_sign(self, start: int, end: int) -> Difference | None:
        """Marks between matches are bullets and rules, but not the % of "40%" or the - of "-5"."""
        key = self._chunk.key
        is_at_number = key[start - 1 : start].isdigit() or key[end : end + 1].isdigit()
        if is_at_number and (sign := _SIGNS.search(self._chunk.between(start, end))):
            return Difference(Status.CHANGED, f"{quoted(sign[0])} was removed")
        return None

    def _is_menu(
        self, text: str, lines: list[Line], before: Match | None, after: Match | None
    ) -> bool:
        """Labels pass for a menu, unless they could as well be the end of the text beside them."""
        lines = [
            self._unless_heading(line, is_title=not (before or n)) for n, line in enumerate(lines)
        ]
        looks = [line.look for line in lines]
        if Look.SENTENCE in looks or Look.STATEMENT in looks:
            return False
        first, stop = before.unit + 1 if before else 0, after.unit if after else len(self._units)
        has_successor = first != stop
        for match, look, edge in ((before, looks[0], text), (after, looks[-1], text[::-1])):
            if match and look is not Look.NAVIGATION:
                is_same_word = self._chunk.splits_word(
                    match.end if match is before else match.start
                )
                is_same_line = re.match(r" \w", edge) and Look.NAVIGATION not in looks
                is_listed = self._block(match.unit).kind in _LISTED
                if has_successor or is_same_word or is_same_line or is_listed:
                    return False
        return True

    def _unless_heading(self, line: Line, *, is_title: bool) -> Line:
        """A line that repeats a heading is navigation, as is a `<title>` that holds the first."""
        key = key_of(line.text)
        headings = [each.keys[0] for each in self._units if each.unit.block.kind is Kind.HEADING]
        if key in headings or (
            is_title and headings and headings[0] in key and self._begins_page()
        ):
            return line._replace(look=Look.NAVIGATION)
        return line

    def _begins_page(self) -> bool:
        return bool(self._matches) and self._matches[0].unit == 0

    def _edit(
        self, text: str, content: list[Line], before: Match | None, after: Match | None
    ) -> Difference | None:
        """The units that the gap's sentences have become, if any is like enough."""
        nearby = {
            number
            for match, step in ((before, 1), (after, -1))
            if match
            for number in range(match.unit, match.unit + step * _NEARBY, step)
        }
        numbers = nearby.intersection(range(len(self._units))) or range(len(self._units))
        choices = {n: self._units[n].keys[0] for n in sorted(numbers) if n not in self._used}
        needed = _ALIKE_NEARBY if self._matches else _ALIKE_ANYWHERE
        whole = _readable(text)
        parts = dict.fromkeys((*sentences(whole), *text.splitlines(), *(e.text for e in content)))
        edits = []
        for part in list(parts)[:_MOST_TRACED]:
            key = key_of(part)
            found = process.extractOne(key, choices, scorer=fuzz.ratio, score_cutoff=needed)
            if key and found and found[0] != key:
                edits.append((found[1], part, found[2]))
        if not edits:
            return None
        _, was, number = max(edits)
        reason = describe(_readable(was), self._units[number].texts[0])
        return Difference(Status.CHANGED, reason, tuple(number for _, _, number in edits))

    def _jump(self, before: Match | None, after: Match | None) -> Difference | None:
        """Text that the page has between two matches. Other extractors leave out whole blocks."""
        if not (before and after) or after.unit == before.unit + 1:
            return None
        for match, rival in ((after, before.unit + 1), (before, after.unit - 1)):
            # The old words may live on elsewhere, while new ones have taken their place.
            if 0 <= rival < len(self._units) and rival not in self._used:
                old, new = self._units[match.unit], self._units[rival]
                if fuzz.ratio(old.keys[0], new.keys[0]) >= _ALIKE_ANYWHERE:
                    reason = f"the page now also says {quoted(new.unit.text)}"
                    return Difference(Status.CHANGED, reason, (rival,), is_addition=True)
        if self._in_one_block(before, after) or self._in_one_list(before.unit, after.unit):
            if after.unit < before.unit:
                return Difference(Status.CHANGED, "the text is in another order", is_addition=True)
            added = quoted(self._units[before.unit + 1].unit.text)
            return Difference(Status.CHANGED, f"{added} was added", is_addition=True)
        for match, inner in ((before, before.unit + 1), (after, after.unit - 1)):
            is_skipped = before.unit < inner < after.unit and inner not in self._used
            if is_skipped and self._block(inner) is self._block(match.unit):
                added = quoted(self._units[inner].unit.text)
                return Difference(Status.CHANGED, f"{added} was added", is_addition=True)
        first, second = self._block(before.unit), self._block(after.unit)
        over = (*first.headings, first) if first.kind is Kind.HEADING else first.headings
        is_footer = self._menus and all(e.look is Look.NAVIGATION for e in lines_of(second.text))
        if second.kind is not Kind.HEADING and second.headings != over and not is_footer:
            reason = f"{quoted(second.text)} stands under another heading"
            return Difference(Status.CHANGED, reason, is_addition=True)
        return None

    def _in_one_block(self, before: Match | None, after: Match | None) -> bool:
        return bool(before and after and self._block(before.unit) is self._block(after.unit))

    def _in_one_list(self, one: int, other: int) -> bool:
        first, second = self._block(one), self._block(other)
        return first.kind in _LISTED and second.kind in _LISTED and first.opener == second.opener


def _readable(text: str) -> str:
    return " ".join(_MARKS.sub(" ", text).split())

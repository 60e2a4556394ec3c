"""Sets apart what is not the text's own: watermarks, running heads, page and line numbers."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from caesar_agent.engine.extract._writing import names_status
from caesar_agent.engine.extract.pdf._lines import (
    is_finished,
    is_prose,
    lines_of,
    phrases_of,
    runs_on,
)
from caesar_agent.engine.extract.pdf._model import Line, Phrase, Sheet

_NUMBER = re.compile(r"\d{1,6}")
_PAGE_NUMBER = re.compile(
    r"[-–—\[( ]*(?:(?:page|p\.|seite|página|pagina) ?)?(\d{1,6}|[ivxl]{1,6})"
    r"(?: ?(?:of|/|von|de|sur|di|van) ?\d{1,6})?[-–—\]) ]*",
    re.I,
)
_PAGE_LABEL = re.compile(r"[-–—|·•, ]*\bpage \d+(?: ?(?:of|/) ?\d+)?", re.I)
_MARGIN = 0.085  # The share of a page's height, at each end, in which a body seldom starts.
_NEAR_EDGE = 0.2  # And the share in which a line that repeats may be a running head.
_MOST_RUNNING_LINES = 4


class Margins(NamedTuple):
    bodies: list[list[Phrase]]  # What is left of each page.
    stamps: list[str]
    running: list[str]  # Each running head or foot, once.


def set_apart(sheets: list[Sheet], body_size: float) -> Margins:
    stamps, running, pages = [], [], []
    for sheet in sheets:
        phrases = phrases_of(sheet.words)
        marks = [phrase for phrase in phrases if _is_watermark(phrase, phrases, body_size)]
        stamps += [*sheet.stamps, " ".join(phrase.text for phrase in marks)]
        stamps += _slanted_stamps(sheet, body_size)
        running += sheet.comments
        pages.append([phrase for phrase in phrases if phrase not in marks])
    pages = _without_line_numbers(pages)
    lines = [lines_of(page, sheet.number) for page, sheet in zip(pages, sheets, strict=True)]
    heads = _RunningHeads(sheets, lines, body_size)
    bodies = [
        [phrase for line in page if line not in heads.found for phrase in line.phrases]
        for page in lines
    ]
    running = [*heads.texts(), *running]
    stamps += filter(names_status, running)
    return Margins(
        bodies,
        [*dict.fromkeys(filter(None, stamps))],
        [*dict.fromkeys(text for text in running if text and not names_status(text))],
    )


def _is_watermark(phrase: Phrase, phrases: list[Phrase], body_size: float) -> bool:
    """Large level text that is pale, lies over other text, or is a status in capitals."""
    if phrase.size < 1.3 * body_size or len(phrase.text) < 3:
        return False
    if phrase.text.isupper() and len(phrase.words) <= 3 and names_status(phrase.text):
        return True
    if phrase.size < 2 * body_size:
        return False
    return (phrase.words[0].pale and phrase.size > 3 * body_size) or any(
        2 * other.size <= phrase.size
        and phrase.y - 0.6 * phrase.size < other.y - other.size / 3 < phrase.y
        and min(other.right, phrase.right) - max(other.left, phrase.left) > phrase.size
        for other in phrases
    )


def _slanted_stamps(sheet: Sheet, body_size: float) -> Iterator[str]:
    """Takes the stamps out of the turned text. What stays is such as the labels of a chart."""
    for angle, words in list(sheet.turned.items()):
        lines = lines_of(phrases_of(words), sheet.number)
        text = " ".join(dict.fromkeys(phrase.text for line in lines for phrase in line.phrases))
        is_large = max(line.size for line in lines) > (1.3 if angle % 90 else 2.5) * body_size
        if is_large or (len(text) < 200 and names_status(text)):
            del sheet.turned[angle]
            yield text


def _without_line_numbers(pages: list[list[Phrase]]) -> list[list[Phrase]]:
    """A page with too few lines to show a count follows the pages that do show one."""
    strips = [list(_number_strips(page)) for page in pages]
    edges = {
        round(strip[0].right)
        for page, found in zip(pages, strips, strict=True)
        for strip in found
        if _counts_lines(strip, page)
    }
    kept = []
    for page, found in zip(pages, strips, strict=True):
        numbers = {
            number
            for strip in found
            if _counts_lines(strip, page) or (len(strip) < 3 and round(strip[0].right) in edges)
            for number in strip
        }
        kept.append([phrase for phrase in page if phrase not in numbers])
    return kept


def _number_strips(page: list[Phrase]) -> Iterator[list[Phrase]]:
    """Numbers that stand under one another, with no other text among them or just above them."""
    numbers = {phrase for phrase in page if _NUMBER.fullmatch(phrase.text)}
    strips: list[list[Phrase]] = []
    for number in sorted(numbers, key=lambda number: (number.left, number.y)):
        if not strips or number.left > strips[-1][0].right:
            strips.append([])
        strips[-1].append(number)
    for strip in strips:
        strip.sort(key=lambda number: number.y)
        left, right = min(each.left for each in strip), max(each.right for each in strip)
        top, bottom = strip[0].y - 2.5 * strip[0].size, strip[-1].y
        if not any(
            top < other.y <= bottom and other.left < right and other.right > left
            for other in page
            if other not in numbers
        ):
            yield strip


def _counts_lines(strip: list[Phrase], page: list[Phrase]) -> bool:
    """Whether the numbers count the lines beside them, unlike those of a list or a table."""
    steps = Counter(int(b.text) - int(a.text) for a, b in pairwise(strip))
    step, count = steps.most_common(1)[0] if steps else (0, 0)
    if step not in (1, 2, 3, 5, 10) or count < 0.8 * steps.total():
        return False
    top, bottom = strip[0].y - strip[0].size, strip[-1].y + strip[0].size / 2
    beside = [each for each in page if top < each.y < bottom and each not in strip]
    lines = lines_of(beside, 0)
    if not lines:
        return False
    is_small = strip[0].size < 0.92 * lines[0].size
    flows = any(runs_on(line, following) for line, following in pairwise(lines))
    if len(strip) >= 20 and step == 1 and len(beside) < 2 * len(strip):
        return is_small or flows or len(lines) < len(strip)
    is_every_line = 0.6 * len(lines) <= step * count + 1 <= 3 * len(lines)
    return is_every_line and is_prose(beside) and (is_small or (flows and count > 1))


class _RunningHeads:
    """The lines at the top and foot of the pages that are not part of the body."""

    def __init__(self, sheets: list[Sheet], pages: list[list[Line]], body_size: float) -> None:
        self._body_size, self._is_one_page = body_size, len(sheets) == 1
        ends = [
            (sheet, lines)
            for sheet, page in zip(sheets, pages, strict=True)
            for lines in (page, page[::-1])
        ]
        outer = [
            (line, _inset(sheet, line))
            for sheet, lines in ends
            for line in lines[:_MOST_RUNNING_LINES]
            if _inset(sheet, line) < _NEAR_EDGE * (sheet.bottom - sheet.top)
        ]
        self._pages_of: dict[tuple[str, int], set[int]] = defaultdict(set)
        for line, inset in outer:
            for pattern in _patterns(line):
                for place in (-1, 0, 1):
                    self._pages_of[pattern, round(inset / 2) + place].add(line.page)
        self.found = dict.fromkeys(line for end in ends for line in self._running(*end))

    def texts(self) -> Iterator[str]:
        """The first of each kind, unless it is only a page number."""
        seen: set[str] = set()
        for line in self.found:
            patterns = [each for each in _patterns(line) if each[0] + each[-1] != "<>"]
            if seen.isdisjoint(patterns):
                parts = (each.text for each in line.phrases)
                text = " ".join(part for part in parts if not _PAGE_NUMBER.fullmatch(part))
                yield _PAGE_LABEL.sub("", text).strip()
            seen.update(patterns)

    def _running(self, sheet: Sheet, lines: list[Line]) -> list[Line]:
        """The longest run of such lines, from the page's edge inwards, that a gap sets off."""
        count = 0
        for position, line in enumerate(lines[:_MOST_RUNNING_LINES]):
            inner = lines[position + 1 : position + 4]
            clearance = _clearance(line, inner)
            is_sure = self._is_running(sheet, line, inner)
            if is_sure is None:
                break
            if clearance > 1.3 or (is_sure and count == position):
                count = position + 1
        return lines[:count]

    def _is_running(self, sheet: Sheet, line: Line, inner: list[Line]) -> bool | None:
        """True if it surely is, False if it is when a gap sets it off, and None if it is not."""
        inset, height = _inset(sheet, line), sheet.bottom - sheet.top
        if inset > _NEAR_EDGE * height or line.words[0].script or _heads_table(line, inner):
            return None
        repeats, *counts = (len(self._pages_of[p, round(inset / 2)]) > 1 for p in _patterns(line))
        in_margin, counts_pages = inset < _MARGIN * height, any(counts)
        if number := _PAGE_NUMBER.fullmatch(line.text):
            if counts_pages or in_margin:
                return True
            return False if number[1] == str(line.page) or not number[1].isdigit() else None
        if in_margin and counts_pages:
            return True
        is_small = line.size < 0.95 * self._body_size
        if repeats or counts_pages:
            is_title = line.size > 1.15 * self._body_size  # As on several slides in a row.
            is_sentence = is_finished(line) and not (is_small or in_margin)
            return None if is_title or is_sentence else is_small
        return False if in_margin and inner and self._may_stand_alone(line, is_small) else None

    def _may_stand_alone(self, line: Line, is_small: bool) -> bool:
        """Whether a line that no other page repeats may be a head, and no part of a sentence."""
        if is_small:
            return is_finished(line) or len(line.phrases) > 1 or line.width < 35 * line.size
        is_label = line.size <= self._body_size and not (line.bold or is_finished(line))
        return self._is_one_page and is_label and line.width < 30 * line.size


def _inset(sheet: Sheet, line: Line) -> float:
    return min(line.y - sheet.top, sheet.bottom - line.y)


def _patterns(line: Line) -> list[str]:
    """The text, and the text with each number as its distance from the page's own number.

    A number that stands apart at one end is enough: the title beside it may differ on each page.
    """
    text = line.text
    patterns = [
        f"{text[: found.start()]}<{int(found[0]) - line.page}>{text[found.end() :]}"
        for found in list(_NUMBER.finditer(text))[:12]
    ]
    ends = (line.phrases[0], line.phrases[-1]) if len(line.phrases) == 2 else ()
    apart = [f"<{int(end.text) - line.page}>" for end in ends if _NUMBER.fullmatch(end.text)]
    return [text, *patterns, *apart]


def _clearance(line: Line, inner: list[Line]) -> float:
    """The gap to the next line inwards, in units of the spacing of the lines beyond."""
    if not inner:
        return 2
    spacing = min((abs(a.y - b.y) for a, b in pairwise(inner)), default=1.4 * line.size)
    return abs(line.y - inner[0].y) / min(max(spacing, line.size), 2.4 * line.size)


def _heads_table(line: Line, inner: list[Line]) -> bool:
    """Whether the line's phrases stand over or under those of the next line, as cells do."""
    if not inner or len(line.phrases) < 2 or abs(line.y - inner[0].y) > 3 * line.size:
        return False
    cells = inner[0].phrases
    aligned = sum(
        any(cell.left < phrase.right and phrase.left < cell.right for cell in cells)
        for phrase in line.phrases
    )
    return len(cells) > 1 and aligned > len(line.phrases) / 2 and not is_prose(cells)

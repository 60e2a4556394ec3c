"""Writes paragraphs and tables as Markdown, and notes where each page starts."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from caesar_agent._text.scripts import UNSPACED
from caesar_agent.engine.extract import _inline, _writing
from caesar_agent.engine.extract._inline import Mark, Span
from caesar_agent.engine.extract.pdf._hyphens import HYPHENS, Vocabulary
from caesar_agent.engine.extract.pdf._lines import BULLET, is_finished
from caesar_agent.engine.extract.pdf._model import LINE_END_HYPHEN, Line, Table, Word
from caesar_agent.engine.extract.pdf._paragraphs import Paragraph

PAGE_START = "\0"  # Stands in the text where a page starts, until all of the text is written.

_HEADING_SCALE = 1.15
_LONGEST_HEADING = 200
_REFERENCES = re.compile(r"\d{1,3}(?: ?[,–-] ?\d{1,3})*")
_TAKES_REFERENCE = re.compile(r"(?:[^\W\d]{4}|[.,;:!?”’\"%]|[^\W\d]{3}\))$")  # Not m², or 10⁴.
_NUMBERED = re.compile(r"\d{1,3}[.)]")
_DASH = re.compile(r"[-–—*]")
_WRITTEN_BULLET = re.compile(rf"{BULLET.pattern}|\\?{_DASH.pattern}")
_LEADER = re.compile(r" ?\.(?: ?\.){4,}")  # Its length depends on the width of the page.
_UNSPACED = re.compile(f"[{UNSPACED}\u3000-\u303f\uff00-\uffef]")


class Writer:
    def __init__(self, blocks: list[Paragraph | Table], body_size: float, marks: set[Word]) -> None:
        self._blocks, self._body_size, self._marks = blocks, body_size, marks
        self.page = 1
        paragraphs = [block for block in blocks if isinstance(block, Paragraph)]
        self._heading_sizes = sorted(
            {self._rank(each) for each in paragraphs if self._is_heading(each)}, reverse=True
        )
        self._vocabulary = Vocabulary([line for each in paragraphs for line in each.lines])

    def write(self) -> Iterator[str]:
        for is_list, group in groupby(self._blocks, _is_item):
            if is_list:
                yield self._list([block for block in group if isinstance(block, Paragraph)])
                continue
            for block in group:
                yield self._table(block) if isinstance(block, Table) else self._paragraph(block)

    def _paragraph(self, paragraph: Paragraph) -> str:
        start, text = self._turn_to(paragraph.lines[0].page), self._text(paragraph.lines)
        if not self._is_heading(paragraph):
            return start + _inline.guard_line_start(text)
        return start + _writing.heading(self._heading_sizes.index(self._rank(paragraph)) + 1, text)

    def _is_heading(self, paragraph: Paragraph) -> bool:
        lines = paragraph.lines
        text = " ".join(line.text for line in lines[:10])
        if len(text) > _LONGEST_HEADING or sum(map(str.isalpha, text)) < 2:
            return False
        if paragraph.size > _HEADING_SCALE * self._body_size:
            return True
        is_bold = all(line.bold for line in lines) and paragraph.size > 0.85 * self._body_size
        is_sentence = is_finished(lines[-1]) and not text.endswith("?")
        return is_bold and not is_sentence and len(lines[0].phrases) <= 2

    @staticmethod
    def _rank(paragraph: Paragraph) -> float:
        return round(2 * paragraph.size) / 2

    def _list(self, items: list[Paragraph]) -> str:
        written: list[str] = []
        open_items: list[tuple[float, str]] = []  # Each one's indent, and that of what it holds.
        for item in items:
            first = item.lines[0]
            if self._is_heading(item) and _NUMBERED.fullmatch(first.words[0].text):
                written.append(f"\n{self._paragraph(item)}\n")
                open_items = []
                continue
            indent = first.left - first.column.left
            open_items = [each for each in open_items if each[0] < indent - 0.8 * first.size]
            start, text = self._turn_to(first.page), self._text(item.lines)
            number = _NUMBERED.match(text)
            mark = number[0] if number else "-"
            text = text[len(mark) :] if number else _WRITTEN_BULLET.sub("", text, count=1)
            margin = open_items[-1][1] if open_items else ""
            written.append(f"{start}{margin}{mark} {_inline.guard_line_start(text.strip())}")
            open_items.append((indent, margin + " " * (len(mark) + 1)))
        return "\n".join(written).strip("\n").replace("\n\n\n", "\n\n")

    def _table(self, table: Table) -> str:
        used = [n for n in range(len(table.columns)) if any(row.cells[n] for row in table.rows)]
        starts, rows = [], []
        for row in table.rows:
            starts.append(self._turn_to(row.page))
            rows.append([self._text(row.cells[position], paged=False) for position in used])
        starts.insert(1, "")  # The line under the header.
        return "\n".join(map(str.__add__, starts, _writing.table_lines(rows)))

    def _turn_to(self, page: int) -> str:
        count, self.page = page - self.page, max(page, self.page)
        return PAGE_START * count

    def _text(self, lines: list[Line], *, paged: bool = True) -> str:
        spans: list[Span] = []
        for above, line in zip([None, *lines], lines, strict=False):
            joint = self._joint(spans[-1], above, line) if above else ""
            start = self._turn_to(line.page) if paged else ""
            for position, span in enumerate(self._spans(line.words)):
                if not position:
                    span.text = joint + start + span.text.lstrip()
                spans.append(span)
        for span in spans:
            span.text = _LEADER.sub(" ", span.text).replace("  ", " ").replace(LINE_END_HYPHEN, "-")
        return " ".join(_inline.paragraphs(spans, in_cell=True))

    def _spans(self, words: list[Word]) -> Iterator[Span]:
        before = ""
        for (struck, script), group in groupby(words, lambda word: (word.struck, word.script)):
            run = list(group)
            text = "".join([" " * word.spaced + word.text for word in run])
            marks = (Mark("struck"),) if struck else ()
            is_reference = _REFERENCES.fullmatch(text.strip()) and _TAKES_REFERENCE.search(before)
            if run[0] in self._marks and not before and len(words) > 1:
                yield Span(f"{_reference(run[0].text.rstrip('.)'))} ", marks)  # A note's label.
                yield from self._spans([replace(words[1], spaced=False), *words[2:]])
                return
            elif script == "sup" and (run[0] in self._marks or is_reference):
                yield Span(_reference(text.replace(" ", "")), marks)
            else:
                yield Span(text, (*marks, Mark(script)) if script else marks)
            before = text

    def _joint(self, last: Span, above: Line, line: Line) -> str:
        """What joins two lines. A hyphen that only breaks a word is taken off `last`."""
        end, is_attached = above.text[-1], bool(above.text[-2:-1].strip())
        if end in HYPHENS and is_attached:
            if self._vocabulary.joins(above.text[:-1], line.text):
                last.text = last.text.removesuffix(end)
            return ""
        is_tight = (
            (end in "—–/@" and is_attached)
            or (_UNSPACED.match(end) and _UNSPACED.match(line.text))
            or (len(above.words) == 1 and self._vocabulary.was_cut(above.text, line.text))
        )
        return "" if is_tight else " "


def without_page_starts(blocks: Iterable[str], page_count: int) -> tuple[str, tuple[int, ...]]:
    """The document's text, and the offset at which each page starts."""
    pages = _writing.document(blocks).split(PAGE_START)
    starts = [0]
    for page in pages + [""] * (page_count - len(pages)):
        starts.append(starts[-1] + len(page))
    return "".join(pages), tuple(starts[:page_count])


def _is_item(block: Paragraph | Table) -> bool:
    if isinstance(block, Table) or len(block.lines[0].text) < 3:
        return False
    first = block.lines[0].words[0]
    is_mark = _NUMBERED.fullmatch(first.text) or _DASH.fullmatch(first.text)
    return bool(BULLET.match(first.text) or (is_mark and not first.script and not first.struck))


def _reference(label: str) -> str:
    return f"[{label}]" if label[0].isalnum() else label.replace("∗", "*")

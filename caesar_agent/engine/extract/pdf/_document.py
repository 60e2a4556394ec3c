"""The steps from a PDF's bytes to its Markdown."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from caesar_agent.engine._errors import UnreadableError
from caesar_agent.engine.extract import _inline, _writing
from caesar_agent.engine.extract._result import Page, first_date, one_line
from caesar_agent.engine.extract.pdf._columns import columns_of
from caesar_agent.engine.extract.pdf._footnotes import Footnotes, raised_words
from caesar_agent.engine.extract.pdf._grids import ruled_tables
from caesar_agent.engine.extract.pdf._lines import lines_of, phrases_of
from caesar_agent.engine.extract.pdf._margins import set_apart
from caesar_agent.engine.extract.pdf._markdown import Writer, without_page_starts
from caesar_agent.engine.extract.pdf._model import (
    LINE_END_HYPHEN,
    Extent,
    Line,
    Phrase,
    Sheet,
    Table,
)
from caesar_agent.engine.extract.pdf._paragraphs import paragraphs_of
from caesar_agent.engine.extract.pdf._reading import read_pdf
from caesar_agent.engine.extract.pdf._tables import joined, with_tables


def from_pdf(data: bytes) -> Page:
    """Stamps come first, then the body, and last, once each, the running heads."""
    sheets, title, created = read_pdf(data)
    body_size = _body_size(sheets)
    margins = set_apart(sheets, body_size)
    footnotes = Footnotes(body_size)
    flow = [
        block
        for sheet, body in zip(sheets, margins.bodies, strict=True)
        for block in _in_reading_order(sheet, body, footnotes)
    ]
    blocks = footnotes.attach(paragraphs_of(joined(flow), body_size))
    asides = dict.fromkeys([*margins.running, *_turned_text(sheets)])
    if not blocks and not asides:
        raise UnreadableError("the PDF has no text, as happens when it is scanned; run OCR on it")
    text, page_starts = without_page_starts(
        [
            *map(_writing.stamp, margins.stamps),
            *Writer(blocks, body_size, footnotes.marks).write(),
            *(_inline.guard_line_start(_writing.words(aside)) for aside in asides),
        ],
        len(sheets),
    )
    date = re.match(r"(?:D:)?(\d{4})(\d\d)(\d\d)", created)
    return Page(
        text,
        title=one_line(title),
        published_at=first_date("-".join(date.groups())) if date else None,
        page_starts=page_starts,
    )


def _body_size(sheets: list[Sheet]) -> float:
    """The size of most of the text. Much small print, as in footnotes, does not outweigh it."""
    sizes: Counter[float] = Counter()
    for sheet in sheets:
        for word in sheet.words:
            sizes[word.size] += len(word.text)
    most = max(sizes.values(), default=0)
    usual = max(sizes, key=lambda size: sizes[size], default=10.0)
    return max(
        (size for size in sizes if sizes[size] > most / 2 and size < 1.35 * usual), default=usual
    )


def _in_reading_order(sheet: Sheet, body: list[Phrase], notes: Footnotes) -> Iterator[Line | Table]:
    raised = raised_words(lines_of(body, sheet.number))
    phrases, ruled = ruled_tables(sheet, body)
    for region in columns_of(phrases, sheet.across):
        column = Extent(min(each.left for each in region), max(each.right for each in region))
        text = [each for each in region if each not in ruled]
        if len(text) > 3:
            column = Extent(min(each.left for each in text), max(each.right for each in text))
        for is_table, group in groupby(region, ruled.__contains__):
            run = list(group)
            if is_table:
                yield from (ruled[holder] for holder in run)
                continue
            lines = lines_of(run, sheet.number)
            for line in lines:
                line.column = column
            yield from with_tables(
                notes.take(lines, raised) if run[-1] is region[-1] else lines, sheet.across
            )


def _turned_text(sheets: list[Sheet]) -> Iterator[str]:
    """Text that runs up a margin or along a chart's axis."""
    for sheet in sheets:
        for words in sheet.turned.values():
            lines = lines_of(phrases_of(words), sheet.number)
            yield " ".join(line.text for line in lines).replace(LINE_END_HYPHEN + " ", "")

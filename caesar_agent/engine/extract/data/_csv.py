"""CSV and TSV, with any usual separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from caesar_agent.engine._errors import RefusedError, UnreadableError
from caesar_agent.engine.extract import _writing
from caesar_agent.engine.extract._plain import from_text
from caesar_agent.engine.extract._result import Page
from caesar_agent.engine.extract.data._sheet import sheet_blocks

_SEPARATORS = "\t;,|"  # In a tie the first wins: a comma is likelier to be part of a value.
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*\n', re.I)  # Excel's own first line.
_SAMPLE_ROWS = 200


def from_csv(text: str) -> Page:
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _fit(text, each))
    grid = ([_writing.words(cell) for cell in row] for row in _rows(text, separator))
    return from_text(_writing.document(sheet_blocks(grid, level=1)))


def _fit(text: str, separator: str) -> tuple[int, int]:
    """How many rows this separator cuts into the same number of cells, and that number."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        filled = (row for row in rows if "".join(row).strip())
        widths.update(len(row) for row in islice(filled, _SAMPLE_ROWS) if len(row) > 1)
    return max(((count, width) for width, count in widths.items()), default=(0, 0))


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    unclosed = _unclosed_quote(text, separator)
    if unclosed and separator != "\t":  # Most programs write TSV with no quoting at all.
        raise UnreadableError(
            f"a quotation mark in the row on line {unclosed:,} is never closed; "
            "close it, or save the file again from a spreadsheet"
        )
    rows = csv.reader(
        io.StringIO(text),
        delimiter=separator,
        skipinitialspace=True,
        quoting=csv.QUOTE_NONE if unclosed else csv.QUOTE_MINIMAL,
    )
    try:
        yield from rows
    except csv.Error:
        raise RefusedError(
            f"a cell on line {rows.line_num:,} is longer than the limit of "
            f"{csv.field_size_limit():,} characters; shorten it, or close its quotation mark"
        ) from None


def _unclosed_quote(text: str, separator: str) -> int | None:
    """The line of the row whose open quotation mark would swallow the rest of the file."""
    rows = csv.reader(io.StringIO(f"{text}\n\n"), delimiter=separator, skipinitialspace=True)
    line, last = 1, None
    with suppress(csv.Error):
        for row in rows:
            last, line = line if row else None, rows.line_num + 1
        return last  # The empty line that was added is a row of its own, unless it was swallowed.
    return None

"""The cells of a sheet or a CSV file as titles and tables."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import filterfalse
from typing import NamedTuple

from caesar_agent.engine.extract import _inline, _writing

_NUMBER = re.compile(r"[\W_]{0,4}\d[\d\W]*(?:[eE][-+]?\d+)?")  # Also `$1,200`, `5%`, `2026-01-31`.
_YEAR = re.compile(r"(?:19|20)\d\d")
# Such a line differs in each export. It goes below the table, where it governs no row.
_EXPORT_NOTE = re.compile(
    r"(?:report |data )?(?:exported|generated|printed|downloaded|created)\b[^|]{0,40}\d", re.I
)
_MOST_TITLES = 20
_MOST_HEADER_ROWS = 3


class _Row(NamedTuple):
    cells: list[str]
    after_gap: bool  # The row above it is empty.

    @property
    def texts(self) -> list[str]:
        return [cell for cell in self.cells if cell]


def sheet_blocks(grid: Iterable[list[str]], *, level: int) -> Iterator[str]:
    """Each table under its title, which is a heading of this `level`. Cells are Markdown."""
    for rows in _tables(_filled_rows(grid)):
        start = _header_position(rows)
        above = [" ".join(row.texts) for row in rows[:start]]
        for position, text in enumerate(filterfalse(_EXPORT_NOTE.match, above)):
            yield _inline.guard_line_start(text) if position else _writing.heading(level, text)
        yield _writing.table(_without_empty_columns(_with_one_header(rows[start:])))
        yield from filter(_EXPORT_NOTE.match, above)


def _filled_rows(grid: Iterable[list[str]]) -> list[_Row]:
    rows, after_gap, count = [], False, 0
    for cells in grid:
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(_Row(cells, after_gap))
            count += len(cells)
            _writing.check_cells(count)
        after_gap = not cells
    return rows


def _tables(rows: list[_Row]) -> Iterator[list[_Row]]:
    """Split where an empty row is followed by a new header, with or without a title."""
    start, body = 0, _header_position(rows) + 1
    for position, row in enumerate(rows):
        if row.after_gap and position > body:
            header = position + (len(row.texts) == 1)
            if header + 1 < len(rows) and _is_header(rows[header], rows[header + 1]):
                yield rows[start:position]
                start, body = position, header + 1
    if rows:
        yield rows[start:]


def _is_header(row: _Row, below: _Row) -> bool:
    """Whether a row has only names or years, and the row directly below has numbers under them."""
    if below.after_gap or len(row.texts) < 2 or any(map(_is_value, row.texts)):
        return False
    return any(name and _is_value(cell) for name, cell in zip(row.cells, below.cells, strict=False))


def _is_value(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell)) and not _YEAR.fullmatch(cell)


def _header_position(rows: list[_Row]) -> int:
    """The first row that reaches as far as most rows do. The rows above it are titles."""
    extents = Counter(len(row.cells) for row in rows if len(row.texts) > 1)
    if not extents or (extents.total() == 1 and len(rows[-1].texts) == 1):
        return 0
    usual = max(extents, key=lambda extent: (extents[extent], extent))
    wide = (
        position
        for position, row in enumerate(rows[:_MOST_TITLES])
        if len(row.cells) >= usual or (len(row.texts) > 2 and len(row.cells) == usual - 1)
        if len(row.texts) > 1 or not row.cells[0]
    )
    return next(wide, 0)


def _with_one_header(rows: list[_Row]) -> list[list[str]]:
    """Join a header of several rows, such as `Sales` over `2025`, or `Weight` over `kg`."""
    header, count = rows[0].cells, 1
    while count < min(_MOST_HEADER_ROWS, len(rows) - 1):
        row = rows[count]
        has_groups = len(set(filter(None, header))) < len(row.texts) and not header[0]
        continues = has_groups or row.cells[0] in ("", header[0])
        if not (continues and _is_header(row, rows[count + 1]._replace(after_gap=False))):
            break
        width = max(len(header), len(row.cells))
        pairs = zip(
            *([*cells, *[""] * width][:width] for cells in (header, row.cells)), strict=True
        )
        header = [" ".join(dict.fromkeys(filter(None, pair))) for pair in pairs]
        count += 1
    return [header, *(row.cells for row in rows[count:])]


def _without_empty_columns(rows: list[list[str]]) -> list[list[str]]:
    used = sorted({column for row in rows for column, cell in enumerate(row) if cell})
    _writing.check_cells(len(used) * len(rows))
    return [[row[column] for column in used if column < len(row)] for row in rows]

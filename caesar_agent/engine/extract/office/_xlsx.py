"""An Excel workbook, with a section for each sheet and each value as the sheet shows it."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl
from openpyxl.cell.rich_text import CellRichText, TextBlock

from caesar_agent.engine.extract import _inline, _writing
from caesar_agent.engine.extract._inline import Mark, Span
from caesar_agent.engine.extract._result import Page, printable
from caesar_agent.engine.extract.data._sheet import sheet_blocks
from caesar_agent.engine.extract.office._cell_formats import formatted
from caesar_agent.engine.extract.office._package import open_package, with_properties

_Rows = dict[int, dict[int, str]]

_UNCALCULATED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_SCRIPTS = {"superscript": Mark("sup"), "subscript": Mark("sub")}


def from_xlsx(data: bytes) -> Page:
    package = open_package(data)
    book = _load(data, values=True)
    formulas = _load(data, values=False) if _lacks_values(package) else book
    blocks = []
    for sheet in book.worksheets:
        if rows := _rows(sheet, formulas[sheet.title]):
            hidden = "" if sheet.sheet_state == "visible" else " (hidden)"
            blocks.append(_writing.heading(1, _writing.words(sheet.title) + hidden))
            blocks.extend(sheet_blocks(_grid(rows), level=2))
    return with_properties(Page(_writing.document(blocks)), package)


def _load(data: bytes, *, values: bool) -> Any:
    with warnings.catch_warnings(action="ignore"):  # About features that it would not save.
        return openpyxl.load_workbook(
            io.BytesIO(data), data_only=values, rich_text=True, keep_links=False
        )


def _lacks_values(package: zipfile.ZipFile) -> bool:
    """Whether a program wrote formulas that no spreadsheet has calculated yet."""
    sheets = (name for name in package.namelist() if name.startswith("xl/worksheets/"))
    return any(_UNCALCULATED.search(package.read(name)) for name in sheets)


def _rows(sheet: Any, formulas: Any) -> _Rows:
    rows: _Rows = {}
    # `iter_rows` would create every cell up to the last formatted one, which may be billions.
    for (row, column), cell in sheet._cells.items():
        if cell.value is None and cell.data_type != "str":  # `str` is a formula that gave "".
            cell = formulas._cells.get((row, column), cell)
        if cell.value is not None and (text := _shown(cell)):
            rows.setdefault(row, {})[column] = text
    for merged in sheet.merged_cells.ranges:
        _repeat_merged(rows, merged)
    return rows


def _repeat_merged(rows: _Rows, merged: Any) -> None:
    """A merged cell speaks for each row and column that it covers, unless it is a title."""
    first = rows.get(merged.min_row, {})
    if merged.min_col not in first or len(first) == 1:
        return
    covered = dict.fromkeys(range(merged.min_col, merged.max_col + 1), first[merged.min_col])
    for row in range(merged.min_row, merged.max_row + 1):
        if row in rows:
            rows[row].update(covered)


def _grid(rows: _Rows) -> Iterator[list[str]]:
    columns = sorted({column for cells in rows.values() for column in cells})
    _writing.check_cells(len(columns) * len(rows))
    for row in sorted(rows):
        if row - 1 not in rows:
            yield []
        yield [rows[row].get(column, "") for column in columns]


def _shown(cell: Any) -> str:
    if isinstance(cell.value, CellRichText):
        parts = [
            (part.text, part.font) if isinstance(part, TextBlock) else (part, cell.font)
            for part in cell.value
        ]
    else:
        parts = [(_formatted(cell), cell.font if cell.has_style else None)]
    spans = [Span(re.sub(r"\s+", " ", printable(text)), _marks(font)) for text, font in parts]
    return " ".join(_inline.paragraphs(spans, in_cell=True))


def _formatted(cell: Any) -> str:
    if cell.data_type == "f":
        return str(getattr(cell.value, "text", cell.value))
    return formatted(cell.value, cell.number_format)


def _marks(font: Any) -> tuple[Mark, ...]:
    if font is None:
        return ()
    struck = (Mark("struck"),) if font.strike else ()
    return (*struck, _SCRIPTS[font.vertAlign]) if font.vertAlign in _SCRIPTS else struck

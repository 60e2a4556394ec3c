"""CSV in which no cell is a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence

from caesar_agent._text.printing import printable

# Where the list separator is a semicolon, a spreadsheet overlooks the quotation marks of a
# comma-separated file, so a new cell may begin after any separator or line break.
_FORMULA = re.compile(r"(^\s*|[;\t\n])(?=\"*[=+\-@＝＋－＠])")


def csv_bytes(columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> bytes:
    """UTF-8, with a byte-order mark if it is not all ASCII: Excel needs one to read it so."""
    table = io.StringIO()
    writer = csv.writer(table)
    writer.writerow(columns)
    writer.writerows([_cell(row[name]) for name in columns] for row in rows)
    text = table.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        value = "\n".join(value)
    return "" if value is None else _FORMULA.sub(r"\1'", printable(str(value)))

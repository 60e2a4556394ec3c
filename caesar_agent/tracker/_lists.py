"""Lists that a notebook shows as one table."""

from dataclasses import fields
from enum import Enum
from typing import TYPE_CHECKING, Any

from caesar_agent._core.display import DisplayableList
from caesar_agent._core.extras import needs_extra
from caesar_agent._core.public import public
from caesar_agent.tracker._models import Citation, Verdict

if TYPE_CHECKING:
    from pandas import DataFrame

_CITATION_COLUMNS = [each.name for each in fields(Citation) if each.name != "passage_pages"]
_VERDICT_COLUMNS = ["status", "reusable", "reason", "current_quote", "checked_at"]
_TIME_COLUMNS = ("capture_time", "cited_at", "checked_at", "checked_capture_time")
_COLUMN_TYPES = {
    "reusable": "bool",
    "picked": "bool",
    "page": "Int64",
    **dict.fromkeys(_TIME_COLUMNS, "datetime64[us, UTC]"),
}


@public()
class Citations(DisplayableList[Citation]):
    """A list of citations."""

    def to_pandas(self) -> "DataFrame":
        """One row a citation. Needs the `notebook` extra."""
        return _frame([_cells(each, _CITATION_COLUMNS) for each in self], _CITATION_COLUMNS)


@public()
class Verdicts(DisplayableList[Verdict]):
    """A list of verdicts."""

    def to_pandas(self) -> "DataFrame":
        """One row a verdict, with its citation's columns. Needs the `notebook` extra."""
        rows = [
            _cells(each.citation, _CITATION_COLUMNS)
            | _cells(each, _VERDICT_COLUMNS)
            | {"checked_capture_time": each.capture_time}
            for each in self
        ]
        id_and_claim, rest = _CITATION_COLUMNS[:2], _CITATION_COLUMNS[2:]
        return _frame(rows, [*id_and_claim, *_VERDICT_COLUMNS, "checked_capture_time", *rest])


def _cells(item: object, columns: list[str]) -> dict[str, Any]:
    cells = {name: getattr(item, name) for name in columns}
    return {name: cell.value if isinstance(cell, Enum) else cell for name, cell in cells.items()}


def _frame(rows: list[dict[str, Any]], columns: list[str]) -> "DataFrame":
    with needs_extra("notebook", "A data frame"):
        import pandas

    # Stated types keep `frame[~frame.reusable]` and date arithmetic working with no rows or times.
    types = {name: _COLUMN_TYPES[name] for name in columns if name in _COLUMN_TYPES}
    return pandas.DataFrame(rows, columns=columns).astype(types)

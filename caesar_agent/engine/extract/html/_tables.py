"""An HTML table as a Markdown table in which each row stands alone under one header row."""

from collections.abc import Callable

from selectolax.lexbor import LexborNode

from caesar_agent.engine._errors import RefusedError, too_large
from caesar_agent.engine._limits import MAX_TABLE_CELLS, MAX_TEXT_CHARS

Row = list[LexborNode]


def is_layout(table: LexborNode) -> bool:
    """Whether the table only places things on the screen."""
    if table.attributes.get("role") in ("presentation", "none"):
        return True
    cells = [cell for row in rows_of(table) for cell in row]
    if any(cell.tag == "th" for cell in cells):
        return False
    return len(cells) <= 1 or table.css_first("td h1, td h2, td h3, td table table") is not None


def lines(rows: list[Row], count: int, render_cell: Callable[[LexborNode], str]) -> list[str]:
    """The table's lines. Its first `count` rows make up the header, which may so be empty."""
    grid = _grid(rows, count, render_cell)
    if not any(map(any, grid)):
        return []
    width = max(map(len, grid))
    _check_cells(width * len(grid))
    grid = [row + [""] * (width - len(row)) for row in grid]
    header = [
        " ".join(dict.fromkeys(filter(None, (row[i] for row in grid[:count]))))
        for i in range(width)
    ]
    body = [row for row in grid[count:] if any(row)]
    return [f"| {' | '.join(row)} |" for row in (header, ["---"] * width, *body)]


def rows_of(table: LexborNode) -> list[Row]:
    sections = [child for child in table.iter() if child.tag in ("thead", "tbody", "tfoot")]
    rows = [row for section in sections for row in section.iter() if row.tag == "tr"]
    cells = ([cell for cell in row.iter() if cell.tag in ("td", "th")] for row in rows)
    return list(filter(None, cells))


def header_rows(rows: list[Row]) -> int:
    """How many rows make up the header.

    Unmarked, the first row usually is one; not so if it is a name and its value.
    """
    count = next((i for i, row in enumerate(rows) if not _is_header(row)), 1)
    return count or int(rows[0][0].tag != "th")


def _is_header(row: Row) -> bool:
    section = row[0].parent.parent if row[0].parent else None
    if section is not None and section.tag == "thead":
        return True
    return row[-1].tag == "th" and all(cell.tag == "th" or not cell.text().strip() for cell in row)


def _grid(
    rows: list[Row], header_count: int, render_cell: Callable[[LexborNode], str]
) -> list[list[str]]:
    """Repeat a merged cell in each row and column that it speaks for."""
    grid: list[dict[int, str]] = [{} for _ in rows]
    cells = characters = 0
    for top, row in enumerate(rows):
        left = 0
        for cell in row:
            while left in grid[top]:
                left += 1
            text = render_cell(cell).replace("|", "\\|")
            covered = grid[top : top + (_span(cell, "rowspan") or len(rows))]
            # A cell that has its row to itself is a subheading, which once is enough for.
            alone = len(row) == 1 and not grid[top] and top >= header_count
            width = 1 if alone else _span(cell, "colspan") or 1
            cells += width * len(covered)
            characters += width * len(covered) * len(text)
            _check_cells(cells)
            if characters > MAX_TEXT_CHARS:
                raise too_large("a table in it", MAX_TEXT_CHARS)
            for line in covered:
                line.update(dict.fromkeys(range(left, left + width), text))
    _check_cells(sum(max(line) + 1 for line in grid))
    return [[line.get(column, "") for column in range(max(line) + 1)] for line in grid]


def _span(cell: LexborNode, name: str) -> int:
    value = (cell.attributes.get(name) or "").strip()
    return min(int(value[:6]), 1000) if value.isdecimal() else 1


def _check_cells(count: int) -> None:
    if count > MAX_TABLE_CELLS:
        raise RefusedError(f"a table in it has more than the limit of {MAX_TABLE_CELLS:,} cells")

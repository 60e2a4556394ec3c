"""Tables whose cells are drawn with lines."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from caesar_agent.engine.extract.pdf._columns import drawn_in_turn
from caesar_agent.engine.extract.pdf._lines import lines_of, phrases_of
from caesar_agent.engine.extract.pdf._model import (
    Extent,
    Line,
    Phrase,
    Row,
    Rule,
    Sheet,
    Table,
    Word,
)
from caesar_agent.engine.extract.pdf._tables import rows_of

_TOUCH = 3.0  # Lines that come this near, in points, meet.
_MOST_CROSSINGS = 250_000  # A page with more is a drawing.
_TALLEST_ROW = 0.6  # Of the page. More is a frame around the page's own columns.


class _Grid(NamedTuple):
    across: list[Rule]
    down: list[Rule]


def ruled_tables(sheet: Sheet, phrases: list[Phrase]) -> tuple[list[Phrase], dict[Phrase, Table]]:
    """The phrases with one placeholder for all those of each table, and the table of each."""
    tables = {}
    for grid in _grids(sheet):
        xs = _stops(grid.down, grid.across)
        ys = _stops(grid.across, grid.down)
        inside = [
            phrase
            for phrase in phrases
            if ys[0] < phrase.y - phrase.size / 3 < ys[-1] and xs[0] - _TOUCH < phrase.left < xs[-1]
            if phrase not in tables
        ]
        if len(xs) < 3 or len(ys) < 2 or not inside:
            continue
        if table := _table(sheet, grid, xs, ys, inside):
            first = min(inside, key=lambda phrase: phrase.order)
            holder = Phrase(
                [Word("Table.", xs[0], xs[-1], ys[0] + first.size, first.size, first.order)]
            )
            taken = set(inside)
            phrases = [*(phrase for phrase in phrases if phrase not in taken), holder]
            tables[holder] = table
    return phrases, tables


def _grids(sheet: Sheet) -> Iterator[_Grid]:
    """Each set of lines that are joined to one another."""
    if len(sheet.across) * len(sheet.down) > _MOST_CROSSINGS:
        return
    heights = [rule.at for rule in sheet.across]
    groups: list[tuple[set[Rule], list[Rule]]] = []
    for post in sheet.down:
        near = sheet.across[
            bisect_left(heights, post.start - _TOUCH) : bisect_right(heights, post.end + _TOUCH)
        ]
        across = {rule for rule in near if rule.start - _TOUCH < post.at < rule.end + _TOUCH}
        down = [post]
        for group in [group for group in groups if not across.isdisjoint(group[0])]:
            groups.remove(group)
            across |= group[0]
            down += group[1]
        if across:
            groups.append((across, down))
    yield from (_Grid(sorted(across), sorted(down)) for across, down in groups if len(across) > 1)


def _stops(rules: list[Rule], crossing: list[Rule]) -> list[float]:
    """Where cells start and end. A table may have no outer border, or double lines."""
    ends = min(rule.start for rule in crossing), max(rule.end for rule in crossing)
    stops: list[float] = []
    for at in sorted([*ends, *(rule.at for rule in rules)]):
        if not stops or at - stops[-1] > 1.5 * _TOUCH:
            stops.append(at)
    return stops


def _table(
    sheet: Sheet, grid: _Grid, xs: list[float], ys: list[float], phrases: list[Phrase]
) -> Table | None:
    bands: dict[int, dict[int, list[Word]]] = defaultdict(lambda: defaultdict(list))
    for phrase in sorted(phrases, key=lambda phrase: phrase.order):
        middle = phrase.y - phrase.size / 3
        posts = [rule.at for rule in grid.down if rule.start - 1 < middle < rule.end + 1]
        for left, word in _placed(phrase, [xs[0], *posts]):
            column = min(bisect_right(xs, left + 1), len(xs) - 1) - 1
            bands[bisect_right(ys, middle) - 1][column].append(word)
    tallest = max(ys[band + 1] - ys[band] for band in bands)
    columns = [Extent(left, right) for left, right in pairwise(xs)]
    cells = {
        band: [lines_of(phrases_of(found[column]), sheet.number) for column in range(len(columns))]
        for band, found in sorted(bands.items())
    }
    if 2 * sum(sum(map(bool, row)) > 1 for row in cells.values()) < len(cells):
        return None  # A chart, or boxes.
    rows = []
    for band, row in cells.items():
        if _holds_rows(row):
            rows += rows_of(row, [], sheet.number)
            continue
        if ys[band + 1] - ys[band] == tallest > _TALLEST_ROW * (sheet.bottom - sheet.top):
            return None
        for position, extent in enumerate(columns):
            if band - 1 in cells and not _is_ruled(grid, ys[band], extent):  # A merged cell.
                above = cells[band - 1][position]
                above += row[position]
                row[position] = above
        rows.append(Row(row, sheet.number))
    return Table(columns, rows)


def _placed(phrase: Phrase, posts: list[float]) -> Iterator[tuple[float, Word]]:
    """Each word with the left edge of its cell. Text that overflows its cell stays in it."""
    left, overflows = posts[0], False
    for word in phrase.words:
        own = max(bisect_right(posts, word.left + 1) - 1, 0)
        left = left if overflows else posts[own]
        overflows |= own + 1 < len(posts) and word.right > posts[own + 1] + word.size / 2
        yield left, word


def _is_ruled(grid: _Grid, y: float, column: Extent) -> bool:
    middle = (column.left + column.right) / 2
    return any(
        abs(rule.at - y) < 2 * _TOUCH and rule.start < middle < rule.end for rule in grid.across
    )


def _holds_rows(cells: list[list[Line]]) -> bool:
    """Whether several rows lie between two lines: they were drawn in turn, or numbers stack up."""
    column_of = {line: position for position, cell in enumerate(cells) for line in cell}
    if len(cells[0]) < 2:
        return False
    turns = drawn_in_turn(sorted(column_of, key=lambda line: line.y))
    if sum(len({column_of[line] for line in turn}) > 1 for turn in turns) > 1:
        return True
    return any(
        len(cell) == len(cells[0]) > 2 and not any(map(str.isalpha, "".join(n.text for n in cell)))
        for cell in cells[1:]
    )

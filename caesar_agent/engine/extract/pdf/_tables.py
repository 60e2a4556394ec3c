"""Tables that are known by the alignment of their cells, and tables over several pages."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise

from caesar_agent.engine.extract.pdf._columns import drawn_in_turn
from caesar_agent.engine.extract.pdf._lines import LIST_MARK, lines_of, runs_on
from caesar_agent.engine.extract.pdf._model import Extent, Line, Phrase, Row, Rule, Table, Word

_WIDEST_SPACING = 4.0  # Between rows, in units of the font's size.
_NARROWEST_GUTTER = 0.5


def with_tables(lines: list[Line], across: list[Rule]) -> Iterator[Line | Table]:
    """The lines of one column of text, with a table in place of those that form one."""
    start = 0
    while start < len(lines):
        columns, end = _extend(lines, start) if _has_cells(lines[start]) else ([], start)
        cells = _cells(lines[start:end], columns)
        if sum(map(_has_cells, lines[start:end])) > 1 and not _are_fields(cells):
            yield Table(columns, rows_of(cells, across, lines[start].page))
            start = end
        else:
            yield lines[start]
            start += 1


def rows_of(cells: list[list[Line]], across: list[Rule], page: int) -> list[Row]:
    """Gather the lines of each column into rows. A cell may have several lines."""
    column_of = {line: position for position, column in enumerate(cells) for line in column}
    groups = _row_groups(column_of, across)
    return [
        Row([[line for line in group if column_of[line] == n] for n in range(len(cells))], page)
        for group in groups
    ]


def joined(blocks: list[Line | Table]) -> list[Line | Table]:
    """Make one table of its parts on several pages or columns, without the repeated header."""
    result: list[Line | Table] = []
    for block in blocks:
        last = result[-1] if result else None
        merged = _continued(last, block) if last else None
        if merged:
            result[-1] = merged
        else:
            result.append(block)
    return result


def _has_cells(line: Line) -> bool:
    """A bullet or a list's number is no cell, and neither is a footnote's mark."""
    first = line.phrases[0]
    is_marked = bool(LIST_MARK.fullmatch(first.text) or first.words[0].script)
    return len(line.phrases) - is_marked > 1


def _extend(lines: list[Line], start: int) -> tuple[list[Extent], int]:
    """The columns of the table that starts at this line, and where it ends."""
    columns = [Extent(phrase.left, phrase.right) for phrase in lines[start].phrases]
    kept, end = columns, start + 1
    for position in range(start + 1, len(lines)):
        above, line = lines[position - 1], lines[position]
        spacing = line.y - above.y
        if spacing > _WIDEST_SPACING * line.size or not 0.75 < line.size / above.size < 1.25:
            break
        if not (widened := _widened(columns, line)):
            break
        columns = widened
        if _has_cells(line) or (position == end and _wraps(lines[start:position], line, columns)):
            kept, end = columns, position + 1
        elif position - end > 6 or (line.bold and spacing > 1.6 * line.size):
            break
    return kept, end


def _widened(columns: list[Extent], line: Line) -> list[Extent] | None:
    """The columns with room for the line's phrases, or None if a phrase would join two."""
    columns = [Extent(column.left, column.right) for column in columns]
    shared = 0
    for phrase in line.phrases:
        reach = -_NARROWEST_GUTTER * phrase.size
        touched = [column for column in columns if column.overlap(phrase) > reach]
        if len(touched) > 1 and not _parts_at(phrase, touched):
            return None
        shared += bool(touched)
        if not touched:
            columns.append(Extent(phrase.left, phrase.right))
        for word in phrase.words if touched else ():
            column = max(touched, key=lambda column: column.overlap(word))
            column.left, column.right = min(column.left, word.left), max(column.right, word.right)
    return (
        sorted(columns, key=lambda column: column.left) if 2 * shared >= len(line.phrases) else None
    )


def _parts_at(phrase: Phrase, columns: list[Extent]) -> bool:
    """Whether the phrase has a gap, wider than a space, between each two of these columns."""
    gaps = [
        Extent(before.right, after.left)
        for before, after in pairwise(phrase.words)
        if after.left - before.right > 0.45 * phrase.size
    ]
    return len(gaps) < len(phrase.words) / 2 + 1 and all(
        any(gap.overlap(Extent(left.right, right.left)) > 0 for gap in gaps)
        for left, right in pairwise(sorted(columns, key=lambda column: column.left))
    )


def _wraps(rows: list[Line], line: Line, columns: list[Extent]) -> bool:
    """Whether a line with one phrase, at the table's end, is the rest of a cell."""
    above = rows[-1]
    if line.y - above.y > 1.45 * line.size and not runs_on(above, line):
        return False
    return line.left > columns[0].right or (line.text[0].islower() and len(rows) > 1)


def _cells(lines: list[Line], columns: list[Extent]) -> list[list[Line]]:
    """The lines of each column."""
    cells: list[list[Line]] = [[] for _ in columns]
    for line in lines:
        words: dict[int, list[Word]] = {}
        for word in line.words:
            best = max(range(len(columns)), key=lambda n: columns[n].overlap(word))
            words.setdefault(best, []).append(word)
        for position, found in words.items():
            cells[position].append(Line([Phrase(found)], line.page))
    return cells


def _are_fields(cells: list[list[Line]]) -> bool:
    """`Name:` beside its value, or `4.2` beside its clause, is a line of text with no header."""
    return len(cells) == 2 and all(
        line.text.endswith(":") or (line.text.count(".") and line.text.replace(".", "").isdigit())
        for line in cells[0]
    )


def _row_groups(column_of: dict[Line, int], across: list[Rule]) -> list[list[Line]]:
    lines = sorted(column_of, key=lambda line: line.y)
    levels = [[lines[0]]]
    for above, line in pairwise(lines):
        if line.y - above.y > 0.4 * line.size:
            levels.append([])
        levels[-1].append(line)
    # A row is drawn cell by cell. If nothing was drawn in turn, the table was drawn by columns.
    turns = drawn_in_turn(lines)
    starts = {group[0] for group in turns} if len(turns) > 1 else set(lines)
    width = max(line.right for line in lines) - min(line.left for line in lines)
    heights = [
        rule.at
        for rule in across
        if lines[0].y < rule.at < lines[-1].y and rule.end - rule.start > width / 2
    ]
    is_ruled = len(heights) > 1 and 3 * len(heights) >= len(levels)
    groups = [levels[0]]
    for level in levels[1:]:
        above, line = groups[-1][-1], level[0]
        if bisect_right(heights, line.y) > bisect_right(heights, above.y):
            groups.append(level)
        elif line not in starts or _is_rest(groups[-1], level, column_of, is_ruled):
            groups[-1] += level
        else:
            groups.append(level)
    return groups


def _is_rest(
    row: list[Line], level: list[Line], column_of: dict[Line, int], is_ruled: bool
) -> bool:
    """Whether a line holds the rest of some cells of the row above it."""
    last = {column_of[line]: line for line in row}
    if level[0].y - row[-1].y < 0.9 * level[0].size:  # Cells are centred on a taller one.
        return True
    pairs = [(last[column_of[line]], line) for line in level if column_of[line] in last]
    if any(not any(map(str.isalpha, above.text + line.text)) for above, line in pairs):
        return False  # A number under a number.
    is_prose = any(above.width > 9 * above.size for above, _ in pairs)
    if is_ruled or (
        is_prose and len(pairs) == len(level) and all(runs_on(*pair) for pair in pairs)
    ):
        return True
    if len(last) == 1:  # The first cell went on to a second line, on which the others stand.
        return len(pairs) == 1 and pairs[0][1].text[0].islower() and runs_on(*pairs[0])
    if len(pairs) < len(level) or len(level) >= len(last):
        return False
    is_tight = level[0].y - row[-1].y < 1.45 * level[0].size
    has_label = any(column_of[line] == 0 for line in level)
    return all(runs_on(*pair) for pair in pairs) or (is_tight and not has_label)


def _continued(first: Line | Table, second: Line | Table) -> Table | None:
    if isinstance(first, Line) and isinstance(second, Line):
        return None
    head, rest = _as_table(first), _as_table(second)
    if not (head and rest and _starts_anew(head, rest)):
        return None
    if len(head.columns) == len(rest.columns) and _text(head.rows[0]) == _text(rest.rows[0]):
        head.rows += rest.rows[1:]
        return head
    if not (places := _places(head.columns, rest.columns)) or _is_header(rest.rows[0], head):
        return None
    rows = rest.rows[_text(head.rows[0]) == _text(rest.rows[0]) :]
    for row in rows:
        cells = dict(zip(places, row.cells, strict=True))
        row.cells = [cells.get(position, []) for position in range(len(head.columns))]
    if rows and _is_split(head.rows[-1], rows[0]):
        pairs = zip(head.rows[-1].cells, rows.pop(0).cells, strict=True)
        head.rows[-1].cells = [above + below for above, below in pairs]
    head.rows += rows
    return head


def _as_table(block: Line | Table) -> Table | None:
    """A lone row before or after a page break is a part of the table too."""
    if isinstance(block, Table):
        return block
    if not _has_cells(block):
        return None
    columns = [Extent(phrase.left, phrase.right) for phrase in block.phrases]
    cells = [lines_of([phrase], block.page) for phrase in block.phrases]
    return Table(columns, [Row(cells, block.page)])


def _starts_anew(head: Table, rest: Table) -> bool:
    """Whether the second part is on a later page, or higher up in the next column."""
    last, first = (
        next(line for cell in row.cells for line in cell) for row in (head.rows[-1], rest.rows[0])
    )
    return first.page > last.page or first.y < last.y


def _places(columns: list[Extent], others: list[Extent]) -> list[int]:
    """The column under which each of the `others` stands, if each has one of its own."""
    for shift in (0, columns[0].left - others[0].left):
        moved = [Extent(other.left + shift, other.right + shift) for other in others]
        best = [max(columns, key=other.overlap) for other in moved]
        overlaps = (column.overlap(other) for column, other in zip(best, moved, strict=True))
        if len(set(best)) == len(best) and min(overlaps) > 0:
            return [columns.index(column) for column in best]
    return []


def _is_header(row: Row, table: Table) -> bool:
    """Whether the row is bold where the table's last is not, and so starts another table."""
    is_bold = [
        all(line.bold for cell in each.cells for line in cell) for each in (row, table.rows[-1])
    ]
    return is_bold == [True, False] and _text(row) != _text(table.rows[0])


def _is_split(last: Row, first: Row) -> bool:
    """Whether the page break fell inside a row: some cells go on, and the others are empty."""
    pairs = [(above, below) for above, below in zip(last.cells, first.cells, strict=True) if below]
    if len(pairs) >= sum(map(bool, last.cells)) or not all(above for above, _ in pairs):
        return False
    if first.cells[0]:
        return all(runs_on(above[-1], below[0]) for above, below in pairs)
    return all(any(map(str.isalpha, above[-1].text + below[0].text)) for above, below in pairs)


def _text(row: Row) -> str:
    return "".join(word.text for cell in row.cells for line in cell for word in line.words)

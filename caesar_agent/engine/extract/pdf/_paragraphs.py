"""Gathers lines into paragraphs, across columns and pages and at any line spacing.

In doubt lines are joined: a sentence that is cut in two could change in the half that is not cited.
"""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise

from caesar_agent.engine.extract.pdf._lines import BULLET, LIST_MARK, is_finished, runs_on
from caesar_agent.engine.extract.pdf._model import Line, Table

_CAPTION = re.compile(
    r"(?:fig(?:ure|\.)|table|tab\.|chart|exhibit|abb\.|tabelle) ?[\dIVX][\d.]*(:)?", re.I
)
_CLAUSE = re.compile(r"\d{1,2}(?:\.\d{1,2})*")
_FIELD = re.compile(r"[A-Z][\w /#.-]{1,30}:(?: |$)")
_LEADER = re.compile(r"(?:\. ?){4,} ?\w{1,5}$")  # As in a table of contents.
_WIDEST_SPACING = 3.7  # Triple spacing, in units of the font's size.
_MOST_FLOATS = 40


@dataclass(eq=False)
class Paragraph:
    lines: list[Line]

    @property
    def size(self) -> float:
        return self.lines[0].size


def paragraphs_of(blocks: list[Line | Table], body_size: float) -> list[Paragraph | Table]:
    spacings = _spacings([block for block in blocks if isinstance(block, Line)])
    result: list[Paragraph | Table] = []
    for block in blocks:
        last = result[-1] if result else None
        if isinstance(block, Table):
            result.append(block)
            continue
        if isinstance(last, Paragraph) and _continues(last.lines, block, spacings):
            last.lines.append(block)
        elif not _resume(result, block, body_size):
            result.append(Paragraph([block]))
    return result


def _spacings(lines: list[Line]) -> dict[float, float]:
    """For each size of type, the usual distance between the lines of a paragraph."""
    counts: dict[float, Counter[int]] = defaultdict(Counter)
    for above, line in pairwise(lines):
        if above.size == line.size and above.column is line.column and _is_full(above, line):
            counts[line.size][round(line.y - above.y)] += 10 if runs_on(above, line) else 1
    return {size: max(found, key=lambda gap: (found[gap], -gap)) for size, found in counts.items()}


def _continues(lines: list[Line], line: Line, spacings: dict[float, float]) -> bool:
    above = lines[-1]
    if not _is_same_size(above, line) or _LEADER.search(above.text) or _starts_item(lines, line):
        return False
    gap = line.y - above.y
    is_below = above.page == line.page and gap > 0 and above.column.overlap(line) > 0
    if not is_below:
        return _continues_overleaf(lines, line)
    own = [b.y - a.y for a, b in pairwise(lines[-4:]) if b.y > a.y and a.page == b.page]
    spacing = min(own, default=max(spacings.get(line.size, gap), line.size))
    is_apart = gap > spacing + 0.8 + 0.2 * line.size or gap > _WIDEST_SPACING * line.size
    if _CAPTION.match(lines[0].text) and gap > 1.6 * min(spacing, spacings.get(line.size, gap)):
        return False
    if runs_on(above, line) and not (is_apart and above.bold != line.bold):
        return True
    if is_finished(above):
        return not is_apart and _is_full(above, line) and _keeps_form(lines, line)
    if above.bold and not line.bold and lines[0].bold and not line.text[0].isdigit():
        return False
    if is_apart:  # A formula pushes a line down, and one paragraph may be spaced more widely.
        widest = spacing + 0.6 * line.size if own else _WIDEST_SPACING * line.size
        is_long = _is_full(above, line) and above.width > 20 * above.size
        return is_long and gap < widest and above.bold == line.bold
    is_field = _FIELD.match(above.text) and above.width < 20 * above.size and line.text[0].isupper()
    if is_field or (_FIELD.match(lines[0].text) and _FIELD.match(line.text)):
        return False
    return _is_full(above, line) or not (_ends_short(lines) and line.text[0].isupper())


def _continues_overleaf(lines: list[Line], line: Line) -> bool:
    """At the top of a page or column no gap shows, so the words and the indent must."""
    above = lines[-1]
    if (caption := _CAPTION.match(line.text)) and (caption[1] or not runs_on(above, line)):
        return False
    if is_finished(above):
        is_long = above.width > 12 * above.size and len(lines) > 1
        return is_long and _is_full(above, line) and _keeps_form(lines, line)
    if above.bold != line.bold:
        return runs_on(above, line) or (_is_full(above, line) and not lines[0].bold)
    return runs_on(above, line) or not (_ends_short(lines) and line.text[0].isupper())


def _is_same_size(above: Line, line: Line) -> bool:
    """A line may be mostly in a smaller type, such as code or small capitals."""
    if abs(above.size - line.size) <= 0.06 * line.size:
        return True
    sizes = [{word.size for word in each.words if not word.script} for each in (above, line)]
    is_near = above.page == line.page and 0 < line.y - above.y < 1.5 * line.size
    return is_near and (
        not sizes[0].isdisjoint(sizes[1])
        or (runs_on(above, line) and 0.8 < above.size / line.size < 1.25)
    )


def _starts_item(lines: list[Line], line: Line) -> bool:
    """A number or a dash starts an item, unless it is a sentence's own: `in` / `2. Then`."""
    first, above = line.words[0].text, lines[-1]
    if BULLET.match(first):
        return True
    is_set_off = len(line.phrases[0].words) == 1 < len(line.phrases)
    if len(line.words) < 2 or not (
        LIST_MARK.fullmatch(first) or (is_set_off and _CLAUSE.fullmatch(first))
    ):
        return False
    if is_finished(above) or above.text.endswith((";", "; and", "; or")):
        return (
            not _is_full(above, line)
            or is_set_off
            or first[0] not in "-–—o"
            or line.text[2:3].isupper()
        )
    in_list = (
        bool(LIST_MARK.fullmatch(lines[0].words[0].text)) and abs(lines[0].left - line.left) < 4
    )
    is_hanging = in_list and (len(lines) == 1 or above.left > line.left + 4)
    return is_hanging or not (_is_full(above, line) or runs_on(above, line))


def _is_full(line: Line, following: Line) -> bool:
    """Whether the next line's first word would not have fitted on this one."""
    word = following.words[0]
    needed = min(word.right - word.left, 12 * word.size) + 1.5 * line.size
    return line.column.right - line.right < needed


def _ends_short(lines: list[Line]) -> bool:
    """Whether the last line is far shorter than its column, and than the line before it."""
    last = lines[-1]
    widths = [last.column.right - last.column.left, *(line.width for line in lines[-2:-1])]
    return last.width < 0.6 * min(widths)


def _keeps_form(lines: list[Line], line: Line) -> bool:
    """Whether a line after a full stop has the weight and the indent of the paragraph."""
    above = lines[-1]
    indent = (line.left - line.column.left) - (above.left - above.column.left)
    is_field = _FIELD.match(line.text) and (line.words[0].bold or _FIELD.match(above.text))
    if above.bold != line.bold or is_field:
        return False
    if len(lines) > 1:
        return abs(indent) < 0.6 * line.size
    return indent < 0.6 * line.size or bool(LIST_MARK.fullmatch(above.words[0].text))


def _resume(blocks: list[Paragraph | Table], line: Line, body_size: float) -> bool:
    """Add the line to a sentence that a figure, a table or small print has interrupted."""
    if abs(line.size - body_size) > 0.06 * body_size or LIST_MARK.fullmatch(line.words[0].text):
        return False
    for position in range(len(blocks) - 1, max(-1, len(blocks) - _MOST_FLOATS), -1):
        block = blocks[position]
        if isinstance(block, Table) or _is_float(block, line):
            continue
        above, floats = block.lines[-1], blocks[position + 1 :]
        is_open = not is_finished(above) and _is_full(above, line) and not above.bold
        has_moved = above.page != line.page or above.column is not line.column
        if not (
            floats and is_open and has_moved and (runs_on(above, line) or len(block.lines) > 1)
        ):
            return False
        if line.page - above.page > 2 or (line.bold and not runs_on(above, line)):
            return False
        block.lines.append(line)
        blocks[position:] = [*floats, block]
        return True
    return False


def _is_float(paragraph: Paragraph, following: Line) -> bool:
    """Large text is a heading, unless a sentence goes on after it: then it labels a chart."""
    ratio = paragraph.size / following.size
    is_label = ratio > 1.06 and following.text[0].islower()
    return ratio < 0.94 or is_label or bool(_CAPTION.match(paragraph.lines[0].text))

"""Cuts a page into columns, in the order of reading.

Text on both sides of a gutter is either two columns or a table. The order of drawing tells them
apart: a program draws a whole column and then the next, but a table row by row.
"""

from bisect import bisect
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, chain, groupby, pairwise, takewhile
from typing import TypeAlias, TypeVar

from caesar_agent.engine.extract.pdf._lines import is_prose, runs_on
from caesar_agent.engine.extract.pdf._model import Phrase, Rule

P = TypeVar("P", bound=Phrase)
Region: TypeAlias = list[Phrase]

_MOST_GUTTERS = 8
_DEEPEST = 12
_TALL = 6  # Lines. A cell of a table without rules seldom has more.


def columns_of(phrases: Region, across: list[Rule], depth: int = 0) -> Iterator[Region]:
    """Each region that is read from top to bottom. A title over two columns gives three."""
    phrases = sorted(phrases, key=lambda phrase: phrase.y)
    pairs = (
        pair
        for edge in (_edges(phrases) if depth < _DEEPEST else ())
        for band in _bands(phrases, across, edge)
        if (pair := _pair_in(band, edge))
    )
    if not (best := max(pairs, key=lambda pair: len(pair[0]) + len(pair[1]), default=None)):
        yield from filter(None, [phrases])
        return
    taken = {*best[0], *best[1]}
    top = min(phrase.y for phrase in taken)
    rest = [phrase for phrase in phrases if phrase not in taken]
    above = [phrase for phrase in rest if phrase.y < top]
    for part in (above, *best, rest[len(above) :]):
        yield from columns_of(part, across, depth + 1)


def drawn_in_turn(phrases: list[P]) -> list[list[P]]:
    """Cut the phrases, sorted from the top, wherever all above was drawn before all below."""
    latest = accumulate((phrase.order for phrase in phrases), max)
    earliest = list(accumulate((phrase.order for phrase in reversed(phrases)), min))[::-1]
    groups = [[phrases[0]]]
    for above, phrase, before, after in zip(
        phrases, phrases[1:], latest, earliest[1:], strict=False
    ):
        if before < after and phrase.y - above.y > 0.5 * phrase.size:
            groups.append([])
        groups[-1].append(phrase)
    return groups


def _edges(phrases: Region) -> list[float]:
    """Where a column may start: the left edges that most text shares, from left to right."""
    first = min((phrase.left for phrase in phrases), default=0)
    shares: Counter[int] = Counter()
    for phrase in phrases:
        if phrase.left - first > 6 * phrase.size:
            shares[int(phrase.left)] += len(phrase.text)
    return sorted(edge for edge, _ in shares.most_common(_MOST_GUTTERS))


def _pair_in(band: Region, edge: float) -> tuple[Region, Region] | None:
    """The left and the right column in a band, if it has such."""
    if len(band) < 3 or not any(0 <= phrase.left - edge < 2 for phrase in band):
        return None
    groups = drawn_in_turn(band)
    for position, group in enumerate(groups):
        if _are_columns(*_sides(group, edge)):
            # The left column may start higher than the right, and the right one end lower.
            tops = takewhile(lambda each: not _sides(each, edge)[1], reversed(groups[:position]))
            tails = takewhile(lambda each: not _sides(each, edge)[0], groups[position + 1 :])
            return _sides([*chain(*reversed([*tops]), group, *tails)], edge)
    return _sides(band, edge) if _both_flow(*_sides(band, edge)) else None


def _bands(phrases: Region, across: list[Rule], edge: float) -> Iterator[Region]:
    """The stretches of the page in which no text and no line crosses the gutter."""
    walls = [rule.at for rule in across if rule.start < edge - 20 and rule.end > edge + 20]
    for phrase in phrases:
        if phrase.left < edge - 2 and phrase.right > edge - 0.4 * phrase.size:
            walls += [phrase.y - 1, phrase.y + 1]
    walls.sort()
    return (list(band) for _, band in groupby(phrases, lambda each: bisect(walls, each.y)))


def _sides(band: Region, edge: float) -> tuple[Region, Region]:
    left = [phrase for phrase in band if phrase.left < edge - 2]
    return left, [phrase for phrase in band if phrase.left >= edge - 2]


def _are_columns(left: Region, right: Region) -> bool:
    if not (left and right):
        return False
    sides = sorted([(each.order, 0) for each in left] + [(each.order, 1) for each in right])
    turns = sum(before != after for (_, before), (_, after) in pairwise(sides))
    left_lines, right_lines = ({round(each.y) for each in side} for side in (left, right))
    lines = max(len(left_lines), len(right_lines))
    if lines < 2 or turns > 1 + min(len(left_lines), len(right_lines)) // 4:
        return False
    if _flows(left) and (len(left_lines) >= _TALL or runs_on(left[-1], right[0])):
        return True
    are_level = len(left_lines & right_lines) > 0.8 * lines
    if is_prose(left) and is_prose(right):
        return not (are_level and len(right) > 2.5 * len(right_lines))
    return not are_level and (len(left_lines) >= _TALL or (lines >= _TALL and is_prose(left)))


def _both_flow(left: Region, right: Region) -> bool:
    """Columns that were drawn line by line across the page are known by their sentences."""
    edge = min((phrase.left for phrase in right), default=0)
    return _flows(left) and _flows([each for each in right if each.left < edge + 3 * each.size])


def _flows(side: Region) -> bool:
    joins = sum(runs_on(line, following) for line, following in pairwise(side))
    return len(side) > 1 and is_prose(side) and joins >= 0.4 * (len(side) - 1)

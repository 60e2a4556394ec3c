"""Finds which units of a page a chunk is made of.

Only whole units count, but for those that the chunk's two ends cut through. So a sentence with one
edited word matches nothing, and is left over as a gap.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from caesar_agent.drift.words._letters import Letters
from caesar_agent.drift.words._spellings import Spelled

# Costs, in matched characters. A menu's "Pricing" is too short to pay for a jump to that heading.
_GAP_COST = 1
_JUMP_COST = 20
_PROBE = 16  # A part of a unit that is shorter than this counts only beside another match.
_MOST_PAIRS = 400  # Text that repeats more often than this counts only beside another match, too.


class Match(NamedTuple):
    """`key[start:end]` of the chunk is the page's unit number `unit`, or the cut part of it."""

    start: int
    end: int
    unit: int


class _Chain(NamedTuple):
    score: int
    last: Match
    before: "_Chain | None"


def align(chunk: Letters, units: list[Spelled]) -> list[Match]:
    """The matches that explain most of the chunk with the fewest jumps, in the chunk's order."""
    seeds = {*_whole_units(chunk.key, units), *_cut_units(chunk, units)}
    return _best_chain(chunk, sorted(_with_neighbours(chunk, units, seeds)))


def _whole_units(key: str, units: list[Spelled]) -> Iterator[Match]:
    by_beginning = defaultdict(list)
    for number, unit in enumerate(units):
        for beginning in set(unit.beginnings(key)):
            by_beginning[beginning].append(number)
    for beginning, numbers in by_beginning.items():
        for start in islice(_occurrences(beginning, key), max(1, _MOST_PAIRS // len(numbers))):
            for number in numbers:
                yield from (Match(start, end, number) for end in units[number].ends(key, start))


def _cut_units(chunk: Letters, units: list[Spelled]) -> Iterator[Match]:
    """The units in which the chunk begins or ends."""
    key = chunk.key
    probe = _PROBE if len(key) < _PROBE else min(_PROBE, len(key) // 2)  # It may be cut in two.
    head, tail = key[:probe], key[-probe:]
    for number, unit in enumerate(units):
        for text, own in zip(unit.texts, unit.keys, strict=True):
            for at in islice(_occurrences(head, own), _MOST_PAIRS):
                size = min(len(key), len(own) - at)
                if key.startswith(own[at : at + size]) and _can_cut(text, at, at + size):
                    yield Match(0, size, number)
            for at in islice(_occurrences(tail, own), _MOST_PAIRS):
                size = at + len(tail)
                if key.endswith(own[:size]) and _can_cut(text, size):
                    yield Match(len(key) - size, len(key), number)


def _with_neighbours(chunk: Letters, units: list[Spelled], seeds: set[Match]) -> set[Match]:
    found, waiting = set(seeds), list(seeds)
    while waiting:
        match = waiting.pop()
        for neighbour in (*_next(chunk.key, units, match), *_previous(chunk.key, units, match)):
            if neighbour not in found:
                found.add(neighbour)
                waiting.append(neighbour)
    return found


def _next(key: str, units: list[Spelled], match: Match) -> Iterator[Match]:
    start, number = match.end, match.unit + 1
    if start < len(key) and number < len(units):
        unit, rest = units[number], len(key) - start
        yield from (Match(start, end, number) for end in unit.ends(key, start))
        for text, own in zip(unit.texts, unit.keys, strict=True):
            if rest < len(own) and key.endswith(own[:rest]) and _can_cut(text, rest):
                yield Match(start, len(key), number)


def _previous(key: str, units: list[Spelled], match: Match) -> Iterator[Match]:
    end, number = match.start, match.unit - 1
    if end and number >= 0:
        for text, own in zip(units[number].texts, units[number].keys, strict=True):
            if key.endswith(own, 0, end):
                yield Match(end - len(own), end, number)
            elif end < len(own) and own.endswith(key[:end]) and _can_cut(text, len(own) - end):
                yield Match(0, end, number)


def _can_cut(text: str, *places: int) -> bool:
    """A chunk that ends in "costs 40" does not match a page that says "costs 400"."""
    return not any(map(Letters(text).splits_number, places))


def _best_chain(chunk: Letters, matches: list[Match]) -> list[Match]:
    """Dynamic programming over the matches, which are sorted by their start."""
    pending: list[tuple[int, int, _Chain]] = []
    touching: dict[tuple[int, int], _Chain] = {}  # The best chain by its last unit and its end.
    finished: dict[
        int | None, _Chain
    ] = {}  # The best that has ended: by its last unit, and of all.
    best = None
    for order, match in enumerate(matches):
        while pending and pending[0][0] <= match.start:
            chain = heapq.heappop(pending)[2]
            for name in (chain.last.unit, None):
                finished[name] = _better(finished.get(name), chain)
        ways = [(touching.get((match.unit - 1, match.start)), 0)]
        if can_begin := not chunk.splits_number(match.start):
            ways += [(finished.get(match.unit - 1), _GAP_COST), (finished.get(None), _JUMP_COST)]
        size = match.end - match.start
        chains = [_Chain(way.score - cost + size, match, way) for way, cost in ways if way]
        chains += [_Chain(size, match, None)] if can_begin else []
        if not chains:
            continue
        chain = max(chains, key=lambda each: each.score)
        touching[match.unit, match.end] = _better(touching.get((match.unit, match.end)), chain)
        if not chunk.splits_number(match.end):
            heapq.heappush(pending, (match.end, order, chain))
            best = _better(best, chain)
    chosen = []
    while best:
        chosen.append(best.last)
        best = best.before
    return chosen[::-1]


def _better(one: _Chain | None, other: _Chain) -> _Chain:
    return one if one and one.score >= other.score else other


def _occurrences(part: str, whole: str) -> Iterator[int]:
    at = whole.find(part)
    while at >= 0:
        yield at
        at = whole.find(part, at + 1)

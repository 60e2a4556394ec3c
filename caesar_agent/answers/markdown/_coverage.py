"""Decides which labels cover the sentences that have none of their own.

The nearest label wins: one at the paragraph's end, then one on the lead-in of the list or table,
then one at the end of that list or table, then one on the heading, then a line of sources.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple, TypeAlias

from caesar_agent.answers.markdown._blocks import Block

# What the assistant says of itself or to the user rests on no source.
_SMALL_TALK = re.compile(
    r"\W*(?:I\b|let(?: me|'s|’s)|here(?:['’]s| is| are| it is| you go)|(?:great|good) question"
    r"|thanks?\b|sorry|hope th"
    r"|happy to|feel free|(?:please )?let me know|if you(?:['’]d| would)? (?:like|want),? I"
    r"|(?:sure|certainly|of course)\W+(?:I\b|here|let|\Z))\D*",
    re.IGNORECASE,
)
_FEWEST_WORDS = 3

Covered: TypeAlias = Iterator[tuple[int, list[str]]]


class Unit(NamedTuple):
    """A sentence in its block. `cites` says that it has a mark, even one of an unknown source."""

    block: Block
    claim: str
    labels: list[str]
    cites: bool
    is_entry: bool


def inherited_labels(units: Sequence[Unit]) -> dict[int, list[str]]:
    """The labels of each unit that is covered by another's, by its index."""
    found: dict[int, list[str]] = {}
    for rule in (_paragraph_ends, _lead_ins, _list_ends, _headings, _source_lines):
        for index, labels in rule(units):
            if not units[index].cites and _is_statement(units[index]):
                found.setdefault(index, labels)
    return {index: labels for index, labels in found.items() if labels}


def _is_statement(unit: Unit) -> bool:
    claim, block = unit.claim, unit.block
    if not claim or block.kind not in ("text", "row") or claim[-1] in "?？:：":
        return False
    is_short = claim.isascii() and len(claim.split()) < _FEWEST_WORDS
    if is_short and not block.within and not re.search(r"\d", claim):
        return False
    return not _SMALL_TALK.fullmatch(claim)


def _paragraph_ends(units: Sequence[Unit]) -> Covered:
    """In "A. B [S1]. C. D [S2].", S1 covers A and S2 covers C. In "A. B [S1]. C.", neither."""
    for _, group in groupby(range(len(units)), key=lambda index: units[index].block.paragraph):
        labels = None
        for index in reversed(list(group)):
            unit = units[index]
            if unit.cites and unit.claim:
                labels = unit.labels
            elif labels is not None:
                yield index, labels
            elif _is_statement(unit):
                break


def _lead_ins(units: Sequence[Unit]) -> Covered:
    """A label on "The plans are [S1]:", on an outer item or on a table's header."""
    lead_ins: dict[int, list[str]] = {}
    for index, unit in enumerate(units):
        within = unit.block.within
        if within and within[-1] not in lead_ins:
            before = units[index - 1] if index else None
            is_outside = before is not None and before.block.within == within[:-1]
            labels = before.labels if before and is_outside and _leads_in(before) else []
            if unit.block.kind == "header_row":
                labels = unit.labels or labels
            lead_ins[within[-1]] = labels
        if labels := next((lead_ins[key] for key in reversed(within) if lead_ins.get(key)), []):
            yield index, labels
        if unit.labels and unit.claim.endswith(":"):  # It may lead in to plain lines, too.
            for later in range(index + 1, len(units)):
                block = units[later].block
                if block.paragraph != units[index + 1].block.paragraph or units[later].cites:
                    break
                yield later, unit.labels


def _leads_in(unit: Unit) -> bool:
    return not unit.is_entry and unit.block.kind == "text"


def _list_ends(units: Sequence[Unit]) -> Covered:
    """A list or table whose only label is on its last line."""
    for key, group in groupby(range(len(units)), key=lambda index: units[index].block.within[:1]):
        *earlier, last = group
        if key and units[last].labels and not any(units[index].cites for index in earlier):
            yield from ((index, units[last].labels) for index in earlier)


def _headings(units: Sequence[Unit]) -> Covered:
    labels: list[str] = []
    for index, unit in enumerate(units):
        if unit.block.kind == "heading":
            labels = unit.labels
        elif labels:
            yield index, labels


def _source_lines(units: Sequence[Unit]) -> Covered:
    """A line such as "Source: [S1]" covers its section; at the end, all since the last such line.

    A list of references does the same, unless it only explains marks that the text has.
    """
    last_statement = max((i for i, unit in enumerate(units) if _is_statement(unit)), default=-1)
    start = section = 0
    for is_claim, group in groupby(range(len(units)), key=lambda index: bool(units[index].claim)):
        indices = list(group)
        if is_claim:
            section = max([section, *(i for i in indices if units[i].block.kind == "heading")])
            continue
        lines = [units[index] for index in indices if units[index].labels]
        covered = range(start if indices[0] > last_statement else max(start, section), indices[0])
        if any(units[index].cites for index in covered):
            lines = [line for line in lines if not line.is_entry]
        if labels := list(dict.fromkeys(label for line in lines for label in line.labels)):
            yield from ((index, labels) for index in covered)
        if any(units[index].labels for index in indices):
            start = indices[-1]

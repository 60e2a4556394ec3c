"""Decides whether a hyphen at a line's end is the word's own, from the document's other words."""

import re
from itertools import pairwise

from caesar_agent.engine.extract.pdf._model import LINE_END_HYPHEN, Line

HYPHENS = (LINE_END_HYPHEN, "-", "‐")

_COMPOUND = re.compile(r"[^\W\d_]+(?:-[^\W\d_]+)*")
_COMPOUND_STARTS = ("non", "self", "well", "half", "cross", "anti", "quasi")
_ENOUGH_LINES = 60  # A program that hyphenates does so in one line of ten or twenty.


class Vocabulary:
    def __init__(self, lines: list[Line]) -> None:
        breaks = [pair for pair in pairwise(lines) if pair[0].text.endswith(HYPHENS)]
        rests = {line for _, line in breaks}
        whole = (
            word.text
            for line in lines
            for word in line.words[line in rests :]
            if not word.text.endswith(HYPHENS)
        )
        self._words = set(_COMPOUND.findall(" ".join(whole).lower()))
        halves = (_halves(above.text[:-1], line.text) for above, line in breaks)
        self._hyphenates = (
            len(lines) < _ENOUGH_LINES
            or 25 * len(breaks) > len(lines)
            or any("".join(pair) in self._words for pair in halves if pair)
        )

    def joins(self, head: str, rest: str) -> bool:
        """`ves-` and `sel` are one word. `non-` and `refundable`, or `2024-` and `25`, are not."""
        if not (halves := _halves(head, rest)):
            return False
        start, end = halves
        if f"{start}-{end}" in self._words:
            return False
        if start + end in self._words:
            return True
        are_words = all(len(half) > 3 and half in self._words for half in halves)
        is_compound = are_words or len(start) == 1 or start in _COMPOUND_STARTS
        return self._hyphenates and not is_compound

    def was_cut(self, head: str, rest: str) -> bool:
        """Whether a cell too narrow for a word broke it with no hyphen: `Passeng` and `ers`."""
        start, end = _halves(head, rest) or ("", "")
        return start + end in self._words and self._words.isdisjoint((start, end))


def _halves(head: str, rest: str) -> tuple[str, str] | None:
    """The letters on each side of a break, if they could be one word."""
    starts, end = _COMPOUND.findall(head[-80:]), _COMPOUND.match(rest)
    if starts and end and head[-1].isalpha() and head[-1].islower() == rest[0].islower():
        return starts[-1].lower(), end[0].lower()
    return None

"""Word-level differences, as data and as a phrase."""

import re
from dataclasses import dataclass
from typing import Literal

from rapidfuzz.distance import Indel, Postfix, Prefix

from caesar_agent._core.public import public
from caesar_agent._text.folding import NUMBER, WORD, fold

_SIGNED = rf"(?:(?<![\w)%-])[-−])?{NUMBER}"
_PIECE = re.compile(rf"(?:{WORD}|{_SIGNED}|\S)\s*|\s+")
_MOST_CELLS = 400_000_000
_MOST_NAMED = 3
_LONGEST_SHOWN = 120


@public()
@dataclass(frozen=True)
class Edit:
    """A run of words that was kept, deleted or inserted.

    Attributes:
        op: What happened to the words: "equal", "delete" or "insert".
        text: The words, with the spaces that follow them.
    """

    op: Literal["equal", "delete", "insert"]
    text: str


def word_diff(old: str, new: str) -> tuple[Edit, ...]:
    """The edits that turn `old` into `new`. Without the deletions, they spell `new`."""
    before, after = _PIECE.findall(old), _PIECE.findall(new)
    edits: list[Edit] = []
    done_before = done_after = 0
    for at_before, at_after, size in _common_runs(before, after):
        edits.append(Edit("delete", "".join(before[done_before:at_before])))
        edits.append(Edit("insert", "".join(after[done_after:at_after])))
        edits.append(Edit("equal", "".join(after[at_after : at_after + size])))
        done_before, done_after = at_before + size, at_after + size
    return tuple(edit for edit in edits if edit.text)


def describe(old: str, new: str) -> str:
    """Say what changed, as in "2027 became 2026"."""
    phrases = []
    deleted = ""
    for edit in (*word_diff(old, new), Edit("equal", "")):
        if edit.op == "insert":
            added = _shown(edit.text)
            phrases.append(f"{deleted} became {added}" if deleted else f"{added} was added")
        elif deleted:
            phrases.append(f"{deleted} was removed")
        deleted = _shown(edit.text) if edit.op == "delete" else ""
    if len(phrases) > _MOST_NAMED:
        phrases[_MOST_NAMED:] = ["and more"]
    return ", ".join(phrases) or "its layout changed"


def quoted(text: str) -> str:
    """`text` in quotation marks, cut to a length that fits in a reason."""
    text = " ".join(text[: _LONGEST_SHOWN * 2].split())
    return f'"{text}"' if len(text) <= _LONGEST_SHOWN else f'"{text[:_LONGEST_SHOWN]}…"'


def _shown(text: str) -> str:
    return text.strip() if re.fullmatch(_SIGNED, text.strip()) else quoted(text)


def _common_runs(before: list[str], after: list[str]) -> list[tuple[int, int, int]]:
    """The runs that both share, and then an empty one at their ends."""
    keys = {piece: fold(piece) for piece in {*before, *after}}
    old, new = [keys[piece] for piece in before], [keys[piece] for piece in after]
    head = Prefix.similarity(old, new)
    tail = Postfix.similarity(old[head:], new[head:])
    if (len(old) - head - tail) * (len(new) - head - tail) > _MOST_CELLS:
        return [(0, 0, head), (len(old) - tail, len(new) - tail, tail), (len(old), len(new), 0)]
    return [(run.a, run.b, run.size) for run in Indel.editops(old, new).as_matching_blocks()]

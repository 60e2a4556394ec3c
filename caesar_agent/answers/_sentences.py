"""Splits a model's answer into sentences, and finds the labels that each one carries."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from caesar_agent._text.sentences import sentence_spans
from caesar_agent.drift import plain

_CODE = re.compile(r"^[ \t]*(```|~~~).*?(?:^[ \t]*\1|\Z)|`[^`\n]+`", re.MULTILINE | re.DOTALL)
_MARKER = r"(?:[-*+•]|\d{1,3}[.)]|#{1,6})[ \t]+"
# A line break inside a paragraph is only wrapping, unless a sentence could end there.
_BLOCK_END = re.compile(
    rf"\n(?=[ \t]*+(?:{_MARKER}|[|\n\r\[`>*]))|(?<=[|\n:\]])\r?\n|^#.*\n", re.MULTILINE
)
_OPENING = re.compile(rf"(?:{_MARKER}|[\s>|])*+")
_STOP = re.compile(r"""[.!?。！？]["'”’)*_]*""")
_STOP_BEFORE = re.compile(rf"{_STOP.pattern}\s*\Z")
_GOES_ON = re.compile(r"\s*[a-z,;]")
_SOURCE_LIST = re.compile(r"\W*(?:sources?|references?|citations?|see(?: also)?)\W*", re.IGNORECASE)
_ATTRIBUTED = re.compile(r",? ?\b(?:according to|per|see)(?: source)? *\0,?", re.IGNORECASE)
_JOINT = re.compile(r"^[\s,;:|]*(?:(?:and|but|while|whereas)\b)?\s*")
_LONGEST_RANGE = 20


class Sentence(NamedTuple):
    """A sentence, list item or table row. `text[start:end]` is all of it, labels included."""

    start: int
    end: int
    claim: str
    """It as plain text, with no labels. Empty if it only lists sources."""
    labels: dict[str, str]
    """Each label, and the part that it vouches for: less than `claim` in "A [S1], but B [S2]"."""


class _Mark(NamedTuple):
    """Labels that stand together, as in `[S1, S2]` or `[S1][S2]`."""

    start: int
    end: int
    labels: list[str]


def sentences(text: str, *, prefix: str = "S") -> list[Sentence]:
    """Every sentence of `text`. With `prefix=""`, labels are `[1]`, `[2]`, …"""
    marks = _marks(text, prefix)
    found: list[Sentence] = []
    in_source_list = False
    for start, end in _spans(text, marks):
        own = [mark for mark in marks if start <= mark.start < end]
        claim = _claim(text, start, end, own)
        same_line = bool(found) and "\n" not in text[found[-1].end : start]
        goes_on = same_line and bool(found[-1].labels) and not own
        listed = in_source_list and (goes_on or (bool(own) and _is_entry(text, start, end, own[0])))
        in_source_list = listed or bool(_SOURCE_LIST.fullmatch(claim))
        if in_source_list or not re.search(r"\w", re.sub(r"\b\w+://\S+", "", claim)):
            labels = {label: "" for mark in own for label in mark.labels}
            found.append(Sentence(start, end, "", labels))
        else:
            found.append(Sentence(start, end, claim, _parts(text, start, end, own, claim)))
    return found


def labelled_sentences(text: str, *, prefix: str = "S") -> list[Sentence]:
    """The sentences of `text` that carry a label."""
    return [each for each in sentences(text, prefix=prefix) if each.labels]


def without_labels(text: str) -> str:
    """A claim as it should be stored, though the model put its label in it."""
    return re.sub(rf" ?(?:{_mark_pattern('S').pattern})", "", text, flags=re.IGNORECASE).strip()


@cache
def _mark_pattern(prefix: str) -> re.Pattern[str]:
    first = rf"(?:source:? )?{prefix}\d{{1,9}}"
    more = rf" ?(?:[,;&–-]|,? ?and) ?(?:{prefix})?\d{{1,9}}"
    one = rf"\\?[\[【]\^? ?{first}(?:{more})* ?\\?[\]】](?:\([a-z]+://[^\s)]*\))?"
    run = rf"{one}(?:(?:[ ,]{{0,2}}| and ){one})*"
    return re.compile(rf"\({run}\)|{run}", re.IGNORECASE)


def _marks(text: str, prefix: str) -> list[_Mark]:
    prose = _CODE.sub(lambda code: "x" * len(code[0]), text)  # In code, `a[1]` is no label.
    marks = []
    for found in _mark_pattern(prefix).finditer(prose):
        numbers: list[int] = []
        for first, last in re.findall(r"(\d+)(?: ?[–-] ?\D?(\d+))?", _without_links(found[0])):
            span = range(int(first), int(last or first) + 1)
            numbers += span if 0 < len(span) <= _LONGEST_RANGE else (int(first), int(last))
        marks.append(_Mark(*found.span(), [f"{prefix}{number}" for number in numbers]))
    return marks


def _without_links(text: str) -> str:
    return re.sub(r"\([a-z]+://[^\s)]*\)", "", text)


def _spans(text: str, marks: list[_Mark]) -> list[tuple[int, int]]:
    """Where each sentence lies. A label belongs to the sentence that it is in, or follows."""
    letters = list(text)
    for mark in marks:
        letters[mark.start : mark.end] = " " * (mark.end - mark.start)
    bare = "".join(letters)
    spans: list[tuple[int, int]] = []
    for start, end in _stretches(text, bare, marks):
        found = sentence_spans(bare[start:end])
        if "|" in text[max(0, start - 2) : start] or not found:  # A table's row is one whole.
            found = [(0, end - start)]
        starts = [start, *(start + first for first, _ in found[1:])]
        for first, last in pairwise([*starts, end]):
            last = first + len(text[first:last].rstrip())
            if first == last:
                continue
            if spans and not bare[first:last].strip(" .") and spans[-1][1] + 4 >= first:
                first = spans.pop()[0]
            spans.append((first, last))
    return spans


def _stretches(text: str, bare: str, marks: list[_Mark]) -> Iterator[tuple[int, int]]:
    """The blocks, cut again wherever a label meets a full stop: no abbreviation has one."""
    edges = {0, len(text), *(found.end() for found in _BLOCK_END.finditer(text))}
    for mark in marks:
        line = text[text.rfind("\n", 0, mark.start) + 1 : mark.start]
        if line.lstrip().startswith("|") or _OPENING.fullmatch(line):
            continue
        if stop := _STOP.match(text, mark.end):
            edges.add(stop.end())
        elif _STOP_BEFORE.search(line[-20:]) and not _GOES_ON.match(bare, mark.end):
            edges.add(mark.end)
    for start, end in pairwise(sorted(edges)):
        opening = _OPENING.match(text, start, end)
        yield opening.end() if opening else start, end


def _is_entry(text: str, start: int, end: int, mark: _Mark) -> bool:
    return mark.start == start or "://" in text[start:end]


def _claim(text: str, start: int, end: int, marks: list[_Mark]) -> str:
    edges = [start, *(edge for mark in marks for edge in (mark.start, mark.end)), end]
    claim = "\0".join(text[a:b] for a, b in zip(edges[::2], edges[1::2], strict=True))
    claim = "".join(part.rstrip() for part in _ATTRIBUTED.sub("", claim).split("\0"))
    claim = claim.replace(" ()", "")
    if claim.rstrip().endswith("|"):
        claim = ", ".join(filter(None, map(str.strip, claim.split("|"))))
    return " ".join(plain(claim.strip().lstrip(":, ")).split())


def _parts(text: str, start: int, end: int, marks: list[_Mark], claim: str) -> dict[str, str]:
    """The last label answers for the rest of the sentence, so that no word goes unchecked."""
    parts: dict[str, str] = {}
    for index, mark in enumerate(marks):
        first = marks[index - 1].end if index else start
        last = end if mark is marks[-1] else mark.end
        part = _JOINT.sub("", _claim(text, first, last, [mark])) if len(marks) > 1 else claim
        for label in mark.labels:
            parts[label] = claim if label in parts or len(part.split()) < 2 else part
    return parts

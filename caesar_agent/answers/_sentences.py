"""Splits an answer or a report into sentences, and finds the sources that each one cites."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from caesar_agent._text.sentences import sentence_spans
from caesar_agent.answers.markdown import (
    SOURCES_TITLE,
    Block,
    LabelOf,
    Mark,
    Markdown,
    MarkReader,
    Unit,
    inherited_labels,
)
from caesar_agent.drift import plain

_STOP = re.compile(r"""[.!?。！？]["'”’)*_]*""")
_STOP_BEFORE = re.compile(rf"{_STOP.pattern}\s*\Z")
_GOES_ON = re.compile(r"\s*[a-z,;]")
_LINE_END = re.compile(r"[ \t]*\r?\n")
_QUOTE_MARKS = re.compile(r"(?<=\n)[ \t>]+")
_GAP = "\0"  # Stands for a mark while the words around it are tidied.
_LINK = "\1"  # The same for a link whose words are part of the sentence.
_ATTRIBUTED = re.compile(
    r"(?:[,;]| [–—-])? ?[*_]{0,3}\b(?:according to|as per|per|see(?: also)?|sources?[*_]*:)[*_]*"
    r"(?: the| source)? *\0(?:[*_]+|,)?| [–—-] *\0(?=\W*\Z)",
    re.IGNORECASE,
)
_INVITATION = r"\W*(?:(?:for|to) [^\0]{1,80}, )?(?:please |you can )?"
_LOOK = r"(?:see|visit|click|read|consult|refer to|check(?: out)?)(?: also)?"
_POINTER = re.compile(
    rf"{_INVITATION}(?:{_LOOK}(?: the| our| this)?"
    r"|(?:(?:read|learn|find(?: out)?) more|(?:more|full|further) (?:details|info\w*))[^\0]{0,60}"
    rf"|{_LOOK} (?:the|our|this) [^\0\d]{{1,60}}(?=:|{_LINK})"
    rf"):? *[\0{_LINK}](?:\D*| (?:for|to) .*)",
    re.IGNORECASE,
)
_SOURCE_LINE = re.compile(r"\W*([^:：]{2,20})[:：]")
_JOINT = re.compile(r"^[\s,;:|]*(?:(?:and|but|while|whereas)\b)?\s*")


class Sentence(NamedTuple):
    """A sentence, list item, table row or line of code. `text[start:end]` has its marks too."""

    start: int
    end: int
    claim: str
    """It as plain text, with no marks. Empty if it only names sources, or points to them."""
    labels: dict[str, str]
    """Each label, and the part that it vouches for: less than `claim` in "A [S1], but B [S2]"."""
    line: int = 1
    inherited: bool = False
    """Its labels stand elsewhere: at its paragraph's end, on its lead-in, or after "Source:"."""
    is_code: bool = False
    lists_sources: bool = False
    """It is a line such as "Source: [S1]", or the title or an entry of a list of references."""
    quotes: tuple[tuple[str, str, str], ...] = ()
    """A label, a claim and the page's exact words, for each citation that the provider made."""


def sentences(
    text: str, *, prefix: str | None = "S", label_of: LabelOf | None = None
) -> list[Sentence]:
    """Every sentence of the Markdown `text`, in order.

    Args:
        text: An answer or a report.
        prefix: What a label starts with. With "", labels are `[1]`, `[2]`, …; with None there
            are none.
        label_of: Gives the label of the source that has this URL, or None. With it, links,
            footnotes and numbered references count as labels. It is also asked about a label in
            round brackets, such as "S3", which counts only if it is known.
    """
    markdown = Markdown(text)
    reader = MarkReader(markdown, prefix, label_of)
    found: list[Sentence] = []
    units: list[Unit] = []
    for block in markdown.blocks:
        marks = [] if block.kind == "code" else reader.marks(block)
        is_entry = reader.is_entry(block)
        for sentence, cites in _sentences_of(markdown, block, marks, is_entry=is_entry):
            if found and _only_labels(sentence, markdown, marks, block, units[-1]):
                last, claim = found[-1], found[-1].claim
                labels = dict.fromkeys(sentence.labels, claim) | last.labels
                found[-1] = last._replace(end=sentence.end, labels=labels)
                units[-1] = units[-1]._replace(labels=list(labels), cites=True)
                continue
            found.append(sentence)
            units.append(Unit(block, sentence.claim, list(sentence.labels), cites, is_entry))
    for index, inherited in inherited_labels(units).items():
        labels = dict.fromkeys(inherited, found[index].claim)
        found[index] = found[index]._replace(labels=labels, inherited=True)
    return found


def labelled_sentences(
    text: str, *, prefix: str | None = "S", label_of: LabelOf | None = None
) -> list[Sentence]:
    """The `sentences` of `text` that have a label."""
    return [each for each in sentences(text, prefix=prefix, label_of=label_of) if each.labels]


def marks(text: str, *, prefix: str | None = "S", label_of: LabelOf | None = None) -> list[Mark]:
    """The marks that cite a source, with offsets into `text`. The options are `sentences`'s."""
    markdown = Markdown(text)
    reader = MarkReader(markdown, prefix, label_of)
    prose = (block for block in markdown.blocks if block.kind != "code")
    return [m.moved(block.start) for block in prose for m in reader.marks(block) if m.labels]


def without_labels(text: str, label_of: LabelOf | None = None) -> str:
    """A claim as it should be stored, though the model put its label in it."""
    return _without(text, 0, len(text), marks(text, label_of=label_of)).strip()


def _sentences_of(
    markdown: Markdown, block: Block, marks: list[Mark], *, is_entry: bool
) -> Iterator[tuple[Sentence, bool]]:
    """Each sentence of the block, and whether it has a mark that is there only to cite."""
    text = markdown.text[block.start : block.end]
    if block.kind == "code":
        line = markdown.line(block.start)
        yield Sentence(block.start, block.end, text.strip(), {}, line, is_code=True), False
        return
    text = _QUOTE_MARKS.sub(lambda found: " " * len(found[0]), text)
    is_whole = is_entry or block.kind != "text"
    starts = [mark.start for mark in marks]
    for start, end in [(0, len(text.rstrip()))] if is_whole else _spans(text, marks):
        own = marks[bisect_left(starts, start) : bisect_left(starts, end)]
        claim = _claim(text, start, end, own)
        is_listing = is_entry or _names_sources(text, start, end, own, claim)
        if is_listing or not _claims_something(text, start, end, own, claim):
            claim = ""
        labels = _parts(text, start, end, own, claim)
        first = block.start + start
        line = markdown.line(first)
        sentence = Sentence(first, block.start + end, claim, labels, line, lists_sources=is_listing)
        yield sentence, any(mark.labels or not mark.words for mark in own)


def _only_labels(
    sentence: Sentence, markdown: Markdown, marks: list[Mark], block: Block, before: Unit
) -> bool:
    """Whether these are labels alone on the next line, which belong to the sentence above."""
    if (
        not (marks and before.claim and sentence.labels)
        or block.paragraph != before.block.paragraph
    ):
        return False
    rest = markdown.text[block.start + marks[0].end : block.end]
    return marks[0].start == 0 and not marks[0].words and not rest.strip(" .") and not block.within


def _spans(text: str, marks: list[Mark]) -> list[tuple[int, int]]:
    """Where each sentence of a block lies. A mark belongs to the sentence it is in, or follows."""
    letters = list(text)
    for mark in marks:
        letters[mark.start : mark.end] = ("X" if mark.words else " ") * (mark.end - mark.start)
        if mark.words and _STOP_BEFORE.search(text[slice(*mark.words)][-3:]):
            letters[mark.end - 2 : mark.end] = "x."
    bare = "".join(letters)
    spans: list[tuple[int, int]] = []
    for start, end in pairwise(_edges(text, bare, marks)):
        found = sentence_spans(bare[start:end])
        starts = [start, *(start + first for first, _ in found[1:])]
        for first, last in pairwise([*starts, end]):
            piece = text[first:last]
            first, last = last - len(piece.lstrip()), first + len(piece.rstrip())
            if first >= last:
                continue
            if spans and not bare[first:last].strip(" .\r\n"):
                first = spans.pop()[0]
            spans.append((first, last))
    return spans


def _edges(text: str, bare: str, marks: list[Mark]) -> list[int]:
    """Where a mark meets a full stop or a line's end, a sentence ends, even after "U.S."."""
    edges = {0, len(text)}
    for mark in marks:
        if mark.words or mark.start == 0:
            continue
        before = text[max(0, mark.start - 20) : mark.start]
        if stop := _STOP.match(text, mark.end):
            if not text[stop.end() : stop.end() + 1].isdigit():
                edges.add(stop.end())
        elif not _GOES_ON.match(bare, mark.end) and (
            _STOP_BEFORE.search(before) or _LINE_END.match(text, mark.end)
        ):
            edges.add(mark.end)
    return sorted(edges)


def _with_gaps(text: str, start: int, end: int, marks: list[Mark], words: str = "") -> str:
    """The text with a gap for each mark. A link leaves its own words, or else `words`."""
    pieces = []
    for mark in marks:
        pieces += [
            text[start : mark.start],
            (words or text[slice(*mark.words)]) if mark.words else _GAP,
        ]
        start = mark.end
    return "".join([*pieces, text[start:end]])


def _without(text: str, start: int, end: int, marks: list[Mark]) -> str:
    """`text[start:end]` without its marks, or the words that bring them in: "according to"."""
    *parts, last = _ATTRIBUTED.sub(_GAP, _with_gaps(text, start, end, marks)).split(_GAP)
    return "".join([*(part.rstrip() for part in parts), last])


def _claim(text: str, start: int, end: int, marks: list[Mark]) -> str:
    claim = _without(text, start, end, marks).replace(" ()", "").strip()
    if claim.startswith("|") or claim.endswith("|"):
        claim = ", ".join(filter(None, map(str.strip, re.split(r"(?<!\\)\|", claim))))
    claim = claim.lstrip(":, ").removesuffix("\\")
    if claim.count("**") == 1:  # Bold text that runs over several sentences.
        claim = claim.removeprefix("**").removesuffix("**")
    return " ".join(plain(claim).split())


def _names_sources(text: str, start: int, end: int, marks: list[Mark], claim: str) -> bool:
    title = _SOURCE_LINE.match(text, start, end) if marks else None
    return bool(SOURCES_TITLE.fullmatch(claim) or (title and SOURCES_TITLE.fullmatch(title[1])))


def _claims_something(text: str, start: int, end: int, marks: list[Mark], claim: str) -> bool:
    """Not so "See [the guide](…) for more", a badge, or a link by itself."""
    if not re.search(r"\w", re.sub(r"\b\w+://\S+", "", claim)):
        return False
    if not marks:
        return True
    rest = " ".join(_with_gaps(text, start, end, marks, words=_LINK).split())
    if _POINTER.fullmatch(rest):
        return False
    return bool(re.search(r"\w", rest)) or (claim[-1] in ".!。" and " " in claim)


def _parts(text: str, start: int, end: int, marks: list[Mark], claim: str) -> dict[str, str]:
    """The last label answers for the rest of the sentence, so that no word goes unchecked."""
    citing = [index for index, mark in enumerate(marks) if mark.labels]
    parts: dict[str, str] = {}
    for before, index in pairwise([-1, *citing]):
        part = claim
        if claim and len(citing) > 1:
            first = marks[before].end if before >= 0 else start
            is_last = index == citing[-1]
            within = marks[before + 1 : None if is_last else index + 1]
            part = _JOINT.sub("", _claim(text, first, end if is_last else marks[index].end, within))
        for label in marks[index].labels:
            parts[label] = claim if label in parts or len(part.split()) < 2 else part
    return parts

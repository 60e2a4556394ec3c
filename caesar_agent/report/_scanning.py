"""Finds citations' footnotes in Markdown, damaged ones too, and leaves examples in code alone."""

import os
import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from textwrap import dedent

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._text.markdown_blocks import BlockParser
from caesar_agent.audit import Section, markdown_sections, read_bytes, text_of
from caesar_agent.report._footnotes import Footnote

_BLOCKS = BlockParser(max_nesting=100)
_BLOCKS.disable("reference")  # Or a footnote could be taken for a link's target.
_DEEPEST_INDENT = 10

# Looser than a real id, so that one with a typo is reported rather than overlooked.
_ID = r"(?i:c(?=[0-9a-z]{0,8}[0-9a-f]{7})(?=[a-z]{0,16}[0-9])[0-9a-z]{12,18}|c[a-f]{15})"
_IS_ID = re.compile(_ID)
_LABEL = re.compile(rf"^[ \t]*\[\^([^\]\s]+)\]:|\[\^({_ID})\]:(?=[^\n]*caesar:)", re.MULTILINE)
_MARKER = re.compile(rf"\[\^({_ID})\]")
_SIGNATURE = re.compile(rf"\(caesar:\s*([^\s()]*)\)|\bcaesar:({_ID})\b")
_NOT_PROSE = re.compile(
    r"\\[\\`\[<]"
    r"|(?<!`)(`++)(?:(?!\n[ \t]*\[\^).)*?(?<!`)\1(?!`)"
    r"|<!--.*?-->"
    r"|<(pre|code|script|style)\b.*?</\2>",
    re.DOTALL,
)


class _Passage:
    """The text of one block, which starts on `line` of its section."""

    def __init__(self, place: str, line: int, text: str, damage: str | None = None) -> None:
        self.text = text
        self.damage = damage
        # Code and comments are blanked out rather than cut, so that offsets hold for both.
        self.prose = _NOT_PROSE.sub(lambda found: "\0" * len(found[0]), text)
        self._place, self._line = place, line
        self._breaks = [each.start() for each in re.finditer("\n", text)]

    def location(self, offset: int) -> str:
        return f"{self._place}{self._line + bisect_left(self._breaks, offset)}"


def find_footnotes(path: str | os.PathLike[str]) -> list[Footnote]:
    """The citations' footnotes in a Markdown file or a notebook, in the order of reading.

    Raises `InvalidArgumentError` for a file that cannot be read.
    """
    name = os.fspath(path)
    if (text := text_of(read_bytes(name))) is None:
        raise InvalidArgumentError(
            f"{name} is not text. Check the Markdown file or the notebook that it was made from."
        )
    return _scan(markdown_sections(name, text))


def _scan(sections: Iterable[Section]) -> list[Footnote]:
    """The footnotes of one document, and then its markers that have no footnote."""
    passages = [passage for section in sections for passage in _passages(*section)]
    footnotes = [footnote for passage in passages for footnote in _footnotes(passage)]
    known = {each.id for each in footnotes}
    known |= {_found(label) for each in passages for label in _LABEL.finditer(each.prose)}
    for passage in passages:
        for marker in _MARKER.finditer(passage.prose):
            if marker[1] not in known:
                known.add(marker[1])
                location = passage.location(marker.start())
                footnotes.append(Footnote(marker[1], location, damage="the footnote is missing"))
    return footnotes


def _passages(place: str, markdown: str, first_line: int = 1, depth: int = 0) -> Iterator[_Passage]:
    if not _may_cite(markdown):  # A cell's output can be a log of millions of lines.
        return
    for token in _BLOCKS.tokens(markdown, {}):
        text = token.content
        if token.lines is None or not _may_cite(text):
            continue
        line = first_line + token.lines[0]
        if token.type == "code_block" and depth < _DEEPEST_INDENT:
            # Indenting is too easily done by accident, and MkDocs indents its notes.
            yield from _passages(place, dedent(text), line, depth + 1)
        elif token.type != "fence":
            yield _Passage(place, line, text)
        elif _is_left_open(text, *token.lines):
            damage = f"the code fence on line {line} is never closed, and swallows the footnote"
            yield _Passage(place, line + 1, text, damage)


def _may_cite(text: str) -> bool:
    return "[^" in text or "caesar:" in text


def _is_left_open(code: str, start: int, end: int) -> bool:
    """Whether a fence's lines leave no room for a closing one."""
    lines = code.removesuffix("\n").count("\n") + 1
    return end - start < lines + 2


def _footnotes(passage: _Passage) -> Iterator[Footnote]:
    labels = list(_LABEL.finditer(passage.prose))
    edges = [*(label.start() for label in labels), len(passage.text)]
    for signature in _SIGNATURE.finditer(passage.prose, 0, edges[0]):
        if _IS_ID.fullmatch(id_ := _found(signature)):
            location = passage.location(signature.start())
            yield Footnote(id_, location, damage="the footnote has lost its label")
    for label, end in zip(labels, edges[1:], strict=True):
        if footnote := _footnote(passage, label, end):
            yield footnote


def _footnote(passage: _Passage, label: re.Match[str], end: int) -> Footnote | None:
    """The footnote from `label` to `end`, unless it is one of the author's own."""
    name = _found(label)
    labelled = name if _IS_ID.fullmatch(name) else None
    signatures = [_found(each) for each in _SIGNATURE.finditer(passage.prose, label.end(), end)]
    if not (labelled or signatures):
        return None
    id_ = (signatures[-1] if signatures else None) or name
    damage = passage.damage
    if labelled not in (None, id_):
        damage = f"the footnote's label is another id, {labelled}"
    return Footnote(id_, passage.location(label.start()), passage.text[label.end() : end], damage)


def _found(match: re.Match[str]) -> str:
    """The text of whichever alternative matched."""
    return match[1] or match[2] or ""

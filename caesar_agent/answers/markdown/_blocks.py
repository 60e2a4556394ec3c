"""Finds where each paragraph, heading, table row and line of code lies in a Markdown text."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias

from caesar_agent._text.markdown_blocks import BlockParser

Kind: TypeAlias = Literal["text", "heading", "header_row", "row", "code"]

_PARSER = BlockParser(max_nesting=40)
_PARSER.enable("table")
# Models indent prose freely, and a link's definition must stay in the text to be found there.
_PARSER.disable(["code", "html_block", "lheading", "reference"])

_LINE_END = re.compile(r"\r\n?|\n")
_BULLET = re.compile(r"^([ \t]*)[•◦▪·–](?= )", re.MULTILINE)
_OPENING = re.compile(r"(?:(?:[-*+]|\d{1,4}[.)]|#{1,6})[ \t]+|[\s>])*+(?:\[[ xX]\] )?")
_QUOTE_MARKS = re.compile(r"[ \t>]*")
_FENCE = re.compile(r"[\s>]*(?:[-*+] +|\d+[.)] +)?(?:```|~~~)")
# Code that is only a label, as in `[S1]`, is left for the label to be found.
_CODE_OR_COMMENT = re.compile(
    r"`\[S\d+\]`(?P<label>)|(?<!`)(`{1,3})(?!`)[^\n]+?(?<!`)\2(?!`)|<!--(?s:.{0,2000}?)-->"
)
# A line break in a paragraph is only wrapping, unless one of these stands beside it.
_ENDS_BLOCK = re.compile(r"(?::[*_]{0,2}|[|\\]|  |://\S+) ?\Z")
_STARTS_BLOCK = re.compile(
    r"\||\d{1,4}[.)] |[-*+] |\*\*[^*\n]+(?::\*\*|\*\*:)|[*_(]*(?i:sources?|references?)[*_]*:"
    r"|\[[^\]\n]{1,80}\]:|\[\^?\w{1,9}\](?:\s*\Z| (?![a-z]+\b(?!://)))|[⁰¹²³⁴-⁹]+ "
)


class Block(NamedTuple):
    """Text that no sentence runs out of. `start` lies after any bullet, number or `#`."""

    kind: Kind
    start: int
    end: int
    paragraph: int
    """The same for the parts of one paragraph, such as the lines of "Price:⏎40 euros"."""
    within: tuple[int, ...] = ()
    """An id for each list and table around the block, the outermost first."""
    number: str = ""
    """The "3" of an item in a numbered list."""


class Markdown:
    """A text and its blocks. Every offset is one into `text`."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._source = _BULLET.sub(r"\1-", text)
        ends = list(_LINE_END.finditer(text))
        self._starts = [0, *(each.end() for each in ends)]
        self._ends = [*(each.start() for each in ends), len(text)]
        self.blocks = [each for each in self._blocks() if text[each.start : each.end].strip()]

    def line(self, offset: int) -> int:
        """The number of the line at `offset`, from 1."""
        return bisect_right(self._starts, offset)

    def is_indented(self, block: Block) -> bool:
        before = self.text[self._starts[self.line(block.start) - 1] : block.start]
        return before.isspace() and before != " "

    def prose(self, block: Block) -> str:
        """The block's text, with code as `xxx` and comments as spaces, to the same length."""
        return _CODE_OR_COMMENT.sub(_masked, self.text[block.start : block.end])

    def _blocks(self) -> Iterator[Block]:
        within: list[int] = []
        kind: Kind = "text"
        done = 0
        for index, token in enumerate(_PARSER.tokens(self._source, {})):
            if token.tag in ("ul", "ol", "table"):
                within = [*within, index] if token.nesting > 0 else within[:-1]
            elif token.nesting > 0:
                kind = _KINDS.get(token.type, kind)
            elif token.lines and token.lines[0] >= done:
                first, last = token.lines
                yield from self._skipped(done, first)
                found = "code" if token.type == "fence" else kind
                yield from self._parts(found, first, last, tuple(within))
                done = last
        yield from self._skipped(done, len(self._starts))

    def _skipped(self, first: int, last: int) -> Iterator[Block]:
        """Lines that the parser gave no text for, as it does when they are nested too deeply."""
        for line in range(first, last):
            if re.search(r"\w", self._text_of(line)):
                yield from self._parts("text", line, line + 1, ())

    def _parts(self, kind: Kind, first: int, last: int, within: tuple[int, ...]) -> Iterator[Block]:
        lines = range(first, min(last, len(self._starts)))
        if kind == "code":
            for line in lines:
                if not _FENCE.match(self._text_of(line)):
                    yield Block(kind, self._starts[line], self._ends[line], first, within)
            return
        tops = [line for line in lines if line == first or self._starts_block(line)]
        for top, bottom in zip(tops, [*tops[1:], lines.stop], strict=True):
            opening = _OPENING.match(self._source, self._starts[top], self._ends[top])
            assert opening is not None
            start, end = opening.end(), self._ends[bottom - 1]
            is_row = kind == "text" and self.text.startswith("|", start)
            number = "".join(re.findall(r"\d+", opening[0])[-1:])
            yield Block("row" if is_row else kind, start, end, first, within, number)

    def _starts_block(self, line: int) -> bool:
        text = _QUOTE_MARKS.sub("", self._text_of(line), count=1)
        if _STARTS_BLOCK.match(text):
            return True
        before = self._text_of(line - 1)[-300:]
        return not text[:1].islower() and bool(_ENDS_BLOCK.search(before))

    def _text_of(self, line: int) -> str:
        return self._source[self._starts[line] : self._ends[line]]


_KINDS: dict[str, Kind] = {
    "paragraph_open": "text",
    "heading_open": "heading",
    "th_open": "header_row",
    "td_open": "row",
}


def _masked(found: re.Match[str]) -> str:
    if found["label"] is not None:
        return found[0]
    return ("x" if found[0].startswith("`") else " ") * len(found[0])

"""Reads Markdown into a flat list of blocks, each of which knows what it stands under."""

import re
from dataclasses import dataclass
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.token import Token
from markdown_it.utils import EnvType

from caesar_agent.drift._blocks import Block, Kind
from caesar_agent.drift._inline import render, strike

_DEEPEST = 60
_BOLD_LINE = re.compile(r"(\*\*|__)[^*_\n]{1,80}(?<![.!。])\1:?")
_DEFINITION = re.compile(r"^: +", re.MULTILINE)
_FOOTNOTE = re.compile(r"^( {0,3})\[(\^[\w-]+)\]:", re.MULTILINE)
_FRONT_MATTER = re.compile(r"\A---\r?\n([\w-]+:.*\n(?:[\w \t#-].*\n){0,200}?)---(?=\r?$)", re.M)
_HIDDEN_HTML = re.compile(r"<!--.*?(?:-->|\Z)|<(script|style)\b.*?(?:</\1>|\Z)", re.S | re.I)
_HTML_BLOCK_TAG = re.compile(
    r"<(/?(?:h[1-6]|p|div|[uod]l|li|d[td]|table|t(?:head|body|foot|r)|caption|blockquote|pre"
    r"|section|article|aside|header|footer|main|nav|details|summary|figure|figcaption|center))"
    r"(?:\s[^<>]*)?>",
    re.IGNORECASE,
)
_LONE_STRIKE_TAG = re.compile(r"<(/?)(?:del|s|strike)(?:\s[^<>]*)?>", re.IGNORECASE)
_HTML_CELL_BORDER = re.compile(r"</t[dh]>\s*<t[dh]\b[^<>]*>", re.IGNORECASE)
_HTML_CELL_TAG = re.compile(r"</?t[dh]\b[^<>]*>", re.IGNORECASE)


def _flatten(state: StateBlock, line: int, _end: int, _silent: bool) -> bool:
    """Read very deep lines as paragraphs. At its own limit the parser drops the rest unread."""
    if state.level < _DEEPEST:
        return False
    token = state.push("inline", "", 0)
    token.content = state.src[state.bMarks[line] : state.eMarks[line]].lstrip(" \t>-*+")
    token.map = [line, line + 1]
    state.line = line + 1
    return True


_PARSER = MarkdownIt("commonmark", {"maxNesting": _DEEPEST + 10}).enable("table")
_PARSER.disable(["inline", "text_join"])
_PARSER.block.ruler.before("table", "flatten", _flatten)


def parse(markdown: str) -> list[Block]:
    """The blocks of `markdown` that have text, in reading order."""
    env: EnvType = {}
    # Left alone, a footnote would be read as a link's definition, and vanish.
    source = _FOOTNOTE.sub(r"\1\\[\2]:", markdown) if "[^" in markdown else markdown
    source = _FRONT_MATTER.sub(_as_list, source.removeprefix("\ufeff"))
    stream = _PARSER.parse(source, env)
    reader = _Reader(env)
    for token in stream:
        reader.read(token)
    return reader.blocks


def _as_list(front_matter: re.Match[str]) -> str:
    """Left alone, front matter would be read as a heading. Its lines stay where they were."""
    fields = "".join(f"- {line}\n" for line in front_matter[1].splitlines())
    return f"\n{fields}***"


@dataclass
class _Item:
    """An open list item, and its first block once that is read."""

    first: Block | None = None


class _Reader:
    """Follows the parser's opening and closing tokens, and collects the blocks between them."""

    def __init__(self, env: EnvType) -> None:
        self.blocks: list[Block] = []
        self._env = env
        self._lines = (0, 0)
        self._headings: tuple[Block, ...] = ()
        self._heading_level = 0
        self._caption: Block | None = None
        self._items: list[_Item] = []
        self._openers: list[int] = []
        self._quotes = 0
        self._struck = False
        self._cells: list[str] | None = None
        self._header: Block | None = None

    def read(self, token: Token) -> None:
        if token.map:
            self._lines = (token.map[0], token.map[1])
        match token.type:
            case "inline":
                self._read_inline(token.content)
            case "heading_open":
                self._heading_level = int(token.tag[1])
            case "tr_open":
                self._cells = []
            case "tr_close":
                self._add_row(self._cells or [])
            case "fence":
                self._add_code(token.content)
            case "code_block":
                self._add_indented(token.content)
            case "html_block":
                self._add_html(token.content)
            case _:
                self._nest(token)

    def _nest(self, token: Token) -> None:
        if token.tag == "li":
            self._items = [*self._items, _Item()] if token.nesting > 0 else self._items[:-1]
        elif token.tag in ("ul", "ol", "table", "blockquote"):
            opened = [*self._openers, len(self.blocks)]
            self._openers = opened if token.nesting > 0 else self._openers[:-1]
            self._quotes += token.nesting * (token.tag == "blockquote")
            self._header = None

    def _read_inline(self, source: str) -> None:
        if self._cells is not None:
            self._cells.append(render(source, self._env))
        elif self._heading_level:
            self._add_heading(source, self._heading_level)
            self._heading_level = 0
        else:
            self._add_paragraph(source)

    def _add_heading(self, source: str, level: int) -> None:
        text = render(source, self._env)
        if self._openers:  # The title of a box or an item does not end the section around it.
            self._add(Kind.PARAGRAPH, text)
            return
        self._headings = tuple(above for above in self._headings if above.level < level)
        self._caption = None
        if block := self._add(Kind.HEADING, text, level=level):
            self._headings += (block,)

    def _add_paragraph(self, source: str) -> None:
        is_caption = not self._openers and _BOLD_LINE.fullmatch(source)
        if is_caption:
            self._caption = None
        term, *definitions = _DEFINITION.split(source)
        starts_item = self._items and self._items[-1].first is None
        block = self._add(Kind.ITEM if starts_item else Kind.PARAGRAPH, render(term, self._env))
        if is_caption:
            self._caption = block
        if definitions and not block and self.blocks:
            block = self.blocks[-1].parent or self.blocks[-1]
        for definition in definitions:
            self._add(Kind.PARAGRAPH, render(definition, self._env), parent=block)

    def _add_row(self, cells: list[str]) -> None:
        text = " | ".join(cells) if any(cells) else ""
        row = self._add(Kind.ROW, text, cells=tuple(cells), header=self._header)
        self._header = self._header or row
        self._cells = None

    def _add_code(self, code: str) -> None:
        opener, fence = len(self.blocks), self._lines[0]
        outer: list[tuple[int, Block]] = []
        for number, line in enumerate(code.split("\n"), fence + 1):
            if not line.strip():
                continue
            # A `[section]` stands over the lines that follow it, as if they were indented.
            indent = -1 if line[0] + line[-1] == "[]" else len(line) - len(line.lstrip())
            while outer and outer[-1][0] >= indent:
                outer.pop()
            self._lines = (number, number + 1)
            under = {"parent": outer[-1][1]} if outer else {}
            if block := self._add(Kind.CODE, line, opener=opener, **under):
                outer.append((indent, block))

    def _add_indented(self, text: str) -> None:
        """Indented text is as often prose as code, so its line breaks are not trusted."""
        opener, line = len(self.blocks), self._lines[0]
        for paragraph in text.split("\n\n"):
            self._lines = (line, line + paragraph.count("\n") + 1)
            self._add(Kind.INDENTED, paragraph, opener=opener)
            line = self._lines[1] + 1

    def _add_html(self, html: str) -> None:
        parts = ["", *_HTML_BLOCK_TAG.split(_HIDDEN_HTML.sub("", html))]
        opener = len(self.blocks)
        for tag, source in zip(map(str.lower, parts[::2]), parts[1::2], strict=True):
            if tag in ("table", "ul", "ol"):
                opener, self._header = len(self.blocks), None
            if edge := _LONE_STRIKE_TAG.fullmatch(source.strip()):
                self._struck = not edge[1]
            elif tag == "tr":
                cells = [_HTML_CELL_TAG.sub("", cell) for cell in _HTML_CELL_BORDER.split(source)]
                self._add_row([render(cell, self._env) for cell in cells])
            elif tag == "li":
                self._add(Kind.ITEM, render(source, self._env), opener=opener)
            elif tag[:1] == "h" and tag[1:].isdigit():
                self._add_heading(source, int(tag[1]))
            else:
                self._add_paragraph(_HTML_CELL_TAG.sub(" ", source))

    def _add(self, kind: Kind, text: str, **details: Any) -> Block | None:
        if not (text := " ".join(text.split())):
            return None
        index = len(self.blocks)
        place: dict[str, Any] = {
            "headings": self._headings,
            "parent": next((item.first for item in reversed(self._items) if item.first), None),
            "opener": self._openers[-1] if self._openers else index,
            "caption": self._caption,
            "quoted": self._quotes > 0,
        }
        block = Block(
            kind, strike(text) if self._struck else text, index, self._lines, **place | details
        )
        self.blocks.append(block)
        if self._items and self._items[-1].first is None:
            self._items[-1].first = block
        return block

"""Reads Markdown into a flat list of blocks, each of which knows what it stands under."""

import re
from dataclasses import dataclass, field
from typing import Any

from markdown_it.utils import EnvType

from caesar_agent._text.folding import fold
from caesar_agent._text.markdown_blocks import Token
from caesar_agent.drift.document._block_rules import block_tokens
from caesar_agent.drift.document._blocks import Block, Kind
from caesar_agent.drift.document._inline import one_line, render, strike
from caesar_agent.drift.document._lines import LIST_MARKER, lines_of

_BOLD_LINE = re.compile(r"(\*\*|__)[^*_\n]{1,80}(?<![.!。])\1:?")
_FIGURE = re.compile(r"[\d✓✔✗✘]")
_DEFINITION = re.compile(r"^: +", re.MULTILINE)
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


@dataclass
class Memo:
    """Work done on one version of a page, most of which the next version would repeat."""

    links: object = None
    texts: dict[str, str] = field(default_factory=dict)
    keys: dict[str, str] = field(default_factory=dict)


def parse(markdown: str, earlier: Memo) -> tuple[list[Block], Memo]:
    """The blocks of `markdown` that have text, in reading order, and the work done for them."""
    env: EnvType = {}
    stream = block_tokens(markdown, env)
    links = set(env.get("references", ()))
    if links != earlier.links:  # They decide whether `[this]` is a link.
        earlier = Memo(keys=earlier.keys)
    memo = Memo(links)
    reader = _Reader(env, earlier, memo)
    for token in stream:
        reader.read(token)
    trailing = reader.blocks[reader.last_rule :] if reader.last_rule else []
    if all(block.quoted for block in trailing):
        for block in trailing:
            block.is_trailing = True
    return reader.blocks, memo


def _names_columns(first: Block, others: list[Block]) -> bool:
    """A row with a figure is data. So is a name and a value, unless figures stand below it."""
    if _FIGURE.search(first.text) or first.cells[0].endswith(":"):
        return False
    return len(first.cells) > 2 or all(_FIGURE.search(row.cells[-1]) for row in others)


@dataclass
class _Item:
    """An open list item, and its first block once that is read."""

    first: Block | None = None


class _Reader:
    """Follows the parser's opening and closing tokens, and collects the blocks between them."""

    def __init__(self, env: EnvType, earlier: Memo, memo: Memo) -> None:
        self.blocks: list[Block] = []
        self.last_rule = 0
        self._env, self._earlier, self._memo = env, earlier, memo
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
        self._rows: list[Block | None] = []

    def read(self, token: Token) -> None:
        self._lines = token.lines or self._lines
        match token.type:
            case "inline":
                self._read_inline(token.content)
            case "heading_open":
                self._heading_level = int(token.tag[1])
            case "tr_open":
                self._cells = []
            case "tr_close":
                self._add_row(self._cells or [])
            case "hr" if not self._openers:
                self.last_rule = len(self.blocks)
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
            self._end_table()

    def _read_inline(self, source: str) -> None:
        if self._cells is not None:
            self._cells.append(self._render(source))
        elif self._heading_level:
            self._add_heading(source, self._heading_level)
            self._heading_level = 0
        else:
            self._add_paragraph(source)

    def _add_heading(self, source: str, level: int) -> None:
        text = self._render(source)
        if self._openers:  # The title of a box or an item does not end the section around it.
            self._add(Kind.PARAGRAPH, text, source=source)
            return
        self._headings = tuple(above for above in self._headings if above.level < level)
        self._caption = None
        if block := self._add(Kind.HEADING, text, level=level, source=source):
            self._headings += (block,)

    def _add_paragraph(self, source: str) -> None:
        is_caption = not self._openers and _BOLD_LINE.fullmatch(source)
        if is_caption:
            self._caption = None
        term, *definitions = _DEFINITION.split(source) if ": " in source else [source]
        block = self._add_lines(term)
        if is_caption:
            self._caption = block
        if definitions and not block and self.blocks:
            block = self.blocks[-1].parent or self.blocks[-1]
        for definition in definitions:
            self._add(Kind.PARAGRAPH, self._render(definition), parent=block)

    def _add_lines(self, source: str) -> Block | None:
        """Add each line as a block. One that ends in a colon stands over those that follow it."""
        lines = lines_of(source, self._render_lines(source))
        whole, block = self._lines, None
        under: dict[str, Block] = {}
        for line in lines:
            if len(lines) > 1:
                self._lines = (whole[0] + line.first, min(whole[0] + line.last + 1, whole[1]))
            starts_item = self._items and self._items[-1].first is None
            introduces = line.text.endswith((":", "："))
            kind = Kind.ITEM if starts_item else Kind.PARAGRAPH
            block = self._add(kind, line.text, source=source, **under)
            if block and introduces and not (under and LIST_MARKER.match(line.text)):
                block.parent = under["parent"].parent if under else block.parent
                under = {"parent": block}
        self._lines = whole
        return block

    def _add_row(self, cells: list[str]) -> None:
        text = one_line(" | ".join(cells)) if any(cells) else ""
        row = self._add(Kind.ROW, text, cells=tuple(cells), header=self._header)
        self._header = self._header if self._rows else row
        self._rows.append(row)
        self._cells = None

    def _end_table(self) -> None:
        """Converters give a table with no `<th>` an empty header; its first row may be one."""
        rows = [row for row in self._rows if row]
        if not self._header and rows and _names_columns(rows[0], rows[1:]):
            for row in rows[1:]:
                row.header = rows[0]
        self._header, self._rows = None, []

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
            if block := self._add(Kind.CODE, one_line(line), opener=opener, **under):
                outer.append((indent, block))

    def _add_indented(self, text: str) -> None:
        """Indented text is as often prose as code, so its line breaks are not trusted."""
        opener, line = len(self.blocks), self._lines[0]
        for paragraph in text.split("\n\n"):
            self._lines = (line, line + paragraph.count("\n") + 1)
            self._add(Kind.INDENTED, one_line(paragraph), opener=opener)
            line = self._lines[1] + 1

    def _add_html(self, html: str) -> None:
        parts = ["", *_HTML_BLOCK_TAG.split(_HIDDEN_HTML.sub("", html))]
        opener = len(self.blocks)
        for tag, source in zip(map(str.lower, parts[::2]), parts[1::2], strict=True):
            if tag in ("table", "ul", "ol"):
                opener = len(self.blocks)
                self._end_table()
            if edge := _LONE_STRIKE_TAG.fullmatch(source.strip()):
                self._struck = not edge[1]
            elif tag == "tr":
                cells = [_HTML_CELL_TAG.sub("", cell) for cell in _HTML_CELL_BORDER.split(source)]
                self._add_row([self._render(cell) for cell in cells])
            elif tag == "li":
                self._add(Kind.ITEM, self._render(source), opener=opener)
            elif tag[:1] == "h" and tag[1:].isdigit():
                self._add_heading(source, int(tag[1]))
            else:
                self._add_paragraph(_HTML_CELL_TAG.sub(" ", source))

    def _render(self, source: str) -> str:
        return one_line(self._render_lines(source))

    def _render_lines(self, source: str) -> str:
        if source not in self._memo.texts:
            self._memo.texts[source] = self._earlier.texts.get(source) or render(source, self._env)
        return self._memo.texts[source]

    def _add(self, kind: Kind, text: str, **details: Any) -> Block | None:
        text = strike(text) if self._struck else text
        if text not in self._memo.keys:
            self._memo.keys[text] = self._earlier.keys.get(text) or fold(text)
        if not (key := self._memo.keys[text]):
            return None
        index = len(self.blocks)
        if self._items:
            firsts = (item.first for item in reversed(self._items))
            details.setdefault("parent", next(filter(None, firsts), None))
        details.setdefault("opener", self._openers[-1] if self._openers else index)
        block = Block(kind, text, key, index, self._lines, self._headings, **details)
        block.caption, block.quoted = self._caption, self._quotes > 0
        self.blocks.append(block)
        if self._items and self._items[-1].first is None:
            self._items[-1].first = block
        return block

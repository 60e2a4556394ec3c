"""Walks an HTML tree and writes its blocks as Markdown.

This is not left to a converter library because the digest hashes the result: the text must not
shift when a dependency is upgraded, and must keep what converters flatten (merged cells,
exponents, struck-out blocks, the bounds of a warning).

With an empty `Layout`, this writes what the first extractor wrote, and stored citations depend on
that. So a new behaviour goes behind a role in the layout.
"""

import re
from collections.abc import Callable, Iterable

from selectolax.lexbor import LexborNode

from caesar_agent.engine._errors import too_large
from caesar_agent.engine._limits import MAX_TEXT_CHARS
from caesar_agent.engine.extract import _inline
from caesar_agent.engine.extract._inline import Mark, Span
from caesar_agent.engine.extract.html import _shapes, _tables, _verbatim
from caesar_agent.engine.extract.html._boilerplate import is_notice
from caesar_agent.engine.extract.html._layout import Layout, Role

_STRUCK = Mark("struck")
_MARKS = {
    **dict.fromkeys(("b", "strong"), Mark("strong")),
    **dict.fromkeys(("i", "em"), Mark("emphasis")),
    **dict.fromkeys(("del", "s", "strike"), _STRUCK),
    "sup": Mark("sup"),
    "sub": Mark("sub"),
}
_PLAIN_BLOCKS = (
    *("address", "article", "body", "caption", "center", "dd", "details", "dialog", "dt"),
    *("fieldset", "figcaption", "figure", "footer", "form", "header", "hgroup", "hr", "legend"),
    *("li", "main", "nav", "summary", "tbody", "td", "tfoot", "th", "thead", "tr"),
)
_STRUCK_BY_STYLE = """
    [style*=line-through i], [class*=line-through], .strike, .strikethrough, .strikeout, .struck
"""
_LONGEST_URL = 2000
# Below this depth only the words are kept, which spares Python's stack.
_MAX_DEPTH = 120


def to_markdown(body: LexborNode, layout: Layout | None = None) -> str:
    """The article, and then, below a rule, whatever the layout calls furniture or hidden."""
    writer = _Writer(body, layout or Layout())
    blocks = writer.blocks_of(body)
    rest = writer.furniture + _shapes.hidden(writer.hidden, shown=[*blocks, *writer.furniture])
    rule = ["---"] if blocks and rest else []
    return "\n\n".join([*blocks, *rule, *rest]) + "\n"


class _Writer:
    """Gathers text into a run, and ends the run as a paragraph wherever a block begins."""

    def __init__(self, body: LexborNode, layout: Layout) -> None:
        self.furniture: list[str] = []
        self.hidden: list[str] = []
        self._layout = layout
        self._struck = {node.mem_id for node in body.css(_STRUCK_BY_STYLE)} | layout.struck
        self._badges: set[str] = set()
        self._blocks: list[str] = []
        self._run: list[Span] = []
        self._marks: tuple[Mark, ...] = ()
        self._form = "text"
        self._in_cell = False
        self._depth = 0
        self._written = 0

    def blocks_of(self, node: LexborNode) -> list[str]:
        """The blocks inside an element, for the caller to place."""
        return self._collect(node.iter(include_text=True))

    def _collect(self, nodes: Iterable[LexborNode]) -> list[str]:
        self._end_run()
        outer, self._blocks = self._blocks, []
        self._nodes(nodes)
        self._end_run()
        inner, self._blocks = self._blocks, outer
        return inner

    def _end_run(self) -> None:
        if self._run:
            for paragraph in _inline.paragraphs(self._run, in_cell=self._in_cell):
                self._add(paragraph)
            self._run = []

    def _add(self, block: str) -> None:
        """Merged cells and links around blocks are repeated, so text can outgrow its page."""
        self._written += len(block)
        if self._written > 2 * MAX_TEXT_CHARS:  # A cell counts again as part of its table.
            raise too_large("its text", MAX_TEXT_CHARS)
        self._blocks.append(block)

    def _write(self, text: str) -> None:
        """Add text with its white space collapsed, as a browser shows it."""
        words = " ".join(text.split())
        if words and text[-1].isspace():
            words += " "
        if text[:1].isspace() and self._run and self._run[-1].text[-1] not in " \n":
            words = " " + words
        if words:
            self._run.append(Span(words, self._marks, self._form))

    def _children(self, node: LexborNode) -> None:
        self._nodes(node.iter(include_text=True))

    def _nodes(self, nodes: Iterable[LexborNode]) -> None:
        outer = self._marks
        self._depth += 1
        for node in nodes:
            if node.is_text_node:
                self._write(node.text_content or "")
            elif self._depth > _MAX_DEPTH:
                self._write(node.text(separator=" "))
            else:
                if self._struck and node.mem_id in self._struck:
                    self._mark(_STRUCK)
                role = self._layout.roles.get(node.mem_id)
                if role is None or (self._in_cell and role is not Role.HIDDEN):
                    self._element(node)
                else:
                    self._depth += 1  # A role takes as much stack again.
                    _ROLE_HANDLERS[role](self, node)
                    self._depth -= 1
                self._marks = outer
        self._depth -= 1

    def _element(self, node: LexborNode) -> None:
        _HANDLERS.get(node.tag or "", _Writer._children)(self, node)

    def _without_role(self, node: LexborNode) -> list[str]:
        """The blocks that an element gives by its tag alone."""
        del self._layout.roles[node.mem_id]
        return self._collect([node])

    def _card(self, node: LexborNode) -> None:
        blocks = self._without_role(node)
        self._blocks += _shapes.card(blocks, self._badges)

    def _panel(self, node: LexborNode) -> None:
        label = self._layout.labels[node.mem_id]
        words = " ".join(self.blocks_of(label)) if label else ""
        blocks = self._without_role(node)
        self._blocks += _shapes.labelled(" ".join(words.split()), blocks)

    def _aside(self, node: LexborNode) -> None:
        blocks = self._without_role(node)
        self._blocks += _shapes.boxed(blocks)

    def _furniture(self, node: LexborNode) -> None:
        above = self._layout.roles[node.mem_id] is Role.MASTHEAD
        notices, rest = _shapes.split_notices(self._without_role(node), above_article=above)
        self._blocks += _shapes.boxed(notices)
        self.furniture += _shapes.boxed(rest)

    def _hidden(self, node: LexborNode) -> None:
        outer, self.furniture = self.furniture, []
        blocks = self._without_role(node)
        self.hidden += [*blocks, *self.furniture]
        self.furniture = outer

    def _grid(self, node: LexborNode) -> None:
        self._end_run()
        rows, header_rows = self._layout.grids[node.mem_id]
        if lines := _tables.lines(rows, header_rows, self._cell):
            self._add("\n".join(lines))

    def _badge(self, node: LexborNode) -> None:
        self._badges.add(_inline.escape(" ".join(node.text().split())))
        self._write(" ")
        self._element(node)
        self._write(" ")

    def _mark(self, mark: Mark) -> None:
        """Style what follows, to the end of the current element."""
        if mark not in self._marks:
            self._marks += (mark,)

    def _styled(self, node: LexborNode) -> None:
        mark = _MARKS[node.tag or ""]
        if self._form != "code" or mark.kind not in ("strong", "emphasis"):
            self._mark(mark)
        self._children(node)

    def _block(self, node: LexborNode) -> None:
        self._end_run()
        self._children(node)
        self._end_run()

    def _box(self, node: LexborNode) -> None:
        if not self._in_cell and is_notice(node):
            self._notice(node)
        else:
            self._block(node)

    def _notice(self, node: LexborNode) -> None:
        """Quote a note or a warning, so that its title does not head the text that follows."""
        blocks = self.blocks_of(node)
        titles = [block for block in blocks if _shapes.level(block)]
        if not blocks or titles not in ([], blocks[:1]) or blocks[0].startswith("# "):
            self._blocks += blocks  # A section with such a class name, not a box.
        elif len(blocks) == 1 and blocks[0].startswith("> "):
            self._blocks += blocks
        else:
            if titles:
                blocks[0] = _shapes.bold(blocks[0])
            self._blocks.append(_shapes.quoted(blocks))

    def _quote(self, node: LexborNode) -> None:
        if blocks := self.blocks_of(node):
            self._blocks += blocks if self._in_cell else [_shapes.quoted(blocks)]

    def _heading(self, node: LexborNode) -> None:
        if text := " ".join(" ".join(self.blocks_of(node)).split()):
            text = re.sub(r"^(\d+)\\", r"\1", text)  # In a heading, "1." starts no list.
            marker = "" if self._in_cell else "#" * int((node.tag or "")[1]) + " "
            self._blocks.append(marker + re.sub(r" (#+)$", r" \\\1", text))

    def _list(self, node: LexborNode) -> None:
        self._end_run()
        start = node.attrs.sget("start").strip()
        number = int(start[:8]) if start.isdecimal() else 1
        items: list[str] = []
        for child in node.iter(include_text=True):
            blocks = self._collect([child])
            if blocks and child.tag in ("ul", "ol") and items:  # Nested without its own <li>.
                items[-1] += "\n" + _shapes.item(" " * (items[-1].index(" ") + 1), blocks)
            elif blocks:
                items.append(_shapes.item(f"{number}. " if node.tag == "ol" else "- ", blocks))
                number += 1
        self._add_items(items)

    def _definitions(self, node: LexborNode) -> None:
        """Write each term as a list item that holds its definition."""
        self._end_run()
        entries: list[list[str]] = []
        defined = True
        for child in _definition_parts(node):
            blocks = self._collect([child])
            if not blocks:
                continue
            if child.tag == "dt" and not defined:
                entries[-1][-1] += "  \n" + "\n\n".join(blocks)
            elif child.tag == "dt" or not entries:
                entries.append(blocks)
            else:
                entries[-1] += blocks
            # Terms share the definition that follows, but a table of contents has only terms.
            defined = child.tag != "dt" or any(block.startswith("[") for block in blocks)
        self._add_items([_shapes.item("- ", entry) for entry in entries])

    def _add_items(self, items: list[str]) -> None:
        if items:
            loose = any("\n\n" in item for item in items)
            self._blocks.append(("\n\n" if loose else "\n").join(items))

    def _table(self, node: LexborNode) -> None:
        self._end_run()
        if _tables.is_layout(node):
            self._children(node)
            return
        self._nodes(child for child in node.iter() if child.tag == "caption")
        rows = _tables.rows_of(node)
        header_rows = 0 if node.mem_id in self._layout.headless else _tables.header_rows(rows)
        if lines := _tables.lines(rows, header_rows, self._cell):
            self._add("\n".join(lines))

    def _cell(self, cell: LexborNode) -> str:
        outer = self._in_cell, self._marks
        self._in_cell = True
        if self._struck and any(
            part.mem_id in self._struck for part in (cell, cell.parent or cell)
        ):
            self._mark(_STRUCK)
        lines = "\n".join(self.blocks_of(cell)).split("\n")
        self._in_cell, self._marks = outer
        return " <br> ".join(filter(None, map(str.strip, lines))) or _verbatim.icon_label(cell)

    def _preformatted(self, node: LexborNode) -> None:
        self._end_run()
        code = _verbatim.listing(node, self._struck, _MAX_DEPTH - self._depth)
        if self._in_cell or _STRUCK in self._marks:
            for line in code.split("\n"):
                self._run += [Span(line or " ", self._marks, "code"), Span("\n")]
            self._end_run()
        elif code:
            self._blocks.append(_verbatim.fenced(node, code))

    def _code(self, node: LexborNode) -> None:
        outer, self._form = self._form, "code"
        self._children(node)
        self._form = outer

    def _link(self, node: LexborNode) -> None:
        target = node.attrs.sget("href").strip()
        if target.startswith("#") and node.text().strip() in ("#", "¶", "§", "🔗"):
            return
        linked = any(mark.kind == "link" for mark in self._marks)
        if _is_followable(target) and not linked:
            self._marks += (Mark("link", _inline.link_target(target)),)
        self._children(node)

    def _image(self, node: LexborNode) -> None:
        label, source = " ".join(node.attrs.sget("alt").split()), node.attrs.sget("src").strip()
        if label and _is_followable(source):
            image = f"![{_inline.escape(label, in_link=True)}]({_inline.link_target(source)})"
            self._run.append(Span(image, self._marks, "markdown"))
        else:
            self._write(label)

    def _line_break(self, node: LexborNode) -> None:
        self._run.append(Span("\n", self._marks))

    def _quotation(self, node: LexborNode) -> None:
        self._write("“")
        self._children(node)
        self._write("”")

    def _set_apart(self, node: LexborNode) -> None:
        self._write(" ")
        self._children(node)
        self._write(" ")

    def _input(self, node: LexborNode) -> None:
        if (
            node.attrs.sget("type").lower() == "checkbox"
            and node.parent
            and node.parent.tag == "li"
        ):
            self._write("[x] " if "checked" in node.attrs else "[ ] ")

    def _drawing(self, node: LexborNode) -> None:
        for label in node.css("text"):
            self._write(f" {label.text()} ")

    def _math(self, node: LexborNode) -> None:
        self._write(node.attrs.sget("alttext") or _verbatim.formula(node, _MAX_DEPTH - self._depth))


_HANDLERS: dict[str, Callable[[_Writer, LexborNode], None]] = {
    **dict.fromkeys(_MARKS, _Writer._styled),
    **dict.fromkeys(_PLAIN_BLOCKS, _Writer._block),
    **dict.fromkeys(("div", "p", "aside", "section"), _Writer._box),
    **dict.fromkeys(("h1", "h2", "h3", "h4", "h5", "h6"), _Writer._heading),
    **dict.fromkeys(("ul", "ol", "menu"), _Writer._list),
    **dict.fromkeys(("code", "kbd", "samp", "tt"), _Writer._code),
    **dict.fromkeys(("button", "label", "rt"), _Writer._set_apart),
    "a": _Writer._link,
    "blockquote": _Writer._quote,
    "br": _Writer._line_break,
    "dl": _Writer._definitions,
    "img": _Writer._image,
    "input": _Writer._input,
    "math": _Writer._math,
    "pre": _Writer._preformatted,
    "q": _Writer._quotation,
    "svg": _Writer._drawing,
    "table": _Writer._table,
}
_ROLE_HANDLERS: dict[Role, Callable[[_Writer, LexborNode], None]] = {
    Role.ASIDE: _Writer._aside,
    Role.BADGE: _Writer._badge,
    Role.CARD: _Writer._card,
    Role.FURNITURE: _Writer._furniture,
    Role.GRID: _Writer._grid,
    Role.HIDDEN: _Writer._hidden,
    Role.MASTHEAD: _Writer._furniture,
    Role.PANEL: _Writer._panel,
}


def _is_followable(url: str) -> bool:
    return 0 < len(url) <= _LONGEST_URL and not url.lower().startswith(
        ("#", "javascript:", "data:")
    )


def _definition_parts(node: LexborNode) -> list[LexborNode]:
    """The terms and definitions of a list, also where a <div> groups them."""
    return [
        part
        for child in node.iter(include_text=True)
        for part in (child.iter(include_text=True) if child.tag == "div" else [child])
    ]

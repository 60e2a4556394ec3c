"""Pieces of Markdown that several formats write."""

import re
from collections.abc import Iterable, Sequence

from caesar_agent.engine._errors import RefusedError, too_large
from caesar_agent.engine._limits import MAX_TABLE_CELLS, MAX_TEXT_CHARS
from caesar_agent.engine.extract import _inline
from caesar_agent.engine.extract._result import printable

_STATUS = re.compile(
    r"\b(?:retracted|withdrawn|super[sc]eded|obsolete|rescinded|revoked|repealed|cancell?ed"
    r"|expired|void|draft|deprecated|outdated|archived|no longer (?:valid|current|in force))\b",
    re.I,
)


def words(text: str) -> str:
    """Plain text as Markdown, on one line."""
    return _inline.escape(" ".join(printable(text).split()))


def heading(level: int, markdown: str) -> str:
    """A heading. A closing `#` is escaped, because Markdown would drop it."""
    closing = "\\#" if markdown.endswith("#") else markdown[-1:]
    return f"{'#' * min(level, 6)} {markdown[:-1]}{closing}"


def stamp(text: str) -> str:
    """A watermark or stamp, in the form in which the drift rules look for one."""
    return f"> Stamp: {words(text)}"


def table(rows: Sequence[Sequence[str]]) -> str:
    """A table whose first row is its header. Each cell is one line of Markdown."""
    return "\n".join(table_lines(rows))


def table_lines(rows: Sequence[Sequence[str]]) -> list[str]:
    width = max(map(len, rows))
    check_cells(width * len(rows))
    if sum(len(cell) for row in rows for cell in row) > MAX_TEXT_CHARS:  # Merged cells repeat.
        raise too_large("a table in it", MAX_TEXT_CHARS)
    padded = ([*row, *[""] * (width - len(row))] for row in (rows[0], ["---"] * width, *rows[1:]))
    return ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in padded]


def check_cells(count: int) -> None:
    if count > MAX_TABLE_CELLS:
        raise RefusedError(
            f"a table in it has more than the limit of {MAX_TABLE_CELLS:,} cells; split it"
        )


def document(blocks: Iterable[str]) -> str:
    return "\n\n".join(filter(None, blocks)) + "\n"


def html_as_markdown(html: str) -> str:
    """HTML that is all content, such as a feed's item, so that nothing is taken for a menu."""
    from selectolax.lexbor import LexborHTMLParser

    from caesar_agent.engine.extract.html._blocks import to_markdown
    from caesar_agent.engine.extract.html._bounds import check_bounds

    check_bounds(html)
    tree = LexborHTMLParser(html)
    tree.strip_tags(["script", "style"])
    text = printable(to_markdown(tree.body)) if tree.body else ""
    return text.replace("\u00ad", "").replace("\u200b", "").strip()


def names_status(line: str) -> bool:
    """Whether a header or footer serves as a stamp, as `SUPERSEDED – see version 4` does."""
    return _STATUS.search(line) is not None

"""Reads stored Markdown: its headings, its passages and its plain text."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from markdown_it.token import Token

PASSAGE_CHARS = 900

_FENCE = re.compile(r"[ \t>]*(?:(?:[-*+]|\d+\.) +)?(`{3,}(?=[^`]*$)|~{3,})")
_HEADING = re.compile(r" {0,3}(#{1,6})[ \t]+(\S.*)")
_HEADING_STARTS = ("#", " #", "  #", "   #", "===", "---")
_UNDERLINE = re.compile(r"(={3,}|-{3,})[ \t]*$")
_FRONT_MATTER = re.compile(r"---[ \t]*\n\w+:.{0,20000}?\n---[ \t]*$", re.S | re.M)
_LINE_MARKS = re.compile(r"^[ \t>]*(?:#{1,6} |[-*+] |\|[-:| ]+$|`{3,}\w*$)?", re.M)
# Each branch starts with its character, which lets the search skip all others quickly.
_INLINE_MARKS = re.compile(
    r"\\(?P<escaped>[^\w\s]|_)"
    r"|`(?P<ticks>`{0,2})(?P<code>[^`\n]{1,500})`(?P=ticks)"
    r"|\[(?P<label>(?:\\.|[^\[\]\\\n]){0,500}+)\]\([^()\s]{0,2000}\)|!(?=\[)|<br>"
    r"|\*(?<![\w*]\*)\*{0,2}(?=[^\s*])|\*(?<=[^\s*]\*)\*{0,2}(?![\w*])"
)
_LINK_TARGET = re.compile(r"\]\([^()\s]{0,2000}\)")
_LINE = re.compile(r"^.*$", re.M)
_CUTS = [re.compile(pattern) for pattern in (r"\n", r"[.!?]\s|[。！？]", r"\s")]


class Passage(NamedTuple):
    """A stretch of a document, within one section."""

    ordinal: int  # From 1.
    start: int
    end: int
    section: tuple[str, ...]


class _Block(NamedTuple):
    start: int
    end: int
    level: int = 0  # Of a heading.
    title: str = ""


def headings(markdown: str) -> Iterator[str]:
    return (block.title for block in _blocks(markdown) if block.level)


def outline(markdown: str, page_starts: Sequence[int] = ()) -> tuple[list[str], list[Passage]]:
    """A document's headings, and its passages: whole blocks, as far as their length allows.

    A block that starts on a new page starts a new passage, so that a passage can name its page.
    """
    blocks = list(_blocks(markdown))
    found: list[Passage] = []
    trail: dict[int, str] = {}
    has_body = True  # Headings stay with the text that follows them.
    for block in blocks:
        if block.level:
            trail = {level: title for level, title in trail.items() if level < block.level}
            trail[block.level] = block.title
        section = tuple(trail.values())
        for start, end in _pieces(markdown, block):
            room = PASSAGE_CHARS if has_body else 2 * PASSAGE_CHARS
            page = bisect_right(page_starts, start)
            turns_page = found and page != bisect_right(page_starts, found[-1].start)
            is_apart = (block.level and has_body) or turns_page
            if found and end - found[-1].start <= room and not is_apart:
                found[-1] = found[-1]._replace(end=end, section=section)
            else:
                found.append(Passage(len(found) + 1, start, end, section))
            has_body = not block.level
    return [block.title for block in blocks if block.level], found


def without_targets(markdown: str) -> str:
    """The text without the marks that hold words which no reader sees."""
    return _LINK_TARGET.sub("]", markdown).replace("<br>", "")


def words_of(markdown: str) -> str:
    """The text without its marks, quickly and roughly, for snippets."""
    return _INLINE_MARKS.sub(_unmarked, _LINE_MARKS.sub("", markdown))


def to_text(markdown: str) -> str:
    """The text without its marks, exactly. Only `~~` stays, or struck text would look valid."""
    from markdown_it import MarkdownIt

    written = []
    for token in MarkdownIt("commonmark").enable("table").parse(markdown):
        if token.type == "inline":
            written.append("".join(map(_inline_text, token.children or ())))
        elif token.content:
            written.append(token.content + "\n")
        elif token.type == "list_item_open":
            written.append(f"{token.info}. " if token.info else "- ")
        else:
            written.append(
                "\n" if token.hidden and token.nesting < 0 else _ENDS.get(token.type, "")
            )
    return re.sub(r"\n{3,}", "\n\n", "".join(written).replace("\t\n", "\n")).strip()


_ENDS = {
    **dict.fromkeys(("paragraph_close", "heading_close"), "\n\n"),
    **dict.fromkeys(("tr_close", "table_close", "bullet_list_close", "ordered_list_close"), "\n"),
    **dict.fromkeys(("th_close", "td_close"), "\t"),
}


def _inline_text(token: "Token") -> str:
    if token.type in ("softbreak", "hardbreak"):
        return "\n"
    return "" if token.content == "<br>" and token.type == "html_inline" else token.content


def _unmarked(match: re.Match[str]) -> str:
    if match["label"]:
        return _INLINE_MARKS.sub(_unmarked, match["label"])
    return match["escaped"] or match["code"] or ""


def _blocks(markdown: str) -> Iterator[_Block]:
    """Runs of lines between blank lines and headings. A fenced block is never a heading."""
    front = _FRONT_MATTER.match(markdown)
    if front:
        yield _Block(0, front.end())
    start = end = -1
    fence = ""
    for line in _LINE.finditer(markdown, front.end() if front else 0):
        text = line[0]
        heading = (
            None
            if fence or not text.startswith(_HEADING_STARTS)
            else _heading(markdown, line, start, end)
        )
        if start >= 0 and (heading or not (fence or text.strip())):
            if not heading or heading.start != start:
                yield _Block(start, end)
            start = -1
        if heading:
            yield heading
        elif text.strip():
            start, end = line.start() if start < 0 else start, line.end()
            if ("```" in text or "~~~" in text) and (mark := _FENCE.match(text)):
                closes = mark[1].startswith(fence) and not text[mark.end() :].strip()
                fence = mark[1] if not fence else "" if closes else fence
    if start >= 0:
        yield _Block(start, end)


def _heading(markdown: str, line: re.Match[str], start: int, end: int) -> _Block | None:
    """The heading that this line is, or that it makes of the one line above by underlining."""
    if marked := _HEADING.match(line[0]):
        title = re.sub(r" #+$", "", marked[2][:500].rstrip())
        return _Block(line.start(), line.end(), len(marked[1]), _title(title))
    if start >= 0 and _UNDERLINE.match(line[0]) and markdown.find("\n", start, end) < 0:
        return _Block(start, line.end(), 1 if "=" in line[0] else 2, _title(markdown[start:end]))
    return None


def _title(text: str) -> str:
    return " ".join(_INLINE_MARKS.sub(_unmarked, text[:500]).split())


def _pieces(markdown: str, block: _Block) -> Iterator[tuple[int, int]]:
    """Cut a long block at the end of a line, else of a sentence, else of a word."""
    start = block.start
    while block.end - start > PASSAGE_CHARS * 1.5:
        earliest, cut = start + PASSAGE_CHARS // 3, start + PASSAGE_CHARS
        for pattern in _CUTS:
            if matches := list(pattern.finditer(markdown, earliest, cut)):
                cut = matches[-1].end()
                break
        if length := len(markdown[start:cut].rstrip()):
            yield start, start + length
        start = cut
    yield start, block.end

"""A document to audit: its Markdown, and how to name a place in it."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent.audit._files import (
    HTML_SUFFIXES,
    MARKDOWN_SUFFIXES,
    Section,
    markdown_sections,
    text_of,
)

_STARTS_AS_HTML = re.compile(
    r"\s*(?:<\?xml[^>]*>\s*|<!--.*?-->\s*)*+<(?:!doctype html|html|head|body)\b", re.I | re.DOTALL
)
_HTML_FRAGMENT = re.compile(r"\s*<(?:p|div|h[1-6]|ul|ol|table|article|section|main)\b", re.I)
_FRONT_MATTER = re.compile(
    r"\A(---|\+\+\+)[ \t]*\n[\w-]+ ?[:=].*?\n(?:\1|\.\.\.)[ \t]*$", re.S | re.M
)
_FENCE = re.compile(r"^ {0,3}(`{3,}(?!.*`)|~{3,})(.*)$", re.MULTILINE)
# Google Docs exports a raised number as a plain one: "It costs five euros.3 It opened…".
_WORKS_CITED = re.compile(r"^[#* ]*Works cited[* ]*$", re.IGNORECASE | re.MULTILINE)
_PLAIN_NUMBER = re.compile(
    r"://\S+"  # A URL is passed over.
    r"""|(?:(?<=[^\W\d]{2}[.,])|(?<=[%)"”*][.,])|(?<=\b(?:19|20)\d\d\.)|(?<=\.["”]))"""
    r"(\d{1,3})(?=\s|\Z)"
)
_FORMATS = "audit reads Markdown, text, notebooks, HTML and DOCX"


@dataclass(frozen=True)
class Document:
    """Markdown, with what it takes to name a place in the file that it came from."""

    name: str
    markdown: str
    base: str | None
    """The URL that relative links start from. Without one, they are left out."""
    places: tuple[tuple[int, str], ...]
    """For each section, the offset at which it starts and its `Section.place`."""
    is_converted: bool = False
    """Its lines are not those of the file, so the paragraphs are counted instead."""

    def location(self, offset: int) -> str:
        """`notes.md:12`, `log.ipynb:cell 3, line 1` or `memo.docx:paragraph 4`."""
        start, place = self.places[bisect_right(self.places, offset, key=lambda p: p[0]) - 1]
        before = bisect_right(self._starts, start - 1)
        return f"{place}{bisect_right(self._starts, offset) - before}"

    @cached_property
    def _starts(self) -> list[int]:
        # A converted paragraph is one line. The rule under a table's header is none.
        line = r"^(?![|\- :]*$)" if self.is_converted else "^"
        return [found.start() for found in re.finditer(line, self.markdown, re.MULTILINE)]


def document_of(name: str, content: str | bytes, base: str | None = None) -> Document:
    """Read any of the formats. What the name does not tell, the content does."""
    text = content if isinstance(content, str) else text_of(content)
    if text is not None and name.lower().endswith(".docx") and "://" not in text:
        raise InvalidArgumentError(f"{name} is not a Word document. Save it again from Word.")
    if text is not None and not _is_html(name, text):
        return _joined(name, markdown_sections(name, text), base)
    from caesar_agent.audit import _converting

    if text is not None:
        markdown, base = _converting.from_html(name, text, base)
    elif isinstance(content, bytes) and content.startswith(b"PK") and b"word/" in content:
        markdown = _converting.from_docx(name, content)
    else:
        raise InvalidArgumentError(f"{name} cannot be read: {_FORMATS}. Save it as one of these.")
    return Document(name, markdown, base, ((0, f"{name}:paragraph "),), is_converted=True)


def _is_html(name: str, text: str) -> bool:
    suffix = PurePath(name).suffix.lower()
    if suffix in MARKDOWN_SUFFIXES:
        return False
    if suffix in HTML_SUFFIXES or _STARTS_AS_HTML.match(text, 0, 10_000):
        return True
    # Markdown may open with a tag too, as many a README does, but it does not also end with one.
    return bool(_HTML_FRAGMENT.match(text)) and text.rstrip().endswith(">") and "](" not in text


def _joined(name: str, sections: Iterable[Section], base: str | None) -> Document:
    """One text for all cells, since a notebook's references may stand in its last."""
    parts, places, size = [], [], 0
    for place, markdown in sections:
        text = re.sub(r"\r\n?", "\n", markdown).removeprefix("\ufeff")
        text = _FRONT_MATTER.sub(lambda found: "\n" * found[0].count("\n"), text)
        text = _with_brackets(text)
        parts.append(f"{text}\n{_open_fence(text)}\n\n")
        places.append((size, place))
        size += len(parts[-1])
    return Document(name, "".join(parts), base, tuple(places))


def _with_brackets(markdown: str) -> str:
    """Above a list of "Works cited", the "3" of "euros.3" becomes "[3]"."""
    if not (title := _WORKS_CITED.search(markdown)):
        return markdown
    text, works = markdown[: title.start()], markdown[title.start() :]
    return _PLAIN_NUMBER.sub(lambda found: f"[{found[1]}]" if found[1] else found[0], text) + works


def _open_fence(markdown: str) -> str:
    """The code fence that is still open at the end, and would swallow the next cell."""
    opened = ""
    for fence, rest in _FENCE.findall(markdown):
        if not opened:
            opened = fence
        elif fence.startswith(opened) and not rest.strip():
            opened = ""
    return opened

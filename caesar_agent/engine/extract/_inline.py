"""A run of styled text as one line of Markdown that reads back as the same words."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple
from urllib.parse import quote


class Mark(NamedTuple):
    kind: str  # strong, emphasis, struck, sup, sub or link
    target: str = ""


@dataclass(slots=True)
class Span:
    text: str
    marks: tuple[Mark, ...] = ()  # The outermost comes first.
    form: str = "text"  # text, code, or markdown that is already written


_TEXT = attrgetter("text")
_DELIMITERS = {"strong": "**", "emphasis": "*", "struck": "~~"}
# Only what a Markdown reader would act on: `max_size`, `a < b` and `[1]` stay as they are.
# Each branch starts with its character, which lets the search skip all others quickly.
_SPECIAL = re.compile(
    r"\*|`|\\(?![^\W_])|_(?<![^\W_]_)|_(?![^\W_])|~(?=~|$)|~(?<=~~)|\](?=[(:])|<(?=[A-Za-z/!?])"
    r"|&(?=#?\w+;)"
)
_SPECIAL_IN_LINK = re.compile(rf"\[|\]|{_SPECIAL.pattern}")
_SPECIAL_IN_TARGET = re.compile(r"[\s()<>\\|]")
_BLOCK_START = re.compile(
    r"^(?:\d{1,9}(?=[.)](?: |$))|(?=#{1,6}(?: |$)|[>|]|[-+](?: |$)|[-=]+ *$))"
)
_SIMPLE_SCRIPT = re.compile(r"[-+−]?\w+(\.\d+)?")
# Raised text that means the same on the line: ordinals, signs and bracketed footnotes.
_LEVEL = re.compile(r"st|nd|rd|th|[®™©†‡]+|\\\*|\[?\\?\[.*")


def paragraphs(spans: Sequence[Span], *, in_cell: bool) -> list[str]:
    """The spans as Markdown. One line break stays one, and two start a paragraph."""
    text = _render(spans, 0).strip()
    if "\n" not in text:
        return [text if in_cell else guard_line_start(text)] if text else []
    lines = [
        line.strip() if in_cell else guard_line_start(line.strip()) for line in text.split("\n")
    ]
    return ["  \n".join(group) for has_text, group in groupby(lines, bool) if has_text]


def guard_line_start(line: str) -> str:
    """Keep a line of prose from being read as a heading, a list or a quotation."""
    start = _BLOCK_START.match(line)
    return f"{start[0]}\\{line[start.end() :]}" if start else line


def escape(text: str, *, in_link: bool = False) -> str:
    return (_SPECIAL_IN_LINK if in_link else _SPECIAL).sub(_escaped, text)


def backticks(code: str, at_least: int) -> str:
    """A fence that the code cannot close."""
    longest = max(map(len, re.findall("`+", code))) if "`" in code else 0
    return "`" * max(at_least, longest + 1)


def link_target(url: str) -> str:
    return _SPECIAL_IN_TARGET.sub(lambda match: quote(match[0]), url)


def _escaped(match: re.Match[str]) -> str:
    return "\\" + match[0]


def _render(spans: Sequence[Span], level: int, in_link: bool = False) -> str:
    """Write neighbours that share their outermost mark, or else their form, as one piece."""
    written: list[str] = []
    marked: list[tuple[int, Mark]] = []
    for key, group in groupby(spans, lambda s: s.marks[level] if level < len(s.marks) else s.form):
        if isinstance(key, Mark):
            marked.append((len(written), key))
            written.append(_render(list(group), level + 1, in_link or key.kind == "link"))
            continue
        text = "".join(map(_TEXT, group))
        if key == "text":
            text = escape(text, in_link=in_link)
        written.append(_code(text) if key == "code" else text)

    for position, mark in marked:  # How a mark is written depends on what it touches.
        before = written[position - 1][-1:] if position else ""
        after = written[position + 1][:1] if position + 1 < len(written) else ""
        written[position] = _marked(mark, written[position], before, after)
        if before == "!" and mark.kind == "link":  # Or the link would be an image.
            written[position - 1] = written[position - 1][:-1] + "\\!"
    return "".join(written)


def _code(text: str) -> str:
    code = text.strip()
    if not code:
        return text
    if "`" not in code:
        return text.replace(code, f"`{code}`", 1)
    fence = backticks(code, 1)
    return text.replace(code, f"{fence} {code} {fence}", 1)


def _marked(mark: Mark, text: str, before: str, after: str) -> str:
    lead, core, trail = _trimmed(text)
    if not core:
        return text
    if "\n" in core and mark.kind != "link":
        return "\n".join(_marked(mark, line, "", "") for line in text.split("\n"))
    before, after = lead or before, trail or after
    if mark.kind == "link":
        core = f"[{' '.join(core.split())}]({mark.target})"
    elif mark.kind in _DELIMITERS:
        core = _delimited(mark.kind, core, before, after)
    else:
        core = script(mark.kind, core, before, after)
    return lead + core + trail


def _delimited(kind: str, core: str, before: str, after: str) -> str:
    """Markdown sees no delimiter between a letter and punctuation, as in `**Note:**this`."""
    opens = core[0].isalnum() or not before.isalnum()
    closes = core[-1].isalnum() or not after.isalnum()
    if kind == "struck":  # Never dropped, and never run into the text that replaces it.
        return f"{' ' * before.isalnum()}~~{core}~~{' ' * after.isalnum()}"
    delimiter = _DELIMITERS[kind]
    return f"{delimiter}{core}{delimiter}" if opens and closes and before != "*" else core


def script(kind: str, core: str, before: str, after: str) -> str:
    """Raised or lowered text, kept apart from its base: 10 squared is `10^2`, never `102`."""
    if kind == "sup" and _LEVEL.fullmatch(core):
        return core
    if kind == "sub" and before.isalpha() and core.isdigit():
        return core  # As in H2O.
    sign = "^" if kind == "sup" else "_" if before.isalnum() else "\\_"
    simple = _SIMPLE_SCRIPT.fullmatch(core.strip("`*")) and not after.isalnum()
    return sign + (core if simple or core.startswith("[") else f"({core})")


def _trimmed(text: str) -> tuple[str, str, str]:
    core = text.strip()
    lead = text[: len(text) - len(text.lstrip())]
    return lead, core, text[len(lead) + len(core) :]

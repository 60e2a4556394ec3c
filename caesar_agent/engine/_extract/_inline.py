"""A run of styled text as one line of Markdown that reads back as the same words."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple


class Mark(NamedTuple):
    kind: str  # strong, emphasis, struck, sup, sub or link
    target: str = ""


class Span(NamedTuple):
    text: str
    marks: tuple[Mark, ...] = ()  # The outermost comes first.
    form: str = "text"  # text, code, or markdown that is already written


_DELIMITERS = {"strong": "**", "emphasis": "*", "struck": "~~"}
# Only what a Markdown reader would act on: `max_size`, `a < b` and `[1]` stay as they are.
_SPECIAL = re.compile(
    r"[*`]|\\(?![^\W_])|(?<![^\W_])_|_(?![^\W_])|~(?=~|$)|(?<=~)~|\](?=[(:])|<(?=[A-Za-z/!?])"
    r"|&(?=#?\w+;)"
)
_BLOCK_START = re.compile(
    r"^(?:\d{1,9}(?=[.)](?: |$))|(?=#{1,6}(?: |$)|[>|]|[-+](?: |$)|[-=]+ *$))"
)
_SIMPLE_SCRIPT = re.compile(r"[-+−]?\w+(\.\d+)?")
# Raised text that means the same on the line: ordinals, signs and bracketed footnotes.
_LEVEL = re.compile(r"st|nd|rd|th|[®™©†‡]+|\\\*|\[?\\?\[.*")


def render(spans: Sequence[Span]) -> str:
    """The spans as Markdown, with a newline for each line break."""
    lines = (line.strip() for line in _render(spans, 0).split("\n"))
    return "\n".join(lines).strip()


def guard_line_start(line: str) -> str:
    """Keep a line of prose from being read as a heading, a list or a quotation."""
    return _BLOCK_START.sub(r"\g<0>\\", line, count=1)


def escape(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", text)


def backticks(code: str, at_least: int) -> str:
    """A fence that the code cannot close."""
    return "`" * max(at_least, 1 + max(map(len, re.findall("`+", code)), default=0))


def link_target(url: str) -> str:
    return re.sub(r"[ ()<>\\|]", lambda match: f"%{ord(match[0]):02X}", " ".join(url.split()))


def _render(spans: Sequence[Span], level: int) -> str:
    pieces = [
        (marks[0], _render(list(group), level + 1))
        if marks
        else (None, _leaves(list(group), level))
        for marks, group in groupby(spans, lambda span: span.marks[level : level + 1])
    ]
    written: list[str] = []
    for position, (mark, text) in enumerate(pieces):
        if mark and text.strip():
            before = written[-1][-1:] if written else ""
            after = pieces[position + 1][1][:1] if position + 1 < len(pieces) else ""
            text = _marked(mark, text, before, after)
            if before == "!" and text.startswith("["):  # Or the link would be an image.
                written[-1] = written[-1][:-1] + "\\!"
        written.append(text)
    return "".join(written)


def _leaves(spans: Sequence[Span], level: int) -> str:
    in_link = any(mark.kind == "link" for mark in spans[0].marks[:level])
    written = []
    for form, group in groupby(spans, lambda span: span.form):
        text = "".join(span.text for span in group)
        if form == "code":
            text = _code(text)
        elif form == "text":
            text = escape(text)
            if in_link:
                text = re.sub(r"(?<!\\)[\[\]]", r"\\\g<0>", text)
        written.append(text)
    return "".join(written)


def _code(text: str) -> str:
    lead, code, trail = _trimmed(text)
    if not code:
        return text
    fence, pad = backticks(code, 1), " " if "`" in code else ""
    return f"{lead}{fence}{pad}{code}{pad}{fence}{trail}"


def _marked(mark: Mark, text: str, before: str, after: str) -> str:
    if "\n" in text.strip():
        lines = text.split("\n")
        return "\n".join(_marked(mark, line, "", "") if line.strip() else "" for line in lines)
    lead, core, trail = _trimmed(text)
    before, after = lead or before, trail or after
    if mark.kind == "link":
        core = f"[{core}]({mark.target})"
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
    simple = _SIMPLE_SCRIPT.fullmatch(core) and not after.isalnum()
    return sign + (core if simple or core.startswith("[") else f"({core})")


def _trimmed(text: str) -> tuple[str, str, str]:
    core = text.strip()
    lead = text[: len(text) - len(text.lstrip())]
    return lead, core, text[len(lead) + len(core) :]

"""Markdown and plain text, which are kept word for word."""

import re

from caesar_agent.engine.extract._result import Page, first_date, language_tag, one_line
from caesar_agent.engine.search._passages import headings

_FRONT_MATTER = re.compile(r"\A(---|\+\+\+)[ \t]*\n(.{0,20000}?)\n\1[ \t]*$", re.S | re.M)
_FIELD = re.compile(r"^(\w+)[ \t]*[:=](.*)$", re.M)


def from_markdown(text: str) -> Page:
    """Front matter is read, and also stays in the text: `status: withdrawn` matters."""
    front = _FRONT_MATTER.match(text)
    pairs = _FIELD.findall(front[2]) if front else []
    fields = {name.lower(): value.strip(" \t\"'") for name, value in pairs}
    return Page(
        text,
        title=one_line(fields.get("title") or next(headings(text), None)),
        description=one_line(fields.get("description") or fields.get("summary")),
        published_at=first_date(*map(fields.get, ("published_at", "published", "pubdate", "date"))),
        language=language_tag(fields.get("lang") or fields.get("language")),
    )


def from_text(text: str) -> Page:
    return Page(text, title=one_line(next(headings(text), None)))

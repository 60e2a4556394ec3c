"""What extraction yields, whatever the format."""

import re
from dataclasses import dataclass

from caesar_agent.engine import _times

_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff]")


@dataclass(frozen=True)
class Page:
    """A document's Markdown, and what it says about itself."""

    text: str
    title: str | None = None
    description: str | None = None
    published_at: str | None = None
    language: str | None = None  # A lower-case tag, such as `en` or `pt-br`.
    links: tuple[str, ...] = ()  # As written, navigation included: a crawl needs those most.
    asks_for_password: bool = False
    # For a PDF or a deck, the offset in `text` at which each page starts. The first is 0, and an
    # empty page starts where the next does: `bisect_right(page_starts, offset)` is the page number.
    page_starts: tuple[int, ...] = ()


def printable(text: str) -> str:
    """Without control characters, which a terminal would obey and SQLite would stop at."""
    return _CONTROLS.sub(lambda match: "\n" if match[0] in "\x0b\x0c\x85" else "", text)


def one_line(text: str | None, limit: int = 500) -> str | None:
    return " ".join(printable(text or "").split())[:limit] or None


def first_date(*candidates: str | None) -> str | None:
    for candidate in candidates:
        if candidate and (moment := _times.parse_published(candidate[:100])):
            return _times.stamp(moment)
    return None


def language_tag(text: str | None) -> str | None:
    match = re.match(
        r"\s*([a-z]{2,3}(-[a-z0-9]{2,8}){0,3})\b", (text or "").lower().replace("_", "-")
    )
    return match[1] if match else None

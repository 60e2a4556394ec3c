"""An RSS or Atom feed, with a section for each item."""

import html
import io
import re
from collections.abc import Iterator
from typing import Any

import feedparser

from caesar_agent.engine._errors import UnreadableError
from caesar_agent.engine.extract import _inline, _writing
from caesar_agent.engine.extract._result import Page, first_date, language_tag, one_line
from caesar_agent.engine.search._passages import words_of

_HEADING_TAG = re.compile(r"(</?h)([1-6])\b", re.I)
_CLOSED = re.compile(r"</(?:\w+:)?(?:rss|feed|RDF)\s*>|<(?:rss|feed)\b[^<>]*/>")


def from_feed(text: str) -> Page:
    parsed = feedparser.parse(
        io.BytesIO(text.strip().encode()),  # Given a string, it would open it as a URL or a file.
        response_headers={"content-type": "application/xml; charset=utf-8"},
        sanitize_html=False,  # The HTML is only read, and its styles may strike text out.
        resolve_relative_uris=False,
    )
    if not _CLOSED.search(text):
        raise UnreadableError("it is not a whole RSS or Atom feed; download it again")
    feed = parsed.feed
    title, description = _line(feed.get("title_detail")), _markdown(feed.get("subtitle_detail"))
    items = (block for entry in parsed.entries for block in _item(entry))
    return Page(
        _writing.document([title and _writing.heading(1, title), description, *items]),
        title=one_line(words_of(title)),
        description=one_line(words_of(description)),
        published_at=first_date(feed.get("published")),
        language=language_tag(feed.get("language")),
    )


def _item(entry: Any) -> Iterator[str]:
    yield _writing.heading(2, _line(entry.get("title_detail")) or "Untitled item")
    summary = _markdown(entry.get("summary_detail"))
    contents = [_markdown(content) for content in entry.get("content", ())]
    if not any(summary in content for content in contents):
        yield summary
    yield from contents
    # These come last, because a short line above a paragraph would be its lead-in.
    if published := _writing.words(entry.get("published", "")):
        yield f"Published {published}."
    if entry.get("link", "").startswith(("http://", "https://")):
        yield f"[Read the item.]({_inline.link_target(one_line(entry.link, 2000) or '')})"


def _markdown(detail: Any) -> str:
    """A text or HTML element, with its headings below those of the items."""
    if not detail:
        return ""
    source = detail.value if "html" in detail.type else html.escape(detail.value)
    return _writing.html_as_markdown(
        _HEADING_TAG.sub(lambda tag: f"{tag[1]}{min(6, int(tag[2]) + 2)}", source)
    )


def _line(detail: Any) -> str:
    return re.sub(r"^(\d+)\\", r"\1", " ".join(_markdown(detail).split()))

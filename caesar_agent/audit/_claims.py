"""Finds what a document cites: its claims with their sources, and its other links."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import urljoin

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.urls import canonical_url
from caesar_agent.answers import links, sentences
from caesar_agent.audit._documents import Document

_SCHEME = re.compile(r"([a-z][a-z0-9+.-]+):", re.IGNORECASE)


class Mention(NamedTuple):
    """A sentence with the sources that it cites, or a link that makes no claim."""

    document: Document
    start: int
    end: int
    claim: str | None
    urls: tuple[str, ...]
    is_navigation: bool = False
    """A relative link to a file, such as `docs/setup.md`, that makes no claim."""


def mentions(document: Document) -> list[Mention]:
    """In the order of reading. A link to a page that a sentence cites is not listed again."""
    found = [*_claims(document)]
    seen = {page_of(url) for each in found for url in each.urls}
    for link in links(document.markdown):
        url = _absolute(link.url, document.base)
        if url and page_of(url) not in seen:
            seen.add(page_of(url))
            is_navigation = url != link.url and url.startswith("file:")
            found.append(Mention(document, link.start, link.end, None, (url,), is_navigation))
    return sorted(found, key=lambda each: each.start)


def page_of(url: str) -> str:
    """What all the spellings of one page's URL have in common."""
    try:
        return canonical_url(url)
    except InvalidArgumentError:
        return url


def _claims(document: Document) -> Iterator[Mention]:
    every = sentences(
        document.markdown, prefix=None, label_of=lambda url: _absolute(url, document.base)
    )
    citing = [each for each in every if each.claim and each.labels]
    # "Source: …" under a paragraph speaks for its sentences. A mark on one sentence does not also
    # speak for those before it: in a person's report they are often the author's own.
    marked = {page_of(url) for each in citing if not each.inherited for url in each.labels}
    for each in citing:
        urls = {page_of(url): url for url in each.labels}
        kept = tuple(url for page, url in urls.items() if not (each.inherited and page in marked))
        if kept:
            yield Mention(document, each.start, each.end, each.claim.rstrip(" :"), kept)


def _absolute(url: str, base: str | None) -> str | None:
    """The URL of a page or a file. It is only put together: the file system is not asked."""
    if scheme := _SCHEME.match(url):
        return url if scheme[1].lower() in ("http", "https", "file") else None
    if url.startswith("//"):
        return f"https:{url}"
    if base is None or not url or url[0] in "#?":
        return None
    try:
        return urljoin(base, url)
    except ValueError:
        return None

"""Finds what a document cites: its claims with their sources, and its other links."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple
from urllib.parse import urljoin

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.urls import canonical_url
from caesar_agent.answers import Sentence, links, sentences
from caesar_agent.audit._documents import Document

_SCHEME = re.compile(r"([a-z][a-z0-9+.-]+):", re.IGNORECASE)
# A word or two that name a link, as in "Website: https://…", assert nothing.
_CAPTION = re.compile(r"[A-Za-z@'’-]+(?: [A-Za-z'’-]+)?")
_SOURCE_LINE = re.compile(r"\W*(?:data )?sources?[*_]*:", re.IGNORECASE)
# As in "… [1]:" or "… ([Fees](…)):". In "The [plugin](…) adds:", the link only names a thing.
_ENDS_WITH_MARK = re.compile(r"(?:\]|\)\)|\(\w+://\S+\))[*_]*:?[*_]*\Z")
_LONGEST_MARK = 2_000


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
    markdown, source = document.markdown, partial(_absolute, base=document.base)
    every = sentences(markdown, prefix=None, label_of=source)
    covered = set(_covered(markdown, every))
    for index, each in enumerate(every):
        claim = each.claim.rstrip(" :")
        is_cited = each.labels and (index in covered or not each.inherited)
        if is_cited and claim and not _CAPTION.fullmatch(claim):
            urls = {page_of(url): url for url in each.labels}
            yield Mention(document, each.start, each.end, claim, tuple(urls.values()))


def _covered(markdown: str, every: Sequence[Sentence]) -> Iterator[int]:
    """The sentences above a line such as "Source: …", and the items below "It offers [1]:".

    In a model's answer, any mark also speaks for the sentences near it. In a person's report,
    those are often the author's own.
    """
    for index, each in enumerate(every):
        if each.inherited or not each.labels:
            continue
        text = markdown[each.start : each.end]
        if not each.claim and _SOURCE_LINE.match(text):
            neighbours = range(index - 1, -1, -1)
        elif each.claim.endswith(":") and _ENDS_WITH_MARK.search(text[-_LONGEST_MARK:]):
            neighbours = range(index + 1, len(every))
        else:
            continue
        for other in neighbours:
            if every[other].labels.keys() - each.labels.keys() or (
                every[other].labels and not every[other].inherited
            ):
                break
            yield other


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

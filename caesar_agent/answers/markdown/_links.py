"""Finds the addresses in Markdown: inline links, images, autolinks and bare URLs."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from caesar_agent.answers.markdown._blocks import Markdown

_WORDS = r"(?:\\.|[^\[\]\\]|\[[^\[\]]{0,300}\]){0,600}+"
_TARGET = r"<[^<>\n]*>|(?:\\.|[^ \t\r\n()\\]|\([^\s()]*\))*+"
_TITLE = r"""(?:\s+(?:"[^"]*"|'[^']*'))?"""
_ADDRESS = re.compile(
    rf"(?P<image>!)?(?<!\\)\[(?P<words>{_WORDS})\]\(\s*(?P<target>{_TARGET}){_TITLE}\s*\)"
    r"|<a\s[^<>]{0,300}?href=[\"'](?P<href>[^\"'<>]+)[\"'][^<>]*>(?P<anchor>.{0,600}?)</a>"
    r"|<(?P<auto>(?:https?|file)://[^\s<>]+)>"
    r"|(?P<bare>(?:https?|file)://(?:[^\s<>()\[\]|\"`\u3000-\u303f\uff00-\uffef]"
    r"|\([^\s()]*\)|\[[\da-f]*:[\da-f:]+\])++)",
    re.IGNORECASE,
)
_AFTER_URL = ".,;:!?*_~'”’…\\"
_ESCAPE = re.compile(r"\\([^\w\s]|_)")
_ENTITY = re.compile(r"&(?:amp|#\d+|#x[\da-fA-F]+);")


class Address(NamedTuple):
    """A link within one block. `words` is None for a bare URL."""

    url: str
    start: int
    end: int
    words: tuple[int, int] | None
    is_image: bool = False


class Link(NamedTuple):
    """An address as it is written in a text. `text[start:end]` is the whole link."""

    url: str
    start: int
    end: int
    line: int
    is_image: bool
    words: tuple[int, int] | None = None
    """The span of the link's words, or of an image's description. A bare URL has none."""


def links(text: str) -> list[Link]:
    """Every address in the Markdown `text` that is not in code, in order."""
    markdown, found = Markdown(text), []
    for block in markdown.blocks:
        if block.kind == "code":
            continue
        prose = markdown.prose(block)
        for outer in addresses(prose):
            inner = addresses(prose, *outer.words) if outer.words else ()
            for each in (outer, *(image for image in inner if image.is_image)):
                start, end = block.start + each.start, block.start + each.end
                words = each.words and (block.start + each.words[0], block.start + each.words[1])
                found.append(Link(each.url, start, end, markdown.line(start), each.is_image, words))
    return found


def addresses(prose: str, start: int = 0, end: int | None = None) -> Iterator[Address]:
    """The links of one block. A badge, which is an image in a link, counts as the link."""
    for found in _ADDRESS.finditer(prose, start, len(prose) if end is None else end):
        if found["bare"]:
            url = found["bare"].rstrip(_AFTER_URL)
            yield Address(_unescaped(url), found.start(), found.start() + len(url), None)
        elif found["auto"]:
            yield Address(found["auto"], *found.span(), None)
        elif found["href"]:
            yield Address(_unescaped(found["href"]), *found.span(), found.span("anchor"))
        elif url := _unescaped(found["target"].strip("<>")):
            yield Address(url, *found.span(), found.span("words"), bool(found["image"]))


def _unescaped(url: str) -> str:
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), _ESCAPE.sub(r"\1", url))

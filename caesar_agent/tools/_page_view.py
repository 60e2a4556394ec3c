"""A page as a model should read it: the article first, and links as their words alone."""

import re
from collections.abc import Iterable, Iterator
from itertools import compress, pairwise
from typing import NamedTuple, TypeAlias

from caesar_agent.answers import Link, links

Span: TypeAlias = tuple[int, int]

_LINE = re.compile(r".+\n*")
_BULLET = re.compile(r"\A\s*+(?:[-*+]|\d+\.) ")
_UNFINISHED_LINK = re.compile(
    r"\[(?:[^\[\]\n]|\[[^\[\]\n]*\]){0,600}+(?:\](?:\([^)\n]{0,4000}+)?)?\Z"
)
# Converters write a link around several paragraphs, such as a teaser, though Markdown has none.
_TEASER = re.compile(r"""\[([^\[\]]{1,2000}+)\]\((?:https?:)?/[^\s()]*+(?: "[^"\n]*")?\)""")
_FEWEST_MENU_LINES = 5
_MOST_ITEM_WORDS = 3
_FEWEST_PROSE_WORDS = 40


class View(NamedTuple):
    """What is shown of a page's `text[:end]`."""

    text: str
    excerpts: list[str]
    """The same in unbroken stretches, which can be compared with the page later."""
    end: int
    hides_links: bool


def readable(text: str, room: int, *, is_top: bool, is_cut: bool) -> View:
    """At most `room` characters of Markdown `text`, which may open its page, or be cut short."""
    if is_cut and len(text) > room and (unfinished := _UNFINISHED_LINK.search(text, 1)):
        text = text[: unfinished.start()]
    inline = [each for each in links(text) if each.words]
    teasers = [
        Link("", *found.span(), line=0, is_image=False, words=found.span(1))
        for found in _TEASER.finditer(_blanked(text, inline))
        if "\n" in found[1]
    ]
    every = [*teasers, *inline]
    menu = _menu(_blanked(text, every)) if is_top else []
    shown = _mask(text, [*menu, *_addresses(every)])
    offsets = list(compress(range(len(text)), shown))
    end = len(text) if len(offsets) <= room else _before_link(offsets[room], every)

    # To a parser, a teaser's brackets and address are text of the page, so its excerpt keeps them.
    compared = _mask(text, [*menu, *_addresses(inline)])
    edges = {
        edge for span in (*menu, *(_lines_of(text, each) for each in teasers)) for edge in span
    }
    stretches = pairwise([0, *sorted(edge for edge in edges if edge < end), end])
    excerpts = ["".join(compress(text[a:b], compared[a:b])) for a, b in stretches]
    return View(
        "".join(compress(text[:end], shown)),
        [each for each in excerpts if each.strip()],
        end,
        hides_links=any(each.start < end and not each.is_image for each in every),
    )


def _mask(text: str, hidden: Iterable[Span]) -> bytearray:
    """A byte for each character: 0 if it is hidden, and 1 if not."""
    mask = bytearray(b"\1") * len(text)
    for start, end in hidden:
        mask[start:end] = bytes(end - start)
    return mask


def _blanked(text: str, found: list[Link]) -> str:
    """The text with a NUL for each character of a link, but for its line breaks."""
    letters = list(text)
    for link in found:
        letters[link.start : link.end] = re.sub(r".", "\0", text[link.start : link.end])
    return "".join(letters)


def _addresses(found: list[Link]) -> Iterator[Span]:
    """All of each link but its words."""
    for link in found:
        assert link.words is not None
        yield from ((link.start, link.words[0]), (link.words[1], link.end))


def _lines_of(text: str, link: Link) -> Span:
    return text.rfind("\n", 0, link.start) + 1, text.find("\n", link.end) + 1 or len(text)


def _before_link(offset: int, found: list[Link]) -> int:
    """A read that goes on from the middle of a link would show the rest of it, address and all."""
    return next((each.start for each in found if 0 < each.start < offset < each.end), offset)


def _menu(blanked: str) -> list[Span]:
    """The lines of links that stand before the article: its title, or its first long paragraph.

    Other text up there may be a notice, such as "This page is archived", and is kept.
    """
    lines: list[Span] = []
    count = 0
    for line in _LINE.finditer(blanked):
        words, is_linked = len(re.findall(r"[^\W\d]+", line[0])), "\0" in line[0]
        if (line[0].startswith("# ") and words) or words >= _FEWEST_PROSE_WORDS:
            return lines if count >= _FEWEST_MENU_LINES else []
        has_number = re.search(r"\d", _BULLET.sub("", line[0]))
        is_item = _BULLET.match(line[0]) and words <= _MOST_ITEM_WORDS
        if not has_number and (is_item or (is_linked and not words)):
            lines.append(line.span())
            count += is_linked
    return []

"""A page as a model should read it: the article first, and links as their words alone."""

import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from caesar_agent.answers import Link, links

Span: TypeAlias = tuple[int, int]

_LINE = re.compile(r"[^\n]*\n?")
_BULLET = re.compile(r"\s*(?:[-*+]|\d+\.) ")
_UNFINISHED_LINK = re.compile(
    r"\[(?:[^\[\]\n]|\[[^\[\]\n]*\]){0,600}+(?:\](?:\([^)\n]{0,4000}+)?)?\Z"
)
_FEWEST_MENU_LINES = 5
_MOST_ITEM_WORDS = 3
_FEWEST_PROSE_WORDS = 40


class View(NamedTuple):
    """What is shown of `text[:end]`. Each piece is one unbroken stretch of the page."""

    pieces: list[str]
    end: int
    hides_links: bool


def readable(text: str, room: int, *, is_top: bool, is_cut: bool) -> View:
    """At most `room` characters of Markdown `text`, which may open its page, or be cut short."""
    if is_cut and len(text) > room and (unfinished := _UNFINISHED_LINK.search(text, 1)):
        text = text[: unfinished.start()]
    found = [each for each in links(text) if each.words]
    # One byte for each character of the text: 1 if it is shown.
    shown = bytearray(b"\1") * len(text)
    for start, end in _addresses(found):
        shown[start:end] = bytes(end - start)
    menu = _menu(text, found) if is_top else []
    pieces, end = [], 0
    for first, last in zip(
        [0, *(e for _, e in menu)], [*(s for s, _ in menu), len(text)], strict=True
    ):
        kept = [index for index in range(first, last) if shown[index]]
        end = last if len(kept) <= room else _before_link(kept[max(room, 0)], first, found)
        piece = "".join(text[index] for index in kept if index < end)
        if piece.strip() or not menu:
            pieces.append(piece.strip() if menu else piece)
            room -= len(pieces[-1]) + len("\n\n")
        if end < last:
            break
    return View(pieces, end, any(each.start < end and not each.is_image for each in found))


def _addresses(found: list[Link]) -> Iterator[Span]:
    """All of each link but its words."""
    for link in found:
        assert link.words is not None
        yield from ((link.start, link.words[0]), (link.words[1], link.end))


def _before_link(offset: int, earliest: int, found: list[Link]) -> int:
    """A read that goes on from the middle of a link would show the rest of it, address and all."""
    return next((e.start for e in found if earliest < e.start < offset < e.end), offset)


def _menu(text: str, found: list[Link]) -> list[Span]:
    """The runs of links that stand before the article: its title, or its first long paragraph.

    Other text up there may be a notice, such as "This page is archived", and is kept.
    """
    letters = list(text)
    for link in found:
        letters[link.start : link.end] = " " * (link.end - link.start)
    unlinked = "".join(letters)
    runs: list[Span] = []
    count = 0
    for line in _LINE.finditer(text):
        start, end = line.span()
        words = len(re.findall(r"[^\W\d]+", unlinked[start:end]))
        is_linked = unlinked[start:end] != line[0]
        if (line[0].startswith("# ") and words) or words >= _FEWEST_PROSE_WORDS:
            return runs if count >= _FEWEST_MENU_LINES else []
        has_number = re.search(r"\d", _BULLET.sub("", unlinked[start:end], count=1))
        is_item = _BULLET.match(line[0]) and words <= _MOST_ITEM_WORDS
        if not has_number and (is_item or (is_linked and not words)):
            count += is_linked
            goes_on = runs and not text[runs[-1][1] : start].strip()
            runs.append((runs.pop()[0] if goes_on else start, end))
    return []

"""Meaning that a page gives by style alone: hidden text, old prices, icons and badges."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from selectolax.lexbor import LexborNode

from caesar_agent.engine.extract.html._boilerplate import detach, holders
from caesar_agent.engine.extract.html._layout import Layout, Role, classes, name_parts, words

_HIDING_CLASSES = ("hidden", "hide", "d-none", "is-hidden", "u-hidden", "invisible")
# `hidden md:block` and `d-none d-lg-flex` are shown on a wide screen.
_SHOWN_AGAIN = re.compile(
    r":!?(block|flex|grid|inline|table|contents|visible)|\bd-(sm|md|lg|x+l)-(?!none)|\bshow|visible-"
)
_HIDING_STYLE = re.compile(r"(?<![\w-])(?:display\s*:\s*none|visibility\s*:\s*hidden)", re.I)
_CSS_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.S)
_CSS_PART = re.compile(r"([^{}]*+)([{}]|\Z)")
_CSS_NAME = re.compile(r"[.#][A-Za-z_][\w-]*")
_FOR_SCREEN_READERS = """
    .sr-only, .visually-hidden, .visuallyhidden, .screen-reader-text, .screen-reader-only,
    [class*=-visually-hidden]
"""
_OLD = {"old", "was", "original", "previous", "former", "compare", "crossed", "strike", "striked"}
_PRICE = re.compile(r"[$€£¥₹]\s?\d|\d\s?(?:[$€£¥₹]|kr|zł|[A-Z]{3}\b)|\b[A-Z]{3}\s?\d")
_LONGEST_PRICE = 30
_BADGES = {"badge", "pill", "chip", "ribbon", "lozenge"}
_LONGEST_BADGE = 40
_JOINED = re.compile(r"[a-z][A-Z$€£\d]|\d[A-Z$€£]|\d[a-z]{4}")
_MOST_SELECTORS = 200


class Sheet(NamedTuple):
    """The classes and ids, as selectors, that the page's own `<style>` hides or strikes out."""

    hiding: list[str]
    striking: list[str]

    @classmethod
    def of(cls, root: LexborNode) -> "Sheet":
        """Only a plain rule counts, such as `.old {...}`, and only if no other could undo it."""
        hiding: list[str] = []
        striking: list[str] = []
        shown: set[str] = set()
        css = "".join(node.text() for node in root.css("style:not([media*=print])"))
        for selectors, declarations, is_nested in _rules(css):
            hides = _HIDING_STYLE.search(declarations)
            if not hides and ("display" in declarations or "visibility" in declarations):
                shown.update(_CSS_NAME.findall(selectors))
            if not is_nested and (hides or "line-through" in declarations):
                plain = filter(_CSS_NAME.fullmatch, map(str.strip, selectors.split(",")))
                (hiding if hides else striking).extend(plain)
        return cls([name for name in hiding if name not in shown], striking)


def drop_hidden(body: LexborNode, sheet: Sheet) -> None:
    """Drop what a class or a style hides, but not an article that waits for a script to show it."""
    essential = holders(body.css("h1, main, [role=main]"))
    half = len(body.text(strip=True)) / 2
    selectors = [*(f".{name}" for name in _HIDING_CLASSES), *sheet.hiding[:_MOST_SELECTORS]]
    styled = [
        node for node in body.css("[style]") if _HIDING_STYLE.search(node.attrs.sget("style"))
    ]
    for node in dict.fromkeys([*body.css(", ".join(selectors)), *styled]):
        is_kept = node.mem_id in essential or node.attrs.sget("role") == "tabpanel"
        if not is_kept and not _SHOWN_AGAIN.search(classes(node)):
            size = len(node.text(strip=True))
            if size < max(half, 1000):
                detach(node)


def tidy_screen_reader_text(body: LexborNode) -> None:
    """Keep "Not included" apart from its neighbours; drop "▢" and a link's "(opens a new tab)"."""
    for node in dict.fromkeys(body.css(_FOR_SCREEN_READERS)):
        text, parent = words(node), node.parent
        in_link = parent is not None and parent.tag in ("a", "button") and words(parent) != text
        if in_link or not any(map(str.isalnum, text)):
            detach(node)
        else:
            node.insert_before(" ")
            node.insert_after(" ")


def part_spans(body: LexborNode) -> None:
    """Put a space between spans that only a style keeps apart: "Payments APIOperational"."""
    for node in body.css(":is(div, li, a, header, td) > :is(span, time, b, strong) + span"):
        before = node.prev
        if before and before.is_element_node and node.parent and node.parent.tag != "pre":
            left, right = before.text(), node.text()
            is_words = (
                len(left) > 1 and len(right) > 1 and left[-1].isalpha() and right[0].isupper()
            )
            if (is_words or _JOINED.match(left[-1:] + right[:4])) and not _is_in_code(node):
                node.insert_before(" ")


def mark_styled(body: LexborNode, sheet: Sheet, layout: Layout) -> None:
    if sheet.striking:
        struck = body.css(", ".join(sheet.striking[:_MOST_SELECTORS]))
        layout.struck.update(node.mem_id for node in struck)
    for node in body.css("span[class], div[class], p[class], small[class], td[class], mark[class]"):
        names = name_parts(classes(node))
        if not _OLD.isdisjoint(names) and _is_old_price(node, names):
            layout.struck.add(node.mem_id)
        elif not _BADGES.isdisjoint(names) and len(words(node)) <= _LONGEST_BADGE:
            layout.roles.setdefault(node.mem_id, Role.BADGE)


def _is_old_price(node: LexborNode, names: frozenset[str]) -> bool:
    text = words(node)
    prices = len(_PRICE.findall(text)) or ("price" in names and any(map(str.isdigit, text)))
    is_comparison = "compare" in names and names.isdisjoint(("at", "price"))
    return len(text) <= _LONGEST_PRICE and prices == 1 and not is_comparison


def _is_in_code(node: LexborNode) -> bool:
    outer = node.parent
    for _ in range(4):
        if outer is None or outer.tag in ("pre", "code"):
            return outer is not None
        outer = outer.parent
    return False


def _rules(css: str) -> Iterator[tuple[str, str, bool]]:
    """Each rule's selectors and declarations, and whether it is nested, as in `@media`."""
    opened: list[str] = []
    for text, brace in _CSS_PART.findall(_CSS_COMMENT.sub("", css)):
        if brace == "{":
            opened.append(text.rpartition(";")[2])
        elif brace and opened:
            yield opened.pop(), text, bool(opened)

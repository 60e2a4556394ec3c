"""Meaning that a page gives by style alone: hidden text, old prices, icons and badges."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from selectolax.lexbor import LexborNode

from caesar_agent.engine.extract.html._boilerplate import detach, holders
from caesar_agent.engine.extract.html._layout import (
    Layout,
    Role,
    classes,
    element_before,
    name_parts,
    words,
)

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
_BADGE_CLASSES = {"tag", "rounded-full", "absolute"}
_LONGEST_BADGE = 40
_JOINED = re.compile(r"[a-z][A-Z$€£\d]|\d[A-Z$€£]|\d[a-z]{4}")
_MOST_SELECTORS = 200
_BOXES = ("div", "p", "section", "article", "aside", "form", "ul", "ol", "dl", "table")
_SHORTEST_SENTENCE = 20
_SHORTEST_ARTICLE = 1000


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


def set_hidden_apart(body: LexborNode, sheet: Sheet, layout: Layout) -> None:
    """Take what a class or a style hides out of the article.

    A script may show it, so its sentences follow the article under a label, and only scraps are
    dropped. If most of the page is hidden, that is the article, and it stays.
    """
    hidden = [(node, words(node)) for node in _hidden(body, sheet)]
    boxes = [text for node, text in hidden if _is_worth_keeping(node, text)]
    is_article = sum(map(len, boxes)) > max(len(words(body)) / 2, _SHORTEST_ARTICLE)
    for node, text in hidden:
        if not _is_worth_keeping(node, text):
            detach(node)
        elif not is_article:
            layout.roles[node.mem_id] = Role.HIDDEN


def _hidden(body: LexborNode, sheet: Sheet) -> Iterator[LexborNode]:
    """The outermost hidden elements, but for closed panels, which a reader can open."""
    passed = holders(body.css("h1, main, [role=main]"))
    named = [*(f".{name}" for name in _HIDING_CLASSES), *sheet.hiding[:_MOST_SELECTORS]]
    by_name = {node.mem_id for node in body.css(", ".join(named))}
    for node in body.css(", ".join([*named, "[style*=display i]", "[style*=visibility i]"])):
        hides = node.mem_id in by_name or _HIDING_STYLE.search(node.attrs.sget("style"))
        if not hides or node.mem_id in passed or _SHOWN_AGAIN.search(classes(node)):
            continue
        if not _is_closed_panel(node):
            passed.update(inner.mem_id for inner in node.traverse())
            yield node


def _is_closed_panel(node: LexborNode) -> bool:
    """A tab's panel, or an answer under the question that opens it."""
    before = element_before(node)
    question = words(before) if before and before.css_matches("button, [aria-expanded]") else ""
    return question.rstrip("+▾▼ ").endswith("?") or node.attrs.sget("role") == "tabpanel"


def _is_worth_keeping(node: LexborNode, text: str) -> bool:
    return node.tag in _BOXES and len(text) >= _SHORTEST_SENTENCE and not _is_in(node, "td", "th")


def tidy_screen_reader_text(body: LexborNode) -> None:
    """Keep "Not included" apart from its neighbours; drop "▢", "?" and "(opens a new tab)"."""
    found = list(dict.fromkeys(body.css(_FOR_SCREEN_READERS)))
    parents = {node.parent.mem_id: node.parent for node in found if node.parent}
    link_texts = {key: words(each) for key, each in parents.items() if each.tag in ("a", "button")}
    for node in found:
        link_text = link_texts.get(node.parent.mem_id) if node.parent else None
        if link_text not in (None, words(node)) or not any(map(str.isalnum, node.text())):
            detach(node)
        else:
            node.insert_before(" ")
            node.insert_after(" ")
    for node in body.css("span[title], span[class*=tooltip], button"):
        if words(node) == "?":  # It opens a tooltip.
            detach(node)


def part_spans(body: LexborNode) -> None:
    """Put a space between spans that only a style keeps apart: "Payments APIOperational"."""
    for node in body.css(":is(div, li, a, header, td) > :is(span, time, b, strong) + span"):
        before = node.prev
        if before and before.is_element_node and node.parent and node.parent.tag != "pre":
            left, right = before.text(), node.text()
            is_words = (
                len(left) > 1 and len(right) > 1 and left[-1].isalpha() and right[0].isupper()
            )
            if (is_words or _JOINED.match(left[-1:] + right[:4])) and not _is_in(
                node, "pre", "code"
            ):
                node.insert_before(" ")


def mark_styled(body: LexborNode, sheet: Sheet, layout: Layout) -> None:
    if sheet.striking:
        struck = body.css(", ".join(sheet.striking[:_MOST_SELECTORS]))
        layout.struck.update(node.mem_id for node in struck)
    for node in body.css("span[class], div[class], p[class], small[class], td[class], mark[class]"):
        names = name_parts(classes(node))
        if not _OLD.isdisjoint(names) and _is_old_price(node, names):
            layout.struck.add(node.mem_id)
        elif _is_styled_as_badge(node, names) and len(words(node)) <= _LONGEST_BADGE:
            layout.roles.setdefault(node.mem_id, Role.BADGE)


def _is_styled_as_badge(node: LexborNode, names: frozenset[str]) -> bool:
    return not _BADGES.isdisjoint(names) or not _BADGE_CLASSES.isdisjoint(classes(node).split())


def _is_old_price(node: LexborNode, names: frozenset[str]) -> bool:
    text = words(node)
    prices = len(_PRICE.findall(text)) or ("price" in names and any(map(str.isdigit, text)))
    is_comparison = "compare" in names and names.isdisjoint(("at", "price"))
    return len(text) <= _LONGEST_PRICE and prices == 1 and not is_comparison


def _is_in(node: LexborNode, *tags: str) -> bool:
    """Whether one of its nearest ancestors has one of the tags."""
    outer = node.parent
    for _ in range(4):
        if outer is None or outer.tag in tags:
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

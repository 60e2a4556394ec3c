"""What a page's elements are for, where their tags do not say it."""

import re
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import lru_cache

from selectolax.lexbor import LexborNode

_NAME_PART = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")


class Role(Enum):
    ASIDE = auto()
    """Stays where it is, but is set apart: a pull quote, a photo with its caption."""
    FURNITURE = auto()
    """Goes after the article: a sidebar, a footer, a newsletter box."""
    MASTHEAD = auto()
    """Furniture above the article, where a site makes its announcements."""
    HIDDEN = auto()
    """Not shown until a script runs. It goes last, under a label that says so."""
    CARD = auto()
    """A box whose first line may name the rest: a plan, a product, a row of a status page."""
    PANEL = auto()
    """What a tab or a `<summary>` opens."""
    GRID = auto()
    """A table that is built of other tags."""
    BADGE = auto()
    """A word or two in a coloured box: "Sold out"."""


@dataclass
class Layout:
    """Facts about elements, each under the element's `mem_id`."""

    roles: dict[int, Role] = field(default_factory=dict)
    labels: dict[int, LexborNode] = field(default_factory=dict)
    """The tab or summary of each panel."""
    grids: dict[int, tuple[list[list[LexborNode]], int]] = field(default_factory=dict)
    """The rows of each grid, and how many of them are its header."""
    headless: set[int] = field(default_factory=set)
    """Tables whose first row is data."""
    struck: set[int] = field(default_factory=set)


@lru_cache(maxsize=4096)
def name_parts(names: str) -> frozenset[str]:
    """The words in class names: `priceBox--old` has `price`, `box` and `old`."""
    return frozenset(map(str.lower, _NAME_PART.findall(names)))


def classes(node: LexborNode) -> str:
    return node.attrs.sget("class")


def children(node: LexborNode) -> list[LexborNode]:
    return [child for child in node.iter() if child.is_element_node]


def element_before(node: LexborNode) -> LexborNode | None:
    before = node.prev
    while before and not before.is_element_node:
        before = before.prev
    return before


def words(node: LexborNode) -> str:
    """An element's text, on one line."""
    return " ".join(node.text().split())


def has_own_text(node: LexborNode) -> bool:
    return bool(node.text(deep=False).strip())


def inside(root: LexborNode, selector: str) -> set[int]:
    """The elements that match, with all the elements in them."""
    found: set[int] = set()
    for node in root.css(selector):
        if node.mem_id not in found:
            found.update(inner.mem_id for inner in node.traverse())
    return found

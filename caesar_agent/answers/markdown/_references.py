"""Reads a text's lists of references: its footnotes, link definitions and numbered sources."""

import re
from bisect import bisect_left
from collections.abc import Callable
from typing import TypeAlias

from caesar_agent.answers.markdown._blocks import Block, Markdown

SOURCES_TITLE = re.compile(
    r"\W*(?:(?:data |key )?sources?(?: used| consulted)?|references?|citations?|footnotes"
    r"|bibliography|works cited|further reading|see also"
    r"|quellen?|fuentes?|font[ei]s?|bron(?:nen)?|来源|参考(?:资料|文献)?|出典)\W*",
    re.IGNORECASE,
)
RAISED_DIGITS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")

_DEFINITION = re.compile(r"\[(\^?[^\[\]\n]{1,80})\]:")
_FOOTNOTE = re.compile(r"\[\^[^\[\]\n]{1,80}\]:|\[[^\[\]\n]{1,80}\]:\s*\S*\s*\Z")
# A link definition may name a path, as in `[1]: ../fees.pdf "Fees"`.
_DEFINED_PATH = re.compile(
    r"""\[(?!\^)[^\[\]\n]{1,80}\]: *(<[^<>\n]+>|[^\s<>\[\]]*[./]\w[^\s<>]*)(?: +["'(].*)?\s*"""
)
_NUMBER = re.compile(r"[*_\\]*[\[【](\^?\d{1,4})\\?[\]】][*_]*(?![(\[])|([⁰¹²³⁴-⁹]{1,4})")
_STARTS_WITH_LABEL = re.compile(r"[*_\\]*[\[【(]\w?\d{1,9}\\?[\]】)]")

_Named: TypeAlias = dict[str, list[tuple[int, list[str]]]]


class References:
    """The entries of a text's reference lists, and the sources that each one names."""

    def __init__(self, markdown: Markdown, sources_in: Callable[[str], list[str]]) -> None:
        """`sources_in` gives the labels of the sources that an entry's text names."""
        self.entries: set[Block] = set()
        self._named: _Named = {}
        self._numbered: _Named = {}  # Items with a URL in a numbered list that has no title.
        is_listing = False
        last: list[str] | None = None  # The sources of the entry that the block before was in.
        for block in markdown.blocks:
            if block.kind == "code":
                continue
            prose = markdown.prose(block)
            head = _DEFINITION.match(prose) or _NUMBER.match(prose)
            name = (head[1] or head[2].translate(RAISED_DIGITS)) if head else block.number
            rest = prose[head.end() :] if head else prose
            if "://" not in rest and (path := _DEFINED_PATH.fullmatch(prose)):
                rest = f"[]({path[1]})"
            if last is not None and not name and markdown.is_indented(block):
                last[:] = last or sources_in(rest)
            elif _is_entry(block, prose, is_listing=is_listing):
                last = sources_in(rest)
                self._named.setdefault(_key(name), []).append((block.start, last))
            else:
                last, is_listing = None, bool(SOURCES_TITLE.fullmatch(prose))
                if name and "://" in rest:
                    self._numbered.setdefault(name, []).append((block.start, sources_in(rest)))
                continue
            self.entries.add(block)

    def sources(self, name: str, offset: int) -> list[str] | None:
        """What `name` refers to at `offset`, or None if no entry has that name.

        Sections may each number their sources from 1, so the next such entry counts.
        """
        named = name.strip() and (self._named.get(_key(name)) or self._numbered.get(name))
        if not named:
            return None
        return named[min(bisect_left(named, (offset, [])), len(named) - 1)][1]


def _is_entry(block: Block, prose: str, *, is_listing: bool) -> bool:
    """`is_listing` says that the block stands under a title such as "Sources"."""
    if block.kind == "heading":
        return False
    if _FOOTNOTE.match(prose) or _DEFINED_PATH.fullmatch(prose):
        return True
    has_url = "://" in prose
    has_name = any(each.match(prose) for each in (_DEFINITION, _NUMBER, _STARTS_WITH_LABEL))
    return has_url or has_name or bool(block.within) if is_listing else has_url and has_name


def _key(name: str) -> str:
    return " ".join(name.removeprefix("^").casefold().split())

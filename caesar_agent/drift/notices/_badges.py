"""Reads badges such as "Sold out" beside an item, and stamps such as "RETRACTED" over a page."""

import re
from collections.abc import Iterator

from caesar_agent._text.folding import words
from caesar_agent._text.patterns import lowered
from caesar_agent.drift._context_change import ContextChange
from caesar_agent.drift._diff import quoted
from caesar_agent.drift.context._brevity import Brevity, brevity_of
from caesar_agent.drift.context.labels._cards import card_labels
from caesar_agent.drift.context.labels._label import Role
from caesar_agent.drift.context.labels._short_lines import is_name
from caesar_agent.drift.document._blocks import Block, Kind, Span
from caesar_agent.drift.document._page import Page
from caesar_agent.drift.notices._vocabulary import BADGE, HARMLESS_STAMP, WITHDRAWING_STAMP

_STAMP = re.compile(r"Stamp: (.+)")
_LONGEST_BADGE = 60
_PAGE_TOP = 12
_ITEM_TOP = 4
_CARD_BLOCKS = 12


def badge_change(old: Page, was: Span, new: Page, now: Span) -> ContextChange | None:
    """A stamp on the page, or a badge on the evidence's item, that was not there before."""
    if not (after := [*_stamps(new), *_badges(new, now)]):
        return None
    known = {block.key.casefold() for block in (*_stamps(old), *_badges(old, was))}
    for block in after:
        if block.key.casefold() not in known:
            return ContextChange(f"a notice now says {quoted(block.text)}", "", block.text)
    return None


def withdrawing_stamp(page: Page) -> str | None:
    """A stamp that reads as a withdrawal even to someone who does not know that it is new."""
    texts = (block.text for block in _stamps(page))
    return next((text for text in texts if WITHDRAWING_STAMP.search(lowered(text))), None)


def _stamps(page: Page) -> Iterator[Block]:
    """The engine writes a watermark as "Stamp: …". Other converters leave it in capitals."""
    for block in page.blocks[:_PAGE_TOP]:
        if stamp := _STAMP.fullmatch(block.text):
            if not HARMLESS_STAMP.issuperset(w for w in words(stamp[1]) if w.isalpha()):
                yield block
        elif page.is_front(block) and _is_stamp_in_capitals(block):
            yield block


def _is_stamp_in_capitals(block: Block) -> bool:
    is_line = len(block.text) <= _LONGEST_BADGE and not block.cells
    return is_line and block.text.isupper() and bool(WITHDRAWING_STAMP.match(lowered(block.text)))


def _badges(page: Page, span: Span) -> Iterator[Block]:
    """The badges of the list item, the card or the sections that the evidence stands in."""
    first, last = span[0].block, span[-1].block
    near = page.blocks[max(0, first.opener - _CARD_BLOCKS) : last.index + _CARD_BLOCKS]
    for heading in first.headings:
        near += page.blocks[max(0, heading.index - 1) : heading.index + 1 + _ITEM_TOP]
    for block in dict.fromkeys(near):
        is_evidence = first.index <= block.index <= last.index
        if not is_evidence and _is_badge(block) and _is_on_item(page, block, span):
            yield block


def _is_badge(block: Block) -> bool:
    is_line = block.kind in (Kind.PARAGRAPH, Kind.ITEM) and len(block.text) <= _LONGEST_BADGE
    return is_line and bool(BADGE.fullmatch(lowered(block.text)))


def _is_on_item(page: Page, badge: Block, span: Span) -> bool:
    home = span[0].block
    if badge.parent or badge.kind is Kind.ITEM:
        return badge.parent is not None and badge.parent in _ancestry(home)
    if badge.headings != home.headings[: len(badge.headings)]:
        # Above its card's heading, a badge follows the last line of the card before.
        return any(heading.index == badge.index + 1 for heading in home.headings)
    above = page.blocks[max(0, badge.index - _CARD_BLOCKS) : badge.index]
    own = [block for block in above if block.headings == badge.headings]
    names = [block for block in own if is_name(block) and not _is_badge(block)]
    if not names or badge.index - span[-1].block.index in (-1, 1):
        return True
    labels = card_labels(page, span, max(brevity_of(span), Brevity.SHORT))
    card = {home, *(label.block for label in labels if label.role is Role.NAME)}
    following = page.blocks[badge.index + 1 : badge.index + 2]
    return not card.isdisjoint((names[-1], *following)) or len(card) == 1 < home.index - badge.index


def _ancestry(block: Block | None) -> Iterator[Block]:
    while block:
        yield block
        block = block.parent

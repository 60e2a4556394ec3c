"""Finds corrections, retractions, deprecations and status notices that bear on evidence.

A sentence with a word such as "deprecated" is not enough, for most of those speak of something
else. It must also point at the page, at the section, or at the text beside it.
"""

import re
from collections.abc import Iterable, Iterator

from caesar_agent.drift import _vocabulary as vocabulary
from caesar_agent.drift._blocks import Block, Kind, Span, Unit
from caesar_agent.drift._diff import quoted
from caesar_agent.drift._facts import topic_words
from caesar_agent.drift._finding import Shift
from caesar_agent.drift._folding import normalize
from caesar_agent.drift._leaning import leans
from caesar_agent.drift._page import Page

_DECORATION = re.compile(r"^[\W_]+")
_LONGEST_NOTICE = 600
_NEAR_SENTENCES = 6
_BANNER_BLOCKS = 3
_SUBJECT_REACH = 60


def notice_shift(old: Page, was: Span, new: Page, now: Span) -> Shift | None:
    """A notice that bears on the evidence now and did not then, or the reverse."""
    before = [*_nearby(old, was), *_page_wide(old, _changed_blocks(old, new))]
    after = [*_nearby(new, now), *_page_wide(new, _changed_blocks(new, old))]
    lost, gained = _lacking(before, [*after, *now]), _lacking(after, [*before, *was])
    if gained:
        replaced = lost[0].text if lost else _old_status(old, gained[0])
        return Shift(f"a notice now says {quoted(gained[0].text)}", replaced, gained[0].text)
    if lost:
        return Shift(f"the notice {quoted(lost[0].text)} was taken down", lost[0].text, "")
    return None


def withdrawal_over(page: Page, span: Span) -> str | None:
    """A notice outside `span` that withdraws it, for when there is no older page to go by."""
    notices = _lacking([*_nearby(page, span), *_page_wide(page, page.blocks)], span)
    for unit in notices:
        text = _lowered(unit)
        if vocabulary.WITHDRAWAL.search(text) or _is_dead_status(unit) or _corrects(text):
            return unit.text
    return None


def _lacking(units: Iterable[Unit], others: Iterable[Unit]) -> list[Unit]:
    known = {unit.key.casefold() for unit in others}
    return [unit for unit in units if unit.key.casefold() not in known]


def _changed_blocks(page: Page, other: Page) -> list[Block]:
    return [block for block in page.blocks if block.key not in other.keys]


def _lowered(unit: Unit) -> str:
    return _DECORATION.sub("", normalize(unit.text[:_LONGEST_NOTICE]).casefold())


def _page_wide(page: Page, blocks: list[Block]) -> Iterator[Unit]:
    for block in blocks:
        if block not in page.notices:
            page.notices[block] = [unit for unit in block.units if _covers_page(page, unit)]
        yield from page.notices[block]


def _covers_page(page: Page, unit: Unit) -> bool:
    block, text = unit.block, _lowered(unit)
    if block.kind is Kind.CODE:
        return False
    in_front = len(block.headings) <= 1 and all(h.index <= _BANNER_BLOCKS for h in block.headings)
    if in_front and block.kind is not Kind.HEADING and _is_dead_status(unit):
        return True
    if subject := vocabulary.SELF_REFERENCE.search(text):
        said = text[max(0, subject.start() - _SUBJECT_REACH) : subject.end() + _SUBJECT_REACH]
        if vocabulary.WITHDRAWAL.search(said) or _corrects(text):
            return True
    if in_front and block.index <= _BANNER_BLOCKS and block.kind is not Kind.HEADING:
        return _withdraws(text, " ".join(h.text for h in block.headings)) or _corrects(text)
    return False


def _is_dead_status(unit: Unit) -> bool:
    text = _lowered(unit)
    if vocabulary.SUCCESSOR_FIELD.match(text):
        return True
    field = vocabulary.STATUS_FIELD.match(text)
    return bool(
        field
        and (vocabulary.DEAD_STATUS.search(field[1]) or vocabulary.WITHDRAWAL.search(field[1]))
    )


def _old_status(old: Page, notice: Unit) -> str:
    if not vocabulary.STATUS_FIELD.match(_lowered(notice)):
        return ""
    units = (block.units[0] for block in old.blocks)
    return next((unit.text for unit in units if vocabulary.STATUS_FIELD.match(_lowered(unit))), "")


def _corrects(text: str) -> bool:
    return bool(vocabulary.CORRECTION_LABEL.match(text))


def _withdraws(text: str, topic: str) -> bool:
    """Whether the sentence withdraws something, and names nothing but `topic` as that thing."""
    if label := vocabulary.ASIDE_LABEL.match(text):
        text = text[label.end() :]
    found = vocabulary.WITHDRAWAL.search(text)
    if not found:
        return False
    subject = text[: found.start()]
    if leans(text) or vocabulary.NEARBY_REFERENCE.search(subject):
        return True
    return topic_words(subject) <= topic_words(topic)


def _nearby(page: Page, span: Span) -> Iterator[Unit]:
    first = span[0].block
    topic = " ".join(part.text[:_LONGEST_NOTICE] for part in (*first.headings, span[0], span[-1]))
    following = page.after(span[-1])
    for unit in _surroundings(page, span):
        text = _lowered(unit)
        if _corrects(text) or _is_dead_status(unit) or _withdraws(text, topic):
            yield unit
        elif unit is following and leans(text) and vocabulary.EXCEPTION.search(text):
            yield unit


def _surroundings(page: Page, span: Span) -> Iterator[Unit]:
    first, last = span[0], span[-1]
    yield from first.block.units[max(0, first.index - _NEAR_SENTENCES) : first.index]
    yield from last.block.units[last.index + 1 : last.index + 1 + _NEAR_SENTENCES]
    near = [first.block.opener - 1, last.block.index + 1]
    near += [heading.index + 1 for heading in first.block.headings]
    for index in near:
        if 0 <= index < len(page.blocks):
            block = page.blocks[index]
            if block.kind is Kind.PARAGRAPH and block not in (first.block, last.block):
                yield from block.units[:_NEAR_SENTENCES]

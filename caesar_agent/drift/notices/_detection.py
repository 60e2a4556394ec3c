"""Finds the corrections, retractions and deprecations that bear on evidence.

A word such as "deprecated" is not enough, for most sentences with one speak of something else.
A notice must also point at the page, at the section, or at the evidence.
"""

from collections.abc import Iterable, Iterator

from caesar_agent._text.words import topic_words
from caesar_agent.drift._context_change import ContextChange
from caesar_agent.drift._diff import quoted
from caesar_agent.drift.document._blocks import Block, Kind, Span, Unit
from caesar_agent.drift.document._page import Page
from caesar_agent.drift.notices._badges import badge_change, withdrawing_stamp
from caesar_agent.drift.notices._classification import Remark, Target, remark_in
from caesar_agent.drift.notices._exceptions import added_exception, added_price
from caesar_agent.drift.notices._status_fields import dead_status, status_change

_NEAR_SENTENCES = 30
_BANNER_BLOCKS = 4
_LONGEST_TOPIC = 2_000


def notice_change(old: Page, was: Span, new: Page, now: Span) -> ContextChange | None:
    """A notice that bears on the evidence now and did not then, or one that was taken down."""
    finders = (status_change, badge_change, _remark_change, added_exception, added_price)
    return next(filter(None, (find(old, was, new, now) for find in finders)), None)


def _remark_change(old: Page, was: Span, new: Page, now: Span) -> ContextChange | None:
    then, today = _Place(old, was), _Place(new, now)
    earlier, later = then.candidates(today), today.candidates(then)
    unmoved = set(earlier.values()) & set(later.values())
    # Reading a sentence as a notice is slow, and one that stands as it stood is no news.
    after = today.notices(unit for unit, stand in later.items() if stand not in unmoved)
    keys = {unit.key.casefold() for unit in after}
    before = then.notices(
        unit
        for unit, stand in earlier.items()
        if stand not in unmoved or (keys and unit.key.casefold() in keys)
    )
    lost = [unit for unit in before if unit.key not in new.stream]
    if gained := _lacking(after, [*before, *was]):
        text = gained[0].text
        return ContextChange(
            f"a notice now says {quoted(text)}", lost[0].text if lost else "", text
        )
    explicit = [unit for unit in lost if _is_explicit(unit)]
    if lost := _lacking(explicit, [*after, *now]):
        return ContextChange(f"the notice {quoted(lost[0].text)} was taken down", lost[0].text, "")
    return None


def withdrawal_over(page: Page, span: Span) -> str | None:
    """A notice that withdraws `span`, for when there is no older page to compare with."""
    place = _Place(page, span)
    units = (unit for block in page.blocks for unit in block.units if unit not in span)
    plain = (unit for unit in units if (remark := remark_in(unit)) and remark.is_plain)
    found = dead_status(page, span) or withdrawing_stamp(page)
    return found or next((unit.text for unit in place.notices(plain)), None)


def _is_explicit(unit: Unit) -> bool:
    """A mere statement about the subject may go without a word on the evidence being unsaid."""
    remark = remark_in(unit)
    return remark is not None and remark.target is not Target.SUBJECT


def _lacking(units: Iterable[Unit], others: Iterable[Unit]) -> list[Unit]:
    known = {unit.key.casefold() for unit in others}
    return [unit for unit in units if unit.key.casefold() not in known]


class _Place:
    """Where the evidence stands, and so which remarks reach it."""

    def __init__(self, page: Page, span: Span) -> None:
        self._page, self._span = page, span
        self._first, self._last = span[0].block, span[-1].block
        self._next = page.after(span[-1])
        self._beside = dict.fromkeys(self._surroundings())
        paths = dict.fromkeys((self._first.headings, self._last.headings))
        self._section = [block for path in paths for block in page.sections[path]]

    def candidates(self, other: "_Place") -> dict[Unit, tuple[object, ...]]:
        """The sentences that may be news beside the other version, each with how it stands."""
        known = {block.key for block in other._section}
        blocks = [block for block in self._section if block.key not in known]
        blocks += self._page.blocks_not_in(other._page)
        units = (*self._beside, *(unit for block in blocks for unit in block.units))
        return {
            unit: (unit.text, unit is self._next, unit in self._beside, self._is_in_section(unit))
            for unit in units
        }

    def notices(self, units: Iterable[Unit]) -> list[Unit]:
        """Those of `units` that are remarks and reach the evidence."""
        return [
            unit for unit in units if (remark := remark_in(unit)) and self._is_reached(unit, remark)
        ]

    def _is_in_section(self, unit: Unit) -> bool:
        return unit.block.headings in (self._first.headings, self._last.headings)

    def _is_reached(self, unit: Unit, remark: Remark) -> bool:
        if remark.target is Target.PAGE:
            return True
        if unit in self._span:
            return False
        block = unit.block
        in_section = self._is_in_section(unit)
        is_after = (block.index, unit.index) > (self._last.index, self._span[-1].index)
        is_near = unit in self._beside or self._is_banner(block)
        match remark.target:
            case Target.SECTION:
                return block.headings == self._first.headings[: len(block.headings)]
            case Target.ABOVE:
                return in_section and is_after
            case Target.BELOW:
                return (is_near or in_section) and not is_after
            case Target.PREVIOUS:
                return self._is_pointed_at(unit, remark, in_section and is_after)
            case Target.SUBJECT:
                return self._is_subject(remark, is_near or in_section)
            case Target.FIGURE:
                return is_near and self._is_restated(remark)
            case _:
                return self._is_amended(unit, remark, is_near)

    def _is_pointed_at(self, unit: Unit, remark: Remark, follows: bool) -> bool:
        """A bare "this is deprecated" speaks of the sentence before it, or else of its section."""
        if unit is self._next or not remark.is_grave:
            return unit is self._next and follows
        if unit.block is self._last and follows:
            return True
        if unit.index and unit.block.units[0].text[-1:] in ".。" and remark.terms:
            return False
        stands_free = unit.block.kind is not Kind.ITEM and unit.block.parent is None
        in_section = self._is_in_section(unit)
        return unit in self._beside or self._is_banner(unit.block) or (in_section and stands_free)

    def _is_subject(self, remark: Remark, is_near: bool) -> bool:
        """A remark on "version 4.2" speaks of evidence that has all those words."""
        own = self._topic(self._span)
        if is_near:
            over = (*self._first.headings, self._first.parent)
            return remark.terms <= own | self._topic(block for block in over if block)
        return remark.is_grave and len(remark.terms) > 1 and remark.terms <= own

    def _is_amended(self, unit: Unit, remark: Remark, is_near: bool) -> bool:
        """An update speaks of what it follows, or of evidence that it shares words with."""
        in_section = self._is_in_section(unit)
        follows = unit is self._next or unit is self._page.after(self._last.units[-1])
        if (follows and in_section) or (is_near and remark.is_grave):
            return True
        shared = remark.terms & self._topic(self._span)
        return len(shared) >= (1 if is_near or in_section else 2)

    def _is_restated(self, remark: Remark) -> bool:
        """New figures in a sentence that has most of the evidence's words replace its own."""
        own = self._topic(self._span)
        figures = {term for term in own if term[0].isdigit()}
        shared = (own - figures) & remark.terms
        return bool(figures - remark.terms) and len(shared) >= max(2, len(own - figures) / 2)

    def _is_banner(self, block: Block) -> bool:
        above = self._page.blocks[max(0, block.index - 1)]
        is_set_off = block.quoted or above.kind is Kind.HEADING or block.caption is not None
        at_top = block.index <= _BANNER_BLOCKS and (is_set_off or not block.index)
        return self._page.is_front(block) and (at_top or block.quoted) and not block.is_trailing

    def _surroundings(self) -> Iterator[Unit]:
        first, last = self._span[0], self._span[-1]
        yield from self._first.units[max(0, first.index - _NEAR_SENTENCES) : first.index]
        yield from self._last.units[last.index + 1 : last.index + 1 + _NEAR_SENTENCES]
        tops = [*self._first.headings, self._first.parent]
        near = [self._first.opener - 1, self._last.index + 1]
        near += [top.index + 1 for top in tops if top]
        for index in near:
            for block in self._aside_at(index):
                yield from block.units[:_NEAR_SENTENCES]

    def _aside_at(self, index: int) -> Iterator[Block]:
        """The paragraph at `index`, with the rest of its box if it opens one."""
        blocks = self._page.blocks[max(0, index) : index + _BANNER_BLOCKS]
        for block in blocks:
            is_aside = block.kind is Kind.PARAGRAPH or block.parent is self._last
            in_scope = block.parent in (None, self._first.parent, self._last)
            if not (is_aside and in_scope and block.opener == blocks[0].opener):
                break
            if block not in (self._first, self._last):
                yield block

    @staticmethod
    def _topic(parts: Iterable[Unit | Block]) -> frozenset[str]:
        return topic_words(" ".join(part.text for part in parts)[:_LONGEST_TOPIC])

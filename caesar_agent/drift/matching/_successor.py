"""Finds what an edited piece of evidence has become."""

from itertools import islice

from rapidfuzz import fuzz, process

from caesar_agent._text.stems import STOP_WORDS
from caesar_agent.drift.context.labels._headings import same_headings
from caesar_agent.drift.document._blocks import Kind, Span, Unit
from caesar_agent.drift.document._page import Page

_LONGEST_COMPARED = 3_000
_SHORTLIST = 4
# How alike, from 0 to 100, new text must be: the nearer to the old place, the less.
_ALIKE_ELSEWHERE = 70
_ALIKE_IN_SECTION = 58
_ALIKE_BESIDE_NEIGHBOUR = 48
_ALIKE_IN_PLACE = 40


def neighbours(page: Page, span: Span) -> tuple[str, str]:
    """The folded text on either side of `span`; empty at the edge of the page."""
    before, after = page.before(span[0]), page.after(span[-1])
    return _name(page, before), _name(page, after)


def shared_neighbours(old: Page, was: Span, new: Page, now: Span) -> int:
    """On how many sides, from 0 to 2, both spans have the same text."""
    return sum(a == b for a, b in zip(neighbours(old, was), neighbours(new, now), strict=True))


def successor(old: Page, was: Span, new: Page) -> Span | None:
    """The new text that is most like the evidence, if any is like enough."""
    wanted = _key(was)

    fresh = _fresh_units(old, was, new)
    keys = [unit.key[:_LONGEST_COMPARED] for unit in fresh]
    starts = {
        fresh[index]: None
        for probe in {was[0].key[:_LONGEST_COMPARED], wanted}
        for scorer in (fuzz.ratio, fuzz.token_set_ratio)
        for _, _, index in process.extract(probe, keys, scorer=scorer, limit=_SHORTLIST)
    }
    spans = [span for start in starts for span in _spans_at(new, start, was)]
    spans.sort(key=lambda span: (span[0].block.index, span[0].index, len(span)))
    scores = {span: likeness(wanted, _key(span)) for span in spans}
    merits = {
        span: score - _needed(old, was, new, span)
        for span, score in scores.items()
        if score >= max(scores.values()) - (_ALIKE_ELSEWHERE - _ALIKE_IN_PLACE)
    }
    best = max(merits, key=merits.__getitem__, default=None)
    return best if best and merits[best] >= 0 else None


def replacement(old: Page, was: Span, new: Page, now: Span) -> Span | None:
    """Like text that has taken the evidence's place, while its own words stand elsewhere.

    They may live on as history, or have traded places with a sentence about something else.
    """
    shared = shared_neighbours(old, was, new, now)
    other = None if shared else successor(old, was, new)
    if other and shared_neighbours(old, was, new, other) and not set(other) & set(now):
        return None if _comes_from_a_sibling(old, was, new, other) else other
    if shared == 2 or len(was) > 1 or was[0].block.kind is not Kind.PARAGRAPH:
        return None
    before = old.before(was[0])
    for start, _ in islice(new.find(before.key if before else ""), _SHORTLIST):
        unit = new.after(new.unit_at(start))
        if unit and unit.key != was[0].key and shared_neighbours(old, was, new, (unit,)) == 2:
            opening = was[0].key.split()[0]
            is_parallel = unit.key.startswith(f"{opening} ") and opening.lower() not in STOP_WORDS
            return (unit,) if is_parallel else None
    return None


def _comes_from_a_sibling(old: Page, was: Span, new: Page, other: Span) -> bool:
    """Whether `other` is rather an edit of another row or item, as after a table was sorted."""
    home, key = was[0].block, _key(other)
    if home.kind not in (Kind.ROW, Kind.ITEM):
        return False
    siblings = (each for each in old.sections[home.headings] if each.opener == home.opener)
    gone = (each.key[:_LONGEST_COMPARED] for each in siblings if each.key not in new.keys)
    own = likeness(_key(was), key)
    return any(likeness(each, key) > own for each in gone)


def likeness(old_key: str, new_key: str) -> float:
    """From 0 to 100. Text that holds all of the other counts as like it, whatever was added."""
    old_key, new_key = old_key.casefold(), new_key.casefold()
    score = max(fuzz.ratio(old_key, new_key), fuzz.token_sort_ratio(old_key, new_key) - 10)
    return max(score, _ALIKE_ELSEWHERE) if old_key.rstrip(". ") in new_key else score


def _name(page: Page, unit: Unit | None) -> str:
    if unit is None:
        return ""
    return page.titles[unit.block].key if unit.block.kind is Kind.HEADING else unit.key


def _key(span: Span) -> str:
    return "".join(unit.key for unit in span)[:_LONGEST_COMPARED]


def _needed(old: Page, was: Span, new: Page, now: Span) -> int:
    shared = shared_neighbours(old, was, new, now)
    if shared == 2:
        return _ALIKE_IN_PLACE
    if not same_headings(old, was[0].block, new, now[0].block):
        return _ALIKE_ELSEWHERE
    return _ALIKE_BESIDE_NEIGHBOUR if shared else _ALIKE_IN_SECTION


def _fresh_units(old: Page, was: Span, new: Page) -> list[Unit]:
    """Units that the evidence may have become: any but those that stood elsewhere before."""
    own = {unit.key for unit in was}
    home = was[0].block
    local = old.sections[home.headings]
    local_keys = {block.key for block in local}
    blocks = {*new.blocks_not_in(old)}
    for section in new.sections.values():
        if section and same_headings(old, home, new, section[0]):
            blocks.update(block for block in section if block.key not in local_keys)
    if was[-1].block is not home:
        blocks.update(block for block in new.blocks if block.key == home.key)
    edited = [block for block in local if block.key not in new.keys or block is home]
    known = {unit.key for block in edited for unit in block.units} - own
    in_order = sorted(blocks, key=lambda block: block.index)
    units = [unit for block in in_order for unit in block.units if unit.key not in known]
    return units if len(was) > 1 else [unit for unit in units if unit.key not in own]


def _spans_at(page: Page, start: Unit, was: Span) -> list[Span]:
    """Runs of about the evidence's length, since an edit may split or join sentences."""
    if start.block.kind is Kind.ITEM and len(was) == len(was[0].block.units):
        return [tuple(start.block.units)]
    run = tuple(islice(page.onward(start), len(was) + 2))
    if was[0].block is was[-1].block:
        run = tuple(unit for unit in run if unit.block is start.block)
    return [run[:size] for size in range(max(1, min(len(run), len(was) - 2)), len(run) + 1)]

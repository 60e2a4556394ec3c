"""Finds the evidence, word for word, on the new page, and tells it from its repeats."""

from itertools import islice

from caesar_agent._text.folding import fold
from caesar_agent.drift.context._changes import address, context_change
from caesar_agent.drift.document._blocks import Kind, Span, Unit
from caesar_agent.drift.document._page import Page
from caesar_agent.drift.matching._successor import neighbours, shared_neighbours

_MOST_WEIGHED = 200
_MOST_MARKS = 20


def counterpart(old: Page, was: Span, new: Page) -> Span | None:
    """The copy on `new` that is the cited one, and not one that stood elsewhere all along."""
    olds, news = _copies(old, was, old) or [was], _copies(old, was, new)
    if max(len(olds), len(news)) > _MOST_WEIGHED:
        return news[olds.index(was)] if len(news) >= len(olds) and was in olds else None

    if len(olds) == len(news) == 1:
        return news[0]

    def closeness(now: Span) -> tuple[int, int]:
        same_rank = len(olds) == len(news) and olds[news.index(now)] == was
        return shared_neighbours(old, was, new, now), same_rank

    twins_then = [span for span in olds if not context_change(old, was, old, span)]
    twins_now = [span for span in news if not context_change(old, was, new, span)]
    if len(twins_now) >= max(1, len(twins_then)):
        return max(twins_now, key=closeness)
    for side in (0, 1):
        beside = neighbours(old, was)[side]
        then = [span for span in twins_then if neighbours(old, span)[side] == beside]
        now = [span for span in twins_now if neighbours(new, span)[side] == beside]
        if len(now) >= max(1, len(then)):
            return max(now, key=closeness)
    others = {address(old, span) for span in olds if span != was}
    moved = [span for span in news if span not in twins_now and address(new, span) not in others]
    return max(moved, key=closeness, default=None)


def _copies(old: Page, was: Span, page: Page) -> list[Span]:
    """Every run of whole units on `page` that reads as `was` does on `old`."""
    lead = next((n for n, unit in enumerate(was) if unit.block.kind is not Kind.HEADING), None)
    if lead is None:
        lead, anchors = 0, [each.units[0] for each in page.titles if each.kind is Kind.HEADING]
    else:
        anchors = _anchors(old, was[lead], page)
    copies = []
    for anchor in anchors:
        first: Unit | None = anchor
        for _ in range(lead):
            first = first and page.before(first)
        run = tuple(islice(page.onward(first), len(was)))
        if len(run) == len(was) and _reads_alike(old, was, page, run):
            copies.append(run)
    return copies


def _anchors(old: Page, unit: Unit, page: Page) -> list[Unit]:
    """The units on `page` that may read as `unit` does."""
    cells = unit.block.cells
    needle = max(map(fold, cells), key=len) if cells else unit.key.rstrip(".;, ") + " "
    found = [page.unit_at(start) for start, _ in page.find((needle.strip() and needle) or unit.key)]
    if page is not old and unit.block.key not in page.keys:
        # A hyphen, a bullet or a reference mark may differ, which a search does not overlook.
        wording, size = old.wording(unit), len(unit.text)
        edited = (each for block in page.blocks_not_in(old) for each in block.units)
        alike = (each for each in edited if abs(len(each.text) - size) <= _MOST_MARKS)
        found += [each for each in alike if page.wording(each) == wording]
    return list(dict.fromkeys(found))


def _reads_alike(old: Page, was: Span, new: Page, now: Span) -> bool:
    return _is_whole(was, now) and all(
        _same(old, before, new, after) for before, after in zip(was, now, strict=True)
    )


def _is_whole(was: Span, now: Span) -> bool:
    """A whole list item must still be a whole one, with no sentence added to it."""
    return all(
        now[end] is now[end].block.units[end]
        for end in (0, -1)
        if was[end].block.kind is now[end].block.kind is Kind.ITEM
        and was[end] is was[end].block.units[end]
    )


def _same(old: Page, before: Unit, new: Page, after: Unit) -> bool:
    if before.block.kind is after.block.kind is Kind.HEADING:
        return old.titles[before.block].matches(new.titles[after.block])
    if before.key == after.key or old.wording(before) == new.wording(after):
        return True
    return before.block.kind is Kind.ROW and before.block.columns == after.block.columns

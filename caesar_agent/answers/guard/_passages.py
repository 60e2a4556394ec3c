"""Compares a passage that a model was shown with its page, sentence by sentence.

No copy of the old page is needed. The sentences that still stand show where the passage lies now,
and what stands between them is what replaced the others.
"""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import groupby, pairwise
from typing import NamedTuple

from rapidfuzz import fuzz

from caesar_agent import drift
from caesar_agent._text.folding import fold
from caesar_agent.answers._changes import Change
from caesar_agent.drift import Page, Status
from caesar_agent.drift._diff import describe
from caesar_agent.drift.document._blocks import Block, Kind, Unit

# How many more sentences may stand where some were replaced, or between two that are unchanged.
_SLACK = 3
# How alike, from 0 to 100, a sentence must be to count as the edit of the one that stood there.
_ALIKE = 50
_ALIKE_IF_OLD_SURVIVES = 70
_LONGEST_COMPARED = 2_000
_SHORTEST_CUT_PARAGRAPH = 300
_ELLIPSIS = re.compile(r"…|\.\.\.")
_PAGE_STAMP = re.compile(
    r"\W*(?:(?:(?:this )?page (?:was )?)?last (?:edited|updated|modified|reviewed|revised)\b"
    r"|(?:updated|modified|generated)(?: on| at|:)|©|copyright\b).{0,60}",
    re.IGNORECASE,
)


class Update(NamedTuple):
    """What became of a passage that drifted."""

    text: str
    """The page's Markdown that stands in its place. Empty if there is none."""
    changes: tuple[Change, ...]
    is_partial: bool = False
    """Whether `text` has only the changed sentences, because the others could not be matched."""


def statements(text: str) -> list[str]:
    """The sentences, list items and table rows of Markdown, as plain text."""
    return [each.text for each in units_of(Page(text)) if each.block.kind is not Kind.HEADING]


def page_gone(url: str, passage: str, reason: str) -> Update:
    gone = (
        Change(url=url, status=Status.GONE, reason=reason, old=each) for each in statements(passage)
    )
    return Update("", tuple(gone))


def compare_passage(url: str, passage: str, page: Page) -> Update | None:
    """None if the passage stands, or if a login wall or an error page hides whether it does."""
    alignment = _Alignment(url, Page(passage), page)
    if alignment.changes and drift.obstruction(page, cited=alignment.shown):
        return None
    alignment.check_context()
    if not (alignment.changes or alignment.has_grown):
        return None
    return Update(alignment.current_text(), tuple(alignment.changes))


class _Alignment:
    def __init__(self, url: str, shown: Page, page: Page) -> None:
        self.shown, self._page, self._url = shown, page, url
        self._old, self._new = units_of(shown), units_of(page)
        self.changes: list[Change] = []
        self.has_grown = False
        self._anchors = _anchors(self._old, self._new)
        self._kept = {now for _, now in self._anchors}
        self._elsewhere: list[str] = []
        """Current words that lie outside the passage's place: notices, and text that moved."""
        self._notices: list[str] = []
        edges = [(-1, None), *self._anchors, (len(self._old), None)]
        for (before, left), (after, right) in pairwise(edges):
            self._fill(self._old[before + 1 : after], left, right)

    def check_context(self) -> None:
        """Add the unchanged sentences whose heading, lead-in, header or notice changed."""
        near = self._new[min(self._kept, default=0) : max(self._kept, default=0) + 2]
        nearby = "".join(unit.key for unit in near)
        standing = (self._old[at] for at, _ in self._anchors)
        for block, units in groupby(standing, key=lambda unit: unit.block):
            if block.kind is Kind.HEADING:
                continue
            texts = [unit.text for unit in units if not _PAGE_STAMP.fullmatch(unit.text)]
            found = self._context_change(max(texts, key=len), nearby) if texts else None
            if found and found.context:
                self.changes += [
                    self._change(block, text, found.reason, None, found.context) for text in texts
                ]
                self._notices.append(found.context[1])

    def current_text(self) -> str:
        body = markdown_of(self._page, [self._new[at] for at in sorted(self._kept)])
        folded = fold(drift.plain(body))
        above, below = (
            [text for text in dict.fromkeys(texts) if fold(text) not in folded]
            for texts in (self._notices, self._elsewhere)
        )
        return "\n\n".join(filter(None, [*above, body, *below]))

    def _context_change(self, text: str, nearby: str) -> drift.Comparison | None:
        """The passage is only a part of the old page, so a heading that it lacks is not new."""
        found = drift.compare_chunk(self.shown, self._page, text)
        if found.status is Status.CHANGED and found.context:
            was, now = map(fold, found.context)
            if (was and f" {was}" not in self._page.stream) or (not was and now in nearby):
                return found
        found = drift.compare_chunk(None, self._page, text)
        is_new = found.context and f" {fold(found.context[1])}" not in self.shown.stream
        return found if found.status is Status.CHANGED and is_new else None

    def _fill(self, old: list[Unit], left: int | None, right: int | None) -> None:
        """Account for the sentences of the passage that lay between two that still stand."""
        places, is_closed = self._places(len(old), left, right)
        if not old:
            self._add_insertions(places, left, right)
            return
        pairs = _paired(old, {at: self._new[at] for at in places})
        self._kept.update(places if is_closed else pairs.values())
        # What is left in the place of a sentence that was rewritten from scratch.
        rest = [at for at in places if at not in pairs.values()]
        if not is_closed:
            rest = self._same_section(rest, left, right)[: len(old) - len(pairs)]
        for unit in old:
            now = self._new[pairs[unit]] if unit in pairs else None
            if not _PAGE_STAMP.fullmatch(unit.text):
                self._account_for(unit, now, rest, is_closed=is_closed)

    def _account_for(
        self, unit: Unit, now: Unit | None, rest: list[int], *, is_closed: bool
    ) -> None:
        found = drift.compare_chunk(None, self._page, unit.text)
        if found.status is Status.INTACT and (
            now is None
            or self._is_cut(unit)
            or now.key == unit.key
            or _likeness(unit, now) < _ALIKE_IF_OLD_SURVIVES
        ):
            self._elsewhere.append(unit.text)
            return
        new = now.text if now else None
        if new is None and found.status is Status.CHANGED and found.new_text:
            new = found.new_text
            self._elsewhere.append(new)
        elif new is None:
            self._kept.update(rest)
            others = [self._new[at] for at in rest if self._new[at].block.kind is not Kind.HEADING]
            new = " ".join(each.text for each in others) if is_closed else None
        if unit.block.kind is Kind.HEADING:
            self.has_grown = True  # Whether it matters to the text below is for `check_context`.
        elif new and fold(new) != unit.key:
            self.changes.append(self._change(unit.block, unit.text, describe(unit.text, new), new))
        elif new:
            self.changes.append(
                self._change(unit.block, unit.text, found.reason, None, found.context)
            )
        else:
            reason = "the text is no longer on the page"
            self.changes.append(self._change(unit.block, unit.text, reason, None))

    def _places(self, count: int, left: int | None, right: int | None) -> tuple[list[int], bool]:
        """Where the page may have what replaced `count` sentences, and whether that is certain."""
        start = 0 if left is None else left + 1
        end = len(self._new) if right is None else right
        reach = count + _SLACK
        if end - start <= reach:
            has_both_ends = left is not None and right is not None
            is_one_section = all(
                each.block.kind is not Kind.HEADING for each in self._new[start:end]
            )
            return list(range(start, end)), has_both_ends or is_one_section
        after = range(start, start + reach) if left is not None else ()
        before = range(end - reach, end) if right is not None else ()
        return sorted({*after, *before}), False

    def _same_section(self, places: list[int], left: int | None, right: int | None) -> list[int]:
        """The places that follow `left`, or else precede `right`, up to the next heading."""
        at, step = (left, 1) if left is not None else (right, -1)
        found = []
        while at is not None and (at := at + step) in places:
            if self._new[at].block.kind is Kind.HEADING:
                break
            found.append(at)
        return found

    def _add_insertions(self, places: list[int], left: int | None, right: int | None) -> None:
        """Take in sentences that were put inside the passage, or at the end of its paragraph."""
        if left is None or not places:
            return
        if right is None and self._ends_its_block():
            added = [at for at in places if self._new[at].block is self._new[left].block]
        else:
            added = places if right is not None and right - left - 1 <= _SLACK else []
        self._kept.update(added)
        self.has_grown |= any(not _PAGE_STAMP.fullmatch(self._new[at].text) for at in added)

    def _ends_its_block(self) -> bool:
        """Whether the passage ends where its paragraph did. Only a long one is ever cut."""
        return len(self._old[-1].block.text) < _SHORTEST_CUT_PARAGRAPH and len(self._old) > 1

    def _is_cut(self, unit: Unit) -> bool:
        """Whether it may be a part of a sentence, as at the edge of a passage."""
        is_edge = unit is self._old[0] or unit is self._old[-1]
        return bool(_ELLIPSIS.search(unit.text)) or (is_edge and unit.block.kind is Kind.PARAGRAPH)

    def _change(
        self,
        block: Block,
        old: str,
        reason: str,
        new: str | None,
        context: tuple[str, str] | None = None,
    ) -> Change:
        return Change(
            url=self._url,
            status=Status.CHANGED if new or context else Status.REMOVED,
            reason=reason,
            old=old,
            new=new,
            context=context,
            header=block.header.text if block.header else "",
        )


def units_of(page: Page) -> list[Unit]:
    return [unit for block in page.blocks for unit in block.units]


def _anchors(old: list[Unit], new: list[Unit]) -> list[tuple[int, int]]:
    """The positions, in the passage and on the page, of the sentences that are unchanged."""
    matcher = SequenceMatcher(None, [u.key for u in old], [u.key for u in new], autojunk=False)
    runs = [run for run in matcher.get_matching_blocks() if run.size]
    # A lone match far from the rest is the same words in another place, such as another plan's row.
    for end, inner in ((0, 1), (-1, -2)):
        if len(runs) > 1 and runs[end].size == 1 < runs[inner].size:
            lone, neighbour = runs[end], runs[inner]
            if abs((lone.b - lone.a) - (neighbour.b - neighbour.a)) > _SLACK:
                runs.remove(lone)
    return [(run.a + step, run.b + step) for run in runs for step in range(run.size)]


def _paired(old: Sequence[Unit], new: dict[int, Unit]) -> dict[Unit, int]:
    """Each old sentence with the new one that is most like it, best pairs first."""
    scores = [(_likeness(unit, now), unit, at) for unit in old for at, now in new.items()]
    pairs: dict[Unit, int] = {}
    taken = set()
    for score, unit, at in sorted(scores, key=lambda each: -each[0]):
        if score >= _ALIKE and unit not in pairs and at not in taken:
            pairs[unit] = at
            taken.add(at)
    return pairs


def _likeness(old: Unit, new: Unit) -> float:
    if (old.block.kind is Kind.HEADING) != (new.block.kind is Kind.HEADING):
        return 0
    was, now = (unit.key[:_LONGEST_COMPARED].casefold() for unit in (old, new))
    return max(fuzz.ratio(was, now), _ALIKE_IF_OLD_SURVIVES if was.rstrip(". ") in now else 0)


def markdown_of(page: Page, units: list[Unit]) -> str:
    """The page's own lines for these units. Of a part of a paragraph, the plain sentences."""
    lines = re.split(r"\r\n?|\n", page.markdown)
    return "\n\n".join(_runs(lines, units))


def _runs(lines: list[str], units: list[Unit]) -> Iterator[str]:
    run: list[Block] = []
    for block, group in groupby(units, key=lambda unit: unit.block):
        own = list(group)
        is_whole = len(own) == len(block.units)
        if run and not (is_whole and block.index == run[-1].index + 1):
            yield "\n".join(lines[run[0].lines[0] : run[-1].lines[1]]).rstrip()
            run = []
        if is_whole:
            run.append(block)
        else:
            yield " ".join(unit.text for unit in own)
    if run:
        yield "\n".join(lines[run[0].lines[0] : run[-1].lines[1]]).rstrip()

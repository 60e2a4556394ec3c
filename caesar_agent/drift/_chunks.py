"""Checks a chunk of a retrieval index: a slice of a page's Markdown, cut anywhere."""

import re

from caesar_agent._text.folding import words
from caesar_agent.drift._blocked_pages import obstruction
from caesar_agent.drift._compare import compare_span
from caesar_agent.drift._comparison import Comparison
from caesar_agent.drift._diff import describe, quoted
from caesar_agent.drift._status import Status
from caesar_agent.drift.document._blocks import Block, Kind, Span, Unit, text_of
from caesar_agent.drift.document._inline import STRUCK
from caesar_agent.drift.document._page import Page, plain
from caesar_agent.drift.matching._locate import matches
from caesar_agent.drift.matching._successor import successor
from caesar_agent.drift.notices._detection import withdrawal_over

_LINE_END = re.compile(r"\r\n?|\n")
_IN_NUMBER = re.compile(r"(?<=\d)[.,]?\d")
_AFTER_SEPARATOR = re.compile(r"(?<=\d[.,])\d")
_CUT_LINK = re.compile(r"^[^\s()]{0,300}[/#.][^\s()]{0,300}\)|\]\([^\s)]{0,600}$")
_MOST_PLACES = 20
_MOST_TRIED = 100


def compare_chunk(old: Page | None, new: Page, chunk: str) -> Comparison:
    """Compare the whole sentences that `chunk` touches, and what governs them, with `new`.

    Without `old`, or if the chunk is not from it, the chunk's text must be on `new` with no
    notice over it that withdraws it.
    """
    chunk = chunk.strip()
    if old and (places := _places(old, chunk, is_source=True)):
        # Nothing says which repeat of a chunk is meant, so all of them must stand.
        findings = [compare_span(old, span, new) for span in places]
        return next((f for f in findings if f.status is not Status.INTACT), findings[0])
    if places := _places(new, chunk, is_source=False):
        return _without_baseline(new, places[0], chunk)
    return _without_trace(new, chunk)


def _without_baseline(page: Page, span: Span, chunk: str) -> Comparison:
    old_text, new_text = plain(chunk), text_of(span)
    if STRUCK in new_text and "~" not in chunk:
        return Comparison(Status.CHANGED, "the text was struck out", old_text, new_text)
    if notice := withdrawal_over(page, span):
        reason = f"a notice says {quoted(notice)}"
        return Comparison(Status.CHANGED, reason, old_text, new_text, context=("", notice))
    return Comparison(Status.INTACT, "the text is still on the page", old_text, new_text)


def _without_trace(page: Page, chunk: str) -> Comparison:
    """What became of a chunk that is on neither page, with only its own text to go by."""
    alone = Page(chunk)
    units = tuple(unit for block in alone.blocks for unit in block.units)
    if not units and chunk in page.markdown:
        return Comparison(Status.INTACT, "the chunk has no text", chunk, chunk)
    old_text = text_of(units)
    if wall := obstruction(page, cited=alone):
        return Comparison(Status.UNVERIFIABLE, wall, old_text)
    if units and (now := successor(alone, units, page)):
        return Comparison(Status.CHANGED, describe(old_text, text_of(now)), old_text, text_of(now))
    return Comparison(Status.REMOVED, "the text is no longer on the page", old_text)


def _places(page: Page, chunk: str, *, is_source: bool) -> list[Span]:
    """The whole units that each repeat of the chunk touches.

    On any page but the one that it was cut from, a cut within a number is suspect.
    """
    source = page.markdown
    spans: list[Span] = []
    at = source.find(chunk) if chunk else -1
    for _ in range(_MOST_TRIED):
        if at < 0 or len(spans) == _MOST_PLACES:
            break
        end = at + len(chunk)
        span = _touched(page, at, end)
        if span and (is_source or not (_grew(source, at, span[0]) or _grew(source, end, span[-1]))):
            spans.append(span)
        at = source.find(chunk, end)
    return spans or [
        page.span(page.unit_at(start), page.unit_at(end - 1))
        for start, end in matches(page, _CUT_LINK.sub("", chunk))[:_MOST_PLACES]
    ]


def _grew(source: str, cut: int, unit: Unit) -> bool:
    """Whether a number may have grown across the cut, as 40 into 400, or "40." into 40.5.

    Splitters also cut after a number's point or comma. No row or line of code ends there, so in
    those the cut is the splitter's.
    """
    if _AFTER_SEPARATOR.match(source, cut):
        return unit.block.kind not in (Kind.ROW, Kind.CODE)
    return bool(_IN_NUMBER.match(source, cut))


def _touched(page: Page, start: int, end: int) -> Span:
    before, after = _LINE_END.split(page.markdown[:start]), _LINE_END.split(page.markdown[end:])
    first_line = len(before) - 1
    last_line = first_line + len(_LINE_END.findall(page.markdown, start, end))
    blocks = [b for b in page.blocks if b.lines[0] <= last_line and b.lines[1] > first_line]
    if not blocks:
        return ()
    cut_before = "\n".join(before[blocks[0].lines[0] :])
    cut_after = "\n".join(after[: max(0, blocks[-1].lines[1] - last_line)])
    first = _first_kept(blocks[0], words(plain(cut_before)), 1)
    last = _first_kept(blocks[-1], words(plain(cut_after)), -1)
    if first.block is last.block and first.index > last.index:
        first, last = last, first
    return page.span(first, last)


def _first_kept(block: Block, cut: list[str], step: int) -> Unit:
    """Walk in from one end of the block, past the units that were cut off whole."""
    cut, done = cut[::step], 0
    for unit in block.units[::step]:
        own = words(unit.text)[::step]
        if cut[done : done + len(own)] != own:
            break
        done += len(own)
    return unit

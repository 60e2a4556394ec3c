"""Checks a chunk of a retrieval index: a slice of a page's Markdown, cut anywhere."""

import re
from typing import NamedTuple

from caesar_agent._text.folding import words
from caesar_agent._text.sentences import sentences
from caesar_agent.drift._blocked_pages import obstruction
from caesar_agent.drift._compare import compare_span
from caesar_agent.drift._comparison import Comparison
from caesar_agent.drift._diff import describe, quoted
from caesar_agent.drift._status import Status
from caesar_agent.drift.context._qualifiers import qualifiers
from caesar_agent.drift.document._blocks import Block, Kind, Span, Unit, text_of
from caesar_agent.drift.document._inline import STRUCK
from caesar_agent.drift.document._page import LINE_END, Page, Range, plain
from caesar_agent.drift.matching._locate import matches
from caesar_agent.drift.matching._successor import successor
from caesar_agent.drift.notices._detection import withdrawal_over
from caesar_agent.drift.words._compare import compare_excerpt

_IN_NUMBER = re.compile(r"(?<=\d)[.,]?\d")
_AFTER_SEPARATOR = re.compile(r"(?<=\d[.,])\d")
_CUT_LINK = re.compile(r"^[^\s()]{0,300}[/#.][^\s()]{0,300}\)|\]\([^\s)]{0,600}$")
_MOST_PLACES = 20
_MOST_TRIED = 100
_STOP = re.compile(r"""[.!?。！？]["'”’)\]*_]*\s*$""")
_LONGEST_PHRASE = 8
_NEAREST_WORDS = 3


class _Place(NamedTuple):
    """The units that a chunk touches, and the words of the outer two that it leaves out."""

    span: Span
    before: list[str]
    after: list[str]


def compare_chunk(old: Page | None, new: Page, chunk: str) -> Comparison:
    """Compare the whole sentences that `chunk` touches, and what governs them, with `new`.

    Without `old`, or if the chunk is not from it, the chunk's text must be on `new`, from the
    start of a sentence to the end of one, with no notice over it that withdraws it. A search
    passage that leaves text out at an ellipsis is compared part by part.
    """
    chunk = chunk.strip()
    if old and (places := _places(old, chunk, is_source=True)):
        # Nothing says which repeat of a chunk is meant, so all of them must stand.
        findings = [compare_span(old, place.span, new) for place in places]
        return next((f for f in findings if f.status is not Status.INTACT), findings[0])
    if places := _places(new, chunk, is_source=False):
        if whole := [place for place in places if _has_its_edges(chunk, place)]:
            return _without_baseline(new, whole[0].span, chunk)
        old_text, new_text = plain(chunk), text_of(places[0].span)
        return Comparison(Status.CHANGED, describe(old_text, new_text), old_text, new_text)
    return compare_excerpt(old, new, chunk) or _without_trace(new, chunk)


def _has_its_edges(chunk: str, place: _Place) -> bool:
    """Whether the sentences at the chunk's edges are as whole on the page as in the chunk.

    "Refunds are available" starts a sentence, so it does not match "No refunds are available".
    Where a splitter plainly cut a sentence, the rest is unknown, and may be anything whose nearest
    words do not negate or limit it.
    """
    first, last = place.span[0].block.kind, place.span[-1].block.kind
    before, after = place.before[-_NEAREST_WORDS:], place.after[:_NEAREST_WORDS]
    starts_cut = not chunk[0].isupper() and not chunk.startswith(("#", "|", "- ", "* ", "+ "))
    ends_cut = chunk[0].islower() or _ends_cut(chunk)  # A splitter that cut one end cuts both.
    starts_cut |= first is Kind.CODE or (first is Kind.ROW and not chunk.startswith("|"))
    ends_cut |= last is Kind.ROW and not chunk.endswith("|")
    # A row with fewer cells than the one beside it was cut between two cells.
    borders = [line.count("|") - line.count("\\|") for line in LINE_END.split(chunk)]
    if chunk.startswith("|") and borders[0] < max(borders[:2]):
        before = []
    if chunk.endswith("|") and (last is Kind.CODE or borders[-1] < max(borders[-2:])):
        after = []
    return all(
        not rest or (is_cut and not qualifiers(" ".join(rest)))
        for rest, is_cut in ((before, starts_cut), (after, ends_cut))
    )


def _ends_cut(chunk: str) -> bool:
    """A short line such as "Phone support" may well be whole. An unfinished sentence is not."""
    line = LINE_END.split(chunk)[-1]
    if line.startswith("|"):
        return not line.endswith("|")
    if line.rfind("](") > line.rfind(")"):  # Within a link's address.
        return True
    text = plain(line)
    return text.endswith(",") or len(sentences(text)) > 1 or len(words(text)) > _LONGEST_PHRASE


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


def _places(page: Page, chunk: str, *, is_source: bool) -> list[_Place]:
    """Where each repeat of the chunk stands.

    On any page but the one that it was cut from, a cut within a number is suspect.
    """
    source = page.markdown
    places: list[_Place] = []
    at = source.find(chunk) if chunk else -1
    for _ in range(_MOST_TRIED):
        if at < 0 or len(places) == _MOST_PLACES:
            break
        end = at + len(chunk)
        if place := _touched(page, at, end):
            grew = _grew(source, at, place.span[0]) or _grew(source, end, place.span[-1])
            if is_source or not grew:
                places.append(place)
        at = source.find(chunk, end)
    found = [] if places else matches(page, _CUT_LINK.sub("", chunk))
    return places or [_matched(page, each) for each in found[:_MOST_PLACES]]


def _matched(page: Page, found: Range) -> _Place:
    start, end = found
    first, last = page.unit_at(start), page.unit_at(end - 1)
    has_words = words(page.stream[start : page.start_of(first) + len(first.key)])
    before = page.stream[page.start_of(first) : start] if has_words else ""
    after = page.stream[end : page.start_of(last) + len(last.key)]
    return _Place(page.span(first, last), words(before), words(after))


def _grew(source: str, cut: int, unit: Unit) -> bool:
    """Whether a number may have grown across the cut, as 40 into 400, or "40." into 40.5.

    Splitters also cut after a number's point or comma. No row or line of code ends there, so in
    those the cut is the splitter's.
    """
    if _AFTER_SEPARATOR.match(source, cut):
        return unit.block.kind not in (Kind.ROW, Kind.CODE)
    return bool(_IN_NUMBER.match(source, cut))


def _touched(page: Page, start: int, end: int) -> _Place | None:
    before, after = LINE_END.split(page.markdown[:start]), LINE_END.split(page.markdown[end:])
    first_line = len(before) - 1
    last_line = first_line + len(LINE_END.findall(page.markdown, start, end))
    blocks = [b for b in page.blocks if b.lines[0] <= last_line and b.lines[1] > first_line]
    if not blocks:
        return None
    cut_before = "\n".join(before[blocks[0].lines[0] :])
    cut_after = "\n".join(after[: max(0, blocks[-1].lines[1] - last_line)])
    first, left = _first_kept(blocks[0], words(plain(cut_before)), 1)
    last, right = _first_kept(blocks[-1], words(plain(cut_after)), -1)
    if first.block is last.block and first.index > last.index:
        first, last = last, first
    # A splitter ends a sentence at any full stop, also at that of "Inc." or "e.g.".
    left = [] if _STOP.search(cut_before[-20:]) else left
    right = [] if _STOP.search(page.markdown[start:end][-20:]) else right
    return _Place(page.span(first, last), left, right)


def _first_kept(block: Block, cut: list[str], step: int) -> tuple[Unit, list[str]]:
    """Walk in from one end of the block, past the units that were cut off whole.

    Returns the first unit that was not, and those of its words that were.
    """
    cut, done = cut[::step], 0
    for unit in block.units[::step]:
        own = words(unit.text)[::step]
        if cut[done : done + len(own)] != own:
            break
        done += len(own)
    return unit, cut[done:][::step]

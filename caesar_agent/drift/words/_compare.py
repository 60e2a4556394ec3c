"""Decides whether text from another extractor still stands on its page."""

from collections.abc import Sequence

from caesar_agent.drift._blocked_pages import obstruction
from caesar_agent.drift._compare import compare_span
from caesar_agent.drift._comparison import Comparison
from caesar_agent.drift._diff import quoted
from caesar_agent.drift._status import Status
from caesar_agent.drift.document._blocks import text_of
from caesar_agent.drift.document._inline import STRUCK
from caesar_agent.drift.document._page import Page
from caesar_agent.drift.notices._detection import withdrawal_over
from caesar_agent.drift.words._differences import Alignment
from caesar_agent.drift.words._letters import key_of
from caesar_agent.drift.words._markup import ELLIPSIS, readings
from caesar_agent.drift.words._menus import is_content


def compare_words(
    page: Page, text: str, *, baseline: Page | None = None, menus: bool = True
) -> Comparison:
    """Compare text that any extractor made of a page with what the page says now.

    Spacing, markup, and text left out at an ellipsis are no drift. The status is `intact`,
    `changed`, or `unverifiable` if the text cannot be matched.

    Args:
        page: The page as it is now.
        text: Plain text, Markdown or HTML, cut anywhere.
        baseline: The page at the time when the text was taken. If the text is on it, what governs
            the text is compared too, and the status can be `removed`.
        menus: Whether the text may hold a site's navigation, which `page` leaves out.
    """
    if baseline and (found := _with_baseline(baseline, page, text, menus=menus)):
        return found
    return _comparison(page, text, _aligned(page, text, menus))


def compare_whole_text(page: Page, chunks: Sequence[str]) -> Comparison:
    """Compare all the chunks that another extractor made of a page. Here an addition counts too."""
    aligned = [(each, _aligned(page, each, menus=True)) for each in chunks if key_of(each)]
    found = [_comparison(page, text, parts) for text, parts in aligned]
    for status in (Status.CHANGED, Status.UNVERIFIABLE):
        if first := next((each for each in found if each.status is status), None):
            return first
    matched = {unit for _, parts in aligned for e in parts for span in e.spans() for unit in span}
    everything = key_of(" ".join(chunks))
    for unit in (unit for block in page.blocks for unit in block.units if unit not in matched):
        if is_content(unit) and key_of(unit.text) not in everything:
            return Comparison(Status.CHANGED, f"{quoted(unit.text)} is not in the index", "")
    return Comparison(Status.INTACT, "the page has the same words", "")


def _comparison(page: Page, text: str, parts: list[Alignment]) -> Comparison:
    differences = [each for part in parts for each in part.differences]
    if not differences:
        return _unless_withdrawn(page, text, parts)
    if wall := obstruction(page, cited=Page(text)):
        return Comparison(Status.UNVERIFIABLE, wall, text)
    worst = next((each for each in differences if each.status is Status.CHANGED), differences[0])
    spans = [part.current() for part in parts]
    is_known = worst.status is Status.CHANGED and all(spans)
    now = "\n".join(map(text_of, spans)) if is_known else None
    return Comparison(worst.status, worst.reason, text, now)


def compare_excerpt(old: Page | None, new: Page, text: str) -> Comparison | None:
    """Compare a passage that has an ellipsis. `None` if it has none, or cannot be matched."""
    if not ELLIPSIS.search(text):
        return None
    found = compare_words(new, text, baseline=old, menus=False)
    return None if found.status is Status.UNVERIFIABLE else found


def _with_baseline(old: Page, new: Page, text: str, *, menus: bool) -> Comparison | None:
    """Compare the units of `old` that the text is made of with `new`; `None` if there are none."""
    parts = _aligned(old, text, menus)
    if not all(each.is_addition for part in parts for each in part.differences):
        return None
    spans = [span for part in parts for span in part.spans()]
    found = [compare_span(old, span, new) for span in spans]
    worst = next((each for each in found if each.status is not Status.INTACT), found[0])
    if len(found) == 1:
        return worst
    was = "\n".join(each.old_text for each in found)
    now = worst.new_text and "\n".join(each.new_text for each in found if each.new_text)
    return Comparison(worst.status, worst.reason, was, now, context=worst.context)


def _aligned(page: Page, text: str, menus: bool) -> list[Alignment]:
    """The best reading of the text: as a whole, or else of each part between its ellipses."""
    whole = _best_reading(page, text, menus)
    parts = [part for part in ELLIPSIS.split(text) if key_of(part)]
    if not whole.differences or parts in ([], [text]):
        return [whole]
    return [_best_reading(page, part, menus) for part in parts]


def _best_reading(page: Page, text: str, menus: bool) -> Alignment:
    tried = []
    for reading in readings(text):
        tried.append(Alignment(page, reading, menus=menus))
        if not tried[-1].differences:
            return tried[-1]
    return max(tried, key=lambda each: each.share)


def _unless_withdrawn(page: Page, text: str, parts: list[Alignment]) -> Comparison:
    spans = [span for part in parts for span in part.spans()]
    now = "\n".join(map(text_of, spans))
    if STRUCK in now and "~" not in text:
        return Comparison(Status.CHANGED, "the text was struck out", now, now)
    for span in spans:
        if (notice := withdrawal_over(page, span)) and notice not in now:
            reason = f"a notice says {quoted(notice)}"
            return Comparison(Status.CHANGED, reason, now, now, context=("", notice))
    return Comparison(Status.INTACT, "the text is still on the page", now, now)

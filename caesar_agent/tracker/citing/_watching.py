"""Watching a claim: storing it with its closest passages, however well they support it."""

from collections.abc import Sequence
from dataclasses import replace

from caesar_agent._core.flow import Flow, blocking
from caesar_agent.client import ContentUnavailableError
from caesar_agent.support import Support
from caesar_agent.tracker._page_texts import text_key
from caesar_agent.tracker._records import Record
from caesar_agent.tracker.citing._citing import Citing
from caesar_agent.tracker.citing._grading import grade, needed
from caesar_agent.tracker.citing._reading import Reading


def watch(citing: Citing, reading: Reading, claim: str) -> Flow[Record]:
    """The first citation of the claim on this page, or else a new one."""
    earlier = yield from citing.earlier(reading, claim)
    if not earlier:
        new = yield from blocking(citing.graded, reading, claim)
        return (yield from citing.add(new, reading))
    first = earlier[0]
    # The same text may be graded higher now, by a tracker that has a judge.
    if citing.checker.judging and _may_be_raised(first, reading):
        new = yield from blocking(citing.graded, reading, claim)
        if new.support.proven:
            return (yield from citing.rebase(replace(new, id=first.id), reading))
    return (yield from citing.seen_again(first, reading))


def watch_together(citing: Citing, readings: Sequence[Reading], claim: str) -> Flow[list[Record]]:
    """A citation for each reading whose page can be cited, in order.

    If the claim takes facts from several of the pages and they bear it out together, each of their
    citations is confirmed, and has the others as its partners.
    """
    pages: dict[str, tuple[Reading, Record]] = {}
    failure = None
    for reading in _one_for_each_page(readings):
        try:
            record = yield from watch(citing, reading, claim)
        except ContentUnavailableError as error:
            failure = error
        else:
            pages[record.canonical_url] = (reading, record)
    if failure and not pages:
        raise failure
    watched = list(pages.values())
    records = {url: record for url, (_, record) in pages.items()}
    if len(watched) > 1 and all(_may_be_joined(record, reading) for reading, record in watched):
        records |= yield from _confirm_together(citing, watched, claim)
    urls = (each.snapshot.canonical_url for each in readings)
    return [records[url] for url in urls if url in records]


def _confirm_together(
    citing: Citing, watched: list[tuple[Reading, Record]], claim: str
) -> Flow[dict[str, Record]]:
    positions = yield from blocking(needed, claim, [reading for reading, _ in watched])
    if len(positions) > 1:
        watched = [watched[position] for position in positions]
    elif citing.checker.judging is None or any(record.support.proven for _, record in watched):
        return {}  # Only a judge could find something on the other pages that the words do not.
    readings = [reading for reading, _ in watched]
    grading = yield from blocking(grade, citing.checker.judging, citing.collection, claim, readings)
    if not grading.support.proven:
        return {}
    joined = [
        (*pair, found) for pair, found in zip(watched, grading.passages, strict=True) if found
    ]
    confirmed = {}
    for reading, old, passages in joined:
        new = citing.record(reading, claim, passages, grading.support, grading.reason)
        partners = tuple(other.id for _, other, _ in joined if other is not old)
        new = replace(new, id=old.id, partners=partners)
        confirmed[old.canonical_url] = yield from citing.rebase(new, reading)
    return confirmed


def _may_be_raised(record: Record, reading: Reading) -> bool:
    """A watched claim is graded again only on its own baseline, so that no drift is hidden."""
    return not record.support.proven and record.text_key == text_key(reading.snapshot.text)


def _may_be_joined(record: Record, reading: Reading) -> bool:
    is_settled = record.partners or record.support is Support.QUOTED
    return not is_settled and record.text_key == text_key(reading.snapshot.text)


def _one_for_each_page(readings: Sequence[Reading]) -> list[Reading]:
    """Two labels may name one page. The caller then saw the text of both."""
    merged: dict[str, Reading] = {}
    for reading in readings:
        first = merged.setdefault(reading.snapshot.canonical_url, reading)
        if first.source.text and first.source.text != reading.source.text:
            seen = reading.source.text and f"{first.source.text}\n\n{reading.source.text}"
            source = first.source._replace(text=seen)
            merged[reading.snapshot.canonical_url] = replace(first, source=source)
    return list(merged.values())

"""Checking the chunks of a RAG index by the same ladder, without storing them as claims."""

import threading
from collections import OrderedDict, defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from caesar_agent import drift
from caesar_agent._flow import Flow, blocking, gather
from caesar_agent.client import Snapshot, SourceRef
from caesar_agent.tracker._ladder import STATUS_OF, Ladder
from caesar_agent.tracker._models import Status
from caesar_agent.tracker._pages import parsed, text_key
from caesar_agent.tracker._records import UNCHANGED, Assessment, Baseline, Capture
from caesar_agent.tracker._sightings import Sighting, capture_of, fetch, glance

_REMEMBERED_PAGES = 1_000
_REMEMBERED_CHARS = 20_000_000


class Chunk(NamedTuple):
    """A stretch of a page's Markdown, and the capture that it was cut from."""

    text: str
    url: str
    doc_id: str | None
    capture: Capture


class ChunkVerdict(NamedTuple):
    status: Status
    reason: str
    current_text: str | None
    """The same stretch as the page has it now, if it was compared and found."""
    capture: Capture


class _Seen(NamedTuple):
    sighting: Sighting
    at: datetime


class Chunks:
    def __init__(self, ladder: Ladder) -> None:
        self._ladder = ladder
        self._recent: OrderedDict[str, _Seen] = OrderedDict()
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._ladder,)

    def remember(self, collection: str, page: Snapshot) -> Flow[None]:
        """Store a page's text, so that what governs its chunks can be compared later."""
        store = self._ladder.store
        self._forget_sighting(page.canonical_url)  # It may be older than this page.
        if version := _version(capture_of(page)):
            baseline = Baseline(
                collection=collection,
                canonical_url=page.canonical_url,
                version=version,
                backend=self._ladder.api.backend,
                text_key=text_key(page.text),
                stored_at=store.now(),
            )
            yield from blocking(store.add_baseline, baseline, page.text)

    def release(self, collection: str, url: str, capture: Capture) -> Flow[None]:
        """Free the text of a capture that an index no longer holds."""
        if version := _version(capture):
            yield from blocking(self._ladder.store.drop_baseline, collection, url, version)

    def check(
        self, collection: str, chunks: Sequence[Chunk], max_age: timedelta
    ) -> Flow[list[ChunkVerdict]]:
        """A verdict on each chunk, in order, from one look at each page."""
        by_url: defaultdict[str, list[Chunk]] = defaultdict(list)
        for chunk in chunks:
            by_url[chunk.url].append(chunk)
        flows = (self._check_page(collection, each, max_age) for each in by_url.values())
        pages = yield from gather(flows, limit=self._ladder.concurrency)
        verdicts = {chunk: verdict for page in pages for chunk, verdict in page.items()}
        return [verdicts[chunk] for chunk in chunks]

    def _check_page(
        self, collection: str, chunks: list[Chunk], max_age: timedelta
    ) -> Flow[dict[Chunk, ChunkVerdict]]:
        url = chunks[0].url
        baselines = yield from blocking(self._baselines, collection, url, chunks)

        def has_digest(seen: Sighting) -> bool:
            return all(self._same(each, baselines[each.capture], seen) for each in chunks)

        api, now = self._ladder.api, self._ladder.store.now()
        source = SourceRef(chunks[0].doc_id, url)
        last = self._recent.get(url)
        if last and timedelta() <= now - last.at < max_age and not _predates(last, chunks):
            seen, now = last
        else:
            seen = yield from glance(api, source)
            if last and seen.capture.digest and seen.capture.digest == last.sighting.capture.digest:
                seen = seen._replace(text=last.sighting.text)
        if seen.failure is None and seen.text is None and not has_digest(seen):
            seen = yield from fetch(api, source, seen)
        self._note(url, _Seen(seen, now))
        return (yield from blocking(self._assess, chunks, baselines, seen))

    def _baselines(
        self, collection: str, url: str, chunks: list[Chunk]
    ) -> dict[Capture, Baseline | None]:
        return {
            capture: self._ladder.store.baseline(collection, url, _version(capture) or "")
            for capture in {each.capture for each in chunks}
        }

    def _same(self, chunk: Chunk, baseline: Baseline | None, seen: Sighting) -> bool:
        if baseline and baseline.backend != self._ladder.api.backend:
            return False
        return seen.capture.digest is not None and seen.capture.digest == chunk.capture.digest

    def _assess(
        self, chunks: list[Chunk], baselines: dict[Capture, Baseline | None], seen: Sighting
    ) -> dict[Chunk, ChunkVerdict]:
        verdicts = {}
        for chunk in chunks:
            baseline = baselines[chunk.capture]
            found = seen.failure or self._compare(chunk, baseline, seen)
            if found.status.reusable:
                loaded_at = baseline.stored_at if baseline else chunk.capture.time
                found = self._ladder.outdated(seen.capture.time, loaded_at) or found
            verdicts[chunk] = ChunkVerdict(
                found.status, found.reason, found.current_quote, seen.capture
            )
        return verdicts

    def _compare(self, chunk: Chunk, baseline: Baseline | None, seen: Sighting) -> Assessment:
        if seen.text is None or self._same(chunk, baseline, seen):
            return UNCHANGED
        loaded = self._ladder.store.text(baseline.text_key) if baseline else None
        if loaded == seen.text:
            return UNCHANGED
        old = None if loaded is None else parsed(loaded)
        finding = drift.compare_chunk(old, parsed(seen.text), chunk.text)
        return Assessment(STATUS_OF[finding.outcome], finding.reason, finding.new_text)

    def _note(self, url: str, seen: _Seen) -> None:
        self._forget_sighting(url)
        if seen.sighting.failure and seen.sighting.failure.status is Status.UNVERIFIABLE:
            return
        with self._lock:
            self._recent[url] = seen
            size = sum(len(each.sighting.text or "") for each in self._recent.values())
            while len(self._recent) > _REMEMBERED_PAGES or size > _REMEMBERED_CHARS:
                size -= len(self._recent.popitem(last=False)[1].sighting.text or "")

    def _forget_sighting(self, url: str) -> None:
        with self._lock:
            self._recent.pop(url, None)


def _version(capture: Capture) -> str | None:
    return capture.digest or capture.id


def _predates(seen: _Seen, chunks: list[Chunk]) -> bool:
    """Whether a chunk is from a later capture, which a remembered sighting cannot speak of."""
    then = seen.sighting.capture.time or seen.at
    return any(each.capture.time and each.capture.time > then for each in chunks)

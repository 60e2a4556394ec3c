"""Checks the chunks of a retrieval index against their pages, without storing them as claims."""

import threading
from collections import OrderedDict, defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from caesar_agent import drift
from caesar_agent._core.flow import Flow, blocking, gather
from caesar_agent.client import Snapshot, SourceRef
from caesar_agent.drift import Status
from caesar_agent.tracker._page_texts import parsed, text_key
from caesar_agent.tracker._records import Baseline, Capture, CheckResult
from caesar_agent.tracker.checks._checker import Checker
from caesar_agent.tracker.checks._page_state import (
    PageState,
    capture_of,
    fetch,
    is_first_extraction,
)
from caesar_agent.tracker.checks._unknown_files import read_state

_REMEMBERED_PAGES = 1_000
_REMEMBERED_CHARS = 20_000_000

_UNCHANGED = CheckResult(Status.UNCHANGED, "the page is as it was loaded")
_OUTDATED = CheckResult(
    Status.UNVERIFIABLE,
    "both the source's latest capture and the load of the page are older than max_capture_age",
)


class Chunk(NamedTuple):
    """A stretch of a page's text, and the capture that it was cut from, if that is known."""

    text: str
    url: str | None
    doc_id: str | None = None
    capture: Capture = Capture()
    by_words: bool = False
    """The text is not a slice of Caesar's Markdown, but what another program made of the page."""


class ChunkVerdict(NamedTuple):
    status: Status
    reason: str
    current_text: str | None
    """What may be said in the chunk's place, if its words were edited and not withdrawn."""
    capture: Capture


class _Key(NamedTuple):
    """A page as one extractor reads it. Chunks are compared with the text of their own."""

    page: str
    is_first_extraction: bool


class _Seen(NamedTuple):
    """A look at a page. It speaks only of the captures that were known before it was taken."""

    state: PageState
    at: datetime
    captures: frozenset[Capture]
    refused: frozenset[int] = frozenset()
    """The hashes of the chunks that name no capture, and that this version does not bear out."""


class _Recent:
    """The latest look at each page, for as many pages as a server can afford to remember."""

    def __init__(self) -> None:
        self._seen: OrderedDict[_Key, _Seen] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, page: _Key) -> _Seen | None:
        return self._seen.get(page)

    def note(self, page: _Key, seen: _Seen) -> None:
        with self._lock:
            # Of two checks that overlap, the one that began later has the newer news.
            self._seen[page] = max(seen, self._seen.pop(page, seen), key=lambda each: each.at)
            size = sum(len(each.state.text or "") for each in self._seen.values())
            while len(self._seen) > _REMEMBERED_PAGES or size > _REMEMBERED_CHARS:
                size -= len(self._seen.popitem(last=False)[1].state.text or "")

    def forget(self, page: str) -> None:
        with self._lock:
            for is_first in (True, False):
                self._seen.pop(_Key(page, is_first), None)


class Chunks:
    def __init__(self, checker: Checker) -> None:
        self._checker = checker
        self._recent = _Recent()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._checker,)

    def remember(self, collection: str, page: Snapshot) -> Flow[None]:
        """Store a page's text, so that what governs its chunks can be compared later."""
        self._recent.forget(page.canonical_url)  # The last look may be older than this page.
        if version := _version(capture_of(page)):
            yield from blocking(self._add_baseline, collection, page, version)

    def release(self, collection: str, url: str, capture: Capture) -> Flow[None]:
        """Free the text of a capture that an index no longer holds."""
        self._recent.forget(url)
        if version := _version(capture):
            yield from blocking(self._checker.store.drop_baseline, collection, url, version)

    def check(
        self, collection: str, chunks: Sequence[Chunk], max_age: timedelta
    ) -> Flow[list[ChunkVerdict]]:
        """A verdict on each chunk, in order, from one look at each page."""
        by_page: defaultdict[_Key, list[Chunk]] = defaultdict(list)
        for chunk in dict.fromkeys(chunks):
            key = _Key(chunk.url or str(chunk.doc_id), is_first_extraction(chunk.capture))
            by_page[key].append(chunk)
        flows = (self._check_page(collection, *each, max_age) for each in by_page.items())
        pages = yield from gather(flows, limit=self._checker.concurrency)
        verdicts = {chunk: verdict for page in pages for chunk, verdict in page.items()}
        return [verdicts[chunk] for chunk in chunks]

    def _add_baseline(self, collection: str, page: Snapshot, version: str) -> None:
        store = self._checker.store
        store.open()  # The clock is the store's.
        baseline = Baseline(
            collection=collection,
            canonical_url=page.canonical_url,
            version=version,
            backend=self._checker.api.backend,
            text_key=text_key(page.text),
            stored_at=store.now(),
        )
        store.add_baseline(baseline, page.text)

    def _check_page(
        self, collection: str, key: _Key, chunks: list[Chunk], max_age: timedelta
    ) -> Flow[dict[Chunk, ChunkVerdict]]:
        source = SourceRef(chunks[0].doc_id, chunks[0].url)
        captures = frozenset(each.capture for each in chunks)
        baselines = yield from blocking(self._baselines, collection, key.page, captures)
        last = self._recent.get(key)
        seen = yield from self._look(last, source, captures, max_age)
        seen, verdicts = yield from self._judge(source, chunks, baselines, seen)
        if last and seen.at == last.at and not seen.refused <= last.refused:
            # A chunk that names no capture may have been loaded after the last look.
            seen = yield from self._look(last, source, captures, timedelta())
            seen, verdicts = yield from self._judge(source, chunks, baselines, seen)
        if _is_failure(verdicts):
            self._recent.forget(key.page)
        else:
            self._recent.note(key, seen)
        return verdicts

    def _judge(
        self,
        source: SourceRef,
        chunks: list[Chunk],
        baselines: dict[Capture, Baseline | None],
        seen: _Seen,
    ) -> Flow[tuple[_Seen, dict[Chunk, ChunkVerdict]]]:
        """The verdicts, and the look with all that was learned for them."""
        state = seen.state
        has_digests = all(self._has_digest(*each, state) for each in baselines.items())
        if not (has_digests or state.failure) and state.text is None:
            state = yield from fetch(self._checker.api, source, state)
        verdicts = yield from blocking(self._assess, chunks, baselines, state)
        refused = {
            hash(chunk)
            for chunk, verdict in verdicts.items()
            if chunk.capture == Capture() and not verdict.status.reusable
        }
        return seen._replace(state=state, refused=seen.refused | refused), verdicts

    def _look(
        self,
        last: _Seen | None,
        source: SourceRef,
        captures: frozenset[Capture],
        max_age: timedelta,
    ) -> Flow[_Seen]:
        """The last look if it is recent; else a metadata read, with the text if that is at hand."""
        now = self._checker.store.now()
        if last and captures <= last.captures and timedelta() <= now - last.at < max_age:
            return last
        state = yield from read_state(self._checker.api, source, next(iter(captures)))
        digest = state.capture.digest
        if last and digest and digest == last.state.capture.digest:
            state = state._replace(text=last.state.text)
            return _Seen(state, now, captures | last.captures, last.refused)
        return _Seen(state, now, captures)

    def _baselines(
        self, collection: str, url: str, captures: frozenset[Capture]
    ) -> dict[Capture, Baseline | None]:
        store = self._checker.store
        return {each: store.baseline(collection, url, _version(each) or "") for each in captures}

    def _has_digest(self, loaded: Capture, baseline: Baseline | None, seen: PageState) -> bool:
        if baseline and baseline.backend != self._checker.api.backend:
            return False
        return loaded.digest is not None and loaded.digest == seen.capture.digest

    def _assess(
        self, chunks: list[Chunk], baselines: dict[Capture, Baseline | None], seen: PageState
    ) -> dict[Chunk, ChunkVerdict]:
        # Held here, since pages that are checked at once push each other out of `parsed`.
        current = parsed(seen.text or "")
        verdicts = {}
        for capture, baseline in baselines.items():
            known = seen.failure
            if known is None and self._has_digest(capture, baseline, seen):
                known = _UNCHANGED
            text = self._checker.store.text(baseline.text_key) if baseline and not known else None
            loaded = None if text is None else parsed(text)
            # Only a baseline says when the page was loaded, which counts as a citation's time.
            outdated = baseline and self._checker.outdated(seen.capture.time, baseline.stored_at)
            for chunk in (each for each in chunks if each.capture == capture):
                found = known or _compare(chunk, loaded, current)
                if outdated and (found.status.reusable or found.current_quote):
                    found = _OUTDATED
                verdicts[chunk] = ChunkVerdict(
                    found.status, found.reason, found.current_quote, seen.capture
                )
        return verdicts


def _is_failure(verdicts: dict[Chunk, ChunkVerdict]) -> bool:
    """Whether the look met an outage or a wall, and so must not spare the next check a request.

    A chunk from another extractor that is unverifiable beside others that are not shows neither.
    """
    doubted = [each for each in verdicts if verdicts[each].status is Status.UNVERIFIABLE]
    return len(doubted) == len(verdicts) or not all(each.by_words for each in doubted)


def _compare(chunk: Chunk, loaded: drift.Page | None, current: drift.Page) -> CheckResult:
    # A capture with no digest can be edited under its id, and the chunk be of the other text.
    if loaded and loaded.markdown == current.markdown and chunk.text in current.markdown:
        return _UNCHANGED
    if chunk.by_words:
        comparison = drift.compare_words(current, chunk.text, baseline=loaded)
    else:
        comparison = drift.compare_chunk(loaded, current, chunk.text)
    return CheckResult(comparison.status, comparison.reason, _replacement(comparison, current))


def _replacement(comparison: drift.Comparison, page: drift.Page) -> str | None:
    """The edited words, under what now governs them.

    There are none if only a heading or a notice changed: the same words would mislead again.
    """
    text = comparison.new_text
    if comparison.status is not Status.CHANGED or not text or text == comparison.old_text:
        return None
    if drift.compare_chunk(None, page, text).status is not Status.INTACT:
        return None
    governor = comparison.context[1] if comparison.context else ""
    blocks = text.split("\n") if governor in text else [governor, *text.split("\n")]
    return "\n\n".join(blocks)  # It will be read as Markdown, where a line break joins.


def _version(capture: Capture) -> str | None:
    """Names a text in the store. An id alone will not do: it may last through a day's edits."""
    if capture.digest or not (capture.id or capture.time):
        return capture.digest
    return f"{capture.id} {capture.time and capture.time.timestamp()}"

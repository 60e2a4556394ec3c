"""Takes documents into the index one by one, and keeps the tally."""

import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from itertools import islice
from typing import Self

from caesar_agent._core.urls import canonical_url
from caesar_agent.engine import _identifiers
from caesar_agent.engine._errors import GoneError, SourceError
from caesar_agent.engine.fetch._robots import DisallowedError, Politeness
from caesar_agent.engine.ingest._report import AddFailure, AddReport
from caesar_agent.engine.ingest._synchronizer import Observation, Synchronizer
from caesar_agent.engine.ingest._workers import Workers
from caesar_agent.engine.storage import _documents, _sources

# FTS5 pays for each transaction, so documents are written in batches.
_BATCH_SECONDS = 1.0
_BATCH_CHARS = 2_000_000
# Once a run has parsed this many documents, starting worker processes is likely to pay.
_BULK = 30
# More would only wait for this process, which fetches and writes.
_WORKERS = 2
_AHEAD = 16  # Enough to keep the workers busy while a batch is written.


class Importer:
    """One run of `add`. It fetches each document once, however many sources name it."""

    def __init__(
        self, synchronizer: Synchronizer, pause: float | None, advance: Callable[[int], object]
    ) -> None:
        self.report = AddReport()
        self.synchronizer = synchronizer
        self.politeness = Politeness(synchronizer.web, pause)
        self._advance = advance
        self._visited: set[str] = set()
        # A connection of its own, so that writing a batch does not hold up the fetching threads.
        self._writer = Synchronizer(synchronizer.directory)
        self._workers = Workers()
        self._threads = ThreadPoolExecutor(_WORKERS, thread_name_prefix="caesar-add")
        self._started: dict[str, Future[Observation | SourceError | None]] = {}
        self._parsed = 0
        self._batch: list[Observation] = []
        self._batch_chars = 0
        self._batch_due = time.monotonic() + _BATCH_SECONDS

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exc_info: object) -> None:
        with self._workers, closing(self._writer):
            try:
                self._flush()  # What was read before a Ctrl-C is kept.
            finally:
                self._threads.shutdown(cancel_futures=True)

    def visit_all(self, urls: Sequence[str], source: str | None = None) -> None:
        """Visit the documents of a source; without one, each is its own source."""
        for position, url in enumerate(urls):
            self.expect(urls[position : position + _AHEAD])
            self.visit(url, source or canonical_url(url))

    def expect(self, urls: Iterable[str], *, as_robot: bool = False) -> None:
        """Say what will be visited next, so that a long run can start on it."""
        if self._parsed < _BULK:
            return
        self._workers.in_bulk = True
        for url in islice(urls, _AHEAD):
            if url not in self._started and canonical_url(url) not in self._visited:
                self._started[url] = self._threads.submit(self._look, url, as_robot)

    def visit(
        self, url: str, source: str, *, as_robot: bool = False, named: bool = False
    ) -> Observation | None:
        """Bring one document up to date, or report why not.

        A robot obeys `robots.txt`; it skips a page quietly, unless the user `named` that page.
        """
        canonical, started = canonical_url(url), self._started.pop(url, None)
        if canonical in self._visited:
            return self._share(canonical, source)
        self._visited.add(canonical)
        found = started.result() if started else self._look(url, as_robot)
        self._advance(1)
        if isinstance(found, Observation):
            getattr(self.report, found.change).append(canonical)
            self._queue(found._replace(source=source))
            return found
        if found is None:
            self.report.removed.append(canonical)
        elif isinstance(found, DisallowedError) and not named:
            self.report.skipped.append(canonical)
        else:
            self.fail(canonical, str(found))
        return None

    def revisit(self, source: str, *, robot_budget: int | None = None) -> int:
        """Check a source's earlier documents that were not met this time: they may be gone."""
        with self.synchronizer.database.reading() as db:
            members = _sources.members(db, source)
        missed = [
            each for each in members if not (each.gone or each.canonical_url in self._visited)
        ]
        for document in missed[:robot_budget]:
            self.visit(document.source_url, source, as_robot=robot_budget is not None)
        return len(missed)

    def links(self, observation: Observation) -> list[str]:
        if observation.content:
            return list(observation.content.page.links)
        with self.synchronizer.database.reading() as db:
            return _documents.links(db, observation.document)

    def fail(self, url: str, cause: str) -> None:
        self.report.failed.append(AddFailure(url, cause))

    def _flush(self) -> None:
        batch, self._batch, self._batch_chars = self._batch, [], 0
        if batch:
            self._writer.record(batch)
        self._batch_due = time.monotonic() + _BATCH_SECONDS

    def _look(self, url: str, as_robot: bool) -> Observation | SourceError | None:
        """What the origin has, why that is not known, or None for a document that has just gone."""
        known = self.synchronizer.find_url(url)
        permit = self.politeness.permit if as_robot else None
        try:
            if permit:
                permit(url)
            if not url.startswith("file:"):
                self.politeness.wait(url)
            return self.synchronizer.look(url, known, permit=permit, workers=self._workers)
        except SourceError as error:
            if known and not isinstance(error, GoneError):
                self.synchronizer.record_failure(known)
            return None if isinstance(error, GoneError) and known and not known.gone else error

    def _share(self, canonical: str, source: str) -> Observation | None:
        """Let another source hold a document that this run has already seen."""
        self._flush()
        known = self.synchronizer.find(_identifiers.doc_id(canonical))
        if known is None or known.gone:
            return None
        observation = Observation(known, known, source)
        self._queue(observation)
        return observation

    def _queue(self, observation: Observation) -> None:
        self._batch.append(observation)
        if observation.content:
            self._parsed += 1
            self._batch_chars += len(observation.content.page.text)
        if self._batch_chars > _BATCH_CHARS or time.monotonic() > self._batch_due:
            self._flush()

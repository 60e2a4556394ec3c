"""Takes documents into the index one by one, and keeps the tally."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from caesar_agent._urls import canonical_url
from caesar_agent.engine import _documents, _handles, _sources
from caesar_agent.engine._documents import Document
from caesar_agent.engine._errors import GoneError, SourceError
from caesar_agent.engine._library import Library, Sighting
from caesar_agent.engine._politeness import DisallowedError, Politeness

# FTS5 pays for each transaction, so documents are written in batches.
_BATCH_SECONDS = 1.0
_BATCH_CHARS = 2_000_000


@dataclass(frozen=True)
class AddFailure:
    """A page or file that could not be added, and why."""

    url: str
    cause: str

    def __str__(self) -> str:
        return f"{self.url}: {self.cause}"


@dataclass(repr=False)
class AddReport:
    """What `add` did, as lists of canonical URLs."""

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    """In the index before, and now gone from their origin."""
    skipped: list[str] = field(default_factory=list)
    """Found by a crawl or in a sitemap, and not allowed by `robots.txt`."""
    failed: list[AddFailure] = field(default_factory=list)
    limit_reached: bool = False
    """Whether `max_pages` or `max_depth` left pages unvisited."""

    def __str__(self) -> str:
        names = ("added", "updated", "unchanged", "removed", "skipped", "failed")
        counts = [f"{len(urls)} {name}" for name in names if (urls := getattr(self, name))]
        limit = "; a limit left pages unvisited" if self.limit_reached else ""
        return (", ".join(counts) or "nothing added") + limit

    def __repr__(self) -> str:
        failures = "".join(f"\n  {failure}" for failure in self.failed[:10])
        return f"<AddReport: {self}{failures}>"


class Intake:
    """One run of `add`. It fetches each document once, however many sources name it."""

    def __init__(
        self, library: Library, pause: float | None, advance: Callable[[int], object]
    ) -> None:
        self.report = AddReport()
        self.library = library
        self.politeness = Politeness(library.web, pause)
        self._advance = advance
        self._visited: set[str] = set()
        self._batch: list[Sighting] = []
        self._batch_chars = 0
        self._batch_due = time.monotonic() + _BATCH_SECONDS

    def visit(
        self, url: str, source: str, *, as_robot: bool = False, named: bool = False
    ) -> Sighting | None:
        """Bring one document up to date, or report why not.

        A robot obeys `robots.txt`; it skips a page quietly, unless the user `named` that page.
        """
        canonical = canonical_url(url)
        if canonical in self._visited:
            return self._share(canonical, source)
        self._visited.add(canonical)
        known = self.library.find(_handles.doc_id(canonical))
        try:
            sighting = self._look(url, known, source, as_robot)
        except SourceError as error:
            if isinstance(error, GoneError) and known and not known.gone:
                self.report.removed.append(canonical)
            elif isinstance(error, DisallowedError) and not named:
                self.report.skipped.append(canonical)
            else:
                self.fail(canonical, str(error))
            return None
        finally:
            self._advance(1)
        getattr(self.report, sighting.change).append(canonical)
        self._queue(sighting)
        return sighting

    def revisit(self, source: str, *, robot_budget: int | None = None) -> int:
        """Check a source's earlier documents that were not met this time: they may be gone."""
        with self.library.database.reading() as db:
            members = _sources.members(db, source)
        missed = [
            each for each in members if not (each.gone or each.canonical_url in self._visited)
        ]
        for document in missed[:robot_budget]:
            self.visit(document.source_url, source, as_robot=robot_budget is not None)
        return len(missed)

    def links(self, sighting: Sighting) -> list[str]:
        if sighting.content:
            return list(sighting.content[0].links)
        with self.library.database.reading() as db:
            return _documents.links(db, sighting.document)

    def fail(self, url: str, cause: str) -> None:
        self.report.failed.append(AddFailure(url, cause))

    def flush(self) -> None:
        batch, self._batch, self._batch_chars = self._batch, [], 0
        if batch:
            self.library.record(batch)
        self._batch_due = time.monotonic() + _BATCH_SECONDS

    def _look(self, url: str, known: Document | None, source: str, as_robot: bool) -> Sighting:
        permit = self.politeness.permit if as_robot else None
        if permit:
            permit(url)
        if not url.startswith("file:"):
            self.politeness.wait(url)
        return self.library.look(url, known, source=source, permit=permit)

    def _share(self, canonical: str, source: str) -> Sighting | None:
        """Let another source hold a document that this run has already seen."""
        self.flush()
        known = self.library.find(_handles.doc_id(canonical))
        if known is None or known.gone:
            return None
        sighting = Sighting(known, known, source)
        self._queue(sighting)
        return sighting

    def _queue(self, sighting: Sighting) -> None:
        self._batch.append(sighting)
        self._batch_chars += len(sighting.content[0].text) if sighting.content else 0
        if self._batch_chars > _BATCH_CHARS or time.monotonic() > self._batch_due:
            self.flush()

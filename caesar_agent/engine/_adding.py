"""One run of `add`: visits the documents of each source and keeps the tally."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from caesar_agent._urls import canonical_url
from caesar_agent.engine import _discovery, _documents, _files, _sources
from caesar_agent.engine._addresses import origin_of
from caesar_agent.engine._documents import Document
from caesar_agent.engine._errors import GoneError, SourceError
from caesar_agent.engine._library import Library
from caesar_agent.engine._limits import MAX_SITEMAPS
from caesar_agent.engine._politeness import DisallowedError, Politeness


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


class Limits(NamedTuple):
    max_pages: int
    max_depth: int
    pause: float | None


class Adding:
    """Visits each document once, however many sources name it."""

    def __init__(self, library: Library, limits: Limits, advance: Callable[[int], object]) -> None:
        self.report = AddReport()
        self._library = library
        self._limits = limits
        self._advance = advance
        self._politeness = Politeness(library.web, limits.pause)
        self._visited: set[str] = set()

    def page(self, url: str) -> None:
        self._visit(url, canonical_url(url))

    def folder(self, url: str) -> None:
        def unlisted(error: OSError) -> None:
            self._fail(
                _files.url_of(Path(error.filename)), f"it cannot be listed ({error.strerror})"
            )

        root, empty = _files.path_of(url), True
        for path in _files.walk(root, unlisted):
            empty = False
            real = _files.resolved(path)  # A link within the folder is its target, not a copy.
            self._visit(_files.url_of(real if real.is_relative_to(root) else path), url)
        if not self._revisit(url) and empty:
            self._fail(url, "the folder has no HTML, Markdown, text or PDF file")

    def crawl(self, start: str) -> None:
        source, scopes = canonical_url(start), [_discovery.scope_of(start)]
        waiting, found = deque([(start, 0)]), {source}
        budget = self._limits.max_pages
        while waiting and budget:
            url, depth = waiting.popleft()
            document = self._visit(url, source, as_robot=True, named=depth == 0)
            budget -= canonical_url(url) not in self.report.skipped[-1:]
            if document is None:
                continue
            if depth == 0:  # `/docs` may have led to `/docs/`, or to another host.
                scopes = [_discovery.scope_of(document.final_url)]
            found.add(canonical_url(document.final_url))
            for link in self._links(document):
                if canonical_url(link) in found or not _discovery.in_scope(link, scopes[0]):
                    continue
                if depth == self._limits.max_depth or len(waiting) > 10 * self._limits.max_pages:
                    self.report.limit_reached = True
                    break
                found.add(canonical_url(link))
                waiting.append((link, depth + 1))
        self.report.limit_reached |= bool(waiting)
        self._revisit(source, budget)

    def sitemap(self, start: str) -> None:
        source, budget = canonical_url(start), self._limits.max_pages
        failures, empty = len(self.report.failed), True
        for url in self._sitemap_pages(start):
            empty = False
            if not budget:
                self.report.limit_reached = True
                break
            self._visit(url, source, as_robot=True)
            budget -= canonical_url(url) not in self.report.skipped[-1:]
        if empty and len(self.report.failed) == failures:
            self._fail(source, "its sitemap lists no page under this URL")
        self._revisit(source, budget)

    def _sitemap_pages(self, start: str) -> Iterator[str]:
        """The pages in the sitemap at `start`, or those under it in its site's sitemaps."""
        named = _discovery.names_sitemap(start)
        try:
            listed = [start] if named else self._politeness.sitemaps(start)
        except SourceError as error:
            self._fail(start, str(error))
            return
        maps = list(_discovery.web_urls(start, listed or ["/sitemap.xml"]))
        whole_site = named or canonical_url(start) == f"{origin_of(start)}/"
        seen: set[str] = set()
        for position, url in enumerate(maps):  # The list grows as indexes name further sitemaps.
            if position == MAX_SITEMAPS:
                self._fail(start, f"it has more than the limit of {MAX_SITEMAPS} sitemaps")
                return
            sitemap = self._read_sitemap(url)
            for entry in sitemap.urls:
                if canonical_url(entry) in seen:
                    continue
                seen.add(canonical_url(entry))
                if sitemap.is_index:
                    maps.append(entry)
                elif _discovery.is_page(entry) and (
                    whole_site or _discovery.in_scope(entry, start)
                ):
                    yield entry

    def _read_sitemap(self, url: str) -> _discovery.Sitemap:
        try:
            self._politeness.wait(url)
            fetched = self._library.web.fetch(url)
            return _discovery.parse_sitemap(fetched.url, fetched.body or b"")
        except SourceError as error:
            self._fail(url, f"the sitemap cannot be read: {error}")
            return _discovery.Sitemap([], is_index=False)

    def _links(self, document: Document) -> Iterator[str]:
        with self._library.database.reading() as db:
            targets = _documents.links(db, document)
        return filter(_discovery.is_page, _discovery.web_urls(document.final_url, targets))

    def _revisit(self, source: str, budget: int | None = None) -> bool:
        """Check the source's earlier documents that were not met this time: they may be gone."""
        with self._library.database.reading() as db:
            members = [each for each in _sources.members(db, source) if not each.gone]
        missed = [each for each in members if each.canonical_url not in self._visited]
        for document in missed[:budget]:
            self._visit(document.source_url, source, as_robot=budget is not None)
        return bool(missed)

    def _visit(
        self, url: str, source: str, *, as_robot: bool = False, named: bool = False
    ) -> Document | None:
        canonical = canonical_url(url)
        known = self._library.find_url(url)
        if canonical in self._visited:
            if known:
                with self._library.database.writing() as db:
                    _sources.join(db, source, known)
            return known
        self._visited.add(canonical)
        permit = self._politeness.permit if as_robot else None
        try:
            if permit:
                permit(url)
            if not url.startswith("file:"):
                self._politeness.wait(url)
            document, change = self._library.refresh(url, source=source, permit=permit)
        except SourceError as error:
            if isinstance(error, GoneError) and known and not known.gone:
                self.report.removed.append(canonical)
            elif isinstance(error, DisallowedError) and not named:
                self.report.skipped.append(canonical)
            else:
                self._fail(canonical, str(error))
            return None
        finally:
            self._advance(1)
        getattr(self.report, change).append(canonical)
        return document

    def _fail(self, url: str, cause: str) -> None:
        self.report.failed.append(AddFailure(url, cause))

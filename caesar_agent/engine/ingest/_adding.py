"""The documents that each kind of source stands for."""

from collections import deque
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from caesar_agent._core.urls import canonical_url
from caesar_agent.engine._errors import SourceError
from caesar_agent.engine._limits import MAX_SITEMAPS
from caesar_agent.engine.fetch import _discovery, _files
from caesar_agent.engine.fetch._addresses import origin_of
from caesar_agent.engine.ingest._importer import Importer
from caesar_agent.engine.ingest._report import AddFailure
from caesar_agent.engine.storage import _sources

# This many URLs are remembered for each page that may be visited; robots.txt may forbid some.
_LINKS_PER_PAGE = 10


def refresh_sources(importer: Importer, *, max_pages: int, max_depth: int) -> None:
    """Read each source again, as the kind of source that it was added as."""
    with importer.synchronizer.database.reading() as db:
        sources = _sources.listed(db)
    for source in sources:
        # A source is stored without its trailing slash, which a server may insist on.
        first = importer.synchronizer.find_url(source.url)
        url = first.source_url if first and not source.url.startswith("file:") else source.url
        if source.kind == "folder":
            add_folder(importer, url)
        elif source.kind == "crawl":
            add_crawl(importer, url, max_pages=max_pages, max_depth=max_depth)
        elif source.kind == "sitemap":
            add_sitemap(importer, url, max_pages=max_pages)
        else:
            importer.visit(url, source.url)


def add_folder(importer: Importer, url: str) -> None:
    def unlisted(error: OSError) -> None:
        importer.fail(
            _files.url_of(Path(error.filename)), f"it cannot be listed ({error.strerror})"
        )

    root, urls = _files.path_of(url), []
    for path, cause in _files.walk(root, unlisted):
        if cause:
            importer.report.left_out.append(AddFailure(_files.url_of(path), cause))
            continue
        real = _files.resolved(path)  # A link within the folder is its target, not a copy.
        urls.append(_files.url_of(real if real.is_relative_to(root) else path))
    importer.visit_all(urls, url)
    if not importer.revisit(url) and not urls:
        importer.fail(
            url, "the folder has no HTML, Markdown, text or PDF, nor an Office or data file"
        )


def add_crawl(importer: Importer, start: str, *, max_pages: int, max_depth: int) -> None:
    """Breadth first, so that a limit keeps the pages nearest to the start."""
    source, scope, budget = canonical_url(start), "", max_pages
    waiting, found = deque([(start, 0)]), {source}
    while waiting and budget:
        importer.expect((url for url, _ in islice(waiting, budget)), as_robot=True)
        url, depth = waiting.popleft()
        skipped = len(importer.report.skipped)
        observation = importer.visit(url, source, as_robot=True, named=depth == 0)
        if len(importer.report.skipped) == skipped:
            budget -= 1
        if observation is None:
            continue
        base = observation.document.final_url  # `/docs` may have led to `/docs/`.
        scope = scope or _discovery.scope_of(base)
        found.add(canonical_url(base))
        for link in _discovery.web_urls(base, importer.links(observation)):
            canonical = canonical_url(link)
            if canonical in found or not _discovery.is_page_under(link, scope):
                continue
            if depth == max_depth or len(found) > _LINKS_PER_PAGE * max_pages:
                importer.report.limit_reached = True
                break
            found.add(canonical)
            waiting.append((link, depth + 1))
    importer.report.limit_reached |= bool(waiting)
    importer.revisit(source, robot_budget=budget)


def add_sitemap(importer: Importer, start: str, *, max_pages: int) -> None:
    """The pages in the sitemap at `start`, or those under it in its site's sitemaps."""
    source, budget = canonical_url(start), max_pages
    failures = len(importer.report.failed)
    whole_site = _discovery.names_sitemap(start) or source == f"{origin_of(start)}/"
    pages = (
        url
        for url in _sitemap_entries(importer, start)
        if _discovery.is_page_under(url, origin_of(url) if whole_site else start)
    )
    waiting = deque(islice(pages, _LINKS_PER_PAGE * max_pages))
    if not waiting and len(importer.report.failed) == failures:
        importer.fail(source, "its sitemap lists no page under this URL")
    while waiting and budget:
        importer.expect(islice(waiting, budget), as_robot=True)
        skipped = len(importer.report.skipped)
        importer.visit(waiting.popleft(), source, as_robot=True)
        if len(importer.report.skipped) == skipped:
            budget -= 1
    importer.report.limit_reached |= bool(waiting) or next(pages, None) is not None
    importer.revisit(source, robot_budget=budget)


def _sitemap_entries(importer: Importer, start: str) -> Iterator[str]:
    try:
        listed = [start] if _discovery.names_sitemap(start) else importer.politeness.sitemaps(start)
    except SourceError as error:
        importer.fail(start, str(error))
        return
    waiting = deque(_discovery.web_urls(start, listed or ["/sitemap.xml"]))
    seen = set(map(canonical_url, waiting))
    for _ in range(MAX_SITEMAPS):
        if not waiting:
            return
        sitemap = _read_sitemap(importer, waiting.popleft())
        for url in sitemap.urls:
            if (canonical := canonical_url(url)) in seen:
                continue
            seen.add(canonical)
            if not sitemap.is_index:
                yield url
            elif len(waiting) > MAX_SITEMAPS:
                break
            else:
                waiting.append(url)
    if waiting:
        importer.fail(start, f"it has more than the limit of {MAX_SITEMAPS} sitemaps")


def _read_sitemap(importer: Importer, url: str) -> _discovery.Sitemap:
    try:
        importer.politeness.wait(url)
        fetched = importer.synchronizer.web.fetch(url)
        return _discovery.parse_sitemap(fetched.url, fetched.body or b"")
    except SourceError as error:
        importer.fail(url, f"the sitemap cannot be read: {error}")
        return _discovery.Sitemap([], is_index=False)

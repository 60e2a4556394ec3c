"""`LocalIndex`: what the embedded engine searches, and the way to fill it."""

import math
import os
import re
from datetime import timedelta
from pathlib import Path
from sqlite3 import Connection
from typing import Self
from urllib.parse import urlsplit

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.paths import data_dir, user_path
from caesar_agent._core.progress import progress_bar
from caesar_agent._core.public import public
from caesar_agent._core.urls import canonical_url, normalize_url
from caesar_agent._core.validation import as_timedelta, checked, whole_number
from caesar_agent.engine import _identifiers
from caesar_agent.engine._errors import SourceError
from caesar_agent.engine.extract import kind_of_name, refusal_of_name
from caesar_agent.engine.fetch import _files
from caesar_agent.engine.fetch._addresses import origin_of
from caesar_agent.engine.fetch._discovery import is_asset
from caesar_agent.engine.ingest._adding import add_crawl, add_folder, add_sitemap, refresh_sources
from caesar_agent.engine.ingest._freshness import noting_file_states
from caesar_agent.engine.ingest._importer import Importer
from caesar_agent.engine.ingest._report import AddReport
from caesar_agent.engine.ingest._synchronizer import Synchronizer
from caesar_agent.engine.storage import _documents, _sources
from caesar_agent.engine.storage._sources import Kind, Source

_HAS_SCHEME = re.compile(r"<?([a-z][a-z0-9+.-]+://|file:)", re.I)
_HOST_FIRST = re.compile(
    r"(localhost|\[[0-9a-f:]+\]|[^\s./\\~:]+(\.[^\s./\\:]+)+|\w+(?=:\d))(:\d+)?(?=[/?#]|$)", re.I
)


@public("caesar_agent.engine")
class LocalIndex:
    """The documents that `local:DIRECTORY` searches.

    Threads and processes may use one index at the same time.

    Args:
        directory: The index's folder, which is made on first use. By default, `index` in the
            user's data folder.
    """

    def __init__(self, directory: str | os.PathLike[str] | None = None) -> None:
        self._directory = index_directory(directory)
        self._synchronizer = Synchronizer(self._directory)

    @property
    def directory(self) -> Path:
        """The index's folder."""
        return self._directory

    @property
    def base_url(self) -> str:
        """The `base_url` with which a client searches this index."""
        return f"local:{self._directory}"

    def add(
        self,
        *sources: str | os.PathLike[str],
        crawl: bool = False,
        sitemap: bool = False,
        max_pages: int = 1000,
        max_depth: int = 5,
        pause: float | None = None,
        max_age: float | timedelta | None = None,
        progress: bool = False,
    ) -> AddReport:
        """Add files, folders and URLs, or bring them up to date.

        Args:
            sources: Paths of files or folders, and URLs. A URL needs no scheme.
            crawl: Follow each URL's links, within its origin and folder. It obeys `robots.txt`.
            sitemap: Take the pages from the sitemap at each URL, or from its site's sitemaps. It
                obeys `robots.txt`.
            max_pages: The most pages to fetch for each crawl or sitemap.
            max_depth: The most links to follow from the first page of a crawl.
            pause: Seconds between two requests to a host. By default 0.5, and none on this machine.
            max_age: How old the copy of one of these web pages may be, in seconds or as a
                timedelta, before a search asks its origin again. `math.inf` means never. By
                default a new source has a day, and one that is added again keeps its age.
            progress: Show a progress bar.

        Returns:
            What became of each document. One that cannot be read is listed and stops nothing.

        Raises:
            InvalidArgumentError: A source is neither a path nor a URL. Nothing was added.
        """
        _check_limits(max_pages, max_depth, pause)
        if crawl and sitemap:
            raise InvalidArgumentError("Choose either crawl or sitemap, not both.")
        seconds = None if max_age is None else as_timedelta("max_age", max_age).total_seconds()
        web_kind: Kind = "crawl" if crawl else "sitemap" if sitemap else "page"
        places = dict.fromkeys(map(_locate, sources))
        with self._synchronizer.database.writing() as db:
            given = [_classify(db, place, web_kind) for place in places]
            for url, kind in given:
                origin = None if url.startswith("file:") else origin_of(url)
                _sources.record(db, canonical_url(url), kind, origin, seconds)
        single = [url for url, kind in given if kind in ("file", "page")]
        total = len(single) if len(single) == len(given) else None
        with (
            noting_file_states(self._synchronizer, [url for url, _ in given]),
            progress_bar("Adding", total=total, unit="page", show=progress) as advance,
            Importer(self._synchronizer, pause, advance) as importer,
        ):
            importer.visit_all(single)
            for url, kind in given:
                if kind == "folder":
                    add_folder(importer, url)
                elif kind == "crawl":
                    add_crawl(importer, url, max_pages=max_pages, max_depth=max_depth)
                elif kind == "sitemap":
                    add_sitemap(importer, url, max_pages=max_pages)
        return importer.report

    def refresh(
        self,
        *,
        max_pages: int = 1000,
        max_depth: int = 5,
        pause: float | None = None,
        progress: bool = False,
    ) -> AddReport:
        """Bring every source up to date, as adding each of them again would.

        Args:
            max_pages: The most pages to fetch for each crawl or sitemap.
            max_depth: The most links to follow from the first page of a crawl.
            pause: Seconds between two requests to a host. By default 0.5, and none on this machine.
            progress: Show a progress bar.
        """
        _check_limits(max_pages, max_depth, pause)
        with (
            noting_file_states(self._synchronizer, [each.url for each in self.sources()]),
            progress_bar("Adding", total=None, unit="page", show=progress) as advance,
            Importer(self._synchronizer, pause, advance) as importer,
        ):
            refresh_sources(importer, max_pages=max_pages, max_depth=max_depth)
        return importer.report

    def sources(self) -> list[Source]:
        """What was added, in the order of the URLs."""
        with self._synchronizer.database.reading() as db:
            return _sources.listed(db)

    def remove(self, *sources: str | os.PathLike[str] | Source) -> int:
        """Take sources or single documents out, and return how many documents went.

        A document that another source also holds stays.

        Args:
            sources: Paths, URLs, or items of `sources()`.

        Raises:
            InvalidArgumentError: One of them is not in the index. Nothing was removed.
        """
        with self._synchronizer.database.writing() as db:
            doomed: dict[int, _documents.Document] = {}
            for source in dict.fromkeys(sources):
                urls = _spellings(source)
                found = (_documents.find(db, _identifiers.doc_id(url)) for url in urls)
                if location := _sources.first_added(db, urls):
                    doomed |= {each.key: each for each in _sources.remove(db, location)}
                elif document := next(filter(None, found), None):
                    doomed[document.key] = document
                else:
                    raise InvalidArgumentError(
                        f"{urls[-1]} is not a source or a document of this index."
                    )
            for document in doomed.values():
                _documents.delete(db, document)
        return sum(not document.gone for document in doomed.values())

    def close(self) -> None:
        """Let go of the index file and of open connections. Later calls open them again."""
        self._synchronizer.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exc_info: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"LocalIndex({str(self._directory)!r})"


def index_directory(directory: str | os.PathLike[str] | None) -> Path:
    return user_path(directory or data_dir() / "index")


def _check_limits(max_pages: int, max_depth: int, pause: float | None) -> None:
    checked("max_pages", max_pages, whole_number(1))
    checked("max_depth", max_depth, whole_number(0))
    if pause is not None and not (isinstance(pause, int | float) and 0 <= pause < math.inf):
        raise InvalidArgumentError(f"pause must be a number of seconds from 0, not {pause!r}.")


def _classify(db: Connection, place: Path | str, web_kind: Kind) -> tuple[str, Kind]:
    if isinstance(place, str):
        return place, web_kind
    url = _files.url_of(place)
    if os.path.lexists(place):
        return url, "folder" if place.is_dir() else "file"
    if kind := _sources.kind_of(db, url):  # Deleted since it was added: its documents must go.
        return url, kind
    raise InvalidArgumentError(
        f"There is no file or folder {str(place)!r}. If it is a URL, start it with https://."
    )


def _locate(source: str | os.PathLike[str]) -> Path | str:
    """The real path, or the normalised web URL, that a user means."""
    if not isinstance(source, str | os.PathLike) or not str(source).strip() or "\0" in str(source):
        raise InvalidArgumentError(
            f"A source is a path or a URL, each as an argument of its own, not {source!r:.100}."
        )
    text = os.fspath(source)
    if os.path.lexists(text) or not (isinstance(source, str) and _looks_like_url(text.strip())):
        typed = text if os.path.lexists(text) else text.strip()
        return _files.resolved(user_path(typed))
    url = normalize_url(text).partition("#")[0]
    if "@" in urlsplit(url).netloc:
        raise InvalidArgumentError("A URL with a user name or password cannot be added.")
    try:
        return _files.resolved(_files.path_of(url)) if url.startswith("file:") else url
    except SourceError as error:
        raise InvalidArgumentError(f"Cannot add {url}: {error}.") from None


def _looks_like_url(text: str) -> bool:
    """`example.org/a.md` does. `a.md` is a mistyped file name, not a host to look up."""
    if _HAS_SCHEME.match(text):
        return True
    host = _HOST_FIRST.match(text)
    if not host or os.path.lexists(host[0]):
        return False
    has_path = host.end() < len(text)  # As in `example.ps/news`, whose suffix is a country's.
    is_unread = refusal_of_name(host[0]) and not has_path
    return not (kind_of_name(host[0]) or is_asset(host[0]) or is_unread)


def _spellings(source: str | os.PathLike[str] | Source) -> list[str]:
    """The URLs that a source may be stored under; a file may since have become a link."""
    if isinstance(source, Source):
        return [source.url]
    located = _locate(source)
    if isinstance(located, str):
        return [canonical_url(located)]
    text = os.fspath(source).strip()
    as_given = (
        canonical_url(text) if _HAS_SCHEME.match(text) else _files.url_of(Path(text).absolute())
    )
    return [as_given, _files.url_of(located)]

"""Keeps stored documents in step with their origins. Both `add` and a read come through here.

Looking at an origin and recording what was seen are two steps, so that no lock is held during
a fetch, and so that `add` can record many documents in one transaction.
"""

import hashlib
from collections.abc import Callable, Iterable
from pathlib import Path
from sqlite3 import Connection
from typing import Literal, NamedTuple

from caesar_agent._core.captures import FIRST_EXTRACTOR
from caesar_agent._core.urls import canonical_url
from caesar_agent.engine import _identifiers, _times, extract
from caesar_agent.engine._errors import GoneError, SourceError
from caesar_agent.engine.extract import Page
from caesar_agent.engine.fetch import _files
from caesar_agent.engine.fetch._redirects import check_landing
from caesar_agent.engine.fetch._web import Fetched, Web
from caesar_agent.engine.ingest._first_text import first_page
from caesar_agent.engine.ingest._prepare import Parsed, indexed, parse
from caesar_agent.engine.ingest._workers import Workers
from caesar_agent.engine.search import _fulltext
from caesar_agent.engine.storage import _documents, _sources
from caesar_agent.engine.storage._database import Database
from caesar_agent.engine.storage._documents import Document


class Observation(NamedTuple):
    """A document as its origin has it now, and as the index had it just before."""

    document: Document
    known: Document | None
    source: str | None  # The source that is to hold it.
    content: Parsed | None = None  # None if the bytes are the stored ones.
    first_text: str | None = None  # The content as the first extractor writes it.

    @property
    def change(self) -> Literal["added", "updated", "unchanged"]:
        if self.known is None or self.known.gone:
            return "added"
        return "unchanged" if _searchable(self.known) == _searchable(self.document) else "updated"


class Synchronizer:
    """An index, and the guarded ways to reach what it holds."""

    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self.database = Database(directory)
        self.web = Web(self._has_origin)

    def close(self) -> None:
        self.web.close()
        self.database.close()

    def find(self, doc_id: str) -> Document | None:
        with self.database.reading() as db:
            return _documents.find(db, doc_id)

    def find_url(self, url: str) -> Document | None:
        return self.find(_identifiers.doc_id(canonical_url(url)))

    def real_url(self, url: str) -> str:
        """The URL that a file is stored under, whichever link leads to it."""
        return _files.url_of(_files.admit(url, self._first_added)[0])

    def look(
        self,
        url: str,
        known: Document | None,
        *,
        seconds: float | None = None,
        permit: Callable[[str], None] | None = None,
        workers: Workers | None = None,
        with_first_text: bool = False,
    ) -> Observation:
        """Ask the origin for a normalised URL, or raise a `SourceError`.

        A `known` document that turns out to be gone leaves the search index at once.
        `with_first_text` also gets the text as the first extractor writes it.
        """
        usable = known if known and self._is_usable(known, with_first_text) else None
        source = None
        try:
            if url.startswith("file:"):
                path, source = _files.admit(url, self._first_added)
                fetched = _files.read(url, path)
            else:
                etags = {usable.final_url: usable.etag} if usable and usable.etag else {}
                fetched = self.web.fetch(url, etags=etags, seconds=seconds, permit=permit)
            if usable and (fetched.body is None or _fingerprint(fetched) == usable.fingerprint):
                same = usable._replace(source_url=url, final_url=fetched.url, etag=fetched.etag)
                return Observation(_seen_now(same), known, source)
            first = first_page(fetched) if with_first_text else None
            parsed = _read(url, fetched, known, workers, first)
        except GoneError:
            if known and not known.gone:
                with self.database.writing() as db:
                    _documents.mark_gone(db, known)
            raise
        document = _describe(url, fetched, parsed, known)
        if parsed.page is first:
            document = document._replace(extractor=FIRST_EXTRACTOR)
        first_text = (first or parsed.page).text if with_first_text else None
        return Observation(_seen_now(document), known, source, parsed, first_text)

    def record(self, observations: Iterable[Observation]) -> None:
        with self.database.writing() as db:
            for observation in observations:
                _record(db, observation)

    def record_failure(self, known: Document) -> None:
        with self.database.writing() as db:
            _documents.mark_failed(db, known, _times.stamp(_times.now()))

    def _is_usable(self, known: Document, with_first_text: bool) -> bool:
        """Whether all that is wanted is stored already, provided that the bytes are the same."""
        if known.gone or not with_first_text:
            return not known.gone and known.extractor == extract.VERSION
        with self.database.reading() as db:
            return bool(_documents.first_markdown(db, known))

    def _has_origin(self, origin: str) -> bool:
        with self.database.reading() as db:
            return _sources.has_origin(db, origin)

    def _first_added(self, locations: Iterable[str]) -> str | None:
        with self.database.reading() as db:
            return _sources.first_added(db, locations)


def _record(db: Connection, observation: Observation) -> None:
    document, known, source, content, first_text = observation
    stored = _documents.find(db, document.doc_id)
    # If someone else has changed the document meanwhile, theirs may be the newer state.
    if (content or document != stored) and _version(stored) == _version(known):
        stored = _documents.save(db, document, previous=stored)
        if content:
            _, page, entry = content
            _documents.save_content(db, stored, page, entry.headings, first_text)
            if observation.change != "unchanged":
                _fulltext.replace(db, stored.key, entry)
    if source:
        _sources.join(db, source, document.doc_id)


def _read(
    url: str, fetched: Fetched, known: Document | None, workers: Workers | None, first: Page | None
) -> Parsed:
    """Parse the document. If only the first extractor can read it, its page `first` stands in."""
    moved = fetched.url not in (url, known and known.final_url)
    parsed = None
    try:
        parsed = parse(fetched, workers)
    except SourceError as error:
        if first is None:
            error.has_no_text = True
            raise
        parsed = indexed(fetched, first)
    finally:
        # Also when parsing fails: where the redirect led is then the better explanation.
        if moved and not (known and parsed and _digest(parsed) == known.content_digest):
            password = parsed is not None and parsed.page.asks_for_password
            check_landing(url, fetched, asks_for_password=password, known=known is not None)
    return parsed


def _describe(url: str, fetched: Fetched, parsed: Parsed, known: Document | None) -> Document:
    canonical, time, page = canonical_url(url), _times.stamp(_times.now()), parsed.page
    return Document(
        key=known.key if known else 0,
        doc_id=_identifiers.doc_id(canonical),
        canonical_url=canonical,
        source_url=url,
        final_url=fetched.url,
        title=parsed.title,
        description=page.description,
        published_at=page.published_at,
        language=page.language,
        content_digest=_digest(parsed),
        capture_id=known.capture_id if known else "",
        capture_time=known.capture_time if known else time,
        first_seen_at=known.first_seen_at if known else time,
        last_seen_at=time,
        extracted_at=time,
        extractor=extract.VERSION,
        fingerprint=_fingerprint(fetched),
        etag=fetched.etag,
        gone=False,
    )


def _seen_now(document: Document) -> Document:
    """Set `last_seen_at`, and start a new capture if the day or the text is new."""
    now = _times.now()
    time = _times.stamp(now)
    capture_id = _identifiers.capture_id(
        document.doc_id, now, document.content_digest, document.extractor
    )
    if capture_id != document.capture_id:
        document = document._replace(capture_id=capture_id, capture_time=time)
    return document._replace(last_seen_at=time, failed_at=None)


def _version(document: Document | None) -> tuple[object, ...] | None:
    return (document.key, document.fingerprint, document.gone) if document else None


def _searchable(document: Document) -> tuple[object, ...]:
    return document.content_digest, document.title, document.description, document.extractor


def _digest(parsed: Parsed) -> str:
    return _identifiers.content_digest(parsed.page.text)


def _fingerprint(fetched: Fetched) -> str:
    digest = hashlib.sha256(f"{fetched.content_type}\n".encode())
    digest.update(fetched.body or b"")
    return digest.hexdigest()

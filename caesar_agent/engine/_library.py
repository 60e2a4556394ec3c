"""Keeps stored documents in step with their origins. Both `add` and a read come through here."""

import hashlib
from collections.abc import Callable, Iterable
from pathlib import Path, PurePosixPath
from sqlite3 import Connection
from typing import Literal, NamedTuple
from urllib.parse import unquote, urlsplit

from caesar_agent._urls import canonical_url
from caesar_agent.engine import _documents, _extract, _files, _fulltext, _handles, _sources, _times
from caesar_agent.engine._database import Database
from caesar_agent.engine._documents import Document
from caesar_agent.engine._errors import GoneError, OutageError
from caesar_agent.engine._extract import Page
from caesar_agent.engine._redirects import check_landing
from caesar_agent.engine._web import Fetched, Web


class Refreshed(NamedTuple):
    document: Document
    change: Literal["added", "updated", "unchanged"]


class Library:
    """An index, and the guarded ways to reach what it holds."""

    def __init__(self, directory: Path) -> None:
        self.database = Database(directory)
        self.web = Web(self._has_origin)

    def close(self) -> None:
        self.web.close()
        self.database.close()

    def find(self, doc_id: str) -> Document | None:
        with self.database.reading() as db:
            return _documents.find(db, doc_id)

    def find_url(self, url: str) -> Document | None:
        return self.find(_handles.doc_id(canonical_url(url)))

    def real_url(self, url: str) -> str:
        """For a file, the URL that it is stored under, whichever link leads to it."""
        if not url.startswith("file:") or self.find_url(url):
            return url
        return _files.url_of(_files.admit(url, self._first_added)[0])

    def refresh(
        self,
        url: str,
        *,
        source: str | None = None,
        seconds: float | None = None,
        permit: Callable[[str], None] | None = None,
    ) -> Refreshed:
        """Ask the origin for a normalised URL and store what it says, or raise a `SourceError`."""
        known = self.find_url(url)
        current = (
            known if known and not known.gone and known.extractor == _extract.VERSION else None
        )
        try:
            if url.startswith("file:"):
                path, holder = _files.admit(url, self._first_added)
                fetched, source = _files.read(url, path), source or holder
            else:
                etags = {current.final_url: current.etag} if current and current.etag else {}
                fetched = self.web.fetch(url, etags=etags, seconds=seconds, permit=permit)
            if current and (fetched.body is None or _fingerprint(fetched) == current.fingerprint):
                return self._confirm(current, url, fetched, source)
            return self._store(url, fetched, _read(url, fetched, known), source)
        except GoneError:
            if known and not known.gone:
                with self.database.writing() as db:
                    _documents.mark_gone(db, known)
            raise

    def _confirm(self, seen: Document, url: str, fetched: Fetched, source: str | None) -> Refreshed:
        """The bytes are those that were stored, so only the times move."""
        with self.database.writing() as db:
            stored = _documents.find(db, seen.doc_id)
            if stored is None:
                raise OutageError("it was removed from the index while it was being read")
            if stored.fingerprint == seen.fingerprint and not stored.gone:
                asked = stored._replace(source_url=url, final_url=fetched.url, etag=fetched.etag)
                if (document := _seen_now(asked)) != stored:
                    stored = _documents.save(db, document, previous=stored)
            _join(db, source, stored)
        return Refreshed(stored, "unchanged")

    def _store(self, url: str, fetched: Fetched, page: Page, source: str | None) -> Refreshed:
        document = _describe(url, fetched, page)
        entry = _fulltext.prepare(document.title, page.description, page.text)
        with self.database.writing() as db:
            stored = _documents.find(db, document.doc_id)
            live = stored if stored and not stored.gone else None
            if stored:
                document = document._replace(
                    first_seen_at=stored.first_seen_at,
                    capture_id=stored.capture_id,
                    capture_time=stored.capture_time,
                )
            document = _documents.save(db, _seen_now(document), previous=stored)
            _documents.save_content(db, document, page.text, entry.headings, page.links)
            same = live is not None and _searchable(live) == _searchable(document)
            if not same:
                _fulltext.replace(db, document.key, entry)
            _join(db, source, document)
        return Refreshed(document, "unchanged" if same else "updated" if live else "added")

    def _has_origin(self, origin: str) -> bool:
        with self.database.reading() as db:
            return _sources.has_origin(db, origin)

    def _first_added(self, locations: Iterable[str]) -> str | None:
        with self.database.reading() as db:
            return _sources.first_added(db, locations)


def _read(url: str, fetched: Fetched, known: Document | None) -> Page:
    landed_before = known is not None and known.final_url == fetched.url
    redirected = not landed_before and not url.startswith("file:")
    page = None
    try:
        page = _extract.extract(
            fetched.body or b"", name=_name(fetched.url), content_type=fetched.content_type
        )
    finally:
        # Also when extraction fails: where the redirect led is the better explanation.
        same_text = known and page and _handles.content_digest(page.text) == known.content_digest
        if redirected and not same_text:
            password = page is not None and page.asks_for_password
            check_landing(url, fetched, asks_for_password=password, known=known is not None)
    return page


def _describe(url: str, fetched: Fetched, page: Page) -> Document:
    canonical, time = canonical_url(url), _times.stamp(_times.now())
    return Document(
        key=0,
        doc_id=_handles.doc_id(canonical),
        canonical_url=canonical,
        source_url=url,
        final_url=fetched.url,
        title=page.title or _name(canonical) or urlsplit(canonical).netloc,
        description=page.description,
        published_at=page.published_at,
        language=page.language,
        content_digest=_handles.content_digest(page.text),
        capture_id="",
        capture_time=time,
        first_seen_at=time,
        last_seen_at=time,
        extracted_at=time,
        extractor=_extract.VERSION,
        fingerprint=_fingerprint(fetched),
        etag=fetched.etag,
        gone=False,
    )


def _seen_now(document: Document) -> Document:
    """Move the last sighting to now, and start a new capture if the day or the text is new."""
    time = _times.stamp(_times.now())
    capture_id = _handles.capture_id(document.doc_id, time, document.content_digest)
    if capture_id != document.capture_id:
        document = document._replace(capture_id=capture_id, capture_time=time)
    return document._replace(last_seen_at=time)


def _searchable(document: Document) -> tuple[object, ...]:
    return document.content_digest, document.title, document.description, document.extractor


def _join(db: Connection, source: str | None, document: Document) -> None:
    if source:
        _sources.join(db, source, document)


def _fingerprint(fetched: Fetched) -> str:
    digest = hashlib.sha256(f"{fetched.content_type}\n".encode())
    digest.update(fetched.body or b"")
    return digest.hexdigest()


def _name(url: str) -> str:
    name = PurePosixPath(unquote(urlsplit(url).path)).name
    return "".join(filter(str.isprintable, name))

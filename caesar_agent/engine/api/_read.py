"""`POST /v1/document`: ask the origin again, then return the parts that were asked for."""

from datetime import datetime
from sqlite3 import Connection
from urllib.parse import urlsplit

from caesar_agent._core.captures import FIRST_EXTRACTOR
from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.urls import normalize_url
from caesar_agent.engine import _identifiers
from caesar_agent.engine._errors import (
    GoneError,
    OutageError,
    RefusedError,
    RequestError,
    SourceError,
)
from caesar_agent.engine.api import _responses
from caesar_agent.engine.api._requests import DocumentRequest, Preference, Selection, invalid
from caesar_agent.engine.api._responses import Json
from caesar_agent.engine.ingest._synchronizer import Synchronizer
from caesar_agent.engine.search import _fulltext, _passages
from caesar_agent.engine.search._passages import Passage
from caesar_agent.engine.search._query import Query
from caesar_agent.engine.storage import _documents
from caesar_agent.engine.storage._documents import Document

_SECTIONS = ("content", "passages", "capture_history")
_CHOSEN_PASSAGES = 8
_ATTEMPTS = 3


def read(
    synchronizer: Synchronizer,
    request: DocumentRequest,
    *,
    seconds: float | None,
    prefer: frozenset[Preference],
) -> Json:
    """The response's own fields."""
    if request.content.selection == "passage_ids" and not request.content.passage_ids:
        raise invalid("content.passage_ids", "the selection passage_ids needs at least one")
    url, known = _target(synchronizer, request)
    as_first = Preference.FIRST_EXTRACTOR in prefer and _takes_no_passages(request)
    with_pages = Preference.PAGES in prefer
    for attempts_left in reversed(range(_ATTEMPTS)):
        try:
            if known is None and url.startswith("file:"):
                url = synchronizer.real_url(url)
                known = synchronizer.find_url(url)
            observation = synchronizer.look(url, known, seconds=seconds, with_first_text=as_first)
        except SourceError as error:
            return _failed(url, known, error)
        if observation.content or observation.document != known:
            synchronizer.record([observation])
        with synchronizer.database.reading() as db:
            known = _documents.find(db, observation.document.doc_id)
            # Another reader may have stored something else since, which may be the older state.
            agrees = known and known.fingerprint == observation.document.fingerprint
            if known and not known.gone and (agrees or not attempts_left):
                stored = _documents.first_markdown(db, known) if as_first else None
                return _response(db, known, request, observation.first_text or stored, with_pages)
    raise _not_found(f"{url} is gone.")


def _takes_no_passages(request: DocumentRequest) -> bool:
    """Passages are stored only for the current extractor's text."""
    is_whole = request.content.selection in ("none", "full_document")
    return is_whole and "passages" not in (request.include or _SECTIONS)


def _target(synchronizer: Synchronizer, request: DocumentRequest) -> tuple[str, Document | None]:
    if request.doc_id:
        known = synchronizer.find(request.doc_id)
        if known is None:
            raise _not_found(f"No document in this index has the doc_id {request.doc_id}.")
        return known.source_url, known
    if not request.canonical_url:
        raise invalid("doc_id", "either doc_id or canonical_url is required")
    try:
        url = normalize_url(request.canonical_url).partition("#")[0]
    except InvalidArgumentError as error:
        raise invalid("canonical_url", str(error)) from None
    if "@" in urlsplit(url).netloc:
        raise invalid("canonical_url", "a URL with a user name or password is not fetched")
    known = synchronizer.find_url(url)
    return (known.source_url if known else url), known


def _failed(url: str, known: Document | None, error: SourceError) -> Json:
    """An old copy is never passed off as current: no text, no digest, no capture."""
    message = f"Cannot read {url}: {error}."
    if isinstance(error, GoneError):
        raise _not_found(message)
    details = {"reason": "no_text"} if error.has_no_text else {}
    if known and not isinstance(error, RefusedError):
        return {
            "doc": _identity(known),
            "warnings": [_responses.warning("content_unavailable", message, **details)],
        }
    if isinstance(error, OutageError):
        raise RequestError(502, "origin_unavailable", message)
    raise RequestError(400, "validation_error", message, field="canonical_url", **details)


def _not_found(message: str) -> RequestError:
    return RequestError(404, "document_not_found", message)


def _identity(document: Document) -> Json:
    return {
        "doc_id": document.doc_id,
        "canonical_url": document.canonical_url,
        "source_url": document.final_url,
        "title": document.title,
        "first_seen_at": document.first_seen_at,
        "last_seen_at": document.last_seen_at,
    }


def _as_first(document: Document, first_text: str) -> Document:
    digest, time = _identifiers.content_digest(first_text), document.capture_time
    capture_id = _identifiers.capture_id(
        document.doc_id, datetime.fromisoformat(time), digest, FIRST_EXTRACTOR
    )
    return document._replace(content_digest=digest, capture_id=capture_id)


def _response(
    db: Connection,
    document: Document,
    request: DocumentRequest,
    first_text: str | None,
    with_pages: bool,
) -> Json:
    sections = request.include or _SECTIONS
    if first_text:
        document = _as_first(document, first_text)
    body: Json = {
        "doc": _responses.present(
            **_identity(document),
            meta_description=document.description,
            published_at=document.published_at,
            headings=_documents.headings(db, document),
            content_digest=document.content_digest,
            latest_capture_id=document.capture_id,
        ),
        "provenance": _responses.provenance(document),
        "warnings": [],
    }
    pinned = request.content.range.capture_id
    if pinned and pinned != document.capture_id:
        message = "A newer capture replaced the pinned one; read again from the start."
        details = {"capture_id": pinned, "latest_capture_id": document.capture_id}
        body["warnings"].append(_responses.warning("stale_range", message, **details))
    if "capture_history" in sections:
        body["capture_history"] = [
            {**capture._asdict(), "content_format": "markdown"}
            for capture in _documents.captures(db, document)
        ]
    if "content" in sections or "passages" in sections:
        excerpt = _Excerpt(db, document, request, first_text or _documents.markdown(db, document))
        page_starts = _documents.page_starts(db, document) if with_pages and not first_text else []
        if page_starts:
            body["doc"]["page_starts"] = page_starts
        body["warnings"] += excerpt.warnings
        if "content" in sections and excerpt.selection != "none":
            body["content"] = excerpt.content()
        if "passages" in sections:
            body["passages"] = excerpt.passages(page_starts)
    return body


class _Excerpt:
    """The part of a document that a request selects."""

    def __init__(
        self, db: Connection, document: Document, request: DocumentRequest, markdown: str
    ) -> None:
        self._document = document
        self._wanted = wanted = request.content
        self._markdown = markdown
        self._start = wanted.range.start_char
        self._length = wanted.range.max_chars or wanted.max_chars
        self._query = Query.parse(request.query or "")
        self.selection = self._selection()
        self.warnings = [_responses.query_truncated()] if self._query.is_cut else []
        self._chosen = self._choose(db)

    def content(self) -> Json:
        if self.selection == "full_document":
            whole = self._formatted(self._markdown)
        else:
            spans = self._chosen if self.selection == "passage_ids" else sorted(self._chosen)
            whole = "\n\n".join(self._formatted(self._markdown[p.start : p.end]) for p in spans)
        text = whole[self._start : self._start + self._length]
        return {
            "selection": self.selection,
            "format": self._wanted.format,
            "text": text,
            "truncated": self._start + len(text) < len(whole),
            "char_count": len(text),
            "start_char": self._start,
        }

    def passages(self, page_starts: list[int]) -> list[Json]:
        whole = self._formatted(self._markdown) if self._wanted.include_offsets else ""
        found = []
        for span in self._chosen:
            passage = _responses.passage(self._document, self._markdown, span, page_starts)
            text = passage["text"] = self._formatted(passage["text"])
            start = span.start if self._wanted.format == "markdown" else whole.find(text)
            if self._wanted.include_offsets and start >= 0:
                passage.update(char_start=start, char_end=start + len(text))
            found.append(passage)
        return found

    def _selection(self) -> Selection:
        """Without a query there is nothing to be relevant to, so the text is read in order."""
        stated = self._wanted.selection
        if stated is None and self._wanted.passage_ids:
            return "passage_ids"
        if stated is None and "start_char" in self._wanted.range.model_fields_set:
            return "full_document"
        if stated in (None, "query_relevant") and not self._query.text.strip():
            return "full_document"
        return stated or "query_relevant"

    def _choose(self, db: Connection) -> list[Passage]:
        key = self._document.key
        if self.selection == "passage_ids":
            return self._named(_fulltext.passages(db, key))
        if self.selection != "top_passages" and self._query.terms:
            scores = _fulltext.passage_scores(db, self._query.passage_expression, [key])[key]
            if scores:
                return self._fitting(_fulltext.passages(db, key, list(scores)[:_CHOSEN_PASSAGES]))
        if self.selection == "full_document":
            end = self._start + self._length
            return [p for p in _fulltext.passages(db, key) if p.end > self._start and p.start < end]
        return _fulltext.passages(db, key, range(1, _CHOSEN_PASSAGES + 1))

    def _fitting(self, ranked: list[Passage]) -> list[Passage]:
        """As many of the best as fit: they are shown in page order, where a cut could hit any."""
        kept, room = ranked[:1], self._wanted.max_chars - (ranked[0].end - ranked[0].start)
        for span in ranked[1:]:
            room -= len("\n\n") + span.end - span.start
            if room >= 0:
                kept.append(span)
        return kept

    def _named(self, spans: list[Passage]) -> list[Passage]:
        by_id = {
            _responses.passage(self._document, self._markdown, p)["passage_id"]: p for p in spans
        }
        asked = list(dict.fromkeys(self._wanted.passage_ids or ()))
        if missing := [each for each in asked if each not in by_id]:
            message = f"The latest capture no longer has these passages: {', '.join(missing)}."
            self.warnings.append(
                _responses.warning("stale_passage_id", message, passage_ids=missing)
            )
        return [by_id[each] for each in asked if each in by_id]

    def _formatted(self, markdown: str) -> str:
        return markdown if self._wanted.format == "markdown" else _passages.to_text(markdown)

"""The API as one function from a request to a response, for the transport and the server."""

from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from caesar_agent.engine import _identifiers, _times
from caesar_agent.engine._errors import RequestError
from caesar_agent.engine._limits import MAX_REQUEST_BYTES
from caesar_agent.engine.api import _current_search, _feedback, _read, _responses, _shaping
from caesar_agent.engine.api._requests import (
    DocumentRequest,
    FeedbackRequest,
    Preference,
    SearchRequest,
    invalid,
    parse,
)
from caesar_agent.engine.api._responses import Json
from caesar_agent.engine.ingest._freshness import FileRefresher
from caesar_agent.engine.ingest._synchronizer import Synchronizer

# The response format requires a number, and in-process there is no limit.
_UNLIMITED = 1_000_000
_MAX_SESSION_CHARS = 200


class Call(NamedTuple):
    method: str
    path: str
    body: bytes
    session_id: str | None = None  # From the X-Session-ID header.
    access: Json | None = None  # From the server's rate limiter.
    seconds: float | None = None  # How long the caller will wait for an origin.
    prefer: str = ""  # The Prefer header.


class Reply(NamedTuple):
    status: int
    body: bytes


class Service:
    """Answers the three endpoints from one index. Any number of threads may call it."""

    def __init__(self, directory: Path) -> None:
        self._synchronizer = Synchronizer(directory)
        self._files = FileRefresher(self._synchronizer)
        self._endpoints = {
            "/v1/search": self._search,
            "/v1/document": self._document,
            "/v1/feedback": self._feedback,
        }

    def answer(self, call: Call) -> Reply:
        """Faults of the request become error envelopes; those of the index are raised."""
        try:
            endpoint = self._endpoints.get(call.path)
            if endpoint is None:
                raise RequestError(
                    404, "not_found", f"The endpoints are {', '.join(self._endpoints)}."
                )
            if call.method != "POST":
                raise RequestError(405, "method_not_allowed", "This endpoint takes only POST.")
            check_body_size(len(call.body))
            return Reply(200, endpoint(call).encode())
        except RequestError as error:
            return refusal(error)

    def open(self) -> None:
        """Raise now, rather than at the first request, if the index cannot be used."""
        with self._synchronizer.database.writing():
            pass

    def close(self) -> None:
        self._synchronizer.close()

    def _search(self, call: Call) -> str:
        request = parse(SearchRequest, call.body)
        body = {**_envelope(call, request.session_id), "search_id": _identifiers.fresh()}
        prefer = Preference.all_in(call.prefer)
        body |= _current_search.search(
            self._synchronizer, self._files, request, prefer, call.seconds
        )
        with self._synchronizer.database.writing() as db:
            _feedback.record_search(db, body, request.query)
        return _shaping.shape(body, request.response)

    def _document(self, call: Call) -> str:
        request, envelope = parse(DocumentRequest, call.body), _envelope(call)
        body = _read.read(
            self._synchronizer, request, seconds=call.seconds, prefer=Preference.all_in(call.prefer)
        )
        return _responses.with_usage(envelope | body)

    def _feedback(self, call: Call) -> str:
        event = parse(FeedbackRequest, call.body)
        envelope = _envelope(call, event.session_id)
        with self._synchronizer.database.writing() as db:
            return _responses.with_usage(
                envelope | _feedback.accept(db, event, envelope["session_id"])
            )


def refusal(error: RequestError) -> Reply:
    return Reply(error.status, _responses.error_body(error, _identifiers.fresh()))


def check_body_size(size: int) -> None:
    if size > MAX_REQUEST_BYTES:
        message = f"The request body is larger than the limit of {MAX_REQUEST_BYTES:,} bytes."
        raise RequestError(413, "request_too_large", message)


def _envelope(call: Call, session_id: str | None = None) -> Json:
    if len(call.session_id or "") > _MAX_SESSION_CHARS:
        raise invalid("X-Session-ID", f"it is longer than {_MAX_SESSION_CHARS} characters")
    return {
        "request_id": _identifiers.fresh(),
        "session_id": session_id or call.session_id or _identifiers.fresh(),
        "access": call.access or _unlimited_access(),
    }


def _unlimited_access() -> Json:
    reset_at = _times.stamp(_times.now() + timedelta(seconds=1))
    rate_limit = {"limit_rps": _UNLIMITED, "remaining": _UNLIMITED, "reset_at": reset_at}
    return {"tier": "local", "rate_limit": rate_limit}

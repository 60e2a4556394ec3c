"""Reads the pages behind a stranger's links: each once, many at a time, and few from one host."""

import re
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple
from urllib.parse import urlsplit

from caesar_agent._core.errors import CaesarError, InvalidArgumentError
from caesar_agent._core.flow import Flow, gather, sleep
from caesar_agent._core.urls import domain_of, normalize_url
from caesar_agent.client import (
    ACCOUNT_ERRORS,
    APIError,
    ContentUnavailableError,
    NotFoundError,
    SourceRef,
    TransportError,
)
from caesar_agent.tracker import Reading, Tracking

PAGE_ERRORS = (APIError, TransportError, ContentUnavailableError, InvalidArgumentError)
"""What one page can do wrong, unless it is among `ACCOUNT_ERRORS`."""

_AT_ONCE_FROM_A_HOST = 4
_AROUND_CAUSE = re.compile(
    r"\A(?:The text of \S+ cannot be had: )?(?:Cannot read \S+: |\S+ cannot be cited now: )?"
    r"|\.(?: \(HTTP \d+, (?:validation_error|origin_unavailable), [^()]*\).*)?\Z"
)


class Request(NamedTuple):
    page: str
    url: str
    needs_text: bool


class Outcome(NamedTuple):
    """With neither field, the link is alive, and its text was not needed."""

    reading: Reading | None = None
    error: CaesarError | None = None


class _Pacer:
    """Spaces out the starts of the requests to one host."""

    def __init__(self, pause: float) -> None:
        self._pause, self._next, self._lock = pause, 0.0, threading.Lock()

    def wait(self) -> Flow[None]:
        with self._lock:
            now = time.monotonic()
            start = max(now, self._next)
            self._next = start + self._pause
        if start > now:
            yield from sleep(start - now)


def read_pages(
    tracking: Tracking, requests: Iterable[Request], pause: float, advance: Callable[[int], object]
) -> Flow[dict[str, Outcome]]:
    """An outcome for each request's `page`. Only trouble with the key or the store raises."""
    by_host: defaultdict[str, list[Request]] = defaultdict(list)
    for request in requests:
        by_host[_host(request.url)].append(request)
    outcomes: dict[str, Outcome] = {}

    def read(pacer: _Pacer, request: Request) -> Flow[None]:
        yield from pacer.wait()
        outcomes[request.page] = yield from _read(tracking, request)
        advance(1)

    def read_host(host: str) -> Flow[list[None]]:
        pacer = _Pacer(0 if _is_this_machine(host) else pause)
        return gather(map(partial(read, pacer), by_host[host]), limit=_AT_ONCE_FROM_A_HOST)

    yield from gather(map(read_host, by_host), limit=tracking.checker.concurrency)
    return outcomes


def is_dead(error: CaesarError) -> bool:
    """Whether the page is no more, as opposed to out of reach for now."""
    return isinstance(error, NotFoundError)


def cause_of(error: CaesarError) -> str:
    """The message without the URL, and without the API's own status if the fault is the page's."""
    return _AROUND_CAUSE.sub("", str(error))


def _read(tracking: Tracking, request: Request) -> Flow[Outcome]:
    try:
        source = _source(request.url, tracking.api.backend)
        if request.needs_text:
            return Outcome((yield from tracking.read(source)))
        response = yield from tracking.api.read(source, include=["metadata"])
    except ACCOUNT_ERRORS:
        raise
    except PAGE_ERRORS as error:
        answered = isinstance(error, APIError) and _has_answered(error.details)
        return Outcome(error=None if answered and not request.needs_text else error)
    warning = response.warning("content_unavailable")
    if warning and not _has_answered(warning.details):
        return Outcome(error=ContentUnavailableError(warning.message or "it has no content"))
    return Outcome()


def _source(url: str, backend: str) -> SourceRef:
    """As a URL only. Given as text, a link could pass for a `doc_id` or a path."""
    address = normalize_url(url).partition("#")[0]
    if address.startswith("file:") and not backend.startswith("local:"):
        raise InvalidArgumentError("a link to a file is read only by the embedded engine.")
    if "@" in urlsplit(address).netloc:
        raise InvalidArgumentError("a URL with a user name or password is not fetched.")
    return SourceRef(url=address)


def _has_answered(details: dict[str, object] | None) -> bool:
    """A badge or a download has no text, but it is there."""
    return (details or {}).get("reason") == "no_text"


def _host(url: str) -> str:
    try:
        return domain_of(url)
    except InvalidArgumentError:
        return ""


def _is_this_machine(host: str) -> bool:
    return host in ("", "localhost", "127.0.0.1", "::1", "[::1]")

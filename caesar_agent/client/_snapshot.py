"""Reads a document in as many ranges as it takes, and proves that they belong together."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from caesar_agent._core.flow import Flow
from caesar_agent.client._errors import ContentUnavailableError
from caesar_agent.client._models import Content, DocumentResponse, Snapshot
from caesar_agent.client._options import ReadOptions
from caesar_agent.client.http._responses import printable

Read: TypeAlias = Callable[[ReadOptions], Flow[DocumentResponse]]

MAX_PASSES = 4
MAX_RANGES = 2_000
MAX_CHARS = 50_000_000
# A server that ignores ranges sends the first one for ever; a page may repeat itself a little.
MAX_ECHOES = 20

_WRONG_RANGE = "the server sent another range than the one asked for"

_WHOLE: ReadOptions = {
    "include": ["metadata", "content"],
    "selection": "full_document",
    "format": "markdown",
    "max_chars": 1_000_000,
}


class _Pass(NamedTuple):
    """One reading from start to end, and whether the server vouched that it is of one capture."""

    snapshot: Snapshot
    vouched: bool


def take_snapshot(read: Read) -> Flow[Snapshot]:
    """Read the whole text, starting again if the capture is replaced on the way."""
    previous = None
    for _ in range(MAX_PASSES):
        this = yield from _read_through(read)
        # Where the server names no capture, only reading the same text twice rules out a mix.
        if this and (this.vouched or this.snapshot.text == previous):
            return this.snapshot
        previous = this.snapshot.text if this else None
    raise ContentUnavailableError(
        f"The document changed while it was being read, {MAX_PASSES} times over. Try again later."
    )


def _read_through(read: Read) -> Flow[_Pass | None]:
    first = yield from read(_WHOLE)
    content = _content(first, 0)
    parts, start, size, vouched = [content.text], 0, len(content.text), True
    while content.truncated:
        if not content.char_count or content.char_count < 0:
            raise _unavailable(first, "the server cut it short, and gave no way to continue")
        if len(parts) >= MAX_RANGES or size > MAX_CHARS:
            raise _unavailable(first, f"it has no end after {size:,} characters")
        start += content.char_count
        part = yield from read({**_WHOLE, "start_char": start, "capture_id": _capture_id(first)})
        if _replaced(first, part):
            return None
        content = _content(part, start)
        parts.append(content.text)
        if content.start_char is None and parts.count(parts[0]) > MAX_ECHOES:
            raise _unavailable(first, _WRONG_RANGE)
        size += len(content.text)
        vouched &= bool(_capture_id(first) or (_digest(first) and _digest(part)))
    return _Pass(_snapshot(first, "".join(parts)), vouched)


def _content(response: DocumentResponse, start: int) -> Content:
    if warning := response.warning("content_unavailable"):
        raise _unavailable(response, warning.message or "the server has no content for it")
    content = response.content
    if content is None or (content.char_count and not content.text):
        raise _unavailable(response, "the server sent no content")
    if content.start_char not in (None, start):
        raise _unavailable(response, _WRONG_RANGE)
    return content


def _replaced(first: DocumentResponse, part: DocumentResponse) -> bool:
    """A capture's id can outlive an edit on the same day, so the warning alone is not enough."""
    pairs = [
        (first.doc.doc_id, part.doc.doc_id),
        (_capture_id(first), _capture_id(part)),
        (_digest(first), _digest(part)),
    ]
    differs = any(then and now and then != now for then, now in pairs)
    return differs or part.warning("stale_range") is not None


def _capture_id(response: DocumentResponse) -> str | None:
    served = response.provenance.capture_id if response.provenance else None
    return served or response.doc.latest_capture_id or None


def _digest(response: DocumentResponse) -> str | None:
    """The digest is the latest capture's, and says nothing of text served from another."""
    latest = response.doc.latest_capture_id
    if latest and latest != _capture_id(response):
        return None
    return response.doc.content_digest or None


def _snapshot(first: DocumentResponse, text: str) -> Snapshot:
    if not text.strip():
        raise _unavailable(first, "it is empty")
    return Snapshot(
        text=text,
        doc_id=first.doc.doc_id,
        canonical_url=first.doc.canonical_url,
        title=first.doc.title,
        capture_id=_capture_id(first),
        capture_time=first.provenance.capture_time if first.provenance else None,
        content_digest=_digest(first),
        published_at=first.doc.published_at,
        page_starts=tuple(first.doc.page_starts),
    )


def _unavailable(response: DocumentResponse, cause: str) -> ContentUnavailableError:
    url = response.doc.canonical_url
    return ContentUnavailableError(printable(f"The text of {url} cannot be had: {cause}"))

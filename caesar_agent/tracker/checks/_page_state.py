"""Asking the source about a page, and telling an outage from a page that is gone."""

from typing import NamedTuple

from caesar_agent._core.captures import names_first_extractor
from caesar_agent._core.flow import Flow
from caesar_agent.client import (
    ACCOUNT_ERRORS,
    Api,
    APIError,
    ContentUnavailableError,
    NotFoundError,
    Snapshot,
    SourceRef,
    TransportError,
)
from caesar_agent.drift import Status
from caesar_agent.tracker._records import Capture, CheckResult

_FAULTS = (APIError, TransportError, ContentUnavailableError)


class PageState(NamedTuple):
    """What the source said: a capture, perhaps with its text, or why there is none."""

    capture: Capture = Capture()
    text: str | None = None
    failure: CheckResult | None = None


def is_first_extraction(capture: Capture | None) -> bool:
    """Whether the embedded engine's first extractor, of release 0.1.0, may have written its text.

    Another backend's id may look the same. That backend ignores the request for the extractor.
    """
    return capture is not None and names_first_extractor(capture.id)


def read_metadata(api: Api, source: SourceRef, cited: Capture | None = None) -> Flow[PageState]:
    """The cheap read: the latest capture's handles, and no text.

    Pass the capture that the result will be compared with as `cited`. The page is then read by the
    extractor that made that capture, so that a better extractor is not taken for an edit. One
    result serves all captures that agree in `is_first_extraction`.
    """
    try:
        response = yield from api.read(
            source, include=["metadata"], first_extractor=is_first_extraction(cited)
        )
    except _FAULTS as error:
        return failed(error)
    if warning := response.warning("content_unavailable"):
        return failed(ContentUnavailableError(warning.message or "it has no content"))
    doc, provenance = response.doc, response.provenance
    latest = doc.latest_capture_id or (provenance.capture_id if provenance else None)
    time = (provenance.capture_time if provenance else None) or doc.last_seen_at
    return PageState(Capture(latest, time, doc.content_digest or None))


def fetch(api: Api, source: SourceRef, metadata: PageState) -> Flow[PageState]:
    """The whole text, by the extractor of `metadata`, whose time stands in for a missing one."""
    try:
        snapshot = yield from api.snapshot(
            source, first_extractor=is_first_extraction(metadata.capture)
        )
    except _FAULTS as error:
        return failed(error)
    capture = capture_of(snapshot)
    return PageState(capture._replace(time=capture.time or metadata.capture.time), snapshot.text)


def capture_of(snapshot: Snapshot) -> Capture:
    return Capture(snapshot.capture_id, snapshot.capture_time, snapshot.content_digest)


def failed(error: Exception) -> PageState:
    """What an error says of a page. One that concerns the account is raised again."""
    if isinstance(error, ACCOUNT_ERRORS):
        raise error
    if isinstance(error, NotFoundError):
        return PageState(failure=CheckResult(Status.GONE, "the page is no longer at its URL"))
    return PageState(failure=CheckResult(Status.UNVERIFIABLE, f"the page cannot be read: {error}"))

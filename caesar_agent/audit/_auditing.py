"""Watches each claim of a document on the pages that it cites."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from numbers import Real
from typing import NamedTuple, TypeAlias

from caesar_agent._core.errors import CaesarError, InvalidArgumentError
from caesar_agent._core.flow import Flow, arun, blocking, run
from caesar_agent._core.progress import progress_bar
from caesar_agent._core.public import public
from caesar_agent._core.urls import normalize_url
from caesar_agent._core.validation import checked
from caesar_agent.audit._claims import Mention, mentions, page_of
from caesar_agent.audit._documents import Document, document_of
from caesar_agent.audit._findings import Audit, Finding
from caesar_agent.audit._pages import Outcome, Request, cause_of, is_dead, read_pages
from caesar_agent.client import ContentUnavailableError
from caesar_agent.support import Support
from caesar_agent.tracker import (
    AsyncCitationTracker,
    CitationTracker,
    Reading,
    Status,
    Tracking,
    Verdict,
    tracking_of,
)

Tracker: TypeAlias = CitationTracker | AsyncCitationTracker

DEFAULT_PAUSE = 0.5

_LONGEST_PAUSE = 3_600
_FIRST = (Support.CONTRADICTED, Status.GONE, Status.CHANGED, Status.REMOVED, Status.UNVERIFIABLE)


class _Result(NamedTuple):
    """What is known of one claim on one page."""

    verdict: Verdict | None = None
    error: CaesarError | None = None
    previous: Status | None = None


@public()
def audit_text(
    text: str,
    tracker: Tracker,
    *,
    name: str = "text",
    base: str | None = None,
    pause: float = DEFAULT_PAUSE,
    progress: bool = False,
) -> Audit:
    """Check each sentence of a report against the page that it links to.

    Every claim is watched, so auditing the same text later tells what has changed on its pages.
    One bad link stops nothing: it becomes a finding.

    Args:
        text: Markdown, HTML, or a notebook's JSON. It may cite by links, bare URLs, footnotes,
            or numbers with a list of references.
        tracker: Reads the pages and stores the claims, in its collection.
        name: What the findings' locations start with.
        base: The text's own URL, from which relative links start. Without it they are left out.
        pause: Seconds between the starts of two requests for one host's pages.
        progress: Show a progress bar.
    """
    return run(_audit_text(text, tracker, name, base, pause, progress))


@public()
async def aaudit_text(
    text: str,
    tracker: Tracker,
    *,
    name: str = "text",
    base: str | None = None,
    pause: float = DEFAULT_PAUSE,
    progress: bool = False,
) -> Audit:
    """`audit_text`, for an event loop.

    Args:
        text: Markdown, HTML, or a notebook's JSON.
        tracker: Reads the pages and stores the claims, in its collection.
        name: What the findings' locations start with.
        base: The text's own URL, from which relative links start. Without it they are left out.
        pause: Seconds between the starts of two requests for one host's pages.
        progress: Show a progress bar.
    """
    return await arun(_audit_text(text, tracker, name, base, pause, progress))


def audit_documents(
    tracking: Tracking,
    documents: Sequence[Document],
    *,
    pause: float = DEFAULT_PAUSE,
    progress: bool = False,
) -> Flow[Audit]:
    """Audit the documents together, so that a page that several of them cite is read once."""
    pause = checked("pause", pause, _seconds)
    found: list[Mention] = []
    for document in documents:
        found += yield from blocking(mentions, document)
    requests = _requests(found)
    with progress_bar("Reading", total=len(requests), unit="page", show=progress) as advance:
        pages = yield from read_pages(tracking, requests, pause, advance)

    # Sorted by page, so that a page is parsed once for all its claims.
    claims = sorted({(_pages(each), each.claim) for each in found if each.claim})
    results = {}
    with progress_bar("Checking", total=len(claims), unit="claim", show=progress) as advance:
        for cited, claim in claims:
            results[cited, claim] = yield from _watch(tracking, claim, {p: pages[p] for p in cited})
            advance(1)

    findings = []
    for each in found:
        for url, page in zip(each.urls, _pages(each), strict=True):
            if each.claim:
                findings.append(_finding(each, url, results[_pages(each), each.claim][page]))
            elif (error := pages[page].error) and (is_dead(error) or not each.is_navigation):
                findings.append(_finding(each, url, _Result(error=error)))
    live_links = sum(outcome == Outcome() for outcome in pages.values())
    findings.sort(key=_urgency)
    return Audit(findings=tuple(findings), live_links=live_links, documents=tuple(documents))


def _audit_text(
    text: str, tracker: Tracker, name: str, base: str | None, pause: float, progress: bool
) -> Flow[Audit]:
    tracking = tracking_of(tracker)
    if not isinstance(text, str):
        raise InvalidArgumentError(
            f"text must be a string, not {type(text).__name__}. For a file, pass its read_text()."
        )
    document = yield from blocking(document_of, name, text, base and normalize_url(base))
    return (yield from audit_documents(tracking, [document], pause=pause, progress=progress))


def _requests(found: Sequence[Mention]) -> list[Request]:
    cited = {page for each in found if each.claim for page in _pages(each)}
    urls: dict[str, str] = {}
    for url in (url for each in found for url in each.urls):
        urls.setdefault(page_of(url), url)
    return [Request(page, url, needs_text=page in cited) for page, url in urls.items()]


def _pages(mention: Mention) -> tuple[str, ...]:
    return tuple(map(page_of, mention.urls))


def _watch(
    tracking: Tracking, claim: str, pages: Mapping[str, Outcome]
) -> Flow[dict[str, _Result]]:
    """Judge a claim on all its pages together, and store what became of those not read."""
    readings = {page: outcome.reading for page, outcome in pages.items() if outcome.reading}
    # A backend may know a page under another URL than the document's.
    urls = {page: page for page in pages} | {
        page: reading.snapshot.canonical_url for page, reading in readings.items()
    }
    earlier = {}
    for page, url in urls.items():
        with suppress(InvalidArgumentError):  # A URL that is malformed was never stored.
            earlier[page] = (yield from tracking.watched([(claim, url)])).get((claim, url))
    verdicts, refusal = yield from _watch_together(tracking, claim, [*readings.values()])
    results = {}
    for page, outcome in pages.items():
        before, verdict = earlier.get(page), verdicts.get(urls[page])
        error = None if verdict else outcome.error or refusal
        if before and error:
            [verdict] = yield from tracking.record_failure([before.citation.id], error)
        results[page] = _Result(verdict, error, before.status if before else None)
    return results


def _watch_together(
    tracking: Tracking, claim: str, readings: Sequence[Reading]
) -> Flow[tuple[dict[str, Verdict], CaesarError]]:
    """The verdicts by URL, and why a page that was read has none."""
    refusal: CaesarError = ContentUnavailableError("it shows a login or an error page")
    try:
        verdicts = (yield from tracking.watch_together(readings, claim)) if readings else []
    except (ContentUnavailableError, InvalidArgumentError) as error:
        return {}, error
    return {each.citation.canonical_url: each for each in verdicts}, refusal


def _finding(mention: Mention, url: str, result: _Result) -> Finding:
    verdict, error, previous = result
    support = Support.UNCONFIRMED if mention.claim else None
    if verdict:
        support, status = verdict.citation.support, verdict.status
        reasons = ["" if status.reusable else verdict.reason]
        reasons += ["" if support.proven else verdict.citation.support_reason]
    elif error and is_dead(error):
        status, reasons = Status.GONE, ["there is no page at this URL"]
    else:
        status, reasons = Status.UNVERIFIABLE, []
    if error and status is Status.UNVERIFIABLE:
        reasons = [f"the page cannot be read: {cause_of(error)}"]
    return Finding(
        location=mention.document.location(mention.start),
        claim=mention.claim,
        url=url,
        support=support,
        status=status,
        reason=next(filter(None, reasons), ""),
        previous_status=previous,
        verdict=verdict,
        document=mention.document,
        span=(mention.start, mention.end),
    )


def _urgency(finding: Finding) -> tuple[int, bool]:
    ranks = (n for n, each in enumerate(_FIRST) if each in (finding.support, finding.status))
    return next(ranks, len(_FIRST)), finding.reusable


def _seconds(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError("a number of seconds")
    if not 0 <= float(value) <= _LONGEST_PAUSE:
        raise ValueError(f"from 0 to {_LONGEST_PAUSE} seconds")
    return float(value)

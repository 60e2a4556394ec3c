"""The current version of each page in a thread, for one metadata read a page."""

import threading
from collections import OrderedDict
from collections.abc import Hashable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple
from weakref import WeakKeyDictionary

from caesar_agent._core.flow import Flow
from caesar_agent.answers._labels import Source
from caesar_agent.answers.guard._foreign import is_foreign
from caesar_agent.client import Api, SourceRef
from caesar_agent.tracker import Capture, Status, Tracking, Verdict, is_first_extraction
from caesar_agent.tracker._records import CheckResult
from caesar_agent.tracker.checks._page_state import PageState, fetch, read_metadata

_REMEMBERED_PAGES = 1_000
_REMEMBERED_CHARS = 20_000_000


class PageKey(NamedTuple):
    """Text can be compared only with text that the same extractor made of the same page."""

    url: str
    by_first_extractor: bool


class _Check(NamedTuple):
    state: PageState
    at: datetime
    versions: frozenset[Hashable]
    """The versions that had been shown by then. One that is shown later may be newer than this."""


class _RecentChecks:
    """The latest check of each page, for as many pages as a server can afford to remember."""

    def __init__(self) -> None:
        self._checks: OrderedDict[PageKey, _Check] = OrderedDict()
        self._chars = 0
        self._lock = threading.Lock()

    def get(self, key: PageKey) -> _Check | None:
        return self._checks.get(key)

    def put(self, key: PageKey, check: _Check) -> None:
        with self._lock:
            if last := self._checks.pop(key, None):
                self._chars -= len(last.state.text or "")
                check = max(check, last, key=lambda each: each.at)
            self._checks[key] = check
            self._chars += len(check.state.text or "")
            while len(self._checks) > _REMEMBERED_PAGES or self._chars > _REMEMBERED_CHARS:
                self._chars -= len(self._checks.popitem(last=False)[1].state.text or "")


# Kept with the client, so that `max_age` holds for a program that builds an agent per request.
_RECENT: WeakKeyDictionary[Api, _RecentChecks] = WeakKeyDictionary()


def key_of(item: Source | Verdict) -> PageKey:
    if isinstance(item, Verdict):
        url, capture_id = item.citation.canonical_url, item.citation.capture_id
    else:
        url, capture_id = item["metadata"]["source"], item["metadata"].get("capture_id")
    return PageKey(url, is_first_extraction(Capture(capture_id)))


def is_current(source: Source, capture: Capture) -> bool:
    return capture.digest is not None and source["metadata"].get("content_digest") == capture.digest


def current_page(
    tracking: Tracking, shown: Sequence[Source], verdict: Verdict | None, max_age: timedelta
) -> Flow[PageState]:
    """The page of the sources in `shown`. It has its text unless all of them have its digest.

    Args:
        tracking: Gives the client and the clock.
        shown: What a thread was shown of one page.
        verdict: The latest verdict on a claim of that page. It stands in for the metadata read.
        max_age: How old a check may be.
    """
    key, metadata = key_of(shown[-1]), shown[-1]["metadata"]
    page = SourceRef(metadata.get("doc_id"), key.url)
    versions = frozenset(map(_version, shown))
    recent, now = _recent_checks(tracking.api), tracking.store.now()

    last = recent.get(key)
    is_recent = last and versions <= last.versions and timedelta() <= now - last.at < max_age
    if last and is_recent and not (verdict and verdict.checked_at > last.at):
        check = last
    elif verdict:
        check = _Check(_state_of(verdict), verdict.checked_at, frozenset())
    else:
        cited = Capture(metadata.get("capture_id"))
        check = _Check((yield from read_metadata(tracking.api, page, cited)), now, versions)

    state, digest = check.state, check.state.capture.digest
    if last and digest and digest == last.state.capture.digest:
        state = state._replace(text=last.state.text)
        check = _Check(state, check.at, check.versions | last.versions)
    is_as_shown = all(is_current(each, state.capture) for each in shown)
    if not (state.failure or is_as_shown) and (state.text is None or versions - check.versions):
        state = yield from fetch(tracking.api, page, state._replace(text=None))
        check = _Check(state, now, versions)

    is_outage = state.failure and state.failure.status is Status.UNVERIFIABLE
    if is_outage and last and not last.state.failure and versions <= last.versions:
        return last.state  # An outage does not bring back text that is known to be outdated.
    # A page that has never been readable is not asked for again before every call.
    if not is_outage or all(map(is_foreign, shown)):
        recent.put(key, check)
    return state


def _recent_checks(api: Api) -> _RecentChecks:
    return _RECENT.get(api) or _RECENT.setdefault(api, _RecentChecks())


def _version(source: Source) -> Hashable:
    return source["metadata"].get("content_digest") or hash(
        tuple(each["text"] for each in source["excerpts"])
    )


def _state_of(verdict: Verdict) -> PageState:
    capture = Capture(verdict.capture_id, verdict.capture_time, verdict.content_digest)
    if verdict.status in (Status.GONE, Status.UNVERIFIABLE):
        return PageState(failure=CheckResult(verdict.status, verdict.reason))
    return PageState(capture)

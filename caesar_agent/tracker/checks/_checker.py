"""Checking citations, cheapest first: a recent check, the digest, the text, rules, a judge."""

import asyncio
import inspect
import logging
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from typing import Any, TypeAlias

from caesar_agent import drift
from caesar_agent._core.flow import Flow, blocking, gather, perform
from caesar_agent.client import Api, SourceRef
from caesar_agent.drift import Status
from caesar_agent.tracker._models import Verdict
from caesar_agent.tracker._page_texts import parsed, text_key
from caesar_agent.tracker._records import (
    UNCHANGED,
    Capture,
    CheckResult,
    FinishedCheck,
    Record,
    StatusChange,
    key_of,
)
from caesar_agent.tracker.checks._judging import Judging
from caesar_agent.tracker.checks._page_state import (
    PageState,
    fetch,
    is_first_extraction,
    read_metadata,
)
from caesar_agent.tracker.checks._passages import compare_passages
from caesar_agent.tracker.store import Store

OnChange: TypeAlias = Callable[[Verdict, Status], object]


logger = logging.getLogger("caesar_agent.tracker")


@dataclass(frozen=True, kw_only=True)
class Checker:
    """Checks citations against their sources, and records what it finds."""

    api: Api
    store: Store
    judging: Judging | None
    max_capture_age: timedelta | None
    on_change: OnChange | None
    concurrency: int

    def refresh(self, records: Sequence[Record], max_age: timedelta) -> Flow[list[Record]]:
        """The records in order, each with a check that is younger than `max_age`."""
        due = [each for each in records if not self._is_fresh(each, max_age)]
        checked = {each.id: each for each in (yield from self.check(due))}
        return [checked.get(each.id, each) for each in records]

    def check(
        self, records: Sequence[Record], advance: Callable[[int], object] | None = None
    ) -> Flow[list[Record]]:
        """Ask the sources, once for each document. The results are in the records' order."""
        groups: defaultdict[tuple[str, bool], list[Record]] = defaultdict(list)
        for record in {each.id: each for each in records}.values():
            groups[record.canonical_url, is_first_extraction(_cited_capture(record))].append(record)
        flows = (self._check_document(each, advance) for each in groups.values())
        documents = yield from gather(flows, limit=self.concurrency)
        checked = {each.id: each for document in documents for each in document}
        return [checked[each.id] for each in records]

    def record_checks(
        self, records: Sequence[Record], seen: PageState, started_at: datetime
    ) -> Flow[list[Record]]:
        """Record what one read of their page means for each of the citations."""
        results = yield from blocking(self._assess_and_record, records, seen, started_at)
        for each in results:
            yield from self.announce(each)
        return [each.record for each in results]

    def record_read(self, record: Record, seen: PageState, started_at: datetime) -> Flow[Record]:
        """Record a plain read as a check. A citation by another extractor needs its own read."""
        if is_first_extraction(_cited_capture(record)) != is_first_extraction(seen.capture):
            return (yield from self.check([record]))[0]
        return (yield from self.record_checks([record], seen, started_at))[0]

    def announce(self, change: StatusChange) -> Flow[None]:
        """Tell the user's callback of a new status. Its failure is not the check's."""
        if self.on_change is None or change.record.status is change.previous:
            return
        try:
            result = yield from blocking(self.on_change, change.record.verdict, change.previous)
            if inspect.iscoroutine(result):
                yield from perform(partial(_run_aside, result), lambda: result)
        except Exception:
            logger.exception("on_change failed for the citation %s", change.record.id)

    def outdated(self, seen_at: datetime | None, cited_at: datetime | None) -> CheckResult | None:
        """Why a capture is too old to vouch for a claim, if both it and the claim are."""
        known = [each for each in (seen_at, cited_at) if each]
        if self.max_capture_age is None or not known:
            return None
        if self.store.now() - max(known) <= self.max_capture_age:
            return None
        return CheckResult(
            Status.UNVERIFIABLE,
            f"the source has no capture since {seen_at or cited_at:%Y-%m-%d}, which is longer ago "
            "than max_capture_age; look at the page yourself, and renew the citation if it holds",
        )

    def _is_fresh(self, record: Record, max_age: timedelta) -> bool:
        # A failed check has learned nothing, so there is nothing in it to rely on.
        if record.status is Status.UNVERIFIABLE:
            return False
        if record.status.reusable and self.outdated(record.seen_capture_time, record.cited_at):
            return False
        return timedelta() <= self.store.now() - record.checked_at < max_age

    def _check_document(
        self, records: list[Record], advance: Callable[[int], object] | None
    ) -> Flow[list[Record]]:
        started_at = self.store.now()
        source = self.source_of(records[0])
        seen = yield from read_metadata(self.api, source, _cited_capture(records[0]))
        if any(self._by_digest(each, seen) is None for each in records):
            seen = yield from fetch(self.api, source, seen)
        checked = yield from self.record_checks(records, seen, started_at)
        if advance:
            advance(len(checked))
        return checked

    def source_of(self, record: Record) -> SourceRef:
        """Another backend's id means nothing here, but the URL does."""
        ours = record.backend == self.api.backend
        return SourceRef(record.doc_id if ours else None, record.canonical_url)

    def _assess_and_record(
        self, records: Sequence[Record], seen: PageState, started_at: datetime
    ) -> list[StatusChange]:
        key = None if seen.text is None else text_key(seen.text)
        cited_texts: dict[str, str | None] = {}
        checks = []
        for record in records:
            found = UNCHANGED if record.text_key == key else self._by_digest(record, seen)
            if found is None:
                if record.text_key not in cited_texts:
                    cited_texts[record.text_key] = self.store.text(record.text_key)
                found = self._compare(record, cited_texts[record.text_key], seen)
            if found.status.reusable:
                found = self.outdated(seen.capture.time, record.cited_at) or found
            checks.append(FinishedCheck(record, found, seen.capture, started_at))
        return self.store.record(checks)

    def _by_digest(self, record: Record, seen: PageState) -> CheckResult | None:
        """The result, if it takes no text to make it."""
        if seen.failure or seen.capture.digest is None:
            return seen.failure
        if (record.backend, record.content_digest) == (self.api.backend, seen.capture.digest):
            return UNCHANGED
        # This very version was compared with the cited one before, by the same rules.
        return record.result if record.basis == self._basis(seen) else None

    def _basis(self, seen: PageState) -> str | None:
        judge = self.judging.name if self.judging else None
        digest = seen.capture.digest
        return digest and key_of(self.api.backend, digest, drift.RULES_VERSION, judge)

    def _compare(self, record: Record, cited: str | None, seen: PageState) -> CheckResult:
        if cited is None or seen.text is None:
            return CheckResult(Status.UNVERIFIABLE, "the citation was forgotten during the check")
        compared = compare_passages(record, parsed(cited), parsed(seen.text))
        found = compared.result._replace(basis=self._basis(seen))
        if self.judging is None or (texts := compared.for_judge) is None:
            return found
        return self.judging.review(record, found, *texts)


def _cited_capture(record: Record) -> Capture:
    return Capture(record.capture_id, record.capture_time, record.content_digest)


def _run_aside(coroutine: Any) -> None:
    """Run a coroutine to its end, though this thread may have a running loop."""
    with ThreadPoolExecutor(1) as pool:
        pool.submit(asyncio.run, coroutine).result()

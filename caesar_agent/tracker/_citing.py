"""Making and renewing citations."""

from dataclasses import dataclass, replace
from datetime import datetime

from caesar_agent._core.errors import CaesarError, InvalidArgumentError
from caesar_agent._core.flow import Flow, blocking
from caesar_agent.client import Snapshot, SourceRef
from caesar_agent.drift import Evidence
from caesar_agent.judges import JudgeError
from caesar_agent.tracker import _evidence
from caesar_agent.tracker._errors import CitationNotFoundError, UnsupportedClaimError
from caesar_agent.tracker._page_texts import text_key
from caesar_agent.tracker._records import UNCHANGED, Record
from caesar_agent.tracker.checks._checker import Checker, logger
from caesar_agent.tracker.checks._page_state import PageState, capture_of


@dataclass(frozen=True)
class Reading:
    """A page that was read in order to cite it. Any number of claims can share one."""

    source: SourceRef
    snapshot: Snapshot
    started_at: datetime


@dataclass(frozen=True)
class Citing:
    checker: Checker
    collection: str
    send_feedback: bool

    def read(self, source: SourceRef) -> Flow[Reading]:
        # Opening first finds a bad store before a request is paid for, and sets the clock.
        yield from blocking(self.checker.store.open)
        started_at = self.checker.store.now()
        return Reading(source, (yield from self.checker.api.snapshot(source)), started_at)

    def cite(
        self, reading: Reading, claim: str, quote: str | None, check_support: bool | None
    ) -> Flow[Record]:
        snapshot = reading.snapshot
        record, is_new = yield from blocking(self._add, reading, claim, quote, check_support)
        if is_new:
            yield from self._report_use(reading)
            return record
        # The baseline stays, but the page has just been read: a later `reuse` must know of it.
        seen = PageState(capture_of(snapshot), snapshot.text)
        return (yield from self.checker.record_checks([record], seen, reading.started_at))[0]

    def renew(self, record: Record, claim: str | None, quote: str | None) -> Flow[Record]:
        reading = yield from self.read(self.checker.source_of(record))
        renewed = yield from blocking(self._renewed, record, reading, claim or record.claim, quote)
        change = yield from blocking(self.checker.store.renew, renewed, reading.snapshot.text)
        if change is None:
            raise CitationNotFoundError(f"The citation {record.id} has just been forgotten.")
        yield from self.checker.announce(change)
        return change.record

    def _add(
        self, reading: Reading, claim: str, quote: str | None, check_support: bool | None
    ) -> tuple[Record, bool]:
        evidence = _evidence.find(reading.snapshot, claim, quote, reading.source.text)
        if check_support is None:
            check_support = quote is None and self.checker.judging is not None
        if check_support:
            self._require_support(claim, evidence)
        record = self._record(reading, claim, evidence, picked=quote is None)
        return self.checker.store.add(record, reading.snapshot.text)

    def _renewed(self, old: Record, reading: Reading, claim: str, quote: str | None) -> Record:
        snapshot, evidence = reading.snapshot, None
        if quote is None and (cited := self.checker.store.text(old.text_key)):
            evidence = _evidence.follow(old, cited, snapshot, claim)
        evidence = evidence or _evidence.find(snapshot, claim, quote, None)
        picked = quote is None and (old.picked or evidence.quote != old.quote)
        new = self._record(reading, claim, evidence, picked=picked)
        return replace(new, id=old.id, event="renewed")

    def _require_support(self, claim: str, evidence: Evidence) -> None:
        judging = self.checker.judging
        if judging is None:
            raise InvalidArgumentError("check_support needs a tracker with a judge.")
        try:
            if judging.supports(self.collection, claim, evidence.text, None):
                return
            cause = "the judge finds that the evidence does not support it"
        except JudgeError as error:
            cause = str(error)
        raise UnsupportedClaimError(f"The claim was not cited: {cause}.", nearest=evidence.text)

    def _record(self, reading: Reading, claim: str, evidence: Evidence, *, picked: bool) -> Record:
        page = reading.snapshot
        return Record(
            id="",
            collection=self.collection,
            canonical_url=page.canonical_url,
            claim=claim,
            quote=evidence.quote,
            occurrence=evidence.occurrence,
            evidence=evidence.text,
            picked=picked,
            title=page.title,
            doc_id=page.doc_id,
            capture_id=page.capture_id,
            capture_time=page.capture_time,
            content_digest=page.content_digest,
            backend=self.checker.api.backend,
            text_key=text_key(page.text),
            cited_at=reading.started_at,
            revision=0,
            event="cited",
            first_checked_at=reading.started_at,
            checked_at=reading.started_at,
            checks=1,
            status=UNCHANGED.status,
            reason=UNCHANGED.reason,
            seen_capture_id=page.capture_id,
            seen_capture_time=page.capture_time,
            seen_digest=page.content_digest,
        )

    def _report_use(self, reading: Reading) -> Flow[None]:
        if not (self.send_feedback and reading.source.search_id):
            return
        source = reading.source._replace(doc_id=reading.snapshot.doc_id)
        try:
            yield from self.checker.api.feedback("passage_used", source)
        except CaesarError as error:
            logger.warning("The citation is stored, but its feedback was not sent: %s", error)

"""Making and renewing citations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from caesar_agent._core.errors import CaesarError, InvalidArgumentError
from caesar_agent._core.flow import Flow, blocking
from caesar_agent.client import ContentUnavailableError, SourceRef
from caesar_agent.drift import Evidence
from caesar_agent.judges import JudgeError
from caesar_agent.support import Support
from caesar_agent.tracker._errors import CitationNotFoundError, UnsupportedClaimError
from caesar_agent.tracker._page_texts import text_key
from caesar_agent.tracker._records import UNCHANGED, Record, joined
from caesar_agent.tracker.checks._checker import Checker, logger
from caesar_agent.tracker.checks._page_state import PageState, capture_of
from caesar_agent.tracker.citing import _evidence
from caesar_agent.tracker.citing._grading import Grading, grade
from caesar_agent.tracker.citing._reading import Reading


@dataclass(frozen=True)
class Citing:
    """The writes that give a claim a baseline, in one collection."""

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
        """Store a claim that is proven, or raise."""
        new = yield from blocking(self._proven, reading, claim, quote, check_support)
        earlier = yield from self.earlier(reading, claim)
        for each in earlier:
            same_pick = new.picked and each.picked and each.text_key == new.text_key
            if each.support.proven and (each.quote == new.quote or same_pick):
                return (yield from self.seen_again(each, reading))
        unproven = [each for each in earlier if not each.support.proven]
        if unproven:
            return (yield from self.rebase(replace(new, id=unproven[0].id), reading))
        return (yield from self.add(new, reading))

    def renew(self, record: Record, claim: str | None, quote: str | None) -> Flow[Record]:
        reading = yield from self.read(self.checker.source_of(record))
        new = yield from blocking(self._renewed, record, reading, claim or record.claim, quote)
        return (yield from self.rebase(replace(new, id=record.id, event="renewed"), reading))

    # Steps that watching shares

    def earlier(self, reading: Reading, claim: str) -> Flow[list[Record]]:
        """The citations of this claim on this page, in the order of citing."""
        url = reading.snapshot.canonical_url
        return blocking(self.checker.store.of_claim, self.collection, url, claim)

    def add(self, new: Record, reading: Reading) -> Flow[Record]:
        record, is_new = yield from blocking(self.checker.store.add, new, reading.snapshot.text)
        if not is_new:
            return (yield from self.seen_again(record, reading))
        yield from self._report_use(reading)
        return record

    def seen_again(self, record: Record, reading: Reading) -> Flow[Record]:
        """Keep the baseline, but record the read as a check: a later `reuse` must know of it."""
        seen = PageState(capture_of(reading.snapshot), reading.snapshot.text)
        return (yield from self.checker.record_read(record, seen, reading.started_at))

    def rebase(self, new: Record, reading: Reading) -> Flow[Record]:
        """Put `new` in the place of the citation with its id. The history stays."""
        change = yield from blocking(self.checker.store.renew, new, reading.snapshot.text)
        if change is None:
            raise CitationNotFoundError(f"The citation {new.id} has just been forgotten.")
        yield from self.checker.announce(change)
        return change.record

    def graded(self, reading: Reading, claim: str) -> Record:
        """A record for the claim on this page alone, however weak its support. Blocks."""
        grading = grade(self.checker.judging, self.collection, claim, [reading])
        if not grading.support.proven:
            _evidence.refuse_obstruction(reading.snapshot)
        if not grading.passages[0]:
            url = reading.snapshot.canonical_url
            raise ContentUnavailableError(f"{url} has no text that a claim could rest on.")
        return self.record(reading, claim, grading.passages[0], grading.support, grading.reason)

    def record(
        self,
        reading: Reading,
        claim: str,
        passages: Sequence[Evidence],
        support: Support,
        reason: str = "",
    ) -> Record:
        """A new citation, without its id. The first of the passages gives it its quote."""
        page, main = reading.snapshot, reading.anchor(passages[0])
        anchors = tuple(map(reading.anchor, sorted(passages, key=lambda each: each.offset)))
        return Record(
            id="",
            collection=self.collection,
            canonical_url=page.canonical_url,
            claim=claim,
            quote=main.quote,
            occurrence=main.occurrence,
            evidence=joined(each.text for each in anchors),
            picked=support is not Support.QUOTED,
            support=support,
            support_reason=reason,
            page=main.page,
            anchors=anchors if len(anchors) > 1 else (),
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

    def _proven(
        self, reading: Reading, claim: str, quote: str | None, check_support: bool | None
    ) -> Record:
        if quote is None:
            judging = None if check_support is False else self.checker.judging
            grading = grade(judging, self.collection, claim, [reading])
            _require_proof(reading, grading)
            new = self.record(reading, claim, grading.passages[0], grading.support, grading.reason)
        else:
            evidence, doubt = _evidence.quoted(reading, claim, quote)
            new = self.record(reading, claim, [evidence], Support.QUOTED, doubt)
        if check_support:
            self._require_judges_approval(new)
        return new

    def _renewed(self, old: Record, reading: Reading, claim: str, quote: str | None) -> Record:
        if quote is None and not old.support.proven:
            return self.graded(reading, claim)
        cited = self.checker.store.text(old.text_key) if quote is None else None
        passages = cited and _evidence.follow(old, cited, reading.snapshot, claim)
        if not passages:
            return self._proven(reading, claim, quote, None)
        still_quoted = old.support is Support.QUOTED and passages[0].quote == old.quote
        support = Support.QUOTED if still_quoted else Support.CONFIRMED
        return replace(
            self.record(reading, claim, passages, support),
            partners=old.partners if claim == old.claim else (),
        )

    def _require_judges_approval(self, new: Record) -> None:
        judging = self.checker.judging
        if judging is None:
            raise InvalidArgumentError("check_support needs a tracker with a judge.")
        try:
            if judging.supports(self.collection, new.claim, new.evidence, None):
                return
            cause = "the judge finds that the evidence does not support it"
        except JudgeError as error:
            cause = str(error)
        raise UnsupportedClaimError(f"The claim was not cited: {cause}.", nearest=new.evidence)

    def _report_use(self, reading: Reading) -> Flow[None]:
        if not (self.send_feedback and reading.source.search_id):
            return
        source = reading.source._replace(doc_id=reading.snapshot.doc_id)
        try:
            yield from self.checker.api.feedback("passage_used", source)
        except CaesarError as error:
            logger.warning("The citation is stored, but its feedback was not sent: %s", error)


def _require_proof(reading: Reading, grading: Grading) -> None:
    if grading.support.proven:
        return
    _evidence.refuse_obstruction(reading.snapshot)
    raise UnsupportedClaimError(
        f"Nothing on {reading.snapshot.canonical_url} agrees with the claim: {grading.reason}. "
        "Correct the claim, or give the quote.",
        nearest=next((each.text for each in grading.passages[0]), None),
    )

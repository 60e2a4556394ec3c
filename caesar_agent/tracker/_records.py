"""A citation as it is stored: its baseline and its latest run of checks, in one flat row."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple, Self

from caesar_agent.drift import Status
from caesar_agent.support import Support
from caesar_agent.tracker._models import Citation, Event, HistoryEntry, Verdict


def key_of(*parts: str | int | None) -> str:
    """A stable key for a sequence of values. Stored rows depend on it: it must never change."""
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:32]


def document_key(collection: str, url: str) -> str:
    return key_of(collection, url)


def joined(passages: Iterable[str | None]) -> str:
    """Several passages as one text, a line or more for each."""
    return "\n".join(filter(None, passages))


@dataclass(frozen=True, slots=True, kw_only=True)
class Anchor:
    """One passage of a citation: a quote, which of its matches is meant, and its sentences."""

    quote: str
    occurrence: int
    text: str
    page: int | None = None


class Capture(NamedTuple):
    """The handles of one version of a page. A backend may leave out any of them."""

    id: str | None = None
    time: datetime | None = None
    digest: str | None = None


class CheckResult(NamedTuple):
    """What a check concluded about one citation."""

    status: Status
    reason: str
    current_quote: str | None = None
    context: tuple[str, str] | None = None
    basis: str | None = None
    """Names all that the conclusion depends on. While it is the same, so is the conclusion."""
    current_passages: tuple[str | None, ...] = ()
    """Each passage as the page has it now, if the citation has more than one."""


UNCHANGED = CheckResult(Status.UNCHANGED, "the page is as it was cited")


@dataclass(frozen=True, slots=True, kw_only=True)
class Baseline:
    """The text of a page that was loaded into an index, to compare its chunks with later."""

    collection: str
    canonical_url: str
    version: str
    backend: str
    text_key: str
    stored_at: datetime


@dataclass(frozen=True, slots=True, kw_only=True)
class JudgeAnswer:
    """What a judge said. The key covers the judge, the claim and the texts."""

    collection: str
    key: str
    supports: bool


@dataclass(slots=True, kw_only=True)
class Record:
    """One row of the citations table. Treat it as frozen: making it so would slow sweeps."""

    id: str
    collection: str
    canonical_url: str
    claim: str
    quote: str
    occurrence: int
    evidence: str
    picked: bool
    title: str | None
    doc_id: str
    capture_id: str | None
    capture_time: datetime | None
    content_digest: str | None
    backend: str
    text_key: str
    cited_at: datetime
    revision: int  # The number of renewals. A check of an earlier revision is void.
    support: Support
    support_reason: str = ""
    page: int | None = None
    anchors: tuple[Anchor, ...] = ()  # All passages in page order, if there is more than one.
    partners: tuple[str, ...] = ()  # Ids of the claim's citations on other pages that it needs.

    event: Event
    first_checked_at: datetime
    checked_at: datetime
    checks: int
    status: Status
    reason: str
    current_quote: str | None = None
    current_passages: tuple[str | None, ...] = ()
    context_before: str | None = None
    context_after: str | None = None
    basis: str | None = None
    seen_capture_id: str | None = None
    seen_capture_time: datetime | None = None
    seen_digest: str | None = None

    @property
    def identity(self) -> str:
        """What makes two citations the same. Unlike `id`, it follows a renewal."""
        return key_of(self.collection, self.canonical_url, self.claim, self.quote)

    @property
    def document(self) -> str:
        return document_key(self.collection, self.canonical_url)

    @property
    def all_anchors(self) -> tuple[Anchor, ...]:
        return self.anchors or (
            Anchor(
                quote=self.quote, occurrence=self.occurrence, text=self.evidence, page=self.page
            ),
        )

    @property
    def result(self) -> CheckResult:
        before, after = self.context_before, self.context_after
        context = None if before is None or after is None else (before, after)
        return CheckResult(
            self.status, self.reason, self.current_quote, context, self.basis, self.current_passages
        )

    @property
    def citation(self) -> Citation:
        return Citation(
            id=self.id,
            claim=self.claim,
            quote=self.quote,
            canonical_url=self.canonical_url,
            title=self.title,
            evidence=self.evidence,
            picked=self.picked,
            collection=self.collection,
            doc_id=self.doc_id,
            capture_id=self.capture_id,
            capture_time=self.capture_time,
            content_digest=self.content_digest,
            cited_at=self.cited_at,
            support=self.support,
            support_reason=self.support_reason,
            page=self.page,
            passages=tuple(each.text for each in self.anchors),
            passage_pages=tuple(each.page for each in self.anchors),
        )

    @property
    def verdict(self) -> Verdict:
        return Verdict(
            status=self.status,
            reason=self.reason,
            citation=self.citation,
            current_quote=self._current_quote,
            context=self.result.context,
            checked_at=self.checked_at,
            capture_id=self.seen_capture_id,
            capture_time=self.seen_capture_time,
            content_digest=self.seen_digest,
            current_passages=self.current_passages,
        )

    @property
    def run(self) -> HistoryEntry:
        return HistoryEntry(
            event=self.event,
            status=self.status,
            reason=self.reason,
            claim=self.claim,
            quote=self.quote,
            current_quote=self._current_quote,
            capture_time=self.seen_capture_time,
            first_checked_at=self.first_checked_at,
            checked_at=self.checked_at,
            checks=self.checks,
            proven=self.support.proven,
        )

    @property
    def _current_quote(self) -> str | None:
        return self.evidence if self.status is Status.UNCHANGED else self.current_quote

    def checked(self, found: CheckResult, capture: Capture, at: datetime) -> Self:
        """This record after one more check. `checks` is 1 if the check began a new run."""
        # An outage's message may differ on every try; it is still one outage.
        same_run = found.status is self.status and (
            found.status is Status.UNVERIFIABLE
            or (found.reason, found.current_quote) == (self.reason, self.current_quote)
        )
        before, after = found.context or (None, None)
        return replace(
            self,
            event=self.event if same_run else "checked",
            first_checked_at=self.first_checked_at if same_run else at,
            checks=self.checks + 1 if same_run else 1,
            checked_at=at,
            status=found.status,
            reason=found.reason,
            current_quote=found.current_quote,
            current_passages=found.current_passages,
            context_before=before,
            context_after=after,
            basis=found.basis,
            seen_capture_id=capture.id,
            seen_capture_time=capture.time,
            seen_digest=capture.digest,
        )


class FinishedCheck(NamedTuple):
    """A finished check, on its way to the store."""

    record: Record
    found: CheckResult
    capture: Capture
    started_at: datetime


class StatusChange(NamedTuple):
    """A citation after a write, and the status that it had before."""

    record: Record
    previous: Status

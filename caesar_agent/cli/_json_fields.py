"""Claims as JSON and CSV. Fields may be added here, but never renamed, retyped or removed."""

from caesar_agent.audit import Finding
from caesar_agent.cli.terminal._output import timestamp
from caesar_agent.tracker import HistoryEntry, Verdict

CSV_COLUMNS = (
    "id",
    "status",
    "reusable",
    "claim",
    "reason",
    "checked_at",
    "canonical_url",
    "title",
    "quote",
    "current_quote",
    "picked",
    "collection",
    "cited_at",
    "doc_id",
    "capture_id",
    "capture_time",
    "content_digest",
    "checked_capture_time",
    "support",
    "support_reason",
    "passages",
    "page",
)


def claim_json(verdict: Verdict) -> dict[str, object]:
    """A citation with its latest verdict: the one shape in which every command prints a claim."""
    citation, context = verdict.citation, verdict.context
    return {
        "id": citation.id,
        "claim": citation.claim,
        "status": verdict.status.value,
        "reusable": verdict.reusable,
        "reason": verdict.reason,
        "support": citation.support.value,
        "support_reason": citation.support_reason,
        "quote": citation.quote,
        "passages": list(citation.passages),
        "page": citation.page,
        "evidence": citation.evidence,
        "picked": citation.picked,
        "current_quote": verdict.current_quote,
        "current_passages": list(verdict.current_passages),
        "context": context and {"old": context[0], "new": context[1]},
        "diff": [{"op": edit.op, "text": edit.text} for edit in verdict.diff],
        "canonical_url": citation.canonical_url,
        "title": citation.title,
        "collection": citation.collection,
        "doc_id": citation.doc_id,
        "cited_at": timestamp(citation.cited_at),
        "capture_id": citation.capture_id,
        "capture_time": timestamp(citation.capture_time),
        "content_digest": citation.content_digest,
        "checked_at": timestamp(verdict.checked_at),
        "checked_capture_id": verdict.capture_id,
        "checked_capture_time": timestamp(verdict.capture_time),
        "checked_content_digest": verdict.content_digest,
    }


def finding_json(finding: Finding) -> dict[str, object]:
    previous = finding.previous_status
    return {
        "location": finding.location,
        "claim": finding.claim,
        "url": finding.url,
        "support": finding.support and finding.support.value,
        "status": finding.status.value,
        "failed": finding.failed,
        "reusable": finding.reusable,
        "reason": finding.reason,
        "passages": list(finding.passages),
        "page": finding.page,
        "previous_status": previous and previous.value,
        "citation": finding.verdict and claim_json(finding.verdict),
    }


def history_json(entry: HistoryEntry) -> dict[str, object]:
    return {
        "event": entry.event,
        "status": entry.status.value,
        "reusable": entry.reusable,
        "reason": entry.reason,
        "claim": entry.claim,
        "quote": entry.quote,
        "current_quote": entry.current_quote,
        "checks": entry.checks,
        "first_checked_at": timestamp(entry.first_checked_at),
        "checked_at": timestamp(entry.checked_at),
        "checked_capture_time": timestamp(entry.capture_time),
    }

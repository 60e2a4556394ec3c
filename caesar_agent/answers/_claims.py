"""A stored claim with its verdict, as text for a model and as JSON for a program."""

from typing import Any

from caesar_agent.answers._prompt_text import one_line
from caesar_agent.tracker import Status, Verdict

_MAX_QUOTE_CHARS = 600


def describe(verdict: Verdict, label: str | None = None) -> str:
    """A claim with its evidence; or with why it fell, and what the page says now."""
    citation = verdict.citation
    where = (f"[{label}] " if label else "") + _short(citation.canonical_url)
    lines = [f'- "{_short(citation.claim)}" {where}']
    if verdict.reusable:
        lines.append(f'Evidence: "{_short(verdict.current_quote or citation.evidence)}"')
        return "\n  ".join(lines)
    lines.append(f"Status: {verdict.status} ({_short(verdict.reason)})")
    if verdict.current_quote and verdict.status is Status.CHANGED:
        lines.append(f'The page now says: "{_short(verdict.current_quote)}"')
    if verdict.context and verdict.context[1]:
        lines.append(f'That now stands under: "{_short(verdict.context[1])}"')
    return "\n  ".join(lines)


def as_json(verdict: Verdict) -> dict[str, Any]:
    citation = verdict.citation
    return {
        "id": citation.id,
        "claim": citation.claim,
        "quote": citation.quote,
        "evidence": citation.evidence,
        "canonical_url": citation.canonical_url,
        "doc_id": citation.doc_id,
        "capture_id": citation.capture_id,
        "capture_time": citation.capture_time.isoformat() if citation.capture_time else None,
        "content_digest": citation.content_digest,
        "status": verdict.status.value,
        "reusable": verdict.reusable,
        "reason": verdict.reason,
        "current_quote": verdict.current_quote,
    }


def _short(text: str) -> str:
    return one_line(text, _MAX_QUOTE_CHARS)

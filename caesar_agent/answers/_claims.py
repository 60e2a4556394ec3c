"""A stored claim with its verdict, as text for a model and as JSON for a program."""

from typing import Any

from caesar_agent.answers._prompt_text import one_line
from caesar_agent.tracker import Status, Verdict

_MAX_QUOTE_CHARS = 600


def describe(verdict: Verdict, label: str | None = None) -> str:
    """A claim with its evidence; or with why it may not be used, and what the page says now."""
    citation = verdict.citation
    where = (f"[{label}] " if label else "") + _short(citation.canonical_url)
    lines = [f'- "{_short(citation.claim)}" {where}']
    if not citation.support.proven:
        lines.append(f"Support: {citation.support} ({_short(citation.support_reason)})")
    if not verdict.status.reusable:
        lines.append(f"Status: {verdict.status} ({_short(verdict.reason)})")
    places = zip(citation.passages, verdict.current_passages, citation.passage_pages, strict=True)
    for cited, current, page in places:
        at = f" (page {page})" if page else ""
        if verdict.status.reusable:
            name = "Evidence" if verdict.reusable else "Closest passage"
            lines.append(f'{name}{at}: "{_short(current or cited)}"')
        elif current and verdict.status is Status.CHANGED:
            lines.append(f'The page now says: "{_short(current)}"')
    if verdict.context and verdict.context[1] and not verdict.status.reusable:
        lines.append(f'That now stands under: "{_short(verdict.context[1])}"')
    return "\n  ".join(lines)


def as_json(verdict: Verdict) -> dict[str, Any]:
    citation = verdict.citation
    return {
        "id": citation.id,
        "claim": citation.claim,
        "quote": citation.quote,
        "evidence": citation.evidence,
        "passages": list(citation.passages),
        "page": citation.page,
        "support": citation.support.value,
        "support_reason": citation.support_reason,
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

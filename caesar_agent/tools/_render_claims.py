"""Stored claims and their verdicts, as labelled text within a budget."""

from collections.abc import Sequence

from caesar_agent.answers import Labels, Source, as_json, clipped, describe
from caesar_agent.tools._results import ToolResult
from caesar_agent.tracker import Verdict

_NO_CLAIMS = "No stored claim matches. Search instead."
_STANDING = "These claims still stand. End a sentence that reuses one with its label:"
_STALE = "These claims no longer stand. Do not repeat them:"
_NOTES_CHARS = len(_STANDING + _STALE) + 80


def show_cited(verdict: Verdict, labels: Labels, max_chars: int) -> ToolResult:
    """Citing again returns the old citation, and that may have gone stale."""
    if not verdict.reusable:
        text = clipped(f"Error: {_STALE}\n{describe(verdict)}", max_chars)
        return ToolResult(text, {"sources": [], "citations": [as_json(verdict)]}, is_error=True)
    source = source_of(verdict, labels)
    labels.learn([source])
    text = f"Cited as {verdict.citation.id}:\n{describe(verdict, source['label'])}"
    artifact = {"sources": [source], "citations": [as_json(verdict)]}
    return ToolResult(clipped(text, max_chars), artifact)


def show_recalled(verdicts: Sequence[Verdict], labels: Labels, max_chars: int) -> ToolResult:
    """The best matches that fit, with those that stand apart from those that do not."""
    room = max_chars - _NOTES_CHARS
    entries: dict[str, list[str]] = {_STANDING: [], _STALE: []}
    sources: list[Source] = []
    for verdict in verdicts:
        source = source_of(verdict, labels)
        entry = describe(verdict, source["label"])
        if sources and len(entry) >= room:
            break
        entries[_STANDING if verdict.reusable else _STALE].append(clipped(entry, room))
        sources.append(source)
        room -= len(entry) + 1
    parts = ["\n".join([title, *lines]) for title, lines in entries.items() if lines]
    if left_out := len(verdicts) - len(sources):
        parts.append(f"{left_out} more claims were cut: narrow the query to see them.")
    labels.learn(sources)
    artifact = {"sources": sources, "citations": [as_json(each) for each in verdicts]}
    return ToolResult("\n\n".join(parts) or _NO_CLAIMS, artifact)


def source_of(verdict: Verdict, labels: Labels) -> Source:
    """The cited page, showing the evidence as the verdict saw it."""
    citation, time = verdict.citation, verdict.capture_time
    metadata = {
        "source": citation.canonical_url,
        "title": citation.title,
        "doc_id": citation.doc_id,
        "capture_id": verdict.capture_id,
        "capture_time": time.isoformat() if time else None,
        "content_digest": verdict.content_digest,
    }
    passages = zip(verdict.current_passages, citation.passages, strict=True)
    texts = (current or (cited if verdict.reusable else None) for current, cited in passages)
    return Source(
        label=labels.label(citation.canonical_url),
        metadata={key: value for key, value in metadata.items() if value},
        excerpts=[{"text": text} for text in texts if text],
    )

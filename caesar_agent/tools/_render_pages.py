"""Search results and pages, as labelled text within a budget."""

from collections.abc import Sequence

from caesar_agent.answers import Excerpt, Labels, Source, clipped, escape_labels, heading, shares
from caesar_agent.client import (
    ContentUnavailableError,
    DocumentResponse,
    SearchResponse,
    SearchResult,
)
from caesar_agent.documents import page_metadata, result_metadata
from caesar_agent.tools._results import ToolResult

_NO_RESULTS = "No results. Try other words, or fewer filters."
_CUT = "\n({:,} more characters cut.)"
_READ_ON = "To read on, call caesar_read with the source's label or URL."
_SEARCH_NOTES_CHARS = 130
_LEAST_RESULT_CHARS = 330  # With less, a result is a heading and next to no text.
_READ_NOTE_CHARS = 110


def show_results(
    response: SearchResponse,
    labels: Labels,
    max_chars: int,
    shown_keys: Sequence[str] = (),
) -> ToolResult:
    """Each result gets a fair share of the budget, so that a long one cannot hide the rest."""
    room = max_chars - _SEARCH_NOTES_CHARS
    results = response.results[: max(1, room // _LEAST_RESULT_CHARS)]
    sources = [_found(result, labels) for result in results]
    heading_room = room // max(len(sources), 1) - 60
    headings = [heading(s["label"], s["metadata"], heading_room, shown_keys) for s in sources]
    bodies = ["\n\n".join(each["text"] for each in source["excerpts"]) for source in sources]
    room -= sum(len(each) + len("\n\n\n") for each in headings)
    allowed = shares([len(body) for body in bodies], room)
    parts = [
        f"{top}\n{_within(body, limit)}".rstrip()
        for top, body, limit in zip(headings, bodies, allowed, strict=True)
    ]
    if left_out := len(response.results) - len(results):
        parts.append(f"{left_out} more results were cut: narrow the query to see them.")
    if left_out or sum(allowed) < sum(map(len, bodies)):
        parts.append(_READ_ON)
    labels.learn(sources)
    artifact = {**response.model_dump(mode="json", exclude_none=True), "sources": sources}
    return ToolResult("\n\n".join(parts) or _NO_RESULTS, artifact)


def room_for_text(max_chars: int) -> int:
    """How much of a page to ask for, so that its heading and a note fit beside it."""
    return max_chars - min(500, max_chars // 2)


def show_page(response: DocumentResponse, labels: Labels, max_chars: int, start: int) -> ToolResult:
    content, warning = response.content, response.warning("content_unavailable")
    if warning or content is None:
        cause = warning.message if warning else ""
        raise ContentUnavailableError(f"The page's text cannot be had now. {cause}".strip())
    room = room_for_text(max_chars)
    text, metadata = content.text[:room], page_metadata(response)
    if content.selection == "query_relevant":
        note = "(Only the passages that match were shown. Leave out query to read the whole page.)"
    elif content.truncated or len(content.text) > room:
        end = start + _size(text, content.text, content.char_count)
        note = f"(Cut here. To read on, call caesar_read with this source and start_char={end}.)"
    else:
        note = "" if text.strip() else f"(The page has no text from character {start} on.)"
    label = labels.label(metadata["source"])
    source = Source(label=label, metadata=metadata, excerpts=[{"text": text}] if text else [])
    labels.learn([source])
    top = heading(label, metadata, max_chars - room - _READ_NOTE_CHARS)
    artifact = {**response.model_dump(mode="json", exclude_none=True), "sources": [source]}
    return ToolResult("\n\n".join(filter(None, (top, escape_labels(text), note))), artifact)


def _found(result: SearchResult, labels: Labels) -> Source:
    metadata = result_metadata(result)
    search_id = metadata.pop("search_id", None)
    texts = [(each.text, each.passage_id) for each in result.passages if each.text.strip()]
    excerpts = []
    for text, passage_id in texts or [(result.text, None)]:
        excerpt = Excerpt(text=text.strip())
        if search_id:
            excerpt["search_id"] = search_id
        if passage_id:
            excerpt["passage_id"] = passage_id
        excerpts.append(excerpt)
    return Source(label=labels.label(result.canonical_url), metadata=metadata, excerpts=excerpts)


def _within(body: str, limit: int) -> str:
    if len(body) <= limit:
        return escape_labels(body)
    kept = clipped(body, limit - len(_CUT.format(len(body))))
    return escape_labels(kept) + _CUT.format(len(body) - len(kept))


def _size(shown: str, sent: str, count: int | None) -> int:
    """The length of `shown` in the server's unit, which its `count` of all it sent gives away."""
    if shown == sent:
        return count or len(shown)
    for encoding, width in (("utf-8", 1), ("utf-16-le", 2)):
        if len(sent.encode(encoding, "replace")) // width == count:
            return len(shown.encode(encoding, "replace")) // width
    return len(shown)

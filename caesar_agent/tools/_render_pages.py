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
from caesar_agent.tools._page_view import View, readable
from caesar_agent.tools._results import Section, ToolResult

_NO_RESULTS = "No results. Try other words."
_FILTERED_OUT = "No results with your {}. Search again, and leave that empty."
# In our own words, since a server's may name pages outside the developer's limits.
_WARNINGS = {
    "query_truncated": "Only the start of the query was used.",
    "index_behind": "Some files have changed, and may not be shown as they are now.",
    "stale_result": "Some pages did not answer, so an older copy is shown.",
}
_CUT = "\n({:,} more characters cut.)"
_READ_ON = "To read on, call caesar_read with the source's label or URL."
_LINKS_HIDDEN = "(Link addresses were left out. To follow a link, read again with links=true.)"
_REMINDER = "End each sentence of your answer with the label of its source, such as [{}]."
_SEARCH_NOTES_CHARS = 130
_LEAST_RESULT_CHARS = 330  # With less, a result is a heading and next to no text.
_READ_NOTE_CHARS = 110
REMINDER_CHARS = len(_REMINDER) + 10


def show_results(
    response: SearchResponse,
    labels: Labels,
    max_chars: int,
    shown_keys: Sequence[str] = (),
    filters: Sequence[str] = (),
) -> ToolResult:
    """Each result gets a fair share of the budget, so that a long one cannot hide the rest.

    `filters` names the arguments with which the model itself narrowed the search.
    """
    notes = [note for code, note in _WARNINGS.items() if response.warning(code)]
    room = max_chars - _SEARCH_NOTES_CHARS - sum(len(f"\n\n{each}") for each in notes)
    results = response.results[: max(1, room // _LEAST_RESULT_CHARS)]
    sources = [_found(result, labels) for result in results]
    heading_room = room // max(len(sources), 1) - 60
    headings = [heading(s["label"], s["metadata"], heading_room, shown_keys) for s in sources]
    bodies = [_body(result) for result in results]
    room -= sum(len(each) + len("\n\n\n") for each in headings)
    allowed = shares([len(body) for body in bodies], room)
    sections = [
        Section(result.canonical_url, top, _within(body, limit))
        for result, top, body, limit in zip(results, headings, bodies, allowed, strict=True)
    ]
    if left_out := len(response.results) - len(results):
        notes.append(f"{left_out} more results were cut: narrow the query to see them.")
    if left_out or sum(allowed) < sum(map(len, bodies)):
        notes.append(_READ_ON)
    if not results:
        notes.insert(0, _FILTERED_OUT.format(" and ".join(filters)) if filters else _NO_RESULTS)
    labels.learn(sources)
    artifact = {**response.model_dump(mode="json", exclude_none=True), "sources": sources}
    parts = [f"{each.heading}\n{each.body}".rstrip() for each in sections]
    return ToolResult("\n\n".join([*parts, *notes]), artifact, sections=sections, notes=notes)


def room_for_text(max_chars: int) -> int:
    """How much of a page to show, so that its heading and the notes fit beside it."""
    return max_chars - min(500, max_chars * 3 // 5)


def show_page(
    response: DocumentResponse, labels: Labels, max_chars: int, start: int, *, links: bool
) -> ToolResult:
    """As much of the page as fits. Without `links`, its menu and its addresses are left out."""
    content, warning = response.content, response.warning("content_unavailable")
    if warning or content is None:
        cause = warning.message if warning else ""
        raise ContentUnavailableError(f"The page's text cannot be had now. {cause}".strip())
    room, metadata = room_for_text(max_chars), page_metadata(response)
    is_selection = content.selection == "query_relevant"
    if links:
        raw = content.text[:room]
        view = View(raw, [raw], len(raw), hides_links=False)
    else:
        is_top = not (start or is_selection)
        view = readable(content.text, room, is_top=is_top, is_cut=bool(content.truncated))
    notes = [_LINKS_HIDDEN] if view.hides_links else []
    if is_selection:
        notes.append("(Only passages that match were shown. Leave query empty to read it all.)")
    elif content.truncated or view.end < len(content.text):
        end = start + _size(content.text[: view.end], content.text, content.char_count)
        notes.append(
            f"(Cut here. To read on, call caesar_read with this source and start_char={end}.)"
        )
    elif not view.text.strip():
        notes.append(f"(The page has no text from character {start} on.)")
    label = labels.label(metadata["source"])
    excerpts = [Excerpt(text=each) for each in view.excerpts if each]
    source = Source(label=label, metadata=metadata, excerpts=excerpts)
    labels.learn([source])
    heading_room = max_chars - room - _READ_NOTE_CHARS - len(_LINKS_HIDDEN) * view.hides_links
    section = Section(
        metadata["source"], heading(label, metadata, heading_room), escape_labels(view.text)
    )
    artifact = {**response.model_dump(mode="json", exclude_none=True), "sources": [source]}
    if view.end < len(content.text):  # More was fetched than shown. Checkpoints need not keep it.
        shown = content.text[: view.end]
        count = _size(shown, content.text, content.char_count)
        artifact["content"] |= {"text": shown, "char_count": count, "truncated": True}
    whole = "\n\n".join(filter(None, (section.heading, section.body, *notes)))
    return ToolResult(whole, artifact, sections=[section], notes=notes)


def with_reminder(result: ToolResult) -> ToolResult:
    """The result, ending in how to cite it. Small models heed the last words that they read."""
    if result.is_error or not (sources := result.artifact["sources"]):
        return result
    note = _REMINDER.format(sources[0]["label"])
    return result._replace(text=f"{result.text}\n\n{note}", notes=[*result.notes, note])


def _body(result: SearchResult) -> str:
    passages = [
        (f"(Page {each.page})\n" if each.page else "") + each.text.strip()
        for each in result.passages
        if each.text.strip()
    ]
    return "\n\n".join(passages) or result.text.strip()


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

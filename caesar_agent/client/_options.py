"""The keyword arguments of each call. `None` is the same as leaving one out."""

from collections.abc import Sequence
from datetime import date
from typing import Literal, TypeAlias, TypedDict
from uuid import UUID

from caesar_agent._core.public import public

Mode: TypeAlias = Literal["fast", "standard", "research"]
Verbosity: TypeAlias = Literal["ids_only", "compact", "standard", "full"]
OnExceed: TypeAlias = Literal["shed", "error"]
Index: TypeAlias = Literal["web", "workspace"]
Section: TypeAlias = Literal["metadata", "content", "passages", "capture_history"]
Selection: TypeAlias = Literal[
    "none", "query_relevant", "top_passages", "passage_ids", "full_document"
]
Format: TypeAlias = Literal["markdown", "text"]
FeedbackEvent: TypeAlias = Literal[
    "result_helpful",
    "result_not_helpful",
    "passage_used",
    "read_abandoned",
    "duplicate_result",
    "stale_result",
    "spam_or_low_quality",
    "missing_expected_source",
    "unsafe_or_policy_issue",
]


@public()
class SearchOptions(TypedDict, total=False):
    """The options of `Caesar.search`. Only those that are set are sent.

    Attributes:
        max_results: How many results to return, from 1 to 50.
        search_queries: Your own rewrites of the query. The first is what the index is asked.
        mode: "fast", "standard" or "research". Only the API of June 2026 has it.
        scope: "web", "workspace" or a list of both. Only the API of July 2026 has it, so it
            never goes with `mode`.
        workspace_id: The workspace to search, when `scope` has "workspace".
        country: A two-letter country code.
        language: A two-letter language code.
        exact_match: Match the query as a phrase.
        published_after: A date, or ISO 8601 text. A `datetime` with no zone is taken as UTC.
        freshness: "pd", "pw", "pm" or "py" for the past day, week, month or year, or a first and
            a last day. `published_after` overrides it.
        include_domains: Search only these domains and their subdomains. A URL stands for its host.
        exclude_domains: Leave out these domains and their subdomains.
        require_domain_match: `False` makes `include_domains` a preference, not a limit.
        added_only: On the embedded engine, leave out pages that joined the index by being read,
            and were never added. Other backends ignore it.
        verbosity: "ids_only", "compact", "standard" or "full". Passages come from "standard" up,
            and provenance at "full".
        max_chars_total: A size limit for the whole response.
        on_exceed: Over that limit, whether to "shed" detail or to raise an "error".
        session_id: A UUID that groups calls.
    """

    max_results: int | None
    search_queries: Sequence[str] | None
    mode: Mode | None
    scope: Index | Sequence[Index] | None
    workspace_id: str | UUID | None
    country: str | None
    language: str | None
    exact_match: bool | None
    published_after: date | str | None
    freshness: str | tuple[date | str, date | str] | None
    include_domains: Sequence[str] | None
    exclude_domains: Sequence[str] | None
    require_domain_match: bool | None
    added_only: bool | None
    verbosity: Verbosity | None
    max_chars_total: int | None
    on_exceed: OnExceed | None
    session_id: str | UUID | None


@public()
class ReadOptions(TypedDict, total=False):
    """The options of `Caesar.read`.

    Attributes:
        query: Return only the parts that answer this.
        include: Any of "metadata", "content", "passages" and "capture_history". `["metadata"]`
            alone is the cheap read, with no text.
        selection: "full_document", "query_relevant", "top_passages", "passage_ids" or "none". By
            default it follows from the other options, and is otherwise "full_document".
        passage_ids: Return only these passages.
        format: "markdown" or "text".
        max_chars: The most text to return.
        include_offsets: Give each passage its offsets in the text.
        start_char: Where to continue a truncated read. Add up the server's `start_char` and
            `char_count`; `len(text)` may count differently.
        range_max_chars: Overrides `max_chars` for this range.
        capture_id: The capture being continued. If a newer one has replaced it, the answer has
            the warning `stale_range`.
        session_id: A UUID that groups calls.
    """

    query: str | None
    include: Sequence[Section] | None
    selection: Selection | None
    passage_ids: Sequence[str] | None
    format: Format | None
    max_chars: int | None
    include_offsets: bool | None
    start_char: int | None
    range_max_chars: int | None
    capture_id: str | UUID | None
    session_id: str | UUID | None


@public()
class FeedbackOptions(TypedDict, total=False):
    """The options of `Caesar.feedback`.

    Attributes:
        search_id: The search that the event is about, if the source does not say.
        doc_id: The document, likewise.
        passage_id: The passage, likewise.
        rank: The result's place in the search.
        query: What was searched for.
        notes: Free text.
        client_model: The model that used the result.
        task_type: The kind of task that it was doing.
        session_id: A UUID that groups calls.
    """

    search_id: str | UUID | None
    doc_id: str | UUID | None
    passage_id: str | UUID | None
    rank: int | None
    query: str | None
    notes: str | None
    client_model: str | None
    task_type: str | None
    session_id: str | UUID | None

"""The keyword arguments of each call. `None` is the same as leaving one out."""

from collections.abc import Sequence
from datetime import date
from typing import Literal, TypeAlias, TypedDict
from uuid import UUID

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


class SearchOptions(TypedDict, total=False):
    """Options of `search`."""

    max_results: int | None
    """From 1 to 50."""
    search_queries: Sequence[str] | None
    """Rewrites of the query. The first is what the index is asked."""
    mode: Mode | None
    """Only in the contract of June 2026."""
    scope: Index | Sequence[Index] | None
    """The indexes to search. Only in the contract of July 2026."""
    workspace_id: str | UUID | None
    """Goes with `"workspace"` in `scope`."""
    country: str | None
    language: str | None
    exact_match: bool | None
    published_after: date | str | None
    """A `datetime` with no zone is taken as UTC."""
    freshness: str | tuple[date | str, date | str] | None
    """`pd`, `pw`, `pm` or `py`, or a first and last day. `published_after` overrides it."""
    include_domains: Sequence[str] | None
    exclude_domains: Sequence[str] | None
    require_domain_match: bool | None
    """True whenever `include_domains` is given, unless set here."""
    verbosity: Verbosity | None
    max_chars_total: int | None
    """A budget for the whole response."""
    on_exceed: OnExceed | None
    session_id: str | UUID | None


class ReadOptions(TypedDict, total=False):
    """Options of `read`."""

    query: str | None
    include: Sequence[Section] | None
    """`["metadata"]` alone is the cheap read."""
    selection: Selection | None
    """By default it follows from the other options, and is otherwise `full_document`."""
    passage_ids: Sequence[str] | None
    format: Format | None
    max_chars: int | None
    include_offsets: bool | None
    start_char: int | None
    """To continue a truncated read: its `start_char` plus its `char_count`."""
    range_max_chars: int | None
    """Overrides `max_chars` for this range."""
    capture_id: str | UUID | None
    """The capture being continued. If it was replaced, the answer warns `stale_range`."""
    session_id: str | UUID | None


class FeedbackOptions(TypedDict, total=False):
    """Options of `feedback`."""

    search_id: str | UUID | None
    doc_id: str | UUID | None
    passage_id: str | UUID | None
    rank: int | None
    query: str | None
    notes: str | None
    client_model: str | None
    task_type: str | None
    session_id: str | UUID | None

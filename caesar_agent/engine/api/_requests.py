"""The three request bodies, as the API's specification of June 2026 has them."""

import uuid
from enum import StrEnum
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from caesar_agent.engine._errors import RequestError

_Uuid = Annotated[str, AfterValidator(lambda text: str(uuid.UUID(text)))]
_Count = Annotated[int, Field(ge=1, lt=2**63)]
Selection = Literal["none", "query_relevant", "top_passages", "passage_ids", "full_document"]


class Preference(StrEnum):
    """What a client may ask for in the `Prefer` header, because the API has no field for it."""

    PAGES = "pages"
    """Give passages their `page`, and a document its `page_starts`."""
    FIRST_EXTRACTOR = "first-extractor"
    """Read today's bytes as release 0.1.0 did, to compare them with a text from that release."""
    ADDED_ONLY = "added-only"
    """Search only what was added, and no page that joined the index by being read."""

    @classmethod
    def all_in(cls, header: str) -> frozenset["Preference"]:
        names = set(map(str.strip, header.lower().split(",")))
        return frozenset(each for each in cls if each in names)


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True)


class _Open(BaseModel):
    """The specification leaves the keys of these objects open."""

    model_config = ConfigDict(extra="ignore", strict=True, frozen=True)


class Filters(_Open):
    country: str | None = None
    language: str | None = None
    exact_match: bool | None = None


class FreshnessPolicy(_Open):
    published_after: str | None = None
    freshness: str | None = None


class SourcePolicy(_Open):
    include_domains: list[str] | None = Field(default=None, max_length=1000)
    exclude_domains: list[str] | None = Field(default=None, max_length=1000)
    require_domain_match: bool | None = None


class Budget(_Strict):
    max_chars_total: _Count | None = None
    on_exceed: Literal["shed", "error"] = "shed"


class Shape(_Strict):
    verbosity: str = "standard"
    budget: Budget = Budget()


class SearchRequest(_Strict):
    query: str = Field(pattern=r"\S")
    search_queries: list[str] | None = None
    mode: str = "standard"
    max_results: int = Field(default=10, ge=1, le=50)
    filters: Filters = Filters()
    freshness_policy: FreshnessPolicy = FreshnessPolicy()
    source_policy: SourcePolicy = SourcePolicy()
    response: Shape = Shape()
    session_id: _Uuid | None = None
    # Reserved: accepted, and without effect.
    objective: Any = None
    client_model: Any = None
    content: Any = None
    debug: Any = None


class Range(_Strict):
    start_char: int = Field(default=0, ge=0, lt=2**63)
    max_chars: _Count | None = None
    capture_id: str | None = None


class ContentRequest(_Strict):
    selection: Selection | None = None
    format: Literal["markdown", "text"] = "markdown"
    max_chars: _Count = 12_000
    passage_ids: list[str] | None = None
    include_offsets: bool = False
    range: Range = Range()


class DocumentRequest(_Strict):
    doc_id: _Uuid | None = None
    canonical_url: str | None = None
    query: str | None = None
    include: list[Literal["metadata", "passages", "capture_history", "content"]] | None = None
    content: ContentRequest = ContentRequest()
    debug: Any = None


class AgentContext(_Strict):
    client_model: str | None = None
    task_type: str | None = None


class FeedbackRequest(_Strict):
    event_type: Literal[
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
    search_id: _Uuid | None = None
    doc_id: _Uuid | None = None
    passage_id: _Uuid | None = None
    session_id: _Uuid | None = None
    query: str | None = None
    rank: _Count | None = None
    notes: str | None = None
    agent_context: AgentContext | None = None


_Request = TypeVar("_Request", bound=BaseModel)


def parse(kind: type[_Request], body: bytes) -> _Request:
    try:
        return kind.model_validate_json(body)
    except ValidationError as error:
        first = error.errors(include_url=False)[0]
        field = ".".join(map(str, first["loc"]))[:200] or "body"
        blank = first["type"] == "string_pattern_mismatch"
        raise invalid(field, "it must not be blank" if blank else first["msg"]) from None


def invalid(field: str, problem: str) -> RequestError:
    return RequestError(400, "validation_error", f"{field}: {problem.rstrip('.')}.", field=field)

"""The API's answers, named as on the wire.

The published contracts differ and the service omits what it lacks, so nearly every field is
optional, and unknown fields are kept. Lists are never `None`, and times are always aware.
"""

from datetime import UTC, datetime
from typing import Annotated, Any, Self, TypeAlias, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from caesar_agent._core.display import Displayable, DisplayableList
from caesar_agent._core.public import public

T = TypeVar("T")


def parse_time(value: object) -> datetime | None:
    """An aware time, or `None`: a page's garbled date must not cost the whole answer."""
    try:
        time = value if isinstance(value, datetime) else datetime.fromisoformat(str(value))
    except ValueError:
        return None
    if time.year == 1:  # How a server written in Go spells "never".
        return None
    return time if time.tzinfo else time.replace(tzinfo=UTC)


Time: TypeAlias = Annotated[datetime | None, BeforeValidator(parse_time)]
Array: TypeAlias = Annotated[list[T], BeforeValidator(lambda items: [] if items is None else items)]


class _Model(BaseModel):
    def __setstate__(self, state: dict[Any, Any]) -> None:
        # A pickle from an earlier release lacks the fields that were added since.
        for name, field in type(self).model_fields.items():
            state["__dict__"].setdefault(name, field.default)
        super().__setstate__(state)


class WireModel(_Model):
    # Validators are built on first use, which keeps importing the client cheap.
    model_config = ConfigDict(extra="allow", defer_build=True)


@public()
class APIWarning(WireModel):
    """Something that the server did differently from what was asked."""

    code: str
    message: str = ""
    details: dict[str, Any] | None = None


class RateLimit(WireModel):
    limit_rps: int | None = None
    remaining: int | None = None
    reset_at: Time = None


class Access(WireModel):
    tier: str | None = None
    rate_limit: RateLimit | None = None


class Usage(WireModel):
    requests: int | None = None
    bytes_returned: int | None = None
    approx_tokens: int | None = None


class Envelope(WireModel):
    """What every answer carries."""

    request_id: str | None = None
    session_id: str | None = None
    access: Access | None = None
    usage: Usage | None = None
    warnings: Array[APIWarning] = Field(default_factory=list)

    def warning(self, code: str) -> APIWarning | None:
        """The warning with this code, if the server gave it.

        Args:
            code: A warning's code, such as `"stale_range"`.
        """
        return next((each for each in self.warnings if each.code == code), None)


class Provenance(WireModel):
    capture_id: str | None = None
    capture_time: Time = None


@public()
class Passage(WireModel):
    """A stretch of a document. Its id lasts only as long as the capture."""

    passage_id: str | None = None
    doc_id: str | None = None
    ordinal: int | None = None
    text: str = ""
    section_heading: str | None = None
    section_path: Array[str] = Field(default_factory=list)
    char_start: int | None = None
    char_end: int | None = None
    page: int | None = None
    """The page of a PDF or slide deck on which it starts. Only the embedded engine says."""


class Score(WireModel):
    value: float | None = None


class ResultMetadata(WireModel):
    content_digest: str | None = None
    published_at: Time = None
    first_seen_at: Time = None
    last_seen_at: Time = None
    last_crawled_at: Time = None
    extracted_at: Time = None


@public()
class SearchResult(WireModel, Displayable):
    """One document found. `rank` and `score` mean nothing outside their response."""

    rank: int
    doc_id: str
    canonical_url: str
    source_url: str | None = None
    title: str | None = None
    description: str | None = None
    snippet: str | None = None
    score: Score | None = None
    metadata: ResultMetadata | None = None
    provenance: Provenance | None = None
    passages: Array[Passage] = Field(default_factory=list)
    index: str | None = None
    labels: Array[str] = Field(default_factory=list)
    mime: str | None = None
    source_uri: str | None = None
    search_id: str | None = Field(default=None, exclude=True)
    """Copied from the response, so that a result alone is enough to give feedback."""

    @property
    def text(self) -> str:
        """The passages; failing those the snippet, which is often just the page's blurb."""
        passages = "\n\n".join(each.text for each in self.passages if each.text)
        return passages or self.snippet or self.description or ""

    def __repr__(self) -> str:
        return (
            f"SearchResult(rank={self.rank}, title={self.title!r}, "
            f"canonical_url={self.canonical_url!r}, doc_id={self.doc_id!r})"
        )


class Ranking(WireModel):
    mode: str | None = None
    ranker_version: str | None = None
    score_scope: str | None = None


class IntegrationResults(WireModel):
    total: int | None = None
    selected: int | None = None
    href: str | None = None


@public()
class SearchResponse(Envelope, Displayable):
    """The results of a search, best first, each document once."""

    search_id: str | None = None
    results: Array[SearchResult] = Field(default_factory=list)
    ranking: Ranking | None = None
    truncated: bool | None = False
    integration_results: IntegrationResults | None = None

    @model_validator(mode="after")
    def _settle_results(self) -> Self:
        if self.model_fields_set.isdisjoint(("search_id", "results")):
            raise ValueError("it has neither search_id nor results")
        best: dict[str, SearchResult] = {}
        for result in self.results:
            result.search_id = self.search_id
            first = best.setdefault(result.doc_id, result)
            if first is not result:
                known = {passage.text for passage in first.passages}
                first.passages += [each for each in result.passages if each.text not in known]
        self.results = DisplayableList(best.values())
        return self

    def __repr__(self) -> str:
        warnings = f", warnings={[each.code for each in self.warnings]}" if self.warnings else ""
        return f"SearchResponse(search_id={self.search_id!r}{warnings}, results=\n{self.results!r})"


class Document(WireModel):
    doc_id: str
    canonical_url: str
    source_url: str | None = None
    title: str | None = None
    meta_description: str | None = None
    headings: Array[str] = Field(default_factory=list)
    content_digest: str | None = None
    latest_capture_id: str | None = None
    published_at: Time = None
    first_seen_at: Time = None
    last_seen_at: Time = None
    page_starts: Array[int] = Field(default_factory=list, repr=False)


class Content(WireModel):
    """Text of a document. Offsets and counts are in the server's unit, not in `len(text)`'s."""

    text: str = ""
    selection: str | None = None
    format: str | None = None
    truncated: bool | None = False
    start_char: int | None = None
    char_count: int | None = None


class Capture(WireModel):
    capture_id: str | None = None
    capture_time: Time = None
    content_digest: str | None = None
    content_format: str | None = None


@public()
class DocumentResponse(Envelope):
    """One read of a document. `content` may be missing, or a part of the whole."""

    doc: Document
    content: Content | None = None
    passages: Array[Passage] = Field(default_factory=list)
    provenance: Provenance | None = None
    capture_history: Array[Capture] = Field(default_factory=list)


@public()
class FeedbackResponse(Envelope):
    """The receipt for a feedback event."""

    accepted: bool
    feedback_id: str | None = None


@public()
class Snapshot(_Model):
    """The whole Markdown text of a document, all from one capture."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    text: str = Field(repr=False)
    doc_id: str
    canonical_url: str
    title: str | None = None
    capture_id: str | None = None
    capture_time: Time = None
    content_digest: str | None = None
    published_at: Time = None
    page_starts: tuple[int, ...] = Field(default=(), repr=False)
    """Where in `text` each page of a PDF or slide deck starts. Only the embedded engine says."""

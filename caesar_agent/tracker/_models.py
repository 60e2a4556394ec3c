"""What the tracker hands out: citations, verdicts and histories."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, TypeAlias

from caesar_agent._core.display import Displayable
from caesar_agent._core.public import public
from caesar_agent.drift import Edit, Status, word_diff
from caesar_agent.tracker import _references

Event: TypeAlias = Literal["cited", "renewed", "checked"]


@public()
@dataclass(frozen=True, slots=True, kw_only=True)
class Citation(Displayable):
    """A claim, tied to a quote in one capture of a page."""

    id: str
    claim: str
    quote: str
    canonical_url: str
    title: str | None = field(repr=False)
    evidence: str = field(repr=False)
    """The quote, widened to whole sentences, list items or table rows."""
    picked: bool = field(repr=False)
    """Whether the tracker chose the quote, rather than the caller."""
    collection: str = field(repr=False)
    doc_id: str = field(repr=False)
    capture_id: str | None = field(repr=False)
    capture_time: datetime | None = field(repr=False)
    content_digest: str | None = field(repr=False)
    cited_at: datetime = field(repr=False)
    """When the claim was cited, or last renewed."""

    @property
    def link(self) -> str:
        """The page's URL, with a `#:~:text=` fragment that opens it at the quote."""
        return _references.link(self)

    def footnote(self) -> str:
        """A Markdown footnote that `caesar-agent check` verifies. Its marker is `[^ID]`."""
        return _references.footnote(self)

    def bibtex(self) -> str:
        """A BibTeX entry, with the id as its key."""
        return _references.bibtex(self)


@public()
@dataclass(frozen=True, slots=True, kw_only=True)
class Verdict(Displayable):
    """Whether a citation stands, as of the capture that the check saw."""

    status: Status
    reason: str
    citation: Citation
    current_quote: str | None
    """The evidence as the page has it now, or `None` if it was not found."""
    context: tuple[str, str] | None
    """The old and new text of the heading, lead-in, header or notice that changed, if one did."""
    checked_at: datetime
    capture_id: str | None
    capture_time: datetime | None
    content_digest: str | None

    @property
    def reusable(self) -> bool:
        """Whether the claim may be repeated."""
        return self.status.reusable

    @property
    def diff(self) -> tuple[Edit, ...]:
        """The words that changed: in the evidence, or else in what governs it."""
        old, new = self.citation.evidence, self.current_quote
        if self.status is Status.REMOVED:
            return word_diff(old, "")
        if self.status not in (Status.CHANGED, Status.REWORDED):
            return ()
        if self.context and new in (None, old):
            return word_diff(*self.context)
        return word_diff(old, new or "")

    def __repr__(self) -> str:
        return (
            f"Verdict({self.status.value}, id={self.citation.id!r}, "
            f"claim={self.citation.claim!r}, reason={self.reason!r})"
        )


@public()
@dataclass(frozen=True, slots=True, kw_only=True)
class HistoryEntry:
    """A run of checks that came to the same verdict."""

    event: Event
    """What began the run."""
    status: Status
    reason: str
    claim: str
    quote: str
    current_quote: str | None
    capture_time: datetime | None
    first_checked_at: datetime
    checked_at: datetime
    checks: int

    @property
    def reusable(self) -> bool:
        """Whether the claim could be repeated during this run."""
        return self.status.reusable

    def __repr__(self) -> str:
        return (
            f"HistoryEntry({self.first_checked_at:%Y-%m-%d %H:%M:%S %Z}, {self.event}, "
            f"{self.status.value}, checks={self.checks}, reason={self.reason!r})"
        )

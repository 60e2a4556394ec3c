"""What the tracker hands out: citations, verdicts and histories."""

from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import Any, Literal, TypeAlias

from caesar_agent._core.display import Displayable
from caesar_agent._core.public import public
from caesar_agent.drift import Edit, Status, word_diff
from caesar_agent.support import Support
from caesar_agent.tracker import _references

Event: TypeAlias = Literal["cited", "renewed", "checked"]


@dataclass(frozen=True)
class _Value:
    def __post_init__(self) -> None:
        """Fill in the fields that follow from others."""

    def __setstate__(self, state: dict[str, Any] | list[Any]) -> None:
        # Release 0.1.0 pickled the fields by position, so new ones go last, with a default.
        if isinstance(state, list):
            state = dict(zip((each.name for each in fields(self)), state, strict=False))
            if state.get("picked"):
                state["support"] = Support.CONFIRMED
        vars(self).update(state)
        self.__post_init__()


@public()
@dataclass(frozen=True, kw_only=True)
class Citation(_Value, Displayable):
    """A claim, tied to the passages that it rests on in one capture of a page.

    Attributes:
        id: Names the citation in its store. It stays the same when the citation is renewed.
        claim: What was asserted.
        quote: The words that the caller gave, or else the passage closest to the claim.
        canonical_url: The page's address.
        title: The page's title, if it has one.
        evidence: All the passages as one text, with a line break between them.
        picked: Whether the tracker chose the quote, rather than the caller.
        collection: The part of the store that holds the citation.
        doc_id: The backend's id for the page.
        capture_id: The backend's id for the version of the page that was cited.
        capture_time: When the backend took that version.
        content_digest: The backend's hash of that version.
        cited_at: When the claim was cited, or last renewed.
        support: How well the passages bear the claim out.
        support_reason: Why it has that grade. It may be empty.
        page: The number of the page that has the quote, in a PDF or a slide deck.
        passages: Each piece of evidence, in page order: whole sentences, list items or rows.
        passage_pages: The page number of each passage, where there is one.
    """

    id: str
    claim: str
    quote: str
    canonical_url: str
    title: str | None = field(repr=False)
    evidence: str = field(repr=False)
    picked: bool = field(repr=False)
    collection: str = field(repr=False)
    doc_id: str = field(repr=False)
    capture_id: str | None = field(repr=False)
    capture_time: datetime | None = field(repr=False)
    content_digest: str | None = field(repr=False)
    cited_at: datetime = field(repr=False)
    support: Support = field(default=Support.QUOTED, repr=False)
    support_reason: str = field(default="", repr=False)
    page: int | None = field(default=None, repr=False)
    passages: tuple[str, ...] = field(default=(), repr=False)
    passage_pages: tuple[int | None, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        if len(self.passages) < 2:
            vars(self).update(passages=(self.evidence,), passage_pages=(self.page,))

    def __repr__(self) -> str:
        doubt = "" if self.support.proven else f", support={self.support.value!r}"
        return (
            f"Citation(id={self.id!r}, claim={self.claim!r}, quote={self.quote!r}, "
            f"canonical_url={self.canonical_url!r}{doubt})"
        )

    @property
    def link(self) -> str:
        """The page's URL, with a `#:~:text=` fragment that marks every passage.

        In a PDF or a slide deck, the fragment is `#page=N`.
        """
        return _references.link(self)

    @property
    def links(self) -> tuple[str, ...]:
        """A link for each of the passages."""
        return _references.links(self)

    def footnote(self) -> str:
        """A Markdown footnote that `caesar-agent check` verifies. Its marker is `[^ID]`."""
        return _references.footnote(self)

    def bibtex(self) -> str:
        """A BibTeX entry, with the id as its key."""
        return _references.bibtex(self)


@public()
@dataclass(frozen=True, kw_only=True)
class Verdict(_Value, Displayable):
    """Whether a citation stands, as of the capture that the check saw.

    Attributes:
        status: What became of the passages. It speaks of drift alone; see `reusable`.
        reason: The same in words.
        citation: The citation that was checked.
        current_quote: The evidence as the page has it now, or `None` if it was not found.
        context: The old and new text of the heading, lead-in, header or notice that changed.
        checked_at: When the check began.
        capture_id: The backend's id for the version that the check saw.
        capture_time: When the backend took that version.
        content_digest: The backend's hash of that version.
        current_passages: Each of the citation's passages as the page has it now, or `None`.
    """

    status: Status
    reason: str
    citation: Citation
    current_quote: str | None
    context: tuple[str, str] | None
    checked_at: datetime
    capture_id: str | None
    capture_time: datetime | None
    content_digest: str | None
    current_passages: tuple[str | None, ...] = ()

    def __post_init__(self) -> None:
        cited = self.citation.passages
        if len(cited) == 1:
            vars(self)["current_passages"] = (self.current_quote,)
        elif not self.current_passages:
            unchanged = self.current_quote == self.citation.evidence
            vars(self)["current_passages"] = cited if unchanged else (None,) * len(cited)

    @property
    def reusable(self) -> bool:
        """Whether the claim may be repeated: its passages bear it out, and they still stand."""
        return self.status.reusable and self.citation.support.proven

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
        doubt = "" if self.citation.support.proven else f"{self.citation.support.value}, "
        return (
            f"Verdict({self.status.value}, {doubt}id={self.citation.id!r}, "
            f"claim={self.citation.claim!r}, reason={self.reason!r})"
        )


@public()
@dataclass(frozen=True, kw_only=True)
class HistoryEntry(_Value):
    """A run of checks that came to the same verdict.

    Attributes:
        event: What began the run: "cited", "renewed" or "checked".
        status: What the checks found.
        reason: The same in words.
        claim: The claim as it was during the run.
        quote: Its quote at that time.
        current_quote: The evidence as the checks found it.
        capture_time: When the backend took the version that the last check saw.
        first_checked_at: When the run began.
        checked_at: When its last check began.
        checks: How many checks it had.
        proven: Whether the claim was quoted or confirmed during the run.
    """

    event: Event
    status: Status
    reason: str
    claim: str
    quote: str
    current_quote: str | None
    capture_time: datetime | None
    first_checked_at: datetime
    checked_at: datetime
    checks: int
    proven: bool = True

    @property
    def reusable(self) -> bool:
        """Whether the claim could be repeated during this run."""
        return self.status.reusable and self.proven

    def __repr__(self) -> str:
        return (
            f"HistoryEntry({self.first_checked_at:%Y-%m-%d %H:%M:%S %Z}, {self.event}, "
            f"{self.status.value}, checks={self.checks}, reason={self.reason!r})"
        )

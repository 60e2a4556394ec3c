"""What an audit found."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from caesar_agent._core.display import Displayable
from caesar_agent._core.extras import needs_extra
from caesar_agent._core.public import public
from caesar_agent.audit._documents import Document
from caesar_agent.support import Support
from caesar_agent.tracker import Status, Verdict

if TYPE_CHECKING:
    from pandas import DataFrame

_COLUMNS = ("location", "claim", "url", "support", "status", "failed", "reason", "passages", "page")


@public()
@dataclass(frozen=True, kw_only=True)
class Finding(Displayable):
    """One sentence and one source that it cites, or a link that makes no claim and is broken.

    Attributes:
        location: Where it stands, such as `notes.md:12` or `log.ipynb:cell 3, line 1`.
        claim: The sentence as plain text, or `None` for a link that makes no claim.
        url: The source, as the document gives it. A relative link is made absolute.
        support: How well the page bore the claim out when it was first audited. A claim whose
            page was never read is `unconfirmed`. A link that makes no claim has `None`.
        status: What became of the page's words since then. A dead link is `gone`, and a page
            that cannot be read now is `unverifiable`.
        reason: What is wrong, in words. It is empty if nothing is.
        previous_status: The status at the check before, or `None` if this is the first.
        verdict: The stored citation and its diff, or `None` if the page was never read.
        document: What was audited. Its `name` and `markdown` are strings; HTML is converted.
        span: Where the sentence starts and ends in `document.markdown`.
    """

    location: str
    claim: str | None
    url: str
    support: Support | None
    status: Status
    reason: str
    previous_status: Status | None = field(default=None, repr=False)
    verdict: Verdict | None = field(default=None, repr=False)
    document: Document = field(repr=False, compare=False)
    span: tuple[int, int] = field(repr=False)

    @property
    def passages(self) -> tuple[str, ...]:
        """The page's own words that the claim rests on, as they were when first audited."""
        return self.verdict.citation.passages if self.verdict else ()

    @property
    def page(self) -> int | None:
        """The number of the page that has the closest passage, in a PDF or a slide deck."""
        return self.verdict.citation.page if self.verdict else None

    @property
    def failed(self) -> bool:
        """Whether the claim is contradicted or stale, or the link is dead."""
        stale = not self.status.reusable and self.status is not Status.UNVERIFIABLE
        return stale or self.support is Support.CONTRADICTED

    @property
    def reusable(self) -> bool:
        """Whether the page bears the claim out, and still does."""
        return self.verdict is not None and self.verdict.reusable


@public()
@dataclass(frozen=True, kw_only=True, repr=False)
class Audit(Displayable):
    """The result of an audit. Iterate over it for the findings, or show it in a notebook.

    Attributes:
        findings: One for each cited sentence and source, and one for each other link that is
            dead or cannot be read. Contradicted claims and dead links come first.
        live_links: How many pages that no sentence cites were found alive.
        documents: What was audited, as in `Finding.document`.
    """

    findings: tuple[Finding, ...]
    live_links: int
    documents: tuple[Document, ...]

    def passed(self, *, strict: bool = False) -> bool:
        """Whether no claim is contradicted or stale, and no link is dead.

        Args:
            strict: Also fail for an unconfirmed claim, and for a page that cannot be read now.
        """
        return all(each.reusable if strict else not each.failed for each in self)

    def to_pandas(self) -> "DataFrame":
        """One row a finding. Needs the `notebook` extra."""
        with needs_extra("notebook", "A data frame"):
            import pandas

        rows = [
            {name: getattr(each, name) for name in _COLUMNS}
            | {"support": each.support and each.support.value, "status": each.status.value}
            for each in self
        ]
        return pandas.DataFrame(rows, columns=_COLUMNS).astype({"failed": "bool", "page": "Int64"})

    def __iter__(self) -> Iterator[Finding]:
        return iter(self.findings)

    def __len__(self) -> int:
        return len(self.findings)

    def __getitem__(self, index: int) -> Finding:
        return self.findings[index]

    def __repr__(self) -> str:
        failed = sum(each.failed for each in self)
        return f"Audit(findings={len(self)}, failed={failed}, live_links={self.live_links})"

"""What the terminal, the report and the notebook all say of an audit, apart from any markup."""

from collections import Counter
from typing import NamedTuple

from caesar_agent.audit import Audit, Document, Finding
from caesar_agent.report import _views
from caesar_agent.report._views import State
from caesar_agent.support import Support
from caesar_agent.tracker import Status

MEANINGS: dict[State, str] = {
    Support.CONTRADICTED: _views.MEANINGS[Support.CONTRADICTED],
    Status.GONE: "The link is dead.",
    Status.CHANGED: "The page's words have changed since the first audit.",
    Status.REMOVED: "The page has dropped its words since the first audit.",
    Status.UNVERIFIABLE: "The page cannot be read now.",
    Support.UNCONFIRMED: _views.MEANINGS[Support.UNCONFIRMED],
    Support.CONFIRMED: "The page bears the claim out.",
    Support.QUOTED: "Someone cited the claim with a quote, which still stands.",
}
"""Every state of a finding, the most urgent first."""


class Sentence(NamedTuple):
    """The findings at one place in a document, the most urgent first. Each is of one source."""

    id: str
    document: Document
    span: tuple[int, int]
    findings: list[Finding]

    @property
    def state(self) -> State:
        """A failure on any source shows. Otherwise, one source that bears it out is enough."""
        worst = self.findings[0]
        return state(worst if worst.failed else next(filter(_stands, self.findings), worst))


def state(finding: Finding) -> State:
    """The support, unless the page's words no longer stand."""
    if finding.support is Support.CONTRADICTED and finding.status is Status.UNVERIFIABLE:
        return finding.support
    return finding.support if finding.support and finding.status.reusable else finding.status


def sentences(audit: Audit) -> list[Sentence]:
    """The most urgent first."""
    found: dict[tuple[int, tuple[int, int]], Sentence] = {}
    for each in audit:
        new = Sentence(f"s{len(found) + 1}", each.document, each.span, [])
        found.setdefault((id(each.document), each.span), new).findings.append(each)
    return list(found.values())


def counts(audit: Audit) -> dict[State, int]:
    """How many findings have each state that occurs, the most urgent first."""
    found = Counter(map(state, audit))
    return {each: found[each] for each in MEANINGS if found[each]}


def headline(audit: Audit) -> str:
    total, failed = len(audit), sum(each.failed for each in audit)
    standing = sum(map(_stands, audit))
    if total == 0:
        return "No sentence cites a source"
    citations = "1 citation" if total == 1 else f"{total:,} citations"
    if failed:
        return f"{failed:,} of {citations} failed"
    return f"{standing:,} of {citations} confirmed, and none failed"


def remarks(finding: Finding) -> list[str]:
    """All that is wrong: with the page, and then with the support."""
    citation = finding.verdict and finding.verdict.citation
    doubt = citation.support_reason if citation and not citation.support.proven else ""
    return list(dict.fromkeys(filter(None, (finding.reason, doubt))))


def grades(finding: Finding) -> str:
    """Such as "support confirmed, status changed (was unchanged)"."""
    support = f"support {finding.support}, " if finding.support else ""
    was = f" (was {finding.previous_status})" if has_moved(finding) else ""
    return f"{support}status {finding.status}{was}"


def has_moved(finding: Finding) -> bool:
    """Whether the claim has gone stale or recovered since its last check, or is stale anew."""
    before, now = finding.previous_status, finding.status
    return before is not None and before is not now and not (before.reusable and now.reusable)


def _stands(finding: Finding) -> bool:
    return finding.reusable

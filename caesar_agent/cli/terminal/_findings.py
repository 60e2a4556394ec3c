"""An audit's findings as lines for a terminal."""

from collections import Counter
from collections.abc import Iterator

from caesar_agent.audit import Audit, Finding
from caesar_agent.cli.terminal._stream import Line, counted
from caesar_agent.cli.terminal._verdicts import detail, evidence_lines, headline
from caesar_agent.report import audits


def finding_lines(finding: Finding) -> Iterator[Line]:
    """Its place, its source, what is wrong, the page's own words, and both grades."""
    place = (f"{finding.location}: ", "bold")
    yield headline(audits.state(finding), place, finding.claim or "a link that makes no claim")
    page = f", page {finding.page}" if finding.page else ""
    yield detail("source", finding.url + page, wrap=False)
    yield from (detail("reason", each) for each in audits.remarks(finding))
    if finding.verdict:
        yield from evidence_lines(finding.verdict)
        yield detail("verdict", audits.grades(finding), (f"  {finding.verdict.citation.id}", "dim"))


def summary_lines(audit: Audit, *, strict: bool) -> Iterator[Line]:
    """The counts, and after an earlier audit, what is different now."""
    counts = [f"{count:,} {state}" for state, count in audits.counts(audit).items()]
    counts += [f"{counted(audit.live_links, 'other link')} alive"] if audit.live_links else []
    colour = "green" if audit.passed(strict=strict) else "red"
    rest = f" ({', '.join(counts)})." if counts else "."
    yield Line([(audits.headline(audit), f"bold {colour}"), rest])
    if any(each.previous_status for each in audit):
        yield Line([f"Since the last check: {', '.join(_news(audit)) or 'nothing has changed'}."])
    if strict and audit.passed() and not audit.passed(strict=True):
        yield Line([("With --strict, all that is not confirmed fails.", "bold red")])


def _news(audit: Audit) -> Iterator[str]:
    moved = Counter(
        "recovered" if each.status.reusable else f"now {each.status}"
        for each in filter(audits.has_moved, audit)
    )
    yield from (f"{count:,} {what}" for what, count in moved.items())
    if new := sum(bool(each.verdict) and each.previous_status is None for each in audit):
        yield counted(new, "new claim")

"""Verdicts and histories as lines for a terminal."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC

from caesar_agent._text.printing import moment
from caesar_agent.cli.terminal._stream import Line, Span, counted
from caesar_agent.drift import Edit, word_diff
from caesar_agent.tracker import Citation, HistoryEntry, Status, Verdict

_GUTTER = 16
_CONTEXT_WORDS = 8
_MARKS = {"delete": ("[-", "-]", "red"), "insert": ("{+", "+}", "green")}


def citation_lines(done: str, citation: Citation) -> Iterator[Line]:
    """A citation that has just been made or renewed."""
    yield titled(f"✓ {done}", "green", citation.claim, (f"  {citation.id}", "dim"))
    yield detail("source", citation.canonical_url, wrap=False)
    yield detail("picked" if citation.picked else "quote", citation.quote)


def verdict_lines(verdict: Verdict, flags: str, *, with_reason: bool = True) -> Iterator[Line]:
    """A verdict in full. `flags` are the options that a suggested command needs to find it."""
    citation = verdict.citation
    yield headline(verdict.status, citation.claim, (f"  {citation.id}", "dim"))
    yield detail("source", citation.canonical_url, wrap=False)
    yield detail("checked", _when_checked(verdict))
    if with_reason and verdict.status not in (Status.UNCHANGED, Status.INTACT):
        yield detail("reason", verdict.reason)
    if diff := verdict.diff:
        yield detail("diff", *diff_spans(diff))
        if verdict.current_quote and verdict.current_quote != citation.evidence:
            yield detail("now", verdict.current_quote)
    yield from advice(citation.id, verdict.status, flags)


def advice(citation_id: str, status: Status, flags: str) -> Iterator[Line]:
    """The commands that deal with a claim, if it is stale."""

    def command(label: str, name: str, arguments: str = "") -> Line:
        words = filter(None, ("caesar-agent", name, citation_id, arguments, flags))
        return detail(label, (" ".join(words), "cyan"), wrap=False)

    if status.reusable:
        return
    if status is Status.UNVERIFIABLE:
        yield command("to retry", "verify")
    if status is not Status.GONE:
        yield command("to accept", "renew", '--claim "NEW CLAIM"')
    yield command("to drop", "forget")


def history_lines(entries: Sequence[HistoryEntry]) -> Iterator[Line]:
    """A citation's runs of checks, oldest first."""
    evidence = ""
    for entry in entries:
        yield headline(entry.status, f"{entry.event} {moment(entry.first_checked_at)}")
        if entry.checks > 1:
            yield detail("until", f"{moment(entry.checked_at)}, {entry.checks:,} checks")
        if entry.event != "checked":
            evidence = entry.current_quote or entry.quote
            yield detail("claim", entry.claim)
            yield detail("quote", entry.quote)
        if entry.status is not Status.UNCHANGED:
            yield detail("reason", entry.reason)
        if entry.status is not Status.INTACT and entry.current_quote not in (None, evidence):
            yield detail("diff", *diff_spans(word_diff(evidence, entry.current_quote or "")))


def summary(counts: Counter[Status]) -> Line:
    """How many claims stand, and the count of each status."""
    total = counts.total()
    standing = sum(count for status, count in counts.items() if status.reusable)
    each = ", ".join(f"{counts[status]:,} {status}" for status in Status if counts[status])
    style = "bold green" if standing == total else "bold red"
    return Line([(f"Reusable: {standing:,} of {counted(total, 'claim')}", style), f" ({each})"])


def headline(status: Status, *spans: Span) -> Line:
    colour = "green" if status.reusable else "yellow" if status is Status.UNVERIFIABLE else "red"
    return titled(f"{'✓' if status.reusable else '✗'} {status}", colour, *spans)


def titled(title: str, colour: str, *spans: Span) -> Line:
    return Line(spans, [(title.ljust(_GUTTER), f"bold {colour}")])


def detail(label: str, *spans: Span, wrap: bool = True) -> Line:
    return Line(spans, [(f"    {label} ".ljust(_GUTTER), "dim")], wrap)


def diff_spans(edits: Iterable[Edit]) -> list[Span]:
    """A diff with git's word marks, so that it reads the same without colour."""
    spans: list[Span] = []
    for edit in edits:
        if edit.op == "equal":
            spans.append(_abridged(edit.text))
        else:
            opening, closing, style = _MARKS[edit.op]
            words = edit.text.rstrip()
            spans += [(f"{opening}{words}{closing}", f"bold {style}"), edit.text[len(words) :]]
    return spans


def _when_checked(verdict: Verdict) -> str:
    """A verdict speaks of the capture that it saw, which on a hosted backend may be old."""
    captured, checked = verdict.capture_time, verdict.checked_at
    if captured and captured.astimezone(UTC).date() < checked.astimezone(UTC).date():
        return f"{moment(checked)}, on a capture of {moment(captured)}"
    return moment(checked)


def _abridged(text: str) -> str:
    words = text.split(" ")
    if len(words) <= 3 * _CONTEXT_WORDS:
        return text
    return " ".join([*words[:_CONTEXT_WORDS], "…", *words[-_CONTEXT_WORDS:]])

"""Verdicts and histories as lines for a terminal."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC

from caesar_agent._text.printing import moment
from caesar_agent.cli.terminal._stream import Line, Span, counted
from caesar_agent.drift import Edit, word_diff
from caesar_agent.report import State, excerpts, stands, state
from caesar_agent.support import Support
from caesar_agent.tracker import Citation, HistoryEntry, Status, Verdict

_GUTTER = 16
_CONTEXT_WORDS = 8
_MARKS = {"delete": ("[-", "-]", "red"), "insert": ("{+", "+}", "green")}


def citation_lines(done: str, citation: Citation) -> Iterator[Line]:
    """A proven citation that has just been made or renewed."""
    yield titled(f"✓ {done}", "green", citation.claim, (f"  {citation.id}", "dim"))
    yield source_line(citation)
    if citation.picked:
        yield detail("support", citation.support)
        for passage, page in zip(citation.passages, citation.passage_pages, strict=True):
            yield detail("picked", passage, *_on_page(citation, page))
    else:
        yield detail("quote", citation.quote)
        if citation.support_reason:
            yield detail("warning", citation.support_reason)


def verdict_lines(verdict: Verdict, flags: str, *, with_reason: bool = True) -> Iterator[Line]:
    """A verdict in full. `flags` are the options that a suggested command needs to find it."""
    citation = verdict.citation
    yield headline(state(verdict), citation.claim, (f"  {citation.id}", "dim"))
    yield source_line(citation)
    yield detail("checked", _when_checked(verdict))
    if with_reason and verdict.status not in (Status.UNCHANGED, Status.INTACT):
        yield detail("reason", verdict.reason)
    if not citation.support.proven:
        yield detail(
            "support", ": ".join(filter(None, (citation.support, citation.support_reason)))
        )
    if verdict.diff or not citation.support.proven:
        yield from evidence_lines(verdict)
    if verdict.status.reusable and not citation.support.proven:
        yield _command("to drop", "forget", citation.id, flags)
    yield from advice(citation.id, verdict.status, flags)


def source_line(citation: Citation) -> Line:
    page = f", page {citation.page}" if citation.page else ""
    return detail("source", citation.canonical_url + page, wrap=False)


def evidence_lines(verdict: Verdict) -> Iterator[Line]:
    """Every passage in the page's words: as a diff if it was edited, and then as it reads now."""
    for excerpt in excerpts(verdict):
        edited = any(edit.op != "equal" for edit in excerpt.edits)
        page = _on_page(verdict.citation, excerpt.page)
        if not edited:
            yield detail("passage", *(edit.text for edit in excerpt.edits), *page)
            continue
        yield detail("diff", *diff_spans(excerpt.edits), *page)
        if excerpt.now:
            yield detail("now", excerpt.now)


def advice(citation_id: str, status: Status, flags: str) -> Iterator[Line]:
    """The commands that deal with a claim, if it is stale. Each is safe to paste as it is."""
    if status.reusable:
        return
    if status is Status.UNVERIFIABLE:
        yield _command("to retry", "verify", citation_id, flags)
    if status is not Status.GONE:
        yield _command("to accept", "renew", citation_id, flags)
        yield detail("to correct", "the same, with --claim and the claim in your new words")
    yield _command("to drop", "forget", citation_id, flags)


def history_lines(entries: Sequence[HistoryEntry]) -> Iterator[Line]:
    """A citation's runs of checks, oldest first."""
    evidence = ""
    for entry in entries:
        when = f"{entry.event} {moment(entry.first_checked_at)}"
        if entry.status.reusable and not entry.reusable:
            yield titled(f"? {entry.status}", "yellow", when, ", but not confirmed")
        else:
            yield headline(entry.status, when)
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


def summary(counts: Counter[State]) -> Line:
    """How many claims stand, and the count of each state."""
    total = counts.total()
    standing = sum(count for each, count in counts.items() if stands(each))
    each = ", ".join(f"{counts[name]:,} {name}" for name in (*Status, *Support) if counts[name])
    style = "bold green" if standing == total else "bold red"
    return Line([(f"Reusable: {standing:,} of {counted(total, 'claim')}", style), f" ({each})"])


def headline(shown: State, *spans: Span) -> Line:
    if stands(shown):
        return titled(f"✓ {shown}", "green", *spans)
    if shown is Support.UNCONFIRMED:
        return titled(f"? {shown}", "yellow", *spans)
    return titled(f"✗ {shown}", "yellow" if shown is Status.UNVERIFIABLE else "red", *spans)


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


def _on_page(citation: Citation, page: int | None) -> list[Span]:
    """The source's line has the page of a lone passage."""
    return [(f" (page {page})", "dim")] if page and len(citation.passages) > 1 else []


def _command(label: str, name: str, citation_id: str, flags: str) -> Line:
    words = filter(None, ("caesar-agent", name, citation_id, flags))
    return detail(label, (" ".join(words), "cyan"), wrap=False)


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

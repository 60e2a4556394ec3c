"""What the report and the notebook views both say, apart from any markup."""

import shlex
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from caesar_agent.drift import Edit, plain, word_diff
from caesar_agent.tracker import DEFAULT_COLLECTION, Citation, Status, Verdict

MEANINGS = {
    Status.CHANGED: "The evidence, or what governs it, differs.",
    Status.REMOVED: "The evidence is no longer on the page.",
    Status.GONE: "The page cannot be had any more.",
    Status.UNVERIFIABLE: "The page could not be read.",
    Status.REWORDED: "The evidence was edited, and a judge finds that the claim holds.",
    Status.INTACT: "The page changed; the evidence did not.",
    Status.UNCHANGED: "The page is as it was cited.",
}
"""Every status, the most urgent first."""

_URGENCY = {status: rank for rank, status in enumerate(MEANINGS)}
_PREVIEW_CHARS = 400


class Excerpt(NamedTuple):
    """Text from the page, with what happened to it."""

    label: str
    edits: tuple[Edit, ...]


def stale_first(verdicts: Iterable[Verdict]) -> list[Verdict]:
    return sorted(verdicts, key=lambda each: _URGENCY[each.status])


def counts(verdicts: Iterable[Verdict]) -> dict[Status, int]:
    """How many verdicts have each status, the most urgent first."""
    found = Counter(each.status for each in verdicts)
    return {status: found[status] for status in MEANINGS}


def headline(verdicts: list[Verdict]) -> str:
    total, stale = len(verdicts), sum(not each.reusable for each in verdicts)
    if total == 0:
        return "No claims"
    if total == 1:
        return "The claim needs attention" if stale else "The claim stands"
    if stale == 0:
        return f"All {total:,} claims stand"
    return f"{stale:,} of {total:,} claims {'needs' if stale == 1 else 'need'} attention"


def excerpts(verdict: Verdict) -> list[Excerpt]:
    """The evidence, as a diff if it was edited, after the diff of what governs it."""
    old, new = verdict.citation.evidence, verdict.current_quote
    if verdict.status is Status.REMOVED:
        evidence = Excerpt("Evidence", verdict.diff)
    elif verdict.status in (Status.CHANGED, Status.REWORDED) and new not in (None, old):
        evidence = Excerpt("Evidence", word_diff(old, new or ""))
    else:
        unseen = verdict.status in (Status.GONE, Status.UNVERIFIABLE)
        evidence = Excerpt("As cited" if unseen else "Evidence", (Edit("equal", old),))
    if verdict.context is None:
        return [evidence]
    return [Excerpt("Context", word_diff(*verdict.context)), evidence]


def advice(verdict: Verdict) -> str:
    """What to do about a stale claim, as a lead-in to `renew` and `forget`."""
    match verdict.status:
        case Status.UNVERIFIABLE:
            return "Verify again later. Or correct the claim, or drop it:"
        case Status.GONE:
            return "Correct the claim if the page returns. Or cite another page, and drop it:"
        case _:
            return "Correct the claim, or drop it:"


def commands(citation: Citation) -> tuple[str, str]:
    """The commands that renew and forget a citation."""
    target = shlex.quote(citation.id)
    if citation.collection != DEFAULT_COLLECTION:
        target += f" --collection {shlex.quote(citation.collection)}"
    return f'caesar-agent renew {target} --claim "…"', f"caesar-agent forget {target}"


def preview(markdown: str) -> str:
    """The start of a passage, as a reader would see it."""
    text = plain(markdown[: _PREVIEW_CHARS * 10])
    return text if len(text) <= _PREVIEW_CHARS else f"{text[:_PREVIEW_CHARS].rstrip()}…"

"""What the report and the notebook views both say, apart from any markup."""

import shlex
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from caesar_agent._text.values import values
from caesar_agent.drift import Edit, plain, word_diff
from caesar_agent.support import Support
from caesar_agent.tracker import DEFAULT_COLLECTION, Citation, Status, Verdict

State: TypeAlias = Status | Support
"""The one word that a view shows for a claim."""

MEANINGS: dict[State, str] = {
    Support.CONTRADICTED: "The page gives another value, or says the opposite.",
    Status.CHANGED: "The evidence, or what governs it, differs.",
    Status.REMOVED: "The evidence is no longer on the page.",
    Status.GONE: "The page cannot be had any more.",
    Status.UNVERIFIABLE: "The page could not be read.",
    Support.UNCONFIRMED: "The closest passages neither show nor refute the claim.",
    Status.REWORDED: "The evidence was edited, and a judge finds that the claim holds.",
    Status.INTACT: "The page changed; the evidence did not.",
    Status.UNCHANGED: "The page is as it was cited.",
}
"""Every state of a verdict, the most urgent first."""

_URGENCY = {each: rank for rank, each in enumerate(MEANINGS)}
_PREVIEW_CHARS = 400


class Excerpt(NamedTuple):
    """Text from the page, with what happened to it."""

    label: str
    edits: tuple[Edit, ...]
    now: str | None = None
    """A passage as it reads now, if it was edited."""
    page: int | None = None


def state(verdict: Verdict) -> State:
    """The status, unless that would pass off a claim that was never proven as one that stands."""
    support = verdict.citation.support
    return support if verdict.status.reusable and not support.proven else verdict.status


def stands(shown: State) -> bool:
    return shown.reusable if isinstance(shown, Status) else shown.proven


def cause(verdict: Verdict) -> str:
    """Why a verdict has its `state`."""
    shown = state(verdict)
    if isinstance(shown, Status):
        return verdict.reason
    return verdict.citation.support_reason or MEANINGS[shown]


def stale_first(verdicts: Iterable[Verdict]) -> list[Verdict]:
    """The most urgent first. Among edits, a changed value ranks above a changed wording."""
    return sorted(verdicts, key=lambda each: (_URGENCY[state(each)], not changes_a_value(each)))


def changes_a_value(verdict: Verdict) -> bool:
    """Whether a number, an amount or a date differs, in the evidence or in what governs it."""
    if verdict.status is not Status.CHANGED:
        return False
    pairs = [*zip(verdict.citation.passages, verdict.current_passages, strict=True)]
    pairs += [verdict.context] if verdict.context else []
    return any(new is not None and _values(old) - _values(new) for old, new in pairs)


def _values(text: str) -> Counter[object]:
    return Counter(each.key for each in values(text) if not each.is_doubtful)


def counts(verdicts: Iterable[Verdict]) -> dict[State, int]:
    """How many verdicts have each state, the most urgent first."""
    found = Counter(map(state, verdicts))
    return {each: found[each] for each in MEANINGS}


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
    """Each passage, as a diff if it was edited, after the diff of what governs them."""
    citation, status = verdict.citation, verdict.status
    found = [Excerpt("Context", word_diff(*verdict.context))] if verdict.context else []
    label = "Evidence" if citation.support.proven else "Closest"
    if status in (Status.GONE, Status.UNVERIFIABLE):
        label = "As cited"
    edited = status in (Status.CHANGED, Status.REMOVED, Status.REWORDED)
    # A notice alone can change a claim whose one passage was not looked for.
    is_lost = status is Status.REMOVED or (edited and len(citation.passages) > 1)
    for old, new, page in zip(
        citation.passages, verdict.current_passages, citation.passage_pages, strict=True
    ):
        if new is None and is_lost:
            found.append(Excerpt(label, word_diff(old, ""), None, page))
        elif edited and new is not None and new != old:
            found.append(Excerpt(label, word_diff(old, new), new, page))
        else:
            found.append(Excerpt(label, (Edit("equal", old),), None, page))
    return found


def advice(verdict: Verdict) -> str:
    """What to do about a stale claim, as a lead-in to `renew` and `forget`."""
    match state(verdict):
        case Support.UNCONFIRMED | Support.CONTRADICTED:
            return "Read the page. Then cite the claim with a quote, correct it, or drop it:"
        case Status.UNVERIFIABLE:
            return "Verify again later. Or renew the claim, or drop it:"
        case Status.GONE:
            return "Renew the claim if the page returns. Or cite another page, and drop it:"
        case _:
            return "Renew the claim, with new words if it no longer holds, or drop it:"


def commands(citation: Citation) -> tuple[str, str]:
    """The commands that renew and forget a citation. Each is safe to paste as it is."""
    target = shlex.quote(citation.id)
    if citation.collection != DEFAULT_COLLECTION:
        target += f" --collection {shlex.quote(citation.collection)}"
    return f"caesar-agent renew {target}", f"caesar-agent forget {target}"


def preview(markdown: str) -> str:
    """The start of a passage, as a reader would see it."""
    text = plain(markdown[: _PREVIEW_CHARS * 10])
    return text if len(text) <= _PREVIEW_CHARS else f"{text[:_PREVIEW_CHARS].rstrip()}…"

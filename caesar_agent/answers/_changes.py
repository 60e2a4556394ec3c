"""A statement that a conversation was shown or has made, and that no longer stands."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from caesar_agent.tracker import Status, Verdict


@dataclass(frozen=True, kw_only=True)
class Change:
    """What became of one sentence, list item or table row of a page."""

    url: str
    status: Status
    reason: str
    old: str
    new: str | None = None
    """The words that stand in its place, if they differ from `old`."""
    context: tuple[str, str] | None = None
    """The old and new text of the heading, lead-in, header or notice that changed."""
    header: str = ""
    """The header of its table, which says what a row's values are."""
    verdict: Verdict | None = None
    """The verdict on the stored claim that rests on it, if there is one."""

    @property
    def claim(self) -> str:
        return self.verdict.citation.claim if self.verdict else self.old


def changes_of(verdict: Verdict) -> list[Change]:
    """A change for each edited passage of a stale claim; for every passage, if none was edited."""
    citation = verdict.citation
    pairs = list(zip(citation.passages, verdict.current_passages, strict=True))
    edited = [(old, new) for old, new in pairs if old != new]
    return [
        Change(
            url=citation.canonical_url,
            status=verdict.status,
            reason=verdict.reason,
            old=old,
            new=new if new != old and verdict.status is Status.CHANGED else None,
            context=verdict.context,
            verdict=verdict,
        )
        for old, new in edited or pairs
    ]


def merged(claimed: Iterable[Change], shown: Iterable[Change]) -> list[Change]:
    """The changes of claims and of passages, with those of one sentence made into one.

    A passage knows more than a claim's verdict: its neighbours show what replaced a sentence.
    """
    by_sentence = {(each.url, each.old): each for each in shown}
    found, covered = [], set()
    for change in claimed:
        if same := by_sentence.get((change.url, change.old)):
            covered.add(same)
            change = replace(change, new=same.new or change.new, header=same.header)
        found.append(change)
    return [*found, *(each for each in by_sentence.values() if each not in covered)]

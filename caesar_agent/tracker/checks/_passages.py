"""Comparing all the passages of a citation with a new version of their page."""

from typing import NamedTuple

from caesar_agent import drift
from caesar_agent.drift import Status
from caesar_agent.tracker._records import CheckResult, Record, joined


class Compared(NamedTuple):
    """What became of each passage, in page order."""

    parts: list[drift.Comparison]

    @property
    def result(self) -> CheckResult:
        """One result for all of them. A change to any passage stops the claim."""
        if len(self.parts) == 1:
            only = self.parts[0]
            return CheckResult(only.status, only.reason, only.new_text, only.context)
        current = tuple(each.new_text for each in self.parts)
        stale = self._stale
        statuses = {each.status for each in self.parts}
        if len(statuses) == 1 and Status.CHANGED not in statuses:
            status, reason = self.parts[0].status, self.parts[0].reason
        elif Status.UNVERIFIABLE in statuses and Status.CHANGED not in statuses:
            status = Status.UNVERIFIABLE
            reason = next(each.reason for each in stale if each.status is status)
        else:
            status, reason = Status.CHANGED, self._numbered_reasons()
        context = next((each.context for each in stale if each.context), None)
        return CheckResult(status, reason, joined(current) or None, context, None, current)

    @property
    def for_judge(self) -> tuple[str, str] | None:
        """The old and the new text to show a judge, if all that changed is open to judgement.

        A reworded heading or lead-in is put before the passage that it governs.
        """
        if not self._stale or not all(each.judgeable and each.new_text for each in self._stale):
            return None
        old: list[str | None] = []
        new: list[str | None] = []
        for each in self.parts:
            before, after = each.context or (None, None)
            old += [before, each.old_text]
            new += [after, each.new_text]
        return joined(old), joined(new)

    @property
    def _stale(self) -> list[drift.Comparison]:
        return [each for each in self.parts if not each.status.reusable]

    def _numbered_reasons(self) -> str:
        """Each cause once, as in "passage 2 of 3: the evidence is no longer on the page"."""
        places: dict[str, list[str]] = {}
        for number, each in enumerate(self.parts, 1):
            if not each.status.reusable:
                places.setdefault(each.reason, []).append(str(number))
        return "; ".join(
            f"passage{'s' * (len(numbers) > 1)} {', '.join(numbers)} of {len(self.parts)}: {reason}"
            for reason, numbers in places.items()
        )


def compare_passages(record: Record, old: drift.Page, new: drift.Page) -> Compared:
    """Compare each passage of a citation, and what governs it, between two versions."""
    return Compared(
        [
            drift.compare(old, new, each.quote, each.occurrence, claim=record.claim)
            for each in record.all_anchors
        ]
    )

"""Choosing the passages that a claim rests on, and grading their support: rules, then a judge."""

from collections.abc import Sequence
from typing import NamedTuple

from caesar_agent import drift, support
from caesar_agent.judges import JudgeError
from caesar_agent.support import Support
from caesar_agent.tracker._page_texts import parsed
from caesar_agent.tracker._reading import Reading
from caesar_agent.tracker.checks._judging import Judging


class Grading(NamedTuple):
    """The support that some pages, taken together, give a claim."""

    support: Support
    reason: str
    """A clause in lower case, with no full stop."""
    passages: list[list[drift.Evidence]]
    """For each page, the passages that the claim rests on, the closest first.

    A list is empty only if its page has no text that can be quoted.
    """


def grade(
    judging: Judging | None, collection: str, claim: str, readings: Sequence[Reading]
) -> Grading:
    """Grade a claim on the passages of all the pages together. Blocks."""
    picks = [
        support.pick(
            parsed(each.snapshot.text), claim, seen=each.source.text, title=each.snapshot.title
        )
        for each in readings
    ]
    passages = [
        _closest(parsed(reading.snapshot.text), claim, picked)
        for reading, picked in zip(readings, picks, strict=True)
    ]
    agreeing = next((each.evidence for each in picks if each.evidence), None)
    if agreeing is None:
        return Grading(Support.UNCONFIRMED, picks[0].objection or "", passages)
    try:
        if judging is None or judging.supports(collection, claim, agreeing.text, None):
            return Grading(Support.CONFIRMED, "the passages bear the claim out", passages)
        cause = "the judge finds that the evidence does not support it"
    except JudgeError as error:
        cause = str(error)
    return Grading(Support.UNCONFIRMED, cause, passages)


def _closest(page: drift.Page, claim: str, picked: support.Pick) -> list[drift.Evidence]:
    nearest = picked.nearest or drift.nearest(page, claim)
    found = picked.evidence or (drift.locate(page, nearest) if nearest else None)
    return [found] if found else []

"""Choosing the passages that a claim rests on, and grading their support: rules, then a judge."""

from collections.abc import Sequence
from typing import NamedTuple

from caesar_agent import drift, support
from caesar_agent.judges import JudgeError
from caesar_agent.support import Support
from caesar_agent.tracker._page_texts import parsed
from caesar_agent.tracker.checks._judging import Judging
from caesar_agent.tracker.citing._reading import Reading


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
    selections = [_select(claim, each) for each in readings]
    passages = [list(each.passages) for each in selections]
    found = support.assess(claim, selections)
    if judging is None or found.support is Support.CONTRADICTED or not any(passages):
        return Grading(found.support, found.reason, passages)
    evidence = "\n\n".join(each.text for each in selections)
    try:
        if judging.supports(collection, claim, evidence, None):
            return Grading(
                Support.CONFIRMED, "the judge finds that the passages bear it out", passages
            )
        cause = "the judge finds that the evidence does not support it"
    except JudgeError as error:
        cause = str(error)
    return Grading(Support.UNCONFIRMED, cause, passages)


def needed(claim: str, readings: Sequence[Reading]) -> list[int]:
    """The positions of the pages that the claim needs. One is enough if it has it all. Blocks."""
    return support.needed(claim, [_select(claim, each) for each in readings])


def _select(claim: str, reading: Reading) -> support.Selection:
    page = reading.snapshot
    return support.select(parsed(page.text), claim, seen=reading.source.text, title=page.title)

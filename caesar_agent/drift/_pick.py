"""Picks the evidence for a claim that came without a quote."""

from dataclasses import dataclass

from caesar_agent.drift._facts import mentions, names, negations, numbers, topic_words
from caesar_agent.drift._locate import Evidence, evidence_at
from caesar_agent.drift._page import Page


@dataclass(frozen=True)
class Pick:
    """The evidence for a claim, or else the nearest passage and what is wrong with it."""

    evidence: Evidence | None
    nearest: str | None
    objection: str | None


def pick(page: Page, claim: str, *, seen: str | None = None) -> Pick:
    """The passage that best supports `claim`, if its numbers, names and negation agree."""
    wanted = topic_words(claim)
    units = [unit for block in page.blocks for unit in block.units]
    best = max(units, key=lambda unit: len(wanted & topic_words(unit.text)), default=None)
    if best is None or not wanted & topic_words(best.text):
        return Pick(None, None, "nothing on the page speaks of the claim")
    text = " ".join(part.text for part in (*best.block.headings, best))
    if missing := sorted(numbers(claim) - numbers(text) | names(claim) - mentions(text)):
        return Pick(None, best.text, f"the passage does not have {missing[0]}")
    if bool(negations(claim)) != bool(negations(best.text)):
        return Pick(None, best.text, "only one of the claim and the passage is negated")
    return Pick(evidence_at(page, (best,)), best.text, None)

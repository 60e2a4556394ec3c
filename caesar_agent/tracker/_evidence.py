"""Finding the evidence for a new or renewed citation, or saying why there is none."""

from caesar_agent import drift
from caesar_agent._errors import InvalidArgumentError
from caesar_agent.client import ContentUnavailableError, Snapshot
from caesar_agent.tracker._errors import QuoteNotFoundError, UnsupportedClaimError
from caesar_agent.tracker._pages import parsed
from caesar_agent.tracker._records import Record


def some_text(name: str, value: object) -> str:
    """Check the argument `name`, and trim it."""
    if not isinstance(value, str) or not value.strip():
        raise InvalidArgumentError(f"{name} must be some text, not {value!r:.80}.")
    return value.strip()


def find(snapshot: Snapshot, claim: str, quote: str | None, seen: str | None) -> drift.Evidence:
    """The evidence around `quote`; without one, the best that agrees with the claim."""
    page, url = parsed(snapshot.text), snapshot.canonical_url
    if quote is not None:
        if evidence := drift.locate(page, quote, seen=seen, claim=claim):
            return evidence
        _refuse_obstruction(snapshot)
        raise QuoteNotFoundError(f"The quote is not on {url}.", nearest=drift.nearest(page, quote))
    picked = drift.pick(page, claim, seen=seen, title=snapshot.title)
    if picked.evidence:
        return picked.evidence
    _refuse_obstruction(snapshot)
    raise UnsupportedClaimError(
        f"Nothing on {url} agrees with the claim: {picked.objection}. "
        "Correct the claim, or give the quote.",
        nearest=picked.nearest,
    )


def follow(record: Record, cited: str, snapshot: Snapshot, claim: str) -> drift.Evidence | None:
    """What has become of a citation's evidence, if it is still there and agrees with `claim`."""
    finding = drift.compare(parsed(cited), parsed(snapshot.text), record.quote, record.occurrence)
    successor = finding.successor
    if successor is None:
        return None
    if claim == record.claim:
        # Renewing must not tie yesterday's claim to evidence that now says otherwise.
        edited = finding.outcome is not drift.Outcome.INTACT and successor.text != finding.old_text
        if edited and (objection := drift.veto(claim, finding.old_text, successor.text)):
            raise UnsupportedClaimError(
                f"The page no longer agrees with the claim: {objection}. "
                "Renew it with a corrected claim, or forget it.",
                nearest=successor.text,
            )
        return successor
    return successor if drift.numbers(claim) <= drift.numbers(successor.text) else None


def _refuse_obstruction(snapshot: Snapshot) -> None:
    if cause := drift.obstruction(parsed(snapshot.text)):
        raise ContentUnavailableError(f"{snapshot.canonical_url} cannot be cited now: {cause}.")

"""Finding the evidence for a new or renewed citation, or saying why there is none."""

from caesar_agent import drift, support
from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._text.numbers import numbers
from caesar_agent.client import ContentUnavailableError, Snapshot
from caesar_agent.tracker._errors import QuoteNotFoundError, UnsupportedClaimError
from caesar_agent.tracker._page_texts import parsed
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
    picked = support.pick(page, claim, seen=seen, title=snapshot.title)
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
    comparison = drift.compare(
        parsed(cited), parsed(snapshot.text), record.quote, record.occurrence
    )
    successor = comparison.successor
    if successor is None:
        return None
    if claim == record.claim:
        # Renewing must not tie yesterday's claim to evidence that now says otherwise.
        edited = (
            comparison.status is not drift.Status.INTACT and successor.text != comparison.old_text
        )
        if edited and (objection := support.veto(claim, comparison.old_text, successor.text)):
            raise UnsupportedClaimError(
                f"The page no longer agrees with the claim: {objection}. "
                "Renew it with a corrected claim, or forget it.",
                nearest=successor.text,
            )
        return successor
    return successor if numbers(claim) <= numbers(successor.text) else None


def _refuse_obstruction(snapshot: Snapshot) -> None:
    if cause := drift.obstruction(parsed(snapshot.text)):
        raise ContentUnavailableError(f"{snapshot.canonical_url} cannot be cited now: {cause}.")

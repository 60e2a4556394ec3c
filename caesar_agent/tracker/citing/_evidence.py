"""Finding the evidence for a new or renewed citation, or saying why there is none."""

from caesar_agent import drift, support
from caesar_agent.client import ContentUnavailableError, Snapshot
from caesar_agent.tracker._errors import QuoteNotFoundError, UnsupportedClaimError
from caesar_agent.tracker._page_texts import parsed
from caesar_agent.tracker._records import Record, joined
from caesar_agent.tracker.checks._checker import logger
from caesar_agent.tracker.checks._passages import compare_passages
from caesar_agent.tracker.citing._reading import Reading


def quoted(reading: Reading, claim: str, quote: str) -> tuple[drift.Evidence, str]:
    """The evidence around the caller's quote, and any doubt that it bears the claim out."""
    snapshot = reading.snapshot
    page = parsed(snapshot.text)
    if evidence := drift.locate(page, quote, seen=reading.source.text, claim=claim):
        if support.is_struck_out(page, evidence):
            raise UnsupportedClaimError(
                f"The quote is struck out on {snapshot.canonical_url}, so the page no longer says "
                "it. Quote the text that stands.",
                nearest=evidence.text,
            )
        doubt = support.wrong_value(claim, page, evidence, snapshot.title)
        if doubt:
            logger.warning("The quote may not support the claim %r: %s.", claim, doubt)
        return evidence, doubt or ""
    refuse_obstruction(snapshot)
    raise QuoteNotFoundError(
        f"The quote is not on {snapshot.canonical_url}.", nearest=drift.nearest(page, quote)
    )


def follow(
    record: Record, cited: str, snapshot: Snapshot, claim: str
) -> list[drift.Evidence] | None:
    """What has become of a citation's passages, if all are still there and agree with `claim`.

    The one that holds the citation's quote comes first.
    """
    parts = compare_passages(record, parsed(cited), parsed(snapshot.text)).parts
    successors = [each.successor for each in parts if each.successor]
    if len(successors) < len(parts):
        return None
    now = joined(each.text for each in successors)
    if claim != record.claim:
        if not support.may_rest_on(claim, parsed(snapshot.text), successors, snapshot.title):
            return None
    else:
        # Renewing must not tie yesterday's claim to evidence that now says otherwise.
        before = joined(each.old_text for each in parts)
        edited = now != before and not all(each.status.reusable for each in parts)
        if edited and (objection := support.veto(claim, before, now)):
            raise UnsupportedClaimError(
                f"The page no longer agrees with the claim: {objection}. "
                "Renew it with a corrected claim, or forget it.",
                nearest=now,
            )
    main = [each.quote for each in record.all_anchors].index(record.quote)
    return list(dict.fromkeys([successors[main], *successors]))


def refuse_obstruction(snapshot: Snapshot) -> None:
    """Raise if the text is a login wall or an error page, not the document."""
    if cause := drift.obstruction(parsed(snapshot.text)):
        raise ContentUnavailableError(f"{snapshot.canonical_url} cannot be cited now: {cause}.")

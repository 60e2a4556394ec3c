"""Claims that rest on several pages together, and so stand only while all of those do."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta

from caesar_agent._core.flow import Flow, blocking
from caesar_agent.drift import Status
from caesar_agent.tracker._models import Verdict
from caesar_agent.tracker._records import Record
from caesar_agent.tracker.checks._checker import Checker


def verdicts_on(
    checker: Checker, records: Sequence[Record], max_age: timedelta | None
) -> Flow[list[Verdict]]:
    """The verdicts of checked citations of one collection, with their partners taken in.

    A partner is the citation of the same claim on another page that it needs. One whose last
    check is older than `max_age` is checked again; with `None`, no request is made.
    """
    known = {each.id: each for each in records}
    needed = {id_ for each in records if each.status.reusable for id_ in each.partners}
    if missing := sorted(needed - known.keys()):
        found = yield from blocking(checker.store.find, records[0].collection, missing)
        partners = list(found.values())
        if max_age is not None:
            partners = yield from checker.refresh(partners, max_age)
        known |= {each.id: each for each in partners}
    return [_verdict(each, known) for each in records]


def _verdict(record: Record, known: Mapping[str, Record]) -> Verdict:
    for id_ in record.partners if record.status.reusable else ():
        partner = known.get(id_)
        if partner is None or partner.claim != record.claim:
            reason = f"the claim also rests on the citation {id_}, which was forgotten or reworded"
            return replace(record.verdict, status=Status.UNVERIFIABLE, reason=reason)
        if not partner.status.reusable:
            status = partner.status if partner.status is Status.UNVERIFIABLE else Status.CHANGED
            reason = f"the claim also rests on {partner.canonical_url}, where {partner.reason}"
            context = (partner.evidence, partner.current_quote or "")
            return replace(record.verdict, status=status, reason=reason, context=context)
    return record.verdict

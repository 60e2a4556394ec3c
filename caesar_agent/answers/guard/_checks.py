"""Checks all that a thread was shown and has claimed, with one metadata read for each page."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from functools import lru_cache
from typing import Any

from rapidfuzz import fuzz

from caesar_agent._core.flow import Flow, blocking, gather
from caesar_agent._text.values import values
from caesar_agent.answers._changes import Change, changes_of, merged
from caesar_agent.answers._labels import Excerpt, Source
from caesar_agent.answers.guard._foreign import compare_foreign, is_foreign
from caesar_agent.answers.guard._passages import Update, compare_passage, page_gone
from caesar_agent.answers.guard._review import Drift, Review
from caesar_agent.answers.guard._thread import Thread
from caesar_agent.answers.guard._versions import PageKey, current_page, is_current, key_of
from caesar_agent.tracker import Capture, Status, Tracking, Verdict
from caesar_agent.tracker._page_texts import parsed

_SMALL_EDIT = 85


def review(
    tracking: Tracking, thread: Thread, max_age: timedelta, redact: Callable[[str], str] | None
) -> Flow[Review]:
    """Check the thread's claims, and then its passages."""
    claims = thread.claims
    shown: dict[PageKey, list[Source]] = {}
    for source in thread.sources:
        if source["excerpts"]:
            shown.setdefault(key_of(source), []).append(source)
    own = {each["id"]: None for each in claims}
    digests = {key.url: each[-1]["metadata"].get("content_digest") for key, each in shown.items()}
    others = (yield from tracking.cited_on_other_versions(digests)) if digests else []
    found = (yield from tracking.verify_many([*own, *others], max_age)) if own or others else {}

    latest = {key_of(each): each for each in sorted(found.values(), key=lambda v: v.checked_at)}
    drift = yield from _check_pages(tracking, shown, latest, max_age)

    # A claim that the user has forgotten is no longer watched.
    verdicts = [_as_claimed(found[each["id"]], each) for each in claims if each["id"] in found]
    standing = [each for each in verdicts if each.status.reusable]
    claimed = [c for v in reversed(verdicts) if not v.status.reusable for c in changes_of(v)]
    edited = [c for page in drift.values() for u in page.updates.values() for c in u.changes]
    changes = merged(claimed, _without_upheld(edited, standing))
    elsewhere = [
        change
        for id_, verdict in found.items()
        if id_ not in own and verdict.status in (Status.CHANGED, Status.REMOVED)
        for change in changes_of(verdict)
    ]
    laundered = list(_cited_again(standing, [*changes, *elsewhere]))
    fallen = {change.verdict.citation.id for change in laundered if change.verdict}
    return Review(
        thread=thread,
        changes=[*changes, *laundered],
        standing=[each for each in standing if each.citation.id not in fallen],
        stale_elsewhere=elsewhere,
        drift=drift,
        redactor=redact,
    )


# Passages


def _check_pages(
    tracking: Tracking,
    shown: dict[PageKey, list[Source]],
    verdicts: dict[PageKey, Verdict],
    max_age: timedelta,
) -> Flow[dict[PageKey, Drift]]:
    """A page that a verdict has just found as it was shown needs no request, and so no thread."""
    digests = {key: Capture(digest=each.content_digest) for key, each in verdicts.items()}
    settled = {
        k for k in shown if k in digests and all(is_current(s, digests[k]) for s in shown[k])
    }
    found: dict[PageKey, Drift | None] = dict.fromkeys(shown)
    for keys, limit in ((settled, 1), (shown.keys() - settled, tracking.checker.concurrency)):
        flows = (_check_page(tracking, shown[key], verdicts.get(key), max_age) for key in keys)
        found |= zip(keys, (yield from gather(flows, limit=limit)), strict=True)
    return {key: page for key, page in found.items() if page}


def _check_page(
    tracking: Tracking, shown: list[Source], verdict: Verdict | None, max_age: timedelta
) -> Flow[Drift | None]:
    state = yield from current_page(tracking, shown, verdict, max_age)
    older = [each for each in shown if not is_current(each, state.capture)]
    url = shown[0]["metadata"]["source"]
    if state.failure and state.failure.status is Status.GONE:
        # A page that the backend has never had is not gone.
        texts = (e["text"] for each in older if not is_foreign(each) for e in each["excerpts"])
        updates = {text: page_gone(url, text, state.failure.reason) for text in texts}
    elif older and state.text is not None:
        updates = yield from blocking(_compare, url, older, state.text)
    else:
        return None
    return Drift(updates, state.capture) if updates else None


def _compare(url: str, sources: list[Source], page: str) -> dict[str, Update]:
    updates = {}
    for source in sources:
        for excerpt in source["excerpts"]:
            update = _compare_once(url, excerpt["text"], page, is_foreign(source))
            if update and (not _is_snippet(excerpt) or any(map(_is_small_edit, update.changes))):
                updates[excerpt["text"]] = update
    return updates


@lru_cache(maxsize=256)
def _compare_once(url: str, passage: str, page: str, by_words: bool) -> Update | None:
    """A thread asks the same before every later call of the model."""
    return (compare_foreign if by_words else compare_passage)(url, passage, parsed(page))


def _is_snippet(excerpt: Excerpt) -> bool:
    """A search's snippet is often a blurb that was never on the page. Only an edit counts there."""
    return "search_id" in excerpt and "passage_id" not in excerpt


def _is_small_edit(change: Change) -> bool:
    return change.new is not None and fuzz.ratio(change.old, change.new) >= _SMALL_EDIT


# Claims


def _as_claimed(verdict: Verdict, claim: Mapping[str, Any]) -> Verdict:
    """The verdict on the claim as the thread has it, which differs if it was renewed since.

    A renewal of the same claim upholds it, as a judge would. One that corrected the claim does not
    make the conversation's wording true.
    """
    citation = verdict.citation
    if claim["evidence"] == citation.evidence:
        is_renewed = claim["content_digest"] != citation.content_digest and verdict.status.reusable
        return (
            replace(verdict, status=Status.REWORDED, current_quote=citation.evidence)
            if is_renewed
            else verdict
        )
    then = {key: claim[key] for key in ("claim", "quote", "evidence", "content_digest")}
    is_upheld = claim["claim"] == citation.claim
    if is_upheld and not verdict.status.reusable:
        return verdict
    as_cited = replace(verdict, citation=replace(citation, **then, passages=()))
    if not verdict.status.reusable:
        return as_cited
    now = verdict.current_quote or citation.evidence
    if is_upheld:
        return replace(as_cited, status=Status.REWORDED, current_quote=now)
    reason = "the page changed, and the citation was renewed with another claim"
    return replace(as_cited, status=Status.CHANGED, reason=reason, current_quote=now)


def _without_upheld(changes: list[Change], standing: list[Verdict]) -> list[Change]:
    """Leave out the edits after which the rules, a judge or a renewal have upheld a claim."""
    upheld = {
        pair
        for each in standing
        if each.status is Status.REWORDED
        for pair in zip(each.citation.passages, each.current_passages, strict=True)
    }
    return [c for c in changes if (c.old, c.new or c.old) not in upheld or _lost_value(c)]


def _lost_value(change: Change) -> bool:
    """A claim that stands may have used only a part of the sentence."""
    return bool(
        {v.key for v in values(change.old)} - {v.key for v in values(change.new or change.old)}
    )


def _cited_again(standing: Sequence[Verdict], changes: Sequence[Change]) -> Iterator[Change]:
    """A sentence under a new retraction is still on its page, so it can be cited afresh.

    The tracker finds such a citation unchanged. In this thread it falls with the sentence.
    """
    withdrawn = {(c.url, c.old): c for c in changes if c.context and c.new is None}
    for verdict in standing:
        citation = verdict.citation
        for passage in citation.passages:
            change = withdrawn.get((citation.canonical_url, passage))
            if change and verdict.status is Status.UNCHANGED:
                fallen = replace(
                    verdict, status=change.status, reason=change.reason, context=change.context
                )
                yield replace(change, verdict=fallen)

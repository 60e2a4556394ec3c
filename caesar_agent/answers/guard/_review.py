"""Checks all that a thread was shown and has claimed, and puts the current words in its prompt."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from rapidfuzz import fuzz
from rapidfuzz.distance import Prefix

from caesar_agent._core.flow import Flow, blocking, gather
from caesar_agent._text.values import values
from caesar_agent.answers._changes import Change, changes_of, merged
from caesar_agent.answers._labels import Excerpt, Labels, Source
from caesar_agent.answers._prompt_text import escape_labels
from caesar_agent.answers.guard import _wording
from caesar_agent.answers.guard._pages import current_page
from caesar_agent.answers.guard._passages import Update, compare_passage, page_gone, statements
from caesar_agent.answers.guard._redaction import Redaction
from caesar_agent.answers.guard._thread import Thread
from caesar_agent.tracker import Capture, Status, Tracking, Verdict
from caesar_agent.tracker._page_texts import parsed

# A passage that a result's budget cut short is known by this many of its first characters.
_SHORTEST_OPENING = 30
_SMALL_EDIT = 85


class _Drift(NamedTuple):
    """The passages of one page that drifted, by their text, and the capture that shows it."""

    updates: dict[str, Update]
    capture: Capture


@dataclass(frozen=True, kw_only=True)
class Review:
    """The state of a thread's sources and claims before one call of the model."""

    thread: Thread
    changes: list[Change]
    """What the thread was shown or has claimed, and no longer stands."""
    standing: list[Verdict]
    """The thread's claims that have not drifted."""
    stale_elsewhere: list[Change]
    """Claims that other threads made from this thread's pages, and that no longer stand."""
    drift: dict[str, _Drift] = field(repr=False)
    redactor: Callable[[str], str] | None = field(repr=False)

    @cached_property
    def redact(self) -> Redaction:
        """Must be applied to any text of a page that goes to the model or into its answer."""
        return Redaction(self.thread.messages, self.redactor)

    @property
    def notice(self) -> str | None:
        """What to tell the model, just before the user's last message."""
        if not self.changes:
            return None
        return _wording.notice(self.changes, self.thread.labels, self.redact)

    @property
    def holds_back(self) -> bool:
        """Whether a draft must stay out of the stream until it has been checked."""
        return bool(self.changes) or any(
            each.new is None and each.old in self.current_statements
            for each in self.stale_elsewhere
        )

    @cached_property
    def current_statements(self) -> list[str]:
        """Every sentence that the model is shown, as the pages have it now."""
        texts = (each["text"] for source in self._current_sources for each in source["excerpts"])
        return list(dict.fromkeys(s for text in dict.fromkeys(texts) for s in statements(text)))

    @cached_property
    def labels(self) -> Labels:
        """The thread's labels, with the current words for what was shown."""
        if not self.drift:
            return self.thread.labels
        bare: Iterator[Source] = ({**s, "excerpts": []} for s in self.thread.labels.sources())
        return Labels([*bare, *self._current_sources])

    @property
    def new_sources(self) -> list[Source]:
        """The current words that the model is given and the thread does not have yet.

        They are to be kept with the answer, so that they are watched like any other passage.
        """
        if not self.drift:
            return []
        known = {each["text"] for source in self.thread.sources for each in source["excerpts"]}
        found = []
        for source in self._current_sources:
            if excerpts := [each for each in source["excerpts"] if each["text"] not in known]:
                known.update(each["text"] for each in excerpts)
                found.append(Source(**{**source, "excerpts": excerpts}))
        return found

    def rewrite(self, text: str, sources: Sequence[Source]) -> str:
        """A tool result's text, with the current words in place of the passages that drifted."""
        return self.rewrite_parts([text], sources)[0]

    def rewrite_parts(self, parts: Sequence[str], sources: Sequence[Source]) -> list[str]:
        """`rewrite`, for a result that is in several blocks. The first one gets the mark."""
        parts = list(parts)
        marks: dict[str, dict[str, None]] = {}
        for source in sources if self.drift and parts else ():
            for old, update in self._updates(source):
                was = self.redact(old)
                now = escape_labels(self.redact(update.text)) or _wording.REMOVED
                edited = [_replaced(part, was, now) for part in parts]
                if update.changes:
                    mark = _wording.NOT_REPLACED if edited == parts else _wording.REPLACED
                    marks.setdefault(mark, {})[f"[{source['label']}]"] = None
                parts = edited
        if marks:
            lines = (mark.format(", ".join(labels)) for mark, labels in marks.items())
            parts[0] = "\n".join(lines) + f"\n\n{parts[0]}"
        return parts

    def _updates(self, source: Source) -> Iterator[tuple[str, Update]]:
        page = self.drift.get(source["metadata"]["source"])
        if page and not _is_current(source, page.capture):
            for excerpt in source["excerpts"]:
                if update := page.updates.get(excerpt["text"]):
                    yield excerpt["text"], update

    @cached_property
    def _current_sources(self) -> list[Source]:
        return [self._current(each) for each in self.thread.sources]

    def _current(self, source: Source) -> Source:
        updates = dict(self._updates(source))
        if not updates:
            return source
        capture = self.drift[source["metadata"]["source"]].capture
        handles = {
            "capture_id": capture.id,
            "capture_time": capture.time.isoformat() if capture.time else None,
            "content_digest": capture.digest,
        }
        metadata = {k: v for k, v in (source["metadata"] | handles).items() if v}
        excerpts = [
            Excerpt(text=updates[each["text"]].text) if each["text"] in updates else each
            for each in source["excerpts"]
        ]
        excerpts = [each for each in excerpts if each["text"]]
        return Source(label=source["label"], metadata=metadata, excerpts=excerpts)


def review(
    tracking: Tracking, thread: Thread, max_age: timedelta, redact: Callable[[str], str] | None
) -> Flow[Review]:
    """Check the thread's claims, and then its passages, with one metadata read for each page."""
    claims = thread.claims
    shown: dict[str, list[Source]] = {}
    for source in thread.sources:
        if source["excerpts"]:
            shown.setdefault(source["metadata"]["source"], []).append(source)
    own = {each["id"]: None for each in claims}
    digests = {url: each[-1]["metadata"].get("content_digest") for url, each in shown.items()}
    others = (yield from tracking.cited_on_other_versions(digests)) if digests else []
    found = (yield from tracking.verify_many([*own, *others], max_age)) if own or others else {}

    by_time = sorted(found.values(), key=lambda each: each.checked_at)
    latest = {each.citation.canonical_url: each for each in by_time}
    flows = (_check_page(tracking, each, latest.get(url), max_age) for url, each in shown.items())
    pages = yield from gather(flows, limit=tracking.checker.concurrency)
    drift = {url: page for url, page in zip(shown, pages, strict=True) if page}

    # A claim that the user has forgotten is no longer watched.
    verdicts = [_as_claimed(found[each["id"]], each) for each in claims if each["id"] in found]
    standing = [each for each in verdicts if each.status.reusable]
    claimed = [
        c for each in reversed(verdicts) if not each.status.reusable for c in changes_of(each)
    ]
    edited = [c for page in drift.values() for u in page.updates.values() for c in u.changes]
    if edited:
        edited = _without_upheld(edited, standing, claims)
    return Review(
        thread=thread,
        changes=merged(claimed, edited),
        standing=standing,
        stale_elsewhere=[
            change
            for id_, verdict in found.items()
            if id_ not in own and verdict.status in (Status.CHANGED, Status.REMOVED)
            for change in changes_of(verdict)
        ],
        drift=drift,
        redactor=redact,
    )


def _check_page(
    tracking: Tracking, shown: list[Source], verdict: Verdict | None, max_age: timedelta
) -> Flow[_Drift | None]:
    state = yield from current_page(tracking, shown, verdict, max_age)
    url = shown[0]["metadata"]["source"]
    passages = {
        excerpt["text"]: excerpt
        for source in shown
        if not _is_current(source, state.capture)
        for excerpt in source["excerpts"]
    }
    if state.failure and state.failure.status is Status.GONE:
        updates = {text: page_gone(url, text, state.failure.reason) for text in passages}
    elif passages and state.text is not None:
        updates = yield from blocking(_compare, url, list(passages.values()), state.text)
    else:
        return None
    return _Drift(updates, state.capture) if updates else None


def _is_current(source: Source, capture: Capture) -> bool:
    return capture.digest is not None and source["metadata"].get("content_digest") == capture.digest


def _compare(url: str, excerpts: list[Excerpt], page: str) -> dict[str, Update]:
    updates = {}
    for excerpt in excerpts:
        update = _compare_once(url, excerpt["text"], page)
        is_snippet = "search_id" in excerpt and "passage_id" not in excerpt
        # A search's snippet is often a blurb that was never on the page. Only an edit counts there.
        if update and (not is_snippet or any(map(_is_small_edit, update.changes))):
            updates[excerpt["text"]] = update
    return updates


def _is_small_edit(change: Change) -> bool:
    return change.new is not None and fuzz.ratio(change.old, change.new) >= _SMALL_EDIT


@lru_cache(maxsize=64)
def _compare_once(url: str, passage: str, page: str) -> Update | None:
    """A thread asks the same before every later call of the model."""
    return compare_passage(url, passage, parsed(page))


def _without_upheld(
    changes: list[Change], standing: list[Verdict], claims: Sequence[Mapping[str, Any]]
) -> list[Change]:
    """Leave out the edits after which a judge, or a renewal, has upheld the claim."""
    upheld = {
        each.citation.id: each
        for each in standing
        if each.status is Status.REWORDED or each.status is Status.UNCHANGED
    }
    pairs = {
        (
            claim["evidence"],
            upheld[claim["id"]].current_quote or upheld[claim["id"]].citation.evidence,
        )
        for claim in claims
        if claim["id"] in upheld
    }
    return [each for each in changes if (each.old, each.new) not in pairs or _lost_value(each)]


def _lost_value(change: Change) -> bool:
    """A claim that stands may have used only a part of the sentence."""
    return bool({v.key for v in values(change.old)} - {v.key for v in values(change.new or "")})


def _as_claimed(verdict: Verdict, claim: Mapping[str, Any]) -> Verdict:
    """A renewal that corrected the claim does not make the conversation's wording true."""
    citation = verdict.citation
    if claim["claim"] == citation.claim or claim["evidence"] == citation.evidence:
        return verdict
    then = {key: claim[key] for key in ("claim", "quote", "evidence", "content_digest")}
    verdict = replace(verdict, citation=replace(citation, **then, passages=()))
    if not verdict.status.reusable:
        return verdict
    return replace(
        verdict,
        status=Status.CHANGED,
        reason="the page changed, and the citation was renewed with another claim",
        current_quote=verdict.current_quote or citation.evidence,
    )


def _replaced(text: str, old: str, new: str) -> str:
    """`text` with `new` for `old`, which it may have as it is, inside JSON, or cut short."""
    spellings: tuple[Callable[[str], str], ...] = (
        str,
        lambda each: json.dumps(each, ensure_ascii=False)[1:-1],
        lambda each: json.dumps(each)[1:-1],
        lambda each: repr(each)[1:-1],
    )
    for spelled in spellings:
        for was in (spelled(escape_labels(old)), spelled(old)):
            if was in text:
                return text.replace(was, spelled(new))
    old = escape_labels(old)
    start = text.find(old[:_SHORTEST_OPENING])
    end = start + Prefix.similarity(text[start:], old)
    if start < 0 or not text.startswith("…", end):
        return text
    return text[:start] + new + text[end + 1 :]

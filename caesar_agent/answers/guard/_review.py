"""What the check of a thread found, and how its prompt is brought up to date."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from caesar_agent.answers._changes import Change
from caesar_agent.answers._labels import Excerpt, Labels, Source
from caesar_agent.answers.guard import _wording
from caesar_agent.answers.guard._foreign import FOREIGN
from caesar_agent.answers.guard._passages import Update, statements
from caesar_agent.answers.guard._redaction import Redaction
from caesar_agent.answers.guard._rewriting import rewritten
from caesar_agent.answers.guard._thread import Thread
from caesar_agent.answers.guard._versions import PageKey, is_current, key_of
from caesar_agent.tracker import Capture, Verdict


class Drift(NamedTuple):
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
    drift: dict[PageKey, Drift] = field(repr=False)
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
                edited = [rewritten(part, old, update, self.redact) for part in parts]
                if update.changes:
                    mark = _wording.NOT_REPLACED if edited == parts else _wording.REPLACED
                    marks.setdefault(mark, {})[f"[{source['label']}]"] = None
                parts = edited
        if marks:
            lines = (mark.format(", ".join(labels)) for mark, labels in marks.items())
            parts[0] = "\n".join(lines) + f"\n\n{parts[0]}"
        return parts

    def _updates(self, source: Source) -> Iterator[tuple[str, Update]]:
        page = self.drift.get(key_of(source))
        if page and not is_current(source, page.capture):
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
        capture = self.drift[key_of(source)].capture
        handles = {
            "capture_id": capture.id,
            "capture_time": capture.time.isoformat() if capture.time else None,
            "content_digest": capture.digest,
            FOREIGN: None,
        }
        metadata = {k: v for k, v in (source["metadata"] | handles).items() if v}
        excerpts = [
            Excerpt(text=updates[each["text"]].text) if each["text"] in updates else each
            for each in source["excerpts"]
        ]
        excerpts = [each for each in excerpts if each["text"]]
        return Source(label=source["label"], metadata=metadata, excerpts=excerpts)

"""Source labels: which page `[S1]` stands for, and what of it the model was shown."""

import re
import threading
from collections.abc import Iterable
from typing import Any, NotRequired, TypedDict

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.urls import canonical_url
from caesar_agent.client import SourceRef

_LABEL = re.compile(r"\W*S(\d{1,9})\W*", re.IGNORECASE)
# A server runs for months. It keeps every label, but only the text that it showed last.
_MAX_EXCERPTS = 40
_MAX_PAGES_WITH_TEXT = 500


class Excerpt(TypedDict):
    """Text of a page that a model was shown, and the search that it came from."""

    text: str
    search_id: NotRequired[str]
    passage_id: NotRequired[str]
    foreign: NotRequired[bool]
    """The text came from another tool's extractor, so the page may have it in other Markdown."""


class Source(TypedDict):
    """A labelled page, as plain JSON. `metadata` is that of the frameworks' documents."""

    label: str
    metadata: dict[str, str]
    excerpts: list[Excerpt]


class Labels:
    """The labels of one conversation. A page keeps its label, and no label is used twice."""

    def __init__(
        self, known: Iterable[Source] = (), *, taken: int = 0, lane: int = 0, lanes: int = 1
    ) -> None:
        """Go on from the `known` sources, and from no lower a number than `taken`.

        Calls that run side by side may share no memory. So each takes a `lane`: of two, the
        first issues S1, S3, … and the second S2, S4, …
        """
        self._lock = threading.Lock()
        self._sources: dict[str, Source] = {}
        self._label_of: dict[str, str] = {}
        self._recent: dict[str, None] = {}
        self._next, self._step = 1, lanes
        self.learn(known)
        self._next = max(self._next, taken + 1) + lane

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.sources(),)

    @property
    def highest(self) -> int:
        """No label that was issued, or is known, has a higher number."""
        return self._next - 1

    def label(self, url: str) -> str:
        """The page's label, which is issued now if it has none."""
        with self._lock:
            if url not in self._label_of:
                self._label_of[url] = f"S{self._next}"
                self._next += self._step
            return self._label_of[url]

    def reserve(self, taken: int) -> None:
        """Issue no number up to `taken`."""
        with self._lock:
            self._next = max(self._next, taken + 1)

    def learn(self, sources: Iterable[Source]) -> None:
        """Take note of what was shown under each label."""
        with self._lock:
            for source in sources:
                label = source["label"]
                self._sources[label] = _merged(self._sources.get(label), source)
                self._label_of.setdefault(source["metadata"]["source"], label)
                self._next = max(self._next, int(label.removeprefix("S")) + 1)
                self._touch(label)

    def get(self, label: str) -> Source | None:
        return self._sources.get(label)

    def find(self, name: str) -> str | None:
        """The label of the page with this URL, in any spelling. A known label gives itself."""
        if name in self._sources:
            return name
        if name in self._label_of or "://" not in name:
            return self._label_of.get(name)
        try:
            return self._label_of.get(canonical_url(name))
        except InvalidArgumentError:
            return None

    def sources(self) -> list[Source]:
        with self._lock:
            return list(self._sources.values())

    def _touch(self, label: str) -> None:
        self._recent.pop(label, None)
        self._recent[label] = None
        if len(self._recent) > _MAX_PAGES_WITH_TEXT:
            oldest = next(iter(self._recent))
            del self._recent[oldest]
            self._sources[oldest] = {**self._sources[oldest], "excerpts": []}


def as_label(text: str) -> str | None:
    """`S1`, if the text is that label in any spelling."""
    match = _LABEL.fullmatch(text)
    return f"S{int(match[1])}" if match else None


def _merged(old: Source | None, new: Source) -> Source:
    """The newer metadata, with the excerpts of both."""
    if old is None or old["metadata"]["source"] != new["metadata"]["source"]:
        return new
    excerpts = {each["text"]: each for each in (*old["excerpts"], *new["excerpts"])}
    return {**new, "excerpts": list(excerpts.values())[-_MAX_EXCERPTS:]}


def reference(source: Source, about: str = "") -> SourceRef:
    """The source as the client takes it. Feedback goes to the excerpt most like `about`."""
    metadata, excerpts = source["metadata"], source["excerpts"]
    seen = "\n\n".join(each["text"] for each in excerpts)
    ref = SourceRef(metadata.get("doc_id"), metadata["source"], seen or None)
    if searched := [each for each in reversed(excerpts) if "search_id" in each]:
        words = _words(about)
        best = max(searched, key=lambda each: len(words & _words(each["text"])))
        return ref._replace(search_id=best["search_id"], passage_id=best.get("passage_id"))
    return ref


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text.casefold()))

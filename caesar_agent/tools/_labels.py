"""Source labels: which page `[S1]` stands for, and what of it the model was shown."""

import re
import threading
from collections.abc import Iterable
from typing import Any, NotRequired, TypedDict

from caesar_agent.client import SourceRef

_LABEL = re.compile(r"\W*S(\d{1,9})\W*", re.IGNORECASE)
_MAX_EXCERPTS = 40  # A server runs for months, and may show one page any number of times.


class Excerpt(TypedDict):
    """Text of a page that a model was shown, and the search that it came from."""

    text: str
    search_id: NotRequired[str]
    passage_id: NotRequired[str]


class Source(TypedDict):
    """A labelled page, as plain JSON. `metadata` is that of the frameworks' documents."""

    label: str
    metadata: dict[str, str]
    excerpts: list[Excerpt]


class Labels:
    """The labels of one conversation. A page keeps its label, and no label is used twice."""

    def __init__(self, known: Iterable[Source] = ()) -> None:
        self._lock = threading.Lock()
        self._sources: dict[str, Source] = {}
        self._label_of: dict[str, str] = {}
        self._highest = 0
        self.learn(known)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.sources(),)

    def label(self, url: str) -> str:
        """The page's label, which is issued now if it has none."""
        with self._lock:
            if url not in self._label_of:
                self._highest += 1
                self._label_of[url] = f"S{self._highest}"
            return self._label_of[url]

    def learn(self, sources: Iterable[Source]) -> None:
        """Take note of what was shown under each label."""
        with self._lock:
            for source in sources:
                label = source["label"]
                self._sources[label] = merged(self._sources.get(label), source)
                self._label_of.setdefault(source["metadata"]["source"], label)
                self._highest = max(self._highest, int(label[1:]))

    def get(self, label: str) -> Source | None:
        return self._sources.get(label)

    def sources(self) -> list[Source]:
        with self._lock:
            return list(self._sources.values())


def as_label(text: str) -> str | None:
    """`S1`, if the text is that label in any spelling."""
    match = _LABEL.fullmatch(text)
    return f"S{int(match[1])}" if match else None


def merged(old: Source | None, new: Source) -> Source:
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

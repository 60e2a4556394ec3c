"""What is looked up inside a call of one of the user's tools: by a subagent, or by a retriever.

A subagent has a thread of its own, of which its parent sees only the last message. While the call
runs, our tools take their labels from the parent's thread, and report what they showed to it.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any
from uuid import UUID

from langchain_core.callbacks import BaseCallbackHandler
from langchain_core.documents import Document
from langchain_core.tracers.context import register_configure_hook

from caesar_agent.answers import Labels, Source


class EnclosingCall(BaseCallbackHandler):
    """Collects the sources, claims and retrieved documents of one call."""

    run_inline = True

    def __init__(self, labels: Labels) -> None:
        self.labels = labels
        self.sources: list[Source] = []
        self.citations: list[Mapping[str, Any]] = []
        self.documents: list[Document] = []
        self._retrievers: set[UUID] = set()

    def add(self, sources: Sequence[Source], citations: Sequence[Mapping[str, Any]]) -> None:
        """A source gets another label if its own stands for another page in the parent's thread."""
        for source in sources:
            if self.clashes(source):
                source = {**source, "label": self.labels.label(source["metadata"]["source"])}
            if source not in self.sources:
                self.sources.append(source)
                self.labels.learn([source])
        self.citations += citations

    def clashes(self, source: Source) -> bool:
        known = self.labels.get(source["label"])
        return known is not None and known["metadata"]["source"] != source["metadata"]["source"]

    def on_retriever_start(self, *args: Any, run_id: UUID, **details: Any) -> None:
        self._retrievers.add(run_id)

    def on_retriever_end(
        self, documents: Sequence[Document], *, parent_run_id: UUID | None = None, **details: Any
    ) -> None:
        if parent_run_id not in self._retrievers:  # The outer one may drop some of these.
            self.documents += documents


_CALL: ContextVar[EnclosingCall | None] = ContextVar("caesar_enclosing_call", default=None)
register_configure_hook(_CALL, inheritable=True)


@contextmanager
def collecting(labels: Labels) -> Iterator[EnclosingCall]:
    call = EnclosingCall(labels_to_use(labels) or labels)
    token = _CALL.set(call)
    try:
        yield call
    finally:
        _CALL.reset(token)


def labels_to_use(own: Labels | None) -> Labels | None:
    """The parent's labels inside such a call, and otherwise the thread's `own`.

    A subagent keeps its own if it remembers earlier runs, in which it issued others.
    """
    call, known = _CALL.get(), own.sources() if own else []
    if call is None or any(map(call.clashes, known)):
        return own
    # After an interrupt, the subagent goes on from its checkpoint, and the call starts afresh.
    call.add([each for each in known if call.labels.get(each["label"]) is None], [])
    return call.labels


def report(sources: Sequence[Source], citations: Sequence[Mapping[str, Any]]) -> None:
    """Tell the parent's thread, if there is one, what a model was shown or has claimed."""
    if call := _CALL.get():
        call.add(sources, citations)

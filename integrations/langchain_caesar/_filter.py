"""The filter that checks retrieved documents against their sources."""

from collections.abc import Sequence
from typing import Any

from langchain_core.callbacks import Callbacks
from langchain_core.documents import BaseDocumentCompressor, Document
from langchain_core.runnables import Runnable, RunnableConfig
from pydantic import PrivateAttr

from caesar_agent import InvalidArgumentError
from caesar_agent.adapters import Flow, arun, public, run
from caesar_agent.documents import (
    Decision,
    FilterLog,
    OnStale,
    OnUnverifiable,
    OtherSources,
    SourceFunction,
    check_source_function,
    checked_policy,
    decide,
    foreign_chunk,
    own_chunk,
    tracking_for,
    with_capture,
    without_position,
)
from caesar_agent.tracker import DEFAULT_MAX_AGE, Chunk, Duration, Tracking, as_timedelta
from langchain_caesar._settings import Client, Key, Tracker


@public("langchain_caesar")
class DriftFilter(BaseDocumentCompressor, Runnable[Sequence[Document], list[Document]]):
    """Checks retrieved documents against their pages or files, before the model sees them.

    Pipe it after any retriever, as in `retriever | DriftFilter()`, or use it as a document
    compressor. A document that still stands is passed on as it is. One that is replaced or
    flagged is a copy, with `drift_status` and `drift_reason` in its metadata.

    Args:
        tracker: Its client is asked, and its store has the texts that `CaesarLoader` kept.
        max_age: For how long one look at a page is trusted, in seconds or as a `timedelta`.
            With 0, every query looks again.
        on_stale: `"drop"` the document, `"replace"` its text with the page's current words (or
            drop it if there are none), or `"flag"` it in its metadata.
        on_unverifiable: `"drop"` or `"flag"` a document whose source is unknown, cannot be read,
            or cannot be matched with it. By default it is flagged if stale documents are.
        other_sources: `"check"` documents from other loaders by their words, or `"pass"` them
            on unchecked.
        source_of: Gives the URL or path of a document from another loader. Without it, or where
            it gives `None`, metadata such as `source`, `url` and `file_path` is used.
        client: Without a tracker: either kind of client.
        api_key: Without a tracker or a client: as for `Caesar`.
        base_url: Without a tracker or a client: as for `Caesar`.
    """

    name: str | None = None
    max_age: float = DEFAULT_MAX_AGE.total_seconds()
    on_stale: OnStale = "drop"
    on_unverifiable: OnUnverifiable = "drop"
    other_sources: OtherSources = "check"

    _tracking: Tracking = PrivateAttr()
    _source_of: SourceFunction[Document] | None = PrivateAttr()
    _log: FilterLog = PrivateAttr(default_factory=lambda: FilterLog("langchain_caesar"))

    def __init__(
        self,
        tracker: Tracker | None = None,
        *,
        max_age: Duration = DEFAULT_MAX_AGE,
        on_stale: OnStale = "drop",
        on_unverifiable: OnUnverifiable | None = None,
        other_sources: OtherSources = "check",
        source_of: SourceFunction[Document] | None = None,
        client: Client | None = None,
        api_key: Key | None = None,
        base_url: str | None = None,
    ) -> None:
        super().__init__()
        check_source_function(source_of)
        self.max_age = as_timedelta("max_age", max_age).total_seconds()
        self.on_stale, self.on_unverifiable, self.other_sources = checked_policy(
            on_stale, on_unverifiable, other_sources
        )
        self._tracking = tracking_for(tracker, client, api_key=api_key, base_url=base_url)
        self._source_of = source_of

    def compress_documents(
        self, documents: Sequence[Document], query: str = "", callbacks: Callbacks | None = None
    ) -> list[Document]:
        """The documents that the model may see, in their order.

        Args:
            documents: What a retriever or a vector store found.
            query: Not used: a check does not depend on the question.
            callbacks: Not used.
        """
        return run(self._filter(documents))

    async def acompress_documents(
        self, documents: Sequence[Document], query: str = "", callbacks: Callbacks | None = None
    ) -> list[Document]:
        """`compress_documents`, on the event loop."""
        return await arun(self._filter(documents))

    def invoke(
        self, input: Sequence[Document], config: RunnableConfig | None = None, **kwargs: Any
    ) -> list[Document]:
        """`compress_documents`, as a step of a chain."""
        return self._call_with_config(self.compress_documents, input, config)

    async def ainvoke(
        self, input: Sequence[Document], config: RunnableConfig | None = None, **kwargs: Any
    ) -> list[Document]:
        """`acompress_documents`, as a step of a chain."""
        return await self._acall_with_config(self.acompress_documents, input, config)

    def _filter(self, documents: Sequence[Document]) -> Flow[list[Document]]:
        documents = [documents] if isinstance(documents, str | Document) else list(documents)
        chunks = [self._chunk_of(each) for each in documents]
        decisions = yield from decide(self._tracking, chunks, self, self._log)
        return [
            _as_decided(document, chunk, decision)
            for document, chunk, decision in zip(documents, chunks, decisions, strict=True)
            if decision.action != "drop"
        ]

    def _chunk_of(self, document: object) -> Chunk:
        if not isinstance(document, Document):
            raise InvalidArgumentError(
                f"DriftFilter takes a list of Documents, not of {type(document).__name__}. "
                "Put it after the retriever, as in retriever | DriftFilter()."
            )
        text, metadata = document.page_content, document.metadata
        return own_chunk(text, metadata) or foreign_chunk(
            text, metadata, self._source_of(document) if self._source_of else None
        )


def _as_decided(document: Document, chunk: Chunk, decision: Decision) -> Document:
    if decision.action == "keep" or decision.verdict is None:
        return document
    text, metadata = document.page_content, document.metadata
    if decision.action == "replace" and decision.verdict.current_text:
        text, metadata = decision.verdict.current_text, without_position(metadata)
        metadata.pop("start_index", None)
        if chunk.doc_id:
            metadata = with_capture(metadata, decision.verdict.capture)
    return document.model_copy(update={"page_content": text, "metadata": metadata | decision.marks})

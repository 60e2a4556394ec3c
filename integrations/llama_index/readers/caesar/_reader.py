"""`CaesarReader`."""

from collections.abc import AsyncGenerator, Generator, Iterator, Sequence
from contextlib import aclosing, closing
from typing import Any, Unpack

from llama_index.core.indices.base import BaseIndex
from llama_index.core.readers.base import BasePydanticReader
from llama_index.core.schema import BaseNode, Document, TransformComponent
from pydantic import PrivateAttr, SecretStr

from caesar_agent import AsyncCaesar, AsyncCitationTracker, Caesar, CitationTracker
from caesar_agent.adapters import Flow, arun, checked, one_of, public, run, whole_number
from caesar_agent.client import SearchOptions
from caesar_agent.documents import (
    Locations,
    OnError,
    OtherSources,
    Refresh,
    SourceFunction,
    shared_api,
)
from caesar_agent.tracker import tracking_of
from llama_index.readers.caesar._loading import Loading
from llama_index.readers.caesar._refresh import RefreshReport
from llama_index.readers.caesar._stored import StoredPages
from llama_index.readers.caesar.component import Component
from llama_index.readers.caesar.nodes import document_of


class AsyncDocuments:
    """Documents that load as `async for` takes them.

    LlamaIndex has `alazy_load_data` awaited for a plain iterable, so that works too: it loads all.
    """

    def __init__(self, documents: AsyncGenerator[Document, None]) -> None:
        self._documents = documents

    def __aiter__(self) -> AsyncGenerator[Document, None]:
        return self._documents

    def __await__(self) -> Generator[Any, None, list[Document]]:
        return self._all().__await__()

    async def _all(self) -> list[Document]:
        return [document async for document in self._documents]


@public("llama_index.readers.caesar")
class CaesarReader(Component, BasePydanticReader):
    """Loads whole pages, each as one document whose id is Caesar's `doc_id`.

    Args:
        api_key: As for `Caesar`.
        base_url: As for `Caesar`.
        client: Either kind of client, in place of those two. By default the tracker's.
        tracker: Stores each page's text, so that `DriftPostprocessor` can also compare what
            governs a chunk.
        on_error: What becomes of a page that cannot be loaded: `"raise"`, `"skip"` with a
            logged warning, or a function that is told the source and the error, and skips it.
            Trouble with the key, the balance or the store always raises.
        concurrency: How many pages are read at once.
        is_remote: LlamaIndex's mark on readers of an API, taken so that `from_dict` works.
    """

    base_url: str = ""
    concurrency: int = 8

    _loading: Loading = PrivateAttr()

    def __init__(
        self,
        *,
        api_key: str | SecretStr | None = None,
        base_url: str | None = None,
        client: Caesar | AsyncCaesar | None = None,
        tracker: CitationTracker | AsyncCitationTracker | None = None,
        on_error: OnError = "raise",
        concurrency: int = 8,
        is_remote: bool = True,
    ) -> None:
        concurrency = checked("concurrency", concurrency, whole_number(1))
        tracking = None if tracker is None else tracking_of(tracker)
        api = shared_api(client, tracking, api_key=api_key, base_url=base_url)
        super().__init__()
        self.base_url, self.concurrency, self.is_remote = api.backend, concurrency, is_remote
        self._loading = Loading(api, tracking, on_error)

    @classmethod
    def class_name(cls) -> str:
        return "CaesarReader"

    def lazy_load_data(
        self,
        query: str | None = None,
        urls: Locations | None = None,
        doc_ids: Locations | None = None,
        *,
        show_progress: bool = False,
        **options: Unpack[SearchOptions],
    ) -> Iterator[Document]:
        """Yield the pages that a query finds, or those that are named, in order and each once.

        `load_data` and the async forms take the same arguments. Give one of the first three.

        Args:
            query: Load the pages that this search finds.
            urls: URLs, or the paths of files that were added to the engine.
            doc_ids: Caesar's ids.
            show_progress: Draw a progress bar.
            **options: With a query: those of `Caesar.search`, such as `max_results`.
        """
        sources = run(self._loading.sources(query, urls, doc_ids, options))
        pages = self._loading.pages(sources, self.concurrency, show_progress=show_progress)
        with closing(pages):
            yield from map(document_of, pages)

    def alazy_load_data(self, *args: Any, **kwargs: Any) -> AsyncDocuments:  # type: ignore[override]
        """`lazy_load_data`, for `async for`."""
        return AsyncDocuments(self._aload(*args, **kwargs))

    async def aload_data(self, *args: Any, **kwargs: Any) -> list[Document]:
        """`load_data`, on the event loop."""
        return await self.alazy_load_data(*args, **kwargs)

    def refresh(
        self,
        index: BaseIndex[Any],
        *,
        transformations: Sequence[TransformComponent] | None = None,
        other_sources: OtherSources = "check",
        source_of: SourceFunction[BaseNode] | None = None,
        keep_baselines: bool = False,
        show_progress: bool = False,
    ) -> RefreshReport:
        """Bring the index's pages up to date, and embed only those whose text changed.

        Pages that are gone are dropped, and those that cannot be reached are kept. If this raises,
        every page is still in the index, and the next call does the rest.

        Args:
            index: Any index whose nodes can be listed.
            transformations: Cut changed pages into nodes. By default the index's own, which
                LlamaIndex does not persist.
            other_sources: `"check"` pages from other loaders by their words, and report which
                have `changed`; or `"pass"` them over, as `unchecked`. Their nodes are left alone.
            source_of: Gives the URL or path of a node from another loader. Without it, or where
                it gives `None`, metadata such as `url` and `file_path` is used.
            keep_baselines: Leave the tracker its texts of the versions that were replaced, for
                another index, or another copy of this one, that still holds them.
            show_progress: Draw a progress bar.
        """
        stored = StoredPages(index, transformations, source_of)
        return run(self._refresh(stored, other_sources, keep_baselines, show_progress))

    async def arefresh(
        self,
        index: BaseIndex[Any],
        *,
        transformations: Sequence[TransformComponent] | None = None,
        other_sources: OtherSources = "check",
        source_of: SourceFunction[BaseNode] | None = None,
        keep_baselines: bool = False,
        show_progress: bool = False,
    ) -> RefreshReport:
        """`refresh`, through the async methods of the embedding model and the vector store.

        Args:
            index: Any index whose nodes can be listed.
            transformations: Cut changed pages into nodes. By default the index's own.
            other_sources: `"check"` pages from other loaders, or `"pass"` them over.
            source_of: Gives the URL or path of a node from another loader.
            keep_baselines: Leave the tracker its texts of the versions that were replaced.
            show_progress: Draw a progress bar.
        """
        stored = StoredPages(index, transformations, source_of)
        return await arun(self._refresh(stored, other_sources, keep_baselines, show_progress))

    async def _aload(
        self,
        query: str | None = None,
        urls: Locations | None = None,
        doc_ids: Locations | None = None,
        *,
        show_progress: bool = False,
        **options: Unpack[SearchOptions],
    ) -> AsyncGenerator[Document, None]:
        sources = await arun(self._loading.sources(query, urls, doc_ids, options))
        pages = self._loading.apages(sources, self.concurrency, show_progress=show_progress)
        async with aclosing(pages):
            async for page in pages:
                yield document_of(page)

    def _refresh(
        self,
        stored: StoredPages,
        other_sources: OtherSources,
        keep_baselines: bool,
        show_progress: bool,
    ) -> Flow[RefreshReport]:
        report = RefreshReport()
        yield from Refresh(self._loading, stored, report).run(
            concurrency=self.concurrency,
            other_sources=checked("other_sources", other_sources, one_of(OtherSources)),
            keep_baselines=keep_baselines,
            show_progress=show_progress,
        )
        return report

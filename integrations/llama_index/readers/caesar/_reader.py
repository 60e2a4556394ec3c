"""`CaesarReader`."""

from collections.abc import AsyncIterator, Generator, Iterable, Iterator
from contextlib import aclosing, closing
from typing import Any, Unpack

from llama_index.core.readers.base import BasePydanticReader
from llama_index.core.schema import Document
from pydantic import PrivateAttr, SecretStr

from caesar_agent import AsyncCaesar, AsyncCitationTracker, Caesar, CitationTracker
from caesar_agent._errors import InvalidArgumentError
from caesar_agent._flow import arun, run
from caesar_agent._progress import progress_bar
from caesar_agent.client import SearchOptions
from caesar_agent.tracker import tracking_of
from llama_index.readers.caesar._ahead import aahead, ahead
from llama_index.readers.caesar._component import Component, api_for
from llama_index.readers.caesar._loading import Loading, Location, OnError
from llama_index.readers.caesar._nodes import document_of


class CaesarReader(Component, BasePydanticReader):
    """Loads whole pages, each as one document whose id is Caesar's `doc_id`."""

    base_url: str
    concurrency: int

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
        """Check the settings. Nothing is sent until the first load."""
        if not isinstance(concurrency, int) or concurrency < 1:
            raise InvalidArgumentError(f"concurrency must be 1 or more, not {concurrency!r}.")
        tracking = None if tracker is None else tracking_of(tracker)
        api = api_for(tracking, client, api_key, base_url)
        super().__init__(base_url=api.backend, concurrency=concurrency, is_remote=is_remote)
        self._loading = Loading(api, tracking, on_error)

    @classmethod
    def class_name(cls) -> str:
        return "CaesarReader"

    def lazy_load_data(
        self,
        query: str | None = None,
        urls: Iterable[Location] | Location | None = None,
        doc_ids: Iterable[Location] | Location | None = None,
        *,
        show_progress: bool = False,
        **options: Unpack[SearchOptions],
    ) -> Iterator[Document]:
        """Yield the pages that a query finds, or those named, in order and each once."""
        sources = run(self._loading.sources(query, urls, doc_ids, options))
        pages = ahead(map(self._loading.page, sources), self.concurrency)
        loaded = set()
        with (
            closing(pages),
            progress_bar("Loading", total=len(sources), unit="page", show=show_progress) as advance,
        ):
            for page in pages:
                advance(1)
                if page and page.doc_id not in loaded:
                    loaded.add(page.doc_id)
                    yield document_of(page)

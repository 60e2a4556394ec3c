"""The loader: whole pages."""

import logging
from collections.abc import AsyncIterator, Iterator
from contextlib import aclosing, closing
from typing import Unpack
from uuid import NAMESPACE_URL, uuid5

from langchain_core.document_loaders import BaseLoader
from langchain_core.documents import Document

from caesar_agent import CaesarError, InvalidArgumentError
from caesar_agent.adapters import Flow, arun, checked, public, run, whole_number
from caesar_agent.client import SearchOptions, SearchResult, Snapshot, check_search_options
from caesar_agent.documents import (
    Location,
    Locations,
    PageLoader,
    as_list,
    page_metadata,
    search_within,
    shared_api,
)
from caesar_agent.tracker import Tracking, tracking_of
from langchain_caesar._settings import Client, Key, Tracker

logger = logging.getLogger("langchain_caesar")


@public("langchain_caesar")
class CaesarLoader(BaseLoader):
    """Loads whole pages as Markdown, lazily and in order. A document's id is its `doc_id`.

    Args:
        query: Load the pages that this search finds.
        urls: Load these URLs, or files that were added to the engine.
        doc_ids: Load the pages with these ids of Caesar's.
        tracker: Stores each page's text, so that `DriftFilter` can also compare the headings,
            table headers and lead-ins that govern a chunk.
        continue_on_failure: Log a page that cannot be read, note it in `failures`, and go on.
            Trouble with the key, the balance or the store always raises.
        concurrency: The most pages that are read at once.
        client: Either kind of client. By default the tracker's, or one made from the next two.
        api_key: As for `Caesar`.
        base_url: As for `Caesar`.
        **search_options: With a query: those of `Caesar.search`, such as `max_results`.
    """

    _tracking: Tracking | None = None  # Pickles of release 0.1.0 do not have it.

    def __init__(
        self,
        query: str | None = None,
        *,
        urls: Locations | None = None,
        doc_ids: Locations | None = None,
        tracker: Tracker | None = None,
        continue_on_failure: bool = False,
        concurrency: int = 8,
        client: Client | None = None,
        api_key: Key | None = None,
        base_url: str | None = None,
        **search_options: Unpack[SearchOptions],
    ) -> None:
        check_search_options(search_options)
        if query is None and urls is None and doc_ids is None:
            raise InvalidArgumentError("Say which pages to load: give query, urls or doc_ids.")
        if query is None and search_options:
            raise InvalidArgumentError(f"{', '.join(search_options)} needs a query.")
        concurrency = checked("concurrency", concurrency, whole_number(1))
        self._tracking = None if tracker is None else tracking_of(tracker)
        self._api = shared_api(client, self._tracking, api_key=api_key, base_url=base_url)
        self._query, self._search_options = query, search_options
        self._named = [*as_list(urls), *as_list(doc_ids)]
        self._continue_on_failure, self._concurrency = continue_on_failure, concurrency
        self.failures: dict[str, CaesarError] = {}
        """The pages that the latest load skipped, and why."""

    @staticmethod
    def key_encoder(document: Document) -> str:
        """For `index(key_encoder=…)`: a key that changes only with the URL or the text.

        By default `index` hashes all metadata, and a page has a new `capture_id` every day.
        """
        identity = (document.metadata.get("source"), document.page_content)
        return str(uuid5(NAMESPACE_URL, ascii(identity)))

    def lazy_load(self) -> Iterator[Document]:
        """Yield each page once, reading only a few pages ahead."""
        pages = self._loader.pages(run(self._sources()), self._concurrency, slow_start=True)
        with closing(pages):
            yield from map(_document_of, pages)

    async def alazy_load(self) -> AsyncIterator[Document]:
        """`lazy_load`, on the event loop."""
        pages = self._loader.apages(await arun(self._sources()), self._concurrency, slow_start=True)
        async with aclosing(pages):
            async for page in pages:
                yield _document_of(page)

    @property
    def _loader(self) -> PageLoader:
        return PageLoader(self._api, self._tracking, self._on_error)

    def _sources(self) -> Flow[list[Location | SearchResult]]:
        self.failures = {}
        if self._query is None:
            return [*self._named]
        options = {"verbosity": "ids_only", **self._search_options}
        return [*self._named, *(yield from search_within(self._api, self._query, options)).results]

    def _on_error(self, source: str, error: CaesarError) -> None:
        if not self._continue_on_failure:
            error.add_note(f"While loading {source}. To go on, pass continue_on_failure=True.")
            raise error
        logger.warning("A page was skipped: %s", error)
        self.failures[source] = error


def _document_of(page: Snapshot) -> Document:
    return Document(page.text, id=page.doc_id, metadata=page_metadata(page))

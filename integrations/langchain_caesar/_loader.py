"""The loader: whole pages."""

import logging
import os
from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import aclosing
from typing import Any, TypeAlias
from uuid import NAMESPACE_URL, uuid5

from langchain_core.document_loaders import BaseLoader
from langchain_core.documents import Document

from caesar_agent import CaesarError, InvalidArgumentError
from caesar_agent.adapters import (
    Flow,
    aprefetch,
    arun,
    checked,
    prefetch,
    public,
    run,
    whole_number,
)
from caesar_agent.client import (
    ACCOUNT_ERRORS,
    SearchResult,
    Snapshot,
    api_of,
    check_search_options,
)
from caesar_agent.documents import load_page, page_metadata, search_within
from langchain_caesar._settings import Client, Key

Location: TypeAlias = str | os.PathLike[str]
Wanted: TypeAlias = Location | SearchResult

logger = logging.getLogger("langchain_caesar")


@public("langchain_caesar")
class CaesarLoader(BaseLoader):
    """Loads whole pages as Markdown, lazily and in order. A document's id is its `doc_id`."""

    def __init__(
        self,
        query: str | None = None,
        *,
        urls: Iterable[Location] | None = None,
        doc_ids: Iterable[str] | None = None,
        continue_on_failure: bool = False,
        concurrency: int = 8,
        client: Client | None = None,
        api_key: Key | None = None,
        base_url: str | None = None,
        **search_options: Any,
    ) -> None:
        """Name the pages, in one or more of three ways.

        Args:
            query: Load the pages that this finds. Every option of `Caesar.search` applies.
            urls: URLs, or paths of files in a local index.
            doc_ids: Caesar's ids.
            continue_on_failure: Log a page that cannot be read, note it in `failures`, and go on.
                Trouble with the key always raises.
            concurrency: The most pages that are read at once.
        """
        check_search_options(search_options)
        if query is None and urls is None and doc_ids is None:
            raise InvalidArgumentError("Say which pages to load: give query, urls or doc_ids.")
        if query is None and search_options:
            raise InvalidArgumentError(f"{', '.join(search_options)} needs a query.")
        concurrency = checked("concurrency", concurrency, whole_number(1))
        self._api = api_of(client, api_key=api_key, base_url=base_url)
        self._query, self._search_options = query, search_options
        self._named: list[Wanted] = [*_as_list(urls), *_as_list(doc_ids)]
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
        reads = map(self._read, run(self._wanted()))
        loaded: set[str] = set()
        for page in prefetch(reads, self._concurrency, slow_start=True):
            yield from _if_new(page, loaded)

    async def alazy_load(self) -> AsyncIterator[Document]:
        reads = map(self._read, await arun(self._wanted()))
        loaded: set[str] = set()
        async with aclosing(aprefetch(reads, self._concurrency, slow_start=True)) as pages:
            async for page in pages:
                for document in _if_new(page, loaded):
                    yield document

    def _wanted(self) -> Flow[list[Wanted]]:
        self.failures = {}
        if self._query is None:
            return self._named
        options = {"verbosity": "ids_only", **self._search_options}
        return [*self._named, *(yield from search_within(self._api, self._query, options)).results]

    def _read(self, wanted: Wanted) -> Flow[Snapshot | None]:
        try:
            return (yield from load_page(self._api, wanted))
        except CaesarError as error:
            if isinstance(error, ACCOUNT_ERRORS) or not self._continue_on_failure:
                raise
            name = wanted.canonical_url if isinstance(wanted, SearchResult) else str(wanted)
            logger.warning("A page was skipped: %s", error)
            self.failures[name] = error
            return None


def _if_new(page: Snapshot | None, loaded: set[str]) -> Iterator[Document]:
    if page and page.doc_id not in loaded:
        loaded.add(page.doc_id)
        yield Document(page.text, id=page.doc_id, metadata=page_metadata(page))


def _as_list(given: Iterable[Location] | Location | None) -> list[Location]:
    if given is None:
        return []
    return [given] if isinstance(given, str | os.PathLike) else list(given)

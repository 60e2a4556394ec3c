"""The loader: whole pages."""

import logging
import os
from collections.abc import AsyncIterator, Iterable, Iterator
from typing import Any, TypeAlias
from uuid import NAMESPACE_URL, uuid5

from langchain_core.document_loaders import BaseLoader
from langchain_core.documents import Document

from caesar_agent._arguments import checked, whole_number
from caesar_agent._errors import CaesarError, InvalidArgumentError
from caesar_agent._flow import Flow, arun, gather, run
from caesar_agent.client import (
    ACCOUNT_ERRORS,
    SearchResult,
    Snapshot,
    api_of,
    check_search_options,
)
from caesar_agent.tools import load_page, page_metadata, search_within
from langchain_caesar._settings import Client, Key

Location: TypeAlias = str | os.PathLike[str]
Wanted: TypeAlias = Location | SearchResult

logger = logging.getLogger("langchain_caesar")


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
        loaded: set[str] = set()
        for batch in run(self._batches()):
            yield from self._documents(run(self._read_all(batch)), loaded)

    async def alazy_load(self) -> AsyncIterator[Document]:
        loaded: set[str] = set()
        for batch in await arun(self._batches()):
            for document in self._documents(await arun(self._read_all(batch)), loaded):
                yield document

    def _batches(self) -> Flow[list[list[Wanted]]]:
        """They start at one page and double, so that a caller who stops early has paid little."""
        self.failures = {}
        wanted = list(self._named)
        if self._query is not None:
            options = {"verbosity": "ids_only", **self._search_options}
            wanted += (yield from search_within(self._api, self._query, options)).results
        batches, start, size = [], 0, 1
        while start < len(wanted):
            batches.append(wanted[start : start + size])
            start, size = start + size, min(size * 2, self._concurrency)
        return batches

    def _read_all(self, batch: list[Wanted]) -> Flow[list[Snapshot | CaesarError | None]]:
        return gather(map(self._read, batch), limit=self._concurrency)

    def _read(self, wanted: Wanted) -> Flow[Snapshot | CaesarError | None]:
        """An error is returned, so that the pages before it are delivered first."""
        try:
            return (yield from load_page(self._api, wanted))
        except ACCOUNT_ERRORS as error:
            return error
        except CaesarError as error:
            if not self._continue_on_failure:
                return error
            name = wanted.canonical_url if isinstance(wanted, SearchResult) else str(wanted)
            logger.warning("A page was skipped: %s", error)
            self.failures[name] = error
            return None

    def _documents(
        self, pages: list[Snapshot | CaesarError | None], loaded: set[str]
    ) -> Iterator[Document]:
        for page in pages:
            if isinstance(page, CaesarError):
                raise page
            if page and page.doc_id not in loaded:
                loaded.add(page.doc_id)
                yield Document(page.text, id=page.doc_id, metadata=page_metadata(page))


def _as_list(given: Iterable[Location] | Location | None) -> list[Location]:
    if given is None:
        return []
    return [given] if isinstance(given, str | os.PathLike) else list(given)

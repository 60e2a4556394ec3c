"""The reader's way to name pages, and its log."""

import logging

from caesar_agent import InvalidArgumentError
from caesar_agent.adapters import Flow
from caesar_agent.client import SearchOptions, SearchResult
from caesar_agent.documents import Location, Locations, PageLoader, as_list, search_within
from llama_index.readers.caesar.component import LOGGER_NAME


class Loading(PageLoader):
    logger = logging.getLogger(LOGGER_NAME)

    def sources(
        self,
        query: str | None,
        urls: Locations | None,
        doc_ids: Locations | None,
        options: SearchOptions,
    ) -> Flow[list[Location] | list[SearchResult]]:
        if sum(each is not None for each in (query, urls, doc_ids)) != 1:
            raise InvalidArgumentError("Pass exactly one of query, urls and doc_ids.")
        if query is not None:
            return list((yield from search_within(self.api, query, options)).results)
        if options:
            raise InvalidArgumentError(f"Only a query takes {', '.join(options)}.")
        return as_list(doc_ids if urls is None else urls)

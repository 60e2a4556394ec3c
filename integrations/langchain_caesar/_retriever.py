"""The retriever: passages that answer a query."""

from typing import Any

from langchain_core.callbacks import (
    AsyncCallbackManagerForRetrieverRun,
    CallbackManagerForRetrieverRun,
)
from langchain_core.documents import Document
from langchain_core.retrievers import BaseRetriever
from pydantic import Field

from caesar_agent.adapters import Flow, arun, checked, public, run, whole_number
from caesar_agent.client import MAX_RESULTS, api_of, check_search_options
from caesar_agent.documents import hits_of, passage_metadata, search_within
from langchain_caesar._settings import Client, Key, as_fields


@public("langchain_caesar")
class CaesarRetriever(BaseRetriever):
    """Finds the `k` passages that best answer a query, each with its provenance.

    `k` and the search options may also be given to `invoke`, for one call.

    Args:
        k: The most passages to return. Every page found gives one before any gives a second.
        client: Either kind of client. By default, one is made from the next two.
        api_key: As for `Caesar`.
        base_url: As for `Caesar`.
        search_options: The options of `Caesar.search`, as a dictionary.
        **options: The same as keywords, such as `include_domains`, and those of any retriever:
            `name`, `tags` and `metadata`. `max_results` counts pages, and is `k` by default.
    """

    k: int = 4
    search_options: dict[str, Any] = Field(default_factory=dict)
    client: Any = Field(default=None, exclude=True)

    def __init__(
        self,
        *,
        k: int = 4,
        client: Client | None = None,
        api_key: Key | None = None,
        base_url: str | None = None,
        **options: Any,
    ) -> None:
        api = api_of(client, api_key=api_key, base_url=base_url)
        given = {"k": checked("k", k, whole_number(1)), "client": client or api, **options}
        super().__init__(**as_fields(type(self), given))

    def _get_relevant_documents(
        self, query: str, *, run_manager: CallbackManagerForRetrieverRun, **options: Any
    ) -> list[Document]:
        return run(self._retrieve(query, options))

    async def _aget_relevant_documents(
        self, query: str, *, run_manager: AsyncCallbackManagerForRetrieverRun, **options: Any
    ) -> list[Document]:
        return await arun(self._retrieve(query, options))

    def _retrieve(self, query: str, options: dict[str, Any]) -> Flow[list[Document]]:
        options.pop("verbose", None)  # LangChain's own, which it also passes on.
        k = checked("k", options.pop("k", self.k), whole_number(1))
        defaults = {"max_results": min(k, MAX_RESULTS), "verbosity": "full"}
        given = [*defaults.items(), *self.search_options.items(), *options.items()]
        check_search_options(options)
        settled = {name: value for name, value in given if value is not None}
        found = yield from search_within(api_of(self.client), query, settled)
        return [
            Document(hit.text, id=hit.id, metadata=passage_metadata(hit.result, hit.passage))
            for hit in hits_of(found.results)[:k]
        ]

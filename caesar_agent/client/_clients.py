"""The two clients: the same flows, run with and without an event loop."""

from typing import Self, Unpack
from uuid import UUID

from pydantic import SecretStr

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.flow import arun, run
from caesar_agent._core.public import documented_like, public, spell_out_options
from caesar_agent.client._api import Api
from caesar_agent.client._models import DocumentResponse, FeedbackResponse, SearchResponse, Snapshot
from caesar_agent.client._options import FeedbackEvent, FeedbackOptions, ReadOptions, SearchOptions
from caesar_agent.client._sources import SourceLike
from caesar_agent.client.http._connections import HttpClient


class _Client:
    def __init__(
        self,
        api_key: str | SecretStr | None = None,
        base_url: str | None = None,
        timeout: float = 30.0,
        max_retries: int = 3,
        http_client: HttpClient | None = None,
    ) -> None:
        """Check the settings. Nothing is sent until the first call.

        Args:
            api_key: By default `CAESAR_API_KEY`. The embedded engine needs none.
            base_url: By default `CAESAR_BASE_URL`, or else hosted Caesar. `local:DIR` is the
                embedded engine with its index in DIR, and `local:` uses the user's data folder.
            timeout: Seconds for one attempt. A request with its retries gets twice as long.
            max_retries: Further attempts after a broken connection or answer, a 5xx or a 429.
            http_client: Your own httpx client, for its proxy, certificates, headers or hooks.
                It stays yours to close.
        """
        self._api = Api(api_key, base_url, timeout, max_retries, http_client)

    @property
    def base_url(self) -> str:
        """Where requests go, with no credentials."""
        return self._api.backend

    def __repr__(self) -> str:
        return f"{type(self).__name__}(base_url={self.base_url!r})"


@public()
class Caesar(_Client):
    """A client of the Caesar API. One is enough for all threads, which share its pace."""

    @spell_out_options
    def search(self, query: str, **options: Unpack[SearchOptions]) -> SearchResponse:
        """Find documents, each with the passages that answer the query.

        A bad or unknown option raises `InvalidArgumentError` before any request is made.

        Args:
            query: A question, or a few words.
        """
        return run(self._api.search(query, **options))

    @spell_out_options
    def read(self, source: SourceLike, **options: Unpack[ReadOptions]) -> DocumentResponse:
        """Read a document, or with `query` the parts of it that matter, in one request.

        The content may be truncated or missing. `snapshot` gets all of it.

        Args:
            source: A URL, a file's path, a `doc_id`, a search result, or a framework's document.
        """
        return run(self._api.read(source, **options))

    def snapshot(self, source: SourceLike, *, session_id: str | UUID | None = None) -> Snapshot:
        """Get a document's whole text from one capture, or raise `ContentUnavailableError`.

        Args:
            source: A URL, a file's path, a `doc_id`, a search result, or a framework's document.
            session_id: A UUID that groups calls.
        """
        return run(self._api.snapshot(source, session_id=session_id))

    @spell_out_options
    def feedback(
        self,
        event_type: FeedbackEvent,
        source: SourceLike | None = None,
        **options: Unpack[FeedbackOptions],
    ) -> FeedbackResponse:
        """Say how a result served. An event that may have arrived is never sent again.

        Args:
            event_type: "result_helpful", "result_not_helpful", "passage_used", "read_abandoned",
                "duplicate_result", "stale_result", "spam_or_low_quality",
                "missing_expected_source" or "unsafe_or_policy_issue".
            source: The result or passage, which supplies the ids.
        """
        return run(self._api.feedback(event_type, source, **options))

    def close(self) -> None:
        """Close the connections. A later call opens new ones."""
        self._api.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exc_info: object) -> None:
        self.close()


@public()
@documented_like(Caesar)
class AsyncCaesar(_Client):
    """`Caesar` for asyncio. One is enough for all tasks and all loops, which share its pace."""

    @spell_out_options
    async def search(self, query: str, **options: Unpack[SearchOptions]) -> SearchResponse:
        """See `Caesar.search`."""
        return await arun(self._api.search(query, **options))

    @spell_out_options
    async def read(self, source: SourceLike, **options: Unpack[ReadOptions]) -> DocumentResponse:
        """See `Caesar.read`."""
        return await arun(self._api.read(source, **options))

    async def snapshot(
        self, source: SourceLike, *, session_id: str | UUID | None = None
    ) -> Snapshot:
        """See `Caesar.snapshot`."""
        return await arun(self._api.snapshot(source, session_id=session_id))

    @spell_out_options
    async def feedback(
        self,
        event_type: FeedbackEvent,
        source: SourceLike | None = None,
        **options: Unpack[FeedbackOptions],
    ) -> FeedbackResponse:
        """See `Caesar.feedback`."""
        return await arun(self._api.feedback(event_type, source, **options))

    async def aclose(self) -> None:
        """Close the connections. A later call opens new ones."""
        await self._api.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exc_info: object) -> None:
        await self.aclose()


def api_of(
    client: Caesar | AsyncCaesar | Api | None = None,
    *,
    api_key: str | SecretStr | None = None,
    base_url: str | None = None,
) -> Api:
    """The `Api` for a component that takes either a client, or the settings for one."""
    if client is None:
        return Api(api_key, base_url)
    if not isinstance(client, _Client | Api):
        raise InvalidArgumentError(
            f"client must be a Caesar or an AsyncCaesar, not {type(client).__name__}."
        )
    if api_key or base_url:
        raise InvalidArgumentError(
            "Pass either client, or api_key and base_url: a client has its own settings."
        )
    return client if isinstance(client, Api) else client._api

"""The API's operations as flows, which both clients and every higher layer run."""

from collections.abc import Callable
from functools import partial
from typing import Any, Self, TypeVar, Unpack
from uuid import UUID

from pydantic import SecretStr

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.flow import Flow
from caesar_agent.client._errors import NotFoundError
from caesar_agent.client._models import (
    DocumentResponse,
    FeedbackResponse,
    SearchResponse,
    SearchResult,
    Snapshot,
)
from caesar_agent.client._options import (
    FeedbackEvent,
    FeedbackOptions,
    ReadOptions,
    SearchOptions,
)
from caesar_agent.client._settings import Settings
from caesar_agent.client._snapshot import take_snapshot
from caesar_agent.client._sources import SourceRef, resolve_source
from caesar_agent.client.http._connections import HttpClient, connections_for
from caesar_agent.client.http._rate_limit import Pacer
from caesar_agent.client.http._requests import feedback_call, read_call, search_call
from caesar_agent.client.http._responses import logger
from caesar_agent.client.http._retries import Sender

T = TypeVar("T")


class Api:
    """One backend. Its flows run under `run` and `arun` alike, from any thread or loop.

    The arguments and the operations are those of `Caesar`, which documents them.
    """

    def __init__(
        self,
        api_key: str | SecretStr | None = None,
        base_url: str | None = None,
        timeout: float = 30.0,
        max_retries: int = 3,
        http_client: HttpClient | None = None,
    ) -> None:
        settings = Settings.resolve(api_key, base_url, timeout, max_retries)
        self._connect(settings, http_client, Pacer())

    @property
    def backend(self) -> str:
        """The base URL in one spelling and with no credentials, or `local:` and a folder."""
        return self._sender.settings.backend

    def search(self, query: str, **options: Unpack[SearchOptions]) -> Flow[SearchResponse]:
        return (yield from self._sender.send(search_call(query, options), SearchResponse))

    def read(
        self, source: object, *, first_extractor: bool = False, **options: Unpack[ReadOptions]
    ) -> Flow[DocumentResponse]:
        """`first_extractor` asks the embedded engine for the text as release 0.1.0 wrote it."""
        return (
            yield from _by_id_or_url(source, lambda ref: self._read(ref, options, first_extractor))
        )

    def snapshot(
        self, source: object, *, session_id: str | UUID | None = None, first_extractor: bool = False
    ) -> Flow[Snapshot]:
        def read(ref: SourceRef, options: ReadOptions) -> Flow[DocumentResponse]:
            return self._read(ref, {**options, "session_id": session_id}, first_extractor)

        return (yield from _by_id_or_url(source, lambda ref: take_snapshot(partial(read, ref))))

    def feedback(
        self, event_type: FeedbackEvent, source: object = None, **options: Unpack[FeedbackOptions]
    ) -> Flow[FeedbackResponse]:
        given: dict[str, object] = dict(options)
        for name, value in _feedback_handles(source).items():
            if given.get(name) is None:
                given[name] = value
        return (yield from self._sender.send(feedback_call(event_type, given), FeedbackResponse))

    def close(self) -> None:
        """Close the blocking connections. A later call opens new ones."""
        self._sender.connections.close()

    async def aclose(self) -> None:
        """Close this loop's connections too. Another loop closes its own as it ends."""
        await self._sender.connections.aclose()

    def __repr__(self) -> str:
        return f"Api(base_url={self.backend!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds no key: the restored object reads `CAESAR_API_KEY` again."""
        if self._http_client:
            logger.warning("An http_client cannot be pickled; the restored client uses its own.")
        settings = self._sender.settings
        return type(self), (None, settings.backend, settings.timeout, settings.max_retries)

    def __copy__(self) -> Self:
        """A copy keeps the key, and so shares the pace: the limit is the key's."""
        twin = object.__new__(type(self))
        twin._connect(self._sender.settings, self._http_client, self._sender.pacer)
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self.__copy__()

    def _connect(self, settings: Settings, http_client: HttpClient | None, pacer: Pacer) -> None:
        self._http_client = http_client
        self._sender = Sender(settings, connections_for(settings, http_client), pacer)

    def _read(
        self, ref: SourceRef, options: ReadOptions, first_extractor: bool
    ) -> Flow[DocumentResponse]:
        call = read_call(ref, options)
        if first_extractor:
            call = call._replace(prefer="first-extractor")
        return self._sender.send(call, DocumentResponse)


def _by_id_or_url(source: object, fetch: Callable[[SourceRef], Flow[T]]) -> Flow[T]:
    """An account gets a 404 for an id that it was never shown, though the page is there."""
    ref = resolve_source(source)
    try:
        return (yield from fetch(ref))
    except NotFoundError:
        if not (ref.doc_id and ref.url):
            raise
    return (yield from fetch(ref._replace(doc_id=None)))


def _feedback_handles(source: object) -> dict[str, object]:
    if source is None:
        return {}
    ref = resolve_source(source)
    if not ref.doc_id:
        raise InvalidArgumentError(
            "Feedback names a document by its doc_id, not by its URL. Pass a search result, or "
            "what read() returned."
        )
    rank = source.rank if isinstance(source, SearchResult) else None
    return {
        "doc_id": ref.doc_id,
        "search_id": ref.search_id,
        "passage_id": ref.passage_id,
        "rank": rank,
    }

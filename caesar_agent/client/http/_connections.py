"""How requests leave: over our pools, into the embedded engine, or by the user's own client."""

import asyncio
import os
import threading
from functools import cache, partial
from pathlib import Path
from typing import TypeAlias

import httpx

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent.client._settings import Settings
from caesar_agent.client.http._pools import PooledConnections
from caesar_agent.client.http._round_trip import HttpRequest, HttpResponse, aexchange, exchange

HttpClient: TypeAlias = httpx.Client | httpx.AsyncClient

_MOST_STALE_CONNECTIONS = 100  # All that an httpx pool holds by default.


class EngineConnections:
    """The embedded engine, which is imported only when it is asked for."""

    def __init__(self, directory: Path) -> None:
        from caesar_agent.engine.api._transport import EngineTransport

        self._transport = EngineTransport(directory)

    def send(self, outgoing: HttpRequest) -> HttpResponse:
        start = partial(self._transport.handle_request, outgoing.request())
        return exchange(start, outgoing.timeout)

    async def asend(self, outgoing: HttpRequest) -> HttpResponse:
        start = partial(self._transport.handle_async_request, outgoing.request())
        return await aexchange(start, outgoing.timeout)

    def close(self) -> None:
        self._transport.close()

    async def aclose(self) -> None:
        await self._transport.aclose()


class BorrowedConnections:
    """The user's own client, made to serve both runners. Closing it is left to them."""

    def __init__(self, client: HttpClient) -> None:
        self._client = client

    def send(self, outgoing: HttpRequest) -> HttpResponse:
        request = self._request(outgoing)
        if isinstance(self._client, httpx.Client):
            return exchange(partial(self._client.send, request, stream=True), outgoing.timeout)
        # A connection left in the pool would be tied to a loop that is not the user's.
        request.headers["Connection"] = "close"
        sending = _past_stale_connections(self._client, request, outgoing)
        return asyncio.run_coroutine_threadsafe(sending, _spare_loop(os.getpid())).result()

    async def asend(self, outgoing: HttpRequest) -> HttpResponse:
        if isinstance(self._client, httpx.Client):
            return await asyncio.to_thread(self.send, outgoing)
        return await _past_stale_connections(self._client, self._request(outgoing), outgoing)

    def close(self) -> None:
        pass

    async def aclose(self) -> None:
        pass

    def _request(self, outgoing: HttpRequest) -> httpx.Request:
        if self._client.is_closed:
            raise InvalidArgumentError("The http_client has been closed. Pass one that is open.")
        url, headers, body, timeout, _ = outgoing
        return self._client.build_request(
            "POST", url, headers=headers, content=body, timeout=timeout
        )


Connections: TypeAlias = PooledConnections | EngineConnections | BorrowedConnections


def connections_for(settings: Settings, http_client: HttpClient | None) -> Connections:
    """Pick the way out. This is the one place where the engine is told from a server."""
    directory = settings.index_directory
    if http_client is None:
        return EngineConnections(directory) if directory else PooledConnections()
    if not isinstance(http_client, httpx.Client | httpx.AsyncClient):
        kind = type(http_client)
        raise InvalidArgumentError(
            "http_client must be an httpx.Client or an httpx.AsyncClient, "
            f"not {kind.__module__}.{kind.__name__}."
        )
    if directory:
        raise InvalidArgumentError(
            "The embedded engine (local:) is not reached over HTTP. Leave out http_client, or "
            "give a server's base_url."
        )
    return BorrowedConnections(http_client)


async def _past_stale_connections(
    client: httpx.AsyncClient, request: httpx.Request, outgoing: HttpRequest
) -> HttpResponse:
    """A borrowed pool may hold connections of another loop. Each fails once, and is dropped."""
    for _ in range(_MOST_STALE_CONNECTIONS if outgoing.repeatable else 1):
        try:
            return await aexchange(partial(client.send, request, stream=True), outgoing.timeout)
        except RuntimeError as error:
            if "loop" not in str(error):
                raise
    raise httpx.ReadError("the http_client holds connections that belong to another event loop")


@cache
def _spare_loop(_process: int) -> asyncio.AbstractEventLoop:
    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, name="caesar-loop", daemon=True).start()
    return loop

"""The HTTP clients behind an `Api`, and one exchange over them, blocking or awaited."""

import asyncio
import os
import ssl
import threading
import time
import weakref
from collections.abc import AsyncGenerator
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypeVar

import httpx

from caesar_agent._errors import InvalidArgumentError

if TYPE_CHECKING:
    from caesar_agent.engine._transport import EngineTransport

HttpClient: TypeAlias = httpx.Client | httpx.AsyncClient
Client = TypeVar("Client", httpx.Client, httpx.AsyncClient)

MAX_ANSWER_BYTES = 128 * 1024 * 1024
_MOST_CONNECTIONS = 100
_LIMITS = httpx.Limits(max_connections=_MOST_CONNECTIONS, max_keepalive_connections=40)


class Outgoing(NamedTuple):
    """A POST, and the seconds that the whole exchange may take."""

    url: httpx.URL
    headers: dict[str, str]
    body: bytes
    timeout: float
    repeatable: bool


class Answer(NamedTuple):
    """A whole HTTP response."""

    status: int
    headers: httpx.Headers
    body: bytes


class OwnConnections:
    """Pools opened on first use, and again after `close`: one for threads, one a loop."""

    def __init__(self, index_directory: Path | None) -> None:
        self._engine = _engine(index_directory) if index_directory else None
        self._lock = threading.Lock()
        self._process = os.getpid()
        self._blocking: httpx.Client | None = None
        self._by_loop: dict[
            asyncio.AbstractEventLoop, tuple[httpx.AsyncClient, AsyncGenerator[None, None]]
        ] = {}

    def send(self, outgoing: Outgoing) -> Answer:
        with self._lock:
            # A forked child must not read answers from its parent's sockets.
            if self._blocking is None or self._process != os.getpid():
                self._blocking, self._process = self._open(httpx.Client), os.getpid()
                weakref.finalize(self, self._blocking.close)
            client = self._blocking
        return _exchange(client, _request(outgoing), outgoing.timeout)

    async def asend(self, outgoing: Outgoing) -> Answer:
        loop = asyncio.get_running_loop()
        if loop not in self._by_loop:
            client = self._open(httpx.AsyncClient)
            lifetime = _close_with_loop(client)
            with self._lock:
                live = {each: pool for each, pool in self._by_loop.items() if not each.is_closed()}
                self._by_loop = live | {loop: (client, lifetime)}
            await anext(lifetime)
        return await _aexchange(self._by_loop[loop][0], _request(outgoing), outgoing.timeout)

    def close(self) -> None:
        with self._lock:
            client, self._blocking = self._blocking, None
        if client:
            client.close()

    async def aclose(self) -> None:
        with self._lock:
            pool = self._by_loop.pop(asyncio.get_running_loop(), None)
        if pool:
            await pool[1].aclose()
        self.close()

    def _open(self, kind: type[Client]) -> Client:
        if self._engine:
            return kind(transport=self._engine)
        try:
            trusted = _ssl_context(os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR"))
            return kind(verify=trusted, limits=_LIMITS)
        except (ImportError, OSError, ValueError, httpx.InvalidURL) as error:
            raise InvalidArgumentError(
                "A proxy or certificate variable (HTTPS_PROXY, HTTP_PROXY, ALL_PROXY, NO_PROXY, "
                f"SSL_CERT_FILE) cannot be used: {error}"
            ) from None


class BorrowedConnections:
    """The user's own client, made to serve both runners. Closing it is left to them."""

    def __init__(self, client: HttpClient) -> None:
        self._client = client

    def send(self, outgoing: Outgoing) -> Answer:
        request = self._request(outgoing)
        if isinstance(self._client, httpx.Client):
            return _exchange(self._client, request, outgoing.timeout)
        # A connection left in the pool would be tied to a loop that is not the user's.
        request.headers["Connection"] = "close"
        exchange = _past_stale_connections(self._client, request, outgoing)
        return asyncio.run_coroutine_threadsafe(exchange, _spare_loop(os.getpid())).result()

    async def asend(self, outgoing: Outgoing) -> Answer:
        if isinstance(self._client, httpx.Client):
            return await asyncio.to_thread(self.send, outgoing)
        return await _past_stale_connections(self._client, self._request(outgoing), outgoing)

    def close(self) -> None:
        pass

    async def aclose(self) -> None:
        pass

    def _request(self, outgoing: Outgoing) -> httpx.Request:
        if self._client.is_closed:
            raise InvalidArgumentError("The http_client has been closed. Pass one that is open.")
        url, headers, body, timeout, _ = outgoing
        return self._client.build_request(
            "POST", url, headers=headers, content=body, timeout=timeout
        )


def _request(outgoing: Outgoing) -> httpx.Request:
    """Our own clients have no defaults to merge, and merging is a good part of a call's cost."""
    return httpx.Request(
        "POST",
        outgoing.url,
        headers=outgoing.headers | {"Accept-Encoding": "gzip", "User-Agent": "caesar-agent"},
        content=outgoing.body,
        extensions={"timeout": httpx.Timeout(outgoing.timeout).as_dict()},
    )


def _exchange(client: httpx.Client, request: httpx.Request, timeout: float) -> Answer:
    deadline = time.monotonic() + timeout
    body = bytearray()
    response = client.send(request, stream=True)
    try:
        for chunk in response.iter_bytes():
            _append(body, chunk)
            # httpx times each read, so a trickle of bytes would never time out.
            if not response.is_closed and time.monotonic() > deadline:
                raise httpx.ReadTimeout("the answer came too slowly")
    finally:
        response.close()
    return Answer(response.status_code, response.headers, bytes(body))


async def _aexchange(client: httpx.AsyncClient, request: httpx.Request, timeout: float) -> Answer:
    body = bytearray()
    try:
        async with asyncio.timeout(timeout):
            response = await client.send(request, stream=True)
            try:
                async for chunk in response.aiter_bytes():
                    _append(body, chunk)
            finally:
                await response.aclose()
    except TimeoutError as error:
        raise httpx.ReadTimeout("the answer came too slowly") from error
    except ssl.SSLError as error:  # httpcore wraps these in its blocking half only.
        raise httpx.ReadError(str(error)) from error
    return Answer(response.status_code, response.headers, bytes(body))


async def _past_stale_connections(
    client: httpx.AsyncClient, request: httpx.Request, outgoing: Outgoing
) -> Answer:
    """A borrowed pool may hold connections of another loop. Each fails once, and is dropped."""
    for _ in range(_MOST_CONNECTIONS if outgoing.repeatable else 1):
        try:
            return await _aexchange(client, request, outgoing.timeout)
        except RuntimeError as error:
            if "loop" not in str(error):
                raise
    raise httpx.ReadError("the http_client holds connections that belong to another event loop")


def _append(body: bytearray, chunk: bytes) -> None:
    body += chunk
    if len(body) > MAX_ANSWER_BYTES:
        raise httpx.DecodingError(f"the answer is larger than {MAX_ANSWER_BYTES:,} bytes")


async def _close_with_loop(client: httpx.AsyncClient) -> AsyncGenerator[None, None]:
    """A loop closes its unfinished generators as it shuts down: the only such hook it has."""
    try:
        yield
    finally:
        await client.aclose()


@cache
def _spare_loop(_process: int) -> asyncio.AbstractEventLoop:
    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, name="caesar-loop", daemon=True).start()
    return loop


@cache
def _ssl_context(*_variables: str | None) -> ssl.SSLContext:
    """Loading the certificates costs far more than a request, so pools share them."""
    return httpx.create_ssl_context()


def _engine(directory: Path) -> "EngineTransport":
    from caesar_agent.engine._transport import EngineTransport

    return EngineTransport(directory)

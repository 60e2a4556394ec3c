"""Our own connections to one server: a pool for all threads, and one for each event loop.

A pool is a stack of httpx transports, each lent to one request at a time. httpx's own pool offers
the same idle connection to every waiting task, at a cost that grows with the square of their
number. There is no `httpx.Client` either: with one address and no cookies or redirects it has
nothing to add, and it costs as much as validating the answer.
"""

import asyncio
import os
import ssl
import threading
import weakref
from collections.abc import AsyncGenerator, Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Generic, NamedTuple, TypeVar
from urllib.request import getproxies, proxy_bypass

import httpx

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent.client.http._round_trip import HttpRequest, HttpResponse, aexchange, exchange

Transport = TypeVar("Transport", httpx.HTTPTransport, httpx.AsyncHTTPTransport)

MOST_CONNECTIONS_A_LOOP = 100
_LOADING = threading.Lock()


class _Pool(Generic[Transport]):
    def __init__(self, kind: type[Transport]) -> None:
        self._kind: type[Transport] = kind
        self._idle: list[Transport] = []
        self.opened: list[Transport] = []

    @contextmanager
    def lend(self, url: httpx.URL) -> Iterator[Transport]:
        try:
            transport = self._idle.pop()  # The last one used is the likeliest to be connected.
        except IndexError:
            transport = _open(self._kind, url)
            self.opened.append(transport)
        try:
            yield transport
        finally:
            self._idle.append(transport)


class _LoopPool(NamedTuple):
    pool: _Pool[httpx.AsyncHTTPTransport]
    places: asyncio.Semaphore
    lifetime: AsyncGenerator[None, None]


class PooledConnections:
    """Connections open on first use, and again after closing."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        # By process, since a forked child must not read answers from its parent's sockets.
        self._blocking: dict[int, _Pool[httpx.HTTPTransport]] = {}
        self._by_loop: dict[asyncio.AbstractEventLoop, _LoopPool] = {}
        weakref.finalize(self, _close, self._blocking)

    def send(self, outgoing: HttpRequest) -> HttpResponse:
        pool = self._blocking.setdefault(os.getpid(), _Pool(httpx.HTTPTransport))
        with pool.lend(outgoing.url) as transport:
            return exchange(partial(transport.handle_request, outgoing.request()), outgoing.timeout)

    async def asend(self, outgoing: HttpRequest) -> HttpResponse:
        loop = asyncio.get_running_loop()
        pool, places, _ = self._by_loop.get(loop) or await self._add(loop)
        async with places:
            with pool.lend(outgoing.url) as transport:
                start = partial(transport.handle_async_request, outgoing.request())
                return await aexchange(start, outgoing.timeout)

    def close(self) -> None:
        _close(self._blocking)

    async def aclose(self) -> None:
        with self._lock:
            mine = self._by_loop.pop(asyncio.get_running_loop(), None)
        if mine:
            await mine.lifetime.aclose()
        self.close()

    async def _add(self, loop: asyncio.AbstractEventLoop) -> _LoopPool:
        pool = _Pool(httpx.AsyncHTTPTransport)
        mine = _LoopPool(pool, asyncio.Semaphore(MOST_CONNECTIONS_A_LOOP), _close_with_loop(pool))
        with self._lock:
            live = {each: its for each, its in self._by_loop.items() if not each.is_closed()}
            self._by_loop = live | {loop: mine}
        await anext(mine.lifetime)
        return mine


def _close(pools: dict[int, _Pool[httpx.HTTPTransport]]) -> None:
    if pool := pools.get(os.getpid()):
        for transport in pool.opened:
            transport.close()


async def _close_with_loop(pool: _Pool[httpx.AsyncHTTPTransport]) -> AsyncGenerator[None, None]:
    """A loop closes its unfinished generators as it shuts down: the only such hook it has."""
    try:
        yield
    finally:
        for transport in pool.opened:
            await transport.aclose()


def _open(kind: type[Transport], url: httpx.URL) -> Transport:
    try:
        return kind(verify=_ssl_context(url), proxy=_proxy_for(url))
    except (ImportError, OSError, ValueError, httpx.InvalidURL) as error:
        raise InvalidArgumentError(
            "A proxy or certificate variable (HTTPS_PROXY, HTTP_PROXY, ALL_PROXY, SSL_CERT_FILE) "
            f"cannot be used: {error}"
        ) from None


def _proxy_for(url: httpx.URL) -> str | None:
    proxies = getproxies()
    proxy = proxies.get(url.scheme) or proxies.get("all")
    if not proxy or proxy_bypass(url.host) or proxy_bypass(url.netloc.decode()):
        return None
    return proxy if "://" in proxy else f"http://{proxy}"


def _ssl_context(url: httpx.URL) -> ssl.SSLContext:
    """Loading the certificates costs as much as many requests: do it once, and only for TLS."""
    if url.scheme == "http":
        return ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    with _LOADING:  # `cache` alone lets every thread of a first burst load them.
        return _certificates(os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR"))


@cache
def _certificates(*_variables: str | None) -> ssl.SSLContext:
    return httpx.create_ssl_context()

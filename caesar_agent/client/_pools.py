"""Connection pools to one server: one for all threads, and one for each event loop.

These are httpx transports with no `httpx.Client` around them. With one address and no cookies or
redirects a client has nothing to add, and it costs as much as validating the answer.
"""

import asyncio
import os
import ssl
import threading
import weakref
from collections.abc import AsyncGenerator
from functools import cache
from typing import NamedTuple, TypeVar
from urllib.request import getproxies, proxy_bypass

import httpx

from caesar_agent._errors import InvalidArgumentError

Pool = TypeVar("Pool", httpx.HTTPTransport, httpx.AsyncHTTPTransport)

_LIMITS = httpx.Limits(max_connections=100, max_keepalive_connections=40)


class _LoopPool(NamedTuple):
    transport: httpx.AsyncHTTPTransport
    lifetime: AsyncGenerator[None, None]


class Pools(httpx.BaseTransport, httpx.AsyncBaseTransport):
    """A transport for any thread or loop. Pools open on first use, and again after closing."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process = os.getpid()
        self._blocking: httpx.HTTPTransport | None = None
        self._by_loop: dict[asyncio.AbstractEventLoop, _LoopPool] = {}

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        with self._lock:
            # A forked child must not read answers from its parent's sockets.
            if self._blocking is None or self._process != os.getpid():
                self._blocking = _open(httpx.HTTPTransport, request.url)
                self._process = os.getpid()
                weakref.finalize(self, self._blocking.close)
            transport = self._blocking
        return transport.handle_request(request)

    async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
        loop = asyncio.get_running_loop()
        if (pool := self._by_loop.get(loop)) is None:
            transport = _open(httpx.AsyncHTTPTransport, request.url)
            pool = _LoopPool(transport, _close_with_loop(transport))
            with self._lock:
                live = {each: its for each, its in self._by_loop.items() if not each.is_closed()}
                self._by_loop = live | {loop: pool}
            await anext(pool.lifetime)
        return await pool.transport.handle_async_request(request)

    def close(self) -> None:
        with self._lock:
            transport, self._blocking = self._blocking, None
        if transport:
            transport.close()

    async def aclose(self) -> None:
        with self._lock:
            pool = self._by_loop.pop(asyncio.get_running_loop(), None)
        if pool:
            await pool.lifetime.aclose()
        self.close()


async def _close_with_loop(transport: httpx.AsyncHTTPTransport) -> AsyncGenerator[None, None]:
    """A loop closes its unfinished generators as it shuts down: the only such hook it has."""
    try:
        yield
    finally:
        await transport.aclose()


def _open(kind: type[Pool], url: httpx.URL) -> Pool:
    try:
        trusted = _ssl_context(os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR"))
        return kind(verify=trusted, limits=_LIMITS, proxy=_proxy_for(url))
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


@cache
def _ssl_context(*_variables: str | None) -> ssl.SSLContext:
    """Loading the certificates costs far more than a request, so pools share them."""
    return httpx.create_ssl_context()

"""Connection pools that check where they connect, and give up at a deadline."""

import socket
import ssl
import threading
import time
import urllib.request
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any
from urllib.parse import unquote_to_bytes, urlsplit

import httpcore

from caesar_agent.engine._errors import OutageError, RefusedError
from caesar_agent.engine.fetch._addresses import is_loopback, is_public

_deadline: ContextVar[float] = ContextVar("deadline")


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Bound all socket operations together, so that a trickle of bytes cannot hold a fetch."""
    token = _deadline.set(time.monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


class Pools:
    """Keeps trusted and guarded connections apart, so that neither is reused as the other."""

    def __init__(self) -> None:
        self._pools: dict[tuple[bool, bool, str | None], httpcore.ConnectionPool] = {}
        self._lock = threading.Lock()

    def get(self, url: str, *, trusted: bool) -> httpcore.ConnectionPool:
        # A proxy would hide the address that is connected to, so only added origins use one.
        key = (trusted, url.startswith("https:"), _proxy_for(url) if trusted else None)
        with self._lock:
            if key not in self._pools:
                self._pools[key] = _new_pool(*key)
            return self._pools[key]

    def close(self) -> None:
        with self._lock:
            while self._pools:
                self._pools.popitem()[1].close()


def _new_pool(trusted: bool, secure: bool, proxy_url: str | None) -> httpcore.ConnectionPool:
    return httpcore.ConnectionPool(
        ssl_context=_ssl_context() if secure else None,
        proxy=_proxy(proxy_url) if proxy_url else None,
        max_connections=None,
        max_keepalive_connections=20,
        keepalive_expiry=5,
        network_backend=_Backend(trusted),
    )


def _ssl_context() -> ssl.SSLContext:
    import httpx  # Slow to import, and adding files or plain HTTP pages does without it.

    try:
        return httpx.create_ssl_context()
    except OSError as error:
        raise OutageError(f"the certificates in SSL_CERT_FILE cannot be loaded ({error})") from None


def _proxy(url: str) -> httpcore.Proxy:
    with suppress(
        ValueError, TypeError
    ):  # httpcore raises the latter for a name that is not ASCII.
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname:
            login = unquote_to_bytes(parts.username or ""), unquote_to_bytes(parts.password or "")
            address = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"
            return httpcore.Proxy(address, auth=login if parts.username else None)
    raise OutageError("the proxy in the environment is not a valid http:// or https:// one")


def _proxy_for(url: str) -> str | None:
    parts = urlsplit(url)
    host = parts.hostname or ""
    if is_loopback(host):
        return None
    proxy = urllib.request.getproxies().get(parts.scheme)
    if not proxy or urllib.request.proxy_bypass(host):
        return None
    return proxy if "://" in proxy else f"http://{proxy}"


def _time_left() -> float:
    left = _deadline.get() - time.monotonic()
    if left <= 0:
        raise httpcore.ReadTimeout
    return left


class _Backend(httpcore.SyncBackend):
    """Resolves a name once and connects to the checked address, so DNS cannot swap it."""

    def __init__(self, trusted: bool) -> None:
        self._trusted = trusted

    def connect_tcp(
        self,
        host: str,
        port: int,
        timeout: float | None = None,
        local_address: str | None = None,
        socket_options: Iterable[Any] | None = None,
    ) -> httpcore.NetworkStream:
        try:
            found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        except (OSError, UnicodeError) as error:
            raise OutageError(f"the name {host} cannot be resolved") from error
        addresses = list(dict.fromkeys(str(entry[4][0]) for entry in found))
        if not self._trusted and not all(map(is_public, addresses)):
            raise RefusedError(
                f"{host}:{port} is a loopback or private address, and those are read only from "
                "origins that were added; add one of its pages first"
            )
        *others, last = addresses
        for address in others:
            try:
                return _Stream(super().connect_tcp(address, port, _time_left() / len(addresses)))
            except (httpcore.ConnectError, httpcore.ConnectTimeout):
                continue
        return _Stream(super().connect_tcp(last, port, _time_left()))


class _Stream(httpcore.NetworkStream):
    """Gives each operation only the time that the whole fetch has left."""

    def __init__(self, inner: httpcore.NetworkStream) -> None:
        self._inner = inner

    def read(self, max_bytes: int, timeout: float | None = None) -> bytes:
        return self._inner.read(max_bytes, _time_left())

    def write(self, buffer: bytes, timeout: float | None = None) -> None:
        self._inner.write(buffer, _time_left())

    def start_tls(
        self,
        ssl_context: ssl.SSLContext,
        server_hostname: str | None = None,
        timeout: float | None = None,
    ) -> httpcore.NetworkStream:
        return _Stream(self._inner.start_tls(ssl_context, server_hostname, _time_left()))

    def close(self) -> None:
        self._inner.close()

    def get_extra_info(self, info: str) -> Any:
        return self._inner.get_extra_info(info)

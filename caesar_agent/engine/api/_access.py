"""Who may call the server, and how often."""

import hmac
import ipaddress
import socket
import time
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from urllib.parse import urlsplit

from caesar_agent.engine import _times
from caesar_agent.engine._errors import RequestError
from caesar_agent.engine.api._responses import Json
from caesar_agent.engine.fetch._addresses import is_loopback


class AccessControl:
    """Checks a request's headers. Only the server's event loop calls it, so it has no lock."""

    def __init__(
        self, host: str, api_key: str | None, rate_limit: int, allowed_hosts: Iterable[str]
    ) -> None:
        self._key = api_key.encode() if api_key else None
        self._limit = rate_limit
        self._shared = not is_loopback(host)
        own = [socket.gethostname()] if self._shared else []
        self._names = {_host_name(name) for name in (host, *own, *allowed_hosts)} - {""}
        self._window = self._count = 0

    def admit(self, headers: Mapping[str, str]) -> None:
        """Raise `RequestError`, or count the request against the rate limit."""
        self._check_host(headers)
        self._check_key(headers.get("authorization", ""))
        self._start_window()
        self._count += 1
        if self._count > self._limit:
            raise RequestError(
                429, "rate_limited", f"The limit is {self._limit} requests a second."
            )

    def access(self) -> Json:
        """The `access` block of a response, as of now."""
        self._start_window()
        return {
            "tier": "api_key" if self._key else "anonymous",
            "rate_limit": {
                "limit_rps": self._limit,
                "remaining": max(0, self._limit - self._count),
                "reset_at": _times.stamp(datetime.fromtimestamp(self._window + 1, UTC)),
            },
        }

    def _start_window(self) -> None:
        if (second := int(time.time())) != self._window:
            self._window, self._count = second, 0

    def _check_host(self, headers: Mapping[str, str]) -> None:
        """Keep out web pages: by a name that they point at this machine, or across origins."""
        host = headers.get("host", "")
        name = _host_name(host)
        if not (name in self._names or is_loopback(name) or (self._shared and _is_address(name))):
            message = "This server does not answer to that Host; add the name to its allowed hosts."
            raise RequestError(400, "invalid_host", message)
        if "origin" in headers and headers["origin"].partition("://")[2] != host:
            raise RequestError(403, "forbidden", "Pages of other origins may not call this server.")

    def _check_key(self, authorization: str) -> None:
        if self._key is None:
            return
        scheme, _, key = authorization.partition(" ")
        if not authorization:
            raise RequestError(
                401, "missing_api_key", "This server needs its key as a Bearer token."
            )
        if scheme.lower() != "bearer" or not hmac.compare_digest(key.strip().encode(), self._key):
            raise RequestError(401, "invalid_api_key", "That is not this server's key.")


def _host_name(address: str) -> str:
    try:
        return "" if "@" in address else urlsplit(f"//{address}").hostname or ""
    except ValueError:
        return ""


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True

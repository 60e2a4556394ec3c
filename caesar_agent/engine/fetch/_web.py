"""Fetches a URL within the limits, checking every hop of its redirects."""

from collections.abc import Callable
from datetime import timedelta
from typing import NamedTuple
from urllib.parse import urljoin, urlsplit

import httpcore

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.urls import normalize_url
from caesar_agent.engine import _limits, _times
from caesar_agent.engine._errors import (
    GoneError,
    OutageError,
    RefusedError,
    UnreadableError,
)
from caesar_agent.engine.fetch._addresses import origin_of
from caesar_agent.engine.fetch._bodies import unpacked
from caesar_agent.engine.fetch._connections import Pools, time_limit
from caesar_agent.engine.fetch._cookies import Cookies
from caesar_agent.engine.fetch._refresh import refresh_target

USER_AGENT = "caesar-agent"

_HEADERS = {
    "User-Agent": USER_AGENT,
    "Accept": "text/html, application/xhtml+xml, text/markdown, application/pdf, */*;q=0.8",
    "Accept-Encoding": "gzip",
    "Cache-Control": "max-age=0",
}
_REDIRECTS = (301, 302, 303, 307, 308)
_PERMANENT = (301, 308)
_BROKEN = (httpcore.NetworkError, httpcore.ProtocolError, httpcore.ProxyError)


class Fetched(NamedTuple):
    """What an origin answered. `body` is None if it confirmed the ETag that it was sent."""

    url: str
    body: bytes | None
    content_type: str = ""
    etag: str | None = None
    moved_for_good: bool = False


class _Reply(NamedTuple):
    status: int
    headers: dict[str, str]
    cookies: list[str]
    body: bytes


class Web:
    """Reads from any public address, and from private ones only at added origins."""

    def __init__(self, is_added: Callable[[str], bool]) -> None:
        self._is_added = is_added
        self._pools = Pools()

    def fetch(
        self,
        url: str,
        *,
        etags: dict[str, str] | None = None,
        seconds: float | None = None,
        permit: Callable[[str], None] | None = None,
    ) -> Fetched:
        """Get a normalised URL, or raise a `SourceError`.

        `etags` holds the validator for each URL that has one. `permit` sees each redirect's
        target, and may raise.
        """
        seconds = min(seconds or _limits.FETCH_SECONDS, _limits.FETCH_SECONDS)
        try:
            with time_limit(seconds):
                return self._follow(url, etags or {}, permit)
        except httpcore.TimeoutException as error:
            raise OutageError(f"the fetch timed out at the limit of {seconds:g} s") from error
        except _BROKEN as error:
            raise OutageError(f"the connection failed ({error})") from error

    def close(self) -> None:
        self._pools.close()

    def _follow(
        self, url: str, etags: dict[str, str], permit: Callable[[str], None] | None
    ) -> Fetched:
        hops: list[int] = []
        cookies = Cookies()
        url = url.partition("#")[0]
        while True:
            reply = self._get(url, etags.get(url), cookies.header(url))
            target = _next_hop(url, reply)
            if target is None:
                break
            cookies.take(url, reply.cookies)
            hops.append(reply.status)
            if len(hops) > _limits.MAX_REDIRECTS:
                raise RefusedError(
                    f"it redirects more than the limit of {_limits.MAX_REDIRECTS} times"
                )
            url = target
            if permit:
                permit(url)
        for_good = bool(hops) and all(status in _PERMANENT for status in hops)
        if reply.status == 304 and url in etags:
            return Fetched(url, None, etag=etags[url], moved_for_good=for_good)
        _check_status(reply.status)
        content_type = reply.headers.get("content-type", "")
        return Fetched(url, reply.body, content_type, _reliable_etag(reply.headers), for_good)

    def _get(self, url: str, etag: str | None, cookie: str | None) -> _Reply:
        if "@" in urlsplit(url).netloc:
            raise RefusedError("a URL with a user name or password is neither fetched nor stored")
        origin = origin_of(url)
        pool = self._pools.get(url, trusted=self._is_added(origin))
        headers = {"Host": origin.partition("//")[2], **_HEADERS}
        if etag:
            headers["If-None-Match"] = etag
        if cookie:
            headers["Cookie"] = cookie
        try:
            return _request(pool, url, headers)
        except (httpcore.RemoteProtocolError, httpcore.ReadError, httpcore.WriteError):
            return _request(pool, url, headers)  # The origin may have closed an idle connection.


def _request(pool: httpcore.ConnectionPool, url: str, headers: dict[str, str]) -> _Reply:
    # Given a string, httpcore would drop what follows a `;` in the path.
    parts = urlsplit(url)
    path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    target = httpcore.URL(
        scheme=parts.scheme, host=parts.hostname or "", port=parts.port, target=path
    )
    sent = [(name.encode(), value.encode("latin-1")) for name, value in headers.items()]
    with pool.stream("GET", target, headers=sent) as response:
        got = {k.decode().lower(): v.decode("utf-8", "replace") for k, v in response.headers}
        if response.status == 304:
            response.read()  # Nothing, but it frees the connection for the next request.
        cookies = [v.decode("latin-1") for k, v in response.headers if k.lower() == b"set-cookie"]
        if response.status not in (200, 203):
            return _Reply(response.status, got, cookies, b"")
        body = unpacked(response.iter_stream(), got.get("content-encoding", ""))
        return _Reply(200, got, cookies, body)


def _next_hop(url: str, reply: _Reply) -> str | None:
    """Where a redirect or an instant refresh leads. A page that refreshes itself leads nowhere."""
    if reply.status in _REDIRECTS and "location" in reply.headers:
        return _redirect_target(url, reply.headers["location"])
    location = refresh_target(reply.headers, reply.body) if reply.status == 200 else None
    target = _redirect_target(url, location) if location else url
    return None if target == url else target


def _redirect_target(url: str, location: str) -> str:
    try:
        target = normalize_url(urljoin(url, location))
    except (InvalidArgumentError, ValueError) as error:
        raise RefusedError("it redirects to something that is no web URL") from error
    if target.startswith("file:"):
        raise RefusedError("it redirects to a local file, which a web page may not do")
    return target.partition("#")[0]


def _check_status(status: int) -> None:
    answer = f"the origin answered HTTP {status}"
    if status in (404, 410):
        raise GoneError(answer)
    if status in (408, 425, 429) or status >= 500:
        raise OutageError(answer)
    if status in (401, 402, 403, 407):
        raise UnreadableError(f"{answer}; if you have access, save the page and add that file")
    if status != 200:
        raise UnreadableError(answer)


def _reliable_etag(headers: dict[str, str]) -> str | None:
    """The ETag, unless an edit could leave it as it is.

    Servers build it from a file's size and its time in whole seconds, so it is trusted only
    once that second is over. `Last-Modified` alone is never used: it also misses a release
    that is swapped in with older file times.
    """
    modified = _times.parse_http(headers.get("last-modified", ""))
    answered = _times.parse_http(headers.get("date", "")) or _times.now()
    if modified and answered - modified <= timedelta(seconds=2):
        return None
    etag = headers.get("etag", "")
    return etag if etag and etag.isascii() and etag.isprintable() else None

"""One HTTP request and its whole response, blocking or awaited, within a time and a size."""

import asyncio
import ssl
import time
from collections.abc import Awaitable, Callable
from typing import NamedTuple

import httpx

MAX_ANSWER_BYTES = 128 * 1024 * 1024


class HttpRequest(NamedTuple):
    """A POST, and the seconds that the whole exchange may take."""

    url: httpx.URL
    headers: dict[str, str]
    body: bytes
    timeout: float
    repeatable: bool

    def request(self) -> httpx.Request:
        """The request for a bare transport, with what a client would have added."""
        return httpx.Request(
            "POST",
            self.url,
            headers=self.headers | {"Accept-Encoding": "gzip", "User-Agent": "caesar-agent"},
            content=self.body,
            extensions={"timeout": httpx.Timeout(self.timeout).as_dict()},
        )


class HttpResponse(NamedTuple):
    """A whole HTTP response."""

    status: int
    headers: httpx.Headers
    body: bytes


def exchange(start: Callable[[], httpx.Response], timeout: float) -> HttpResponse:
    """`start` sends the request, and returns the response with its body still to come."""
    deadline = time.monotonic() + timeout
    body = bytearray()
    response = start()
    try:
        for chunk in response.iter_bytes():
            _append(body, chunk)
            # httpx times each read, so a trickle of bytes would never time out.
            if not response.is_closed and time.monotonic() > deadline:
                raise httpx.ReadTimeout("the answer came too slowly")
    finally:
        response.close()
    return HttpResponse(response.status_code, response.headers, bytes(body))


async def aexchange(start: Callable[[], Awaitable[httpx.Response]], timeout: float) -> HttpResponse:
    """The twin of `exchange`."""
    body = bytearray()
    try:
        async with asyncio.timeout(timeout):
            response = await start()
            try:
                async for chunk in response.aiter_bytes():
                    _append(body, chunk)
            finally:
                await response.aclose()
    except TimeoutError as error:
        raise httpx.ReadTimeout("the answer came too slowly") from error
    except ssl.SSLError as error:  # httpcore wraps these in its blocking half only.
        raise httpx.ReadError(str(error)) from error
    return HttpResponse(response.status_code, response.headers, bytes(body))


def _append(body: bytearray, chunk: bytes) -> None:
    body += chunk
    if len(body) > MAX_ANSWER_BYTES:
        raise httpx.DecodingError(f"the answer is larger than {MAX_ANSWER_BYTES:,} bytes")

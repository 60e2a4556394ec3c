"""Sends a call at the allowed pace, and again while that is safe and may help."""

import random
import time
from email.utils import parsedate_to_datetime
from functools import lru_cache, partial

import httpx

from caesar_agent._core.flow import Flow, perform, sleep
from caesar_agent.client._errors import APIError, TransportError
from caesar_agent.client._models import parse_time
from caesar_agent.client._settings import Settings
from caesar_agent.client.http._connections import Connections
from caesar_agent.client.http._rate_limit import WINDOW, Pacer, Ticket, quota_of
from caesar_agent.client.http._requests import Call
from caesar_agent.client.http._responses import Model, logger, parse, transport_error
from caesar_agent.client.http._round_trip import HttpRequest, HttpResponse

FIRST_BACKOFF = 0.25
_LONGEST_BACKOFF = 8.0
# Windows last a second, so a reset further off than this shows a wrong clock, not a long wait.
_FURTHEST_RESET = 5.0
_NEVER_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout, httpx.ProxyError)


class Sender:
    """One attempt may take `timeout` seconds, and a call with all its retries twice that."""

    def __init__(self, settings: Settings, connections: Connections, pacer: Pacer) -> None:
        self.settings = settings
        self.connections = connections
        self.pacer = pacer

    def send(self, call: Call, model: type[Model]) -> Flow[Model]:
        time_left = 2 * self.settings.timeout
        retries = 0
        while True:
            # Waiting for a turn is not charged: the last of a large batch has done nothing wrong.
            ticket = yield from self.pacer.acquire()
            answer = None
            try:
                answer = yield from self._attempt(call, ticket, time_left)
                return parse(answer, model, self.settings)
            except (APIError, TransportError) as error:
                if retries >= self.settings.max_retries or not _may_retry(call, error):
                    raise
                delay = self._delay(retries, answer)
                time_left -= time.monotonic() - ticket.issued + delay
                if time_left <= 0:
                    raise
                logger.info("Retrying %s in %.2f s: %s", call.path, delay, error)
            yield from sleep(delay)
            retries += 1

    def _attempt(self, call: Call, ticket: Ticket, time_left: float) -> Flow[HttpResponse]:
        timeout = min(self.settings.timeout, time_left)
        url = _url(self.settings.origin + call.path)
        outgoing = HttpRequest(url, self._headers(call), call.body, timeout, call.repeatable)
        quota, succeeded = None, False
        try:
            answer = yield from perform(
                partial(self.connections.send, outgoing), partial(self.connections.asend, outgoing)
            )
            quota, succeeded = quota_of(answer.headers), answer.status == 200
            return answer
        except httpx.RequestError as error:
            raise transport_error(error, self.settings) from error
        finally:
            self.pacer.release(ticket, quota, succeeded=succeeded)

    def _headers(self, call: Call) -> dict[str, str]:
        headers = {"Accept": "application/json", "Content-Type": "application/json"}
        headers["Prefer"] = call.prefer
        if self.settings.authorization:
            headers["Authorization"] = self.settings.authorization.get_secret_value()
        if call.session_header:
            headers["X-Session-ID"] = call.session_header
        return headers

    def _delay(self, retries: int, answer: HttpResponse | None) -> float:
        if answer and answer.status == 429:
            reset = self.pacer.until_reset() if quota_of(answer.headers) else WINDOW
            delay = max(reset, _stated_reset(answer.headers)) + random.uniform(0, 0.05)
        else:
            longest = min(FIRST_BACKOFF * 2 ** min(retries, 16), _LONGEST_BACKOFF)
            delay = random.uniform(longest / 2, longest)
        # The API sends no Retry-After, but a gateway in front of it may.
        asked = answer.headers.get("retry-after", "") if answer else ""
        return max(delay, float(asked)) if asked.isdecimal() else delay


def _may_retry(call: Call, error: APIError | TransportError) -> bool:
    """A call that must not happen twice is repeated only if it certainly had no effect."""
    if isinstance(error, APIError):
        passing = error.status >= 500 or error.status == 408
        return error.status == 429 or (call.repeatable and passing)
    return call.repeatable or isinstance(error.__cause__, _NEVER_SENT)


def _stated_reset(headers: httpx.Headers) -> float:
    """Seconds to a reset that is beyond the present window, by the server's own `Date`."""
    reset = parse_time(headers.get("x-ratelimit-reset"))
    try:
        now = parsedate_to_datetime(headers.get("date", "")).timestamp()
    except ValueError:
        now = time.time()
    wait = reset.timestamp() - now if reset else 0.0
    return wait if WINDOW < wait <= _FURTHEST_RESET else 0.0


@lru_cache(maxsize=64)
def _url(text: str) -> httpx.URL:
    return httpx.URL(text)

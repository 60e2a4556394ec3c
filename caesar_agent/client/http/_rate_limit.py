"""Keeps all threads and tasks of one client under the server's rate limit.

The server counts requests in fixed windows of one second, and each answer says how many are
left in which window. A request may go while that number exceeds the requests still on their way.

The two clocks are never compared. An answer from the window that ends at `reset` proves that
the server's clock had passed `reset - 1` when it arrived. The best such proof so far gives a
time on our monotonic clock by which any window has certainly ended.
"""

import math
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from caesar_agent._core.flow import Flow, sleep
from caesar_agent.client._models import parse_time

WINDOW = 1.0

# Until the first answer tells the limit, requests ramp up to the lowest limit that is published.
_FIRST_BURST = 10
_RAMP_PER_SECOND = 100
_LOWEST_LIMIT = 30

_FIRST_WAIT = 0.005


class Quota(NamedTuple):
    """What one answer says of the limit. `reset` is a timestamp on the server's clock."""

    limit: int
    remaining: int
    reset: float


def quota_of(headers: Mapping[str, str]) -> Quota | None:
    """Read the rate-limit headers, if all are there and make sense."""
    try:
        limit = int(headers["x-ratelimit-limit-rps"])
        remaining = int(headers["x-ratelimit-remaining"])
        reset = parse_time(headers["x-ratelimit-reset"])
    except (KeyError, ValueError):
        return None
    return Quota(limit, remaining, reset.timestamp()) if reset and limit > 0 else None


@dataclass(frozen=True, eq=False)
class Ticket:
    """The right to send one request."""

    issued: float


class Pacer:
    """Hands out tickets, and learns from the answers that they are returned with."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._out: list[Ticket] = []  # Oldest first.
        self._quota: Quota | None = None
        self._lag = math.inf  # Our clock minus the server's, at most.
        self._unlimited = False

    def acquire(self) -> Flow[Ticket]:
        """Wait for a ticket, which must go back to `release`."""
        # An answer may free a place before the window ends, so look early, then less often.
        patience = _FIRST_WAIT
        while (ticket := self._issue()) is None:
            yield from sleep(min(patience, self.until_reset()))
            patience = min(patience * 2, WINDOW)
        return ticket

    def release(self, ticket: Ticket, quota: Quota | None, *, succeeded: bool) -> None:
        """Take in what the request's answer, if it got one, said of the limit."""
        with self._lock:
            if ticket in self._out:
                self._out.remove(ticket)
            if quota:
                self._learn(quota, ticket.issued)
            elif self._quota:  # The server may well have counted it.
                self._quota = self._quota._replace(remaining=self._quota.remaining - 1)
            elif succeeded:
                self._unlimited = True

    def until_reset(self) -> float:
        """Seconds until the window last heard of has certainly ended."""
        with self._lock:
            return (
                max(0.0, self._quota.reset + self._lag - self._clock()) if self._quota else WINDOW
            )

    def _issue(self) -> Ticket | None:
        with self._lock:
            now = self._clock()
            while self._out and self._out[0].issued <= now - WINDOW:
                del self._out[0]  # However slow its answer, it was counted in an earlier window.
            if len(self._out) >= self._allowance(now):
                return None
            self._out.append(Ticket(now))
            return self._out[-1]

    def _allowance(self, now: float) -> float:
        if self._quota:
            limit, _, reset = self._quota
            if (overdue := now - (reset + self._lag)) >= 0:
                self._quota = Quota(limit, limit, reset + (overdue // WINDOW + 1) * WINDOW)
            return self._quota.remaining
        if self._unlimited:
            return math.inf
        waited = now - self._out[0].issued if self._out else 0
        return min(_FIRST_BURST + _RAMP_PER_SECOND * waited, _LOWEST_LIMIT)

    def _learn(self, quota: Quota, sent: float) -> None:
        lag = self._clock() - (quota.reset - WINDOW)
        if self._quota is None or sent > quota.reset + self._lag:
            # Nothing was known, or a window outlasted its certain end: a clock was set back.
            self._quota, self._lag = quota, lag
            return
        self._lag = min(self._lag, lag)
        # Answers overtake each other: the latest window counts, and its lowest remainder.
        self._quota = max(self._quota, quota, key=lambda each: (each.reset, -each.remaining))

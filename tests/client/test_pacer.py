"""The pacer on a simulated clock, so that rates are exact, and then on a real socket."""

import heapq
import random
from collections import Counter
from dataclasses import dataclass
from itertools import count

import pytest

from caesar_agent._core.flow import arun, gather, run
from caesar_agent.client import Api
from caesar_agent.client.http import _rate_limit
from caesar_agent.client.http._rate_limit import Pacer, Quota, quota_of


@dataclass
class World:
    """Workers are generators that yield the seconds that they wait."""

    limit: int | None = 100
    latency: float = 0.05
    skew: float = 0.0
    jump: float = 0.0  # Of the server's clock, after three seconds.
    others: int = 0  # Requests a second that another process makes with the same key.
    now: float = 0.0
    refused: int = 0

    def rate(self, workers, total):
        self.pacer, self.left, self.used = Pacer(lambda: self.now), total, Counter()
        self.random, order = random.Random(1), count()
        due = [(0.0, next(order), self.work()) for _ in range(workers)]
        while due:
            self.now, _, worker = heapq.heappop(due)
            if (wait := next(worker, None)) is not None:
                heapq.heappush(due, (self.now + wait + 1e-4, next(order), worker))
        return total / self.now

    def work(self):
        while self.left > 0:
            self.left -= 1
            ticket = yield from self.pacer.acquire()
            yield self.latency * self.random.uniform(0.3, 0.7)
            window = int(1e9 + self.now + self.skew + self.jump * (self.now > 3))
            self.used[window] += 1
            quota = None
            if self.limit:
                remaining = self.limit - self.others - self.used[window]
                quota = Quota(self.limit, max(remaining, 0), window + 1)
                self.refused += remaining < 0
                self.left += remaining < 0
            yield self.latency * self.random.uniform(0.3, 0.7)
            self.pacer.release(ticket, quota, succeeded=True)


@pytest.fixture
def _simulated(monkeypatch):
    monkeypatch.setattr(_rate_limit, "sleep", lambda seconds: iter([seconds]))


@pytest.mark.usefixtures("_simulated")
class TestSimulated:
    @pytest.mark.parametrize("workers", [8, 16, 32, 500])
    @pytest.mark.parametrize("skew", [0, 0.3, 0.7, 0.97, 300.5, -300.2])
    def test_the_limit_is_used_and_never_exceeded(self, workers, skew):
        world = World(skew=skew)
        assert world.rate(workers, 1500) >= 97
        assert world.refused == 0

    @pytest.mark.parametrize(("limit", "latency"), [(30, 0.05), (30, 2), (20, 0.05), (100, 0.5)])
    def test_lower_limits_and_slow_answers(self, limit, latency):
        world = World(limit, latency, skew=0.4)
        assert world.rate(200, 20 * limit) >= 0.8 * limit
        assert world.refused <= 0.01 * 20 * limit

    @pytest.mark.parametrize("jump", [-300.4, -0.5, 0.5, 300.4])
    def test_a_clock_that_is_set_costs_one_window_at_most(self, jump):
        world = World(jump=jump)
        assert world.rate(16, 2000) >= 92
        assert world.refused <= 16

    def test_what_others_use_of_the_key_is_left_to_them(self):
        world = World(others=40)
        assert world.rate(16, 600) >= 57
        assert world.refused == 0

    def test_a_server_without_a_limit_is_not_held_back(self):
        assert World(limit=None).rate(100, 5000) > 1500

    def test_a_request_with_no_answer_is_taken_to_have_counted(self):
        pacer = Pacer(lambda: 0.0)
        pacer.release(run(pacer.acquire()), Quota(100, 1, 50.0), succeeded=True)
        pacer.release(run(pacer.acquire()), None, succeeded=False)
        assert next(pacer.acquire()) > 0


@pytest.mark.parametrize(
    ("limit", "remaining", "reset"),
    [("many", "1", "2026-01-01T00:00:00Z"), ("0", "0", "2026-01-01T00:00:00Z"), ("9", "1", "soon")],
)
def test_senseless_headers_are_ignored(limit, remaining, reset):
    names = ("x-ratelimit-limit-rps", "x-ratelimit-remaining", "x-ratelimit-reset")
    assert quota_of(dict(zip(names, (limit, remaining, reset), strict=True))) is None


@pytest.mark.parametrize("runner", ["threads", "tasks"])
async def test_workers_share_the_pace_of_a_server_whose_clock_is_off(hosted, page, runner):
    hosted.limit, hosted.skew, hosted.latency = 30, -420.5, 0.02
    api = Api(base_url=hosted.url)
    reads = gather([api.read(page.doc_id, include=["metadata"]) for _ in range(61)], limit=16)
    answers = run(reads) if runner == "threads" else await arun(reads)
    assert len(answers) == 61
    assert hosted.statuses == {200: 61}


def test_a_429_is_retried_once_its_window_is_over(connect, hosted):
    hosted.limit, hosted.skew = 1, 600
    while not hosted.statuses[429]:
        connect(max_retries=1).search("tides")
    assert hosted.statuses[429] == 1

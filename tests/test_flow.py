import asyncio
import threading

import pytest

from caesar_agent._core.flow import arun, blocking, gather, run, sleep


@pytest.fixture(params=[run, lambda flow: asyncio.run(arun(flow))], ids=["sync", "async"])
def runner(request):
    return request.param


def test_a_steps_error_is_thrown_into_the_flow(runner):
    def flow():
        try:
            yield from blocking(int, "x")
        except ValueError:
            return (yield from blocking(int, "7"))

    assert runner(flow()) == 7


def test_gather_runs_flows_at_once_and_keeps_their_order(runner):
    barrier = threading.Barrier(3, timeout=30)

    def flow(number):
        yield from blocking(barrier.wait)
        yield from sleep(0.01 * (6 - number))
        return number

    assert runner(gather(map(flow, range(6)), limit=3)) == list(range(6))


def test_no_flow_starts_after_an_error(runner):
    started = []

    def flow(number):
        started.append(number)
        yield from sleep(0.2 * number)
        raise KeyError(number)

    with pytest.raises(KeyError):
        runner(gather(map(flow, range(50)), limit=2))
    assert set(started) <= {0, 1}

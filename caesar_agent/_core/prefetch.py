"""Runs flows a few ahead of a consumer that takes their results in order."""

import asyncio
from collections import deque
from collections.abc import AsyncGenerator, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from itertools import islice
from typing import TypeVar

from caesar_agent._core.flow import Flow, arun, run

T = TypeVar("T")


def prefetch(
    flows: Iterable[Flow[T]], limit: int, *, slow_start: bool = False
) -> Generator[T, None, None]:
    """Yield each flow's result, with at most `limit` of them started and not yet taken.

    A slow start begins with one flow, and adds one for each result that is taken, so that a
    consumer who stops early has paid little.
    """
    with ThreadPoolExecutor(limit, thread_name_prefix="caesar") as pool:
        starts = (pool.submit(copy_context().run, run, flow) for flow in flows)
        started = deque(islice(starts, 1 if slow_start else limit))
        while started:
            yield started.popleft().result()
            started.extend(islice(starts, min(2, limit - len(started))))


async def aprefetch(
    flows: Iterable[Flow[T]], limit: int, *, slow_start: bool = False
) -> AsyncGenerator[T, None]:
    """`ahead`, in tasks. Closing it cancels those that are under way."""
    starts = (asyncio.ensure_future(arun(flow)) for flow in flows)
    started = deque(islice(starts, 1 if slow_start else limit))
    try:
        while started:
            yield await started.popleft()
            started.extend(islice(starts, min(2, limit - len(started))))
    finally:
        for task in started:
            task.cancel()
        await asyncio.gather(*started, return_exceptions=True)

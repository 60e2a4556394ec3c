"""Logic written once, and run with or without an event loop.

A *flow* is a generator that does no I/O of its own. It yields `Step`s, each of which knows a
blocking and an awaitable way to do one thing, and is sent the result or thrown the error.
Flows compose with `yield from`; a public method is `run(flow)` or `await arun(flow)`.
"""

import asyncio
import time
from collections import deque
from collections.abc import Awaitable, Callable, Generator, Iterable
from contextlib import closing
from contextvars import copy_context
from functools import partial
from typing import Any, NamedTuple, ParamSpec, TypeAlias, TypeVar, cast

P = ParamSpec("P")
T = TypeVar("T")


class Step(NamedTuple):
    """One piece of I/O, in its two forms."""

    run: Callable[[], Any]
    arun: Callable[[], Awaitable[Any]]


Flow: TypeAlias = Generator[Step, Any, T]


def run(flow: Flow[T]) -> T:
    """Run a flow on this thread. No event loop is involved, so one may be running."""
    with closing(flow):
        try:
            step = next(flow)
            while True:
                try:
                    result = step.run()
                except Exception as error:
                    step = flow.throw(error)
                else:
                    step = flow.send(result)
        except StopIteration as stop:
            return cast("T", stop.value)


async def arun(flow: Flow[T]) -> T:
    """Run a flow on the running event loop."""
    with closing(flow):
        try:
            step = next(flow)
            while True:
                try:
                    result = await step.arun()
                except Exception as error:
                    step = flow.throw(error)
                else:
                    step = flow.send(result)
        except StopIteration as stop:
            return cast("T", stop.value)


def perform(sync: Callable[[], T], async_: Callable[[], Awaitable[T]]) -> Flow[T]:
    """Do something that has a native form in both worlds."""
    return cast("T", (yield Step(sync, async_)))


def blocking(function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Flow[T]:
    """Call a function that blocks or computes; under a loop it goes to a worker thread."""
    call = partial(function, *args, **kwargs)
    return perform(call, partial(asyncio.to_thread, call))


def sleep(seconds: float) -> Flow[None]:
    """Wait."""
    return perform(partial(time.sleep, seconds), partial(asyncio.sleep, seconds))


def gather(flows: Iterable[Flow[T]], *, limit: int) -> Flow[list[T]]:
    """Run flows, `limit` at a time, and return their results in order.

    After the first error no further flow starts, and that error is raised.
    """
    waiting = deque(enumerate(flows))
    if len(waiting) <= 1 or limit <= 1:
        results = []
        for _, flow in waiting:
            results.append((yield from flow))
        return results
    done: dict[int, T] = {}
    workers = [_work(waiting, done) for _ in range(min(limit, len(waiting)))]
    try:
        yield from perform(partial(_in_threads, workers, waiting), partial(_in_tasks, workers))
    finally:
        waiting.clear()
    return [done[position] for position in sorted(done)]


def _work(waiting: deque[tuple[int, Flow[T]]], done: dict[int, T]) -> Flow[None]:
    while True:
        try:
            position, flow = waiting.popleft()
        except IndexError:
            return
        try:
            done[position] = yield from flow
        except BaseException:
            waiting.clear()
            raise


def _in_threads(workers: list[Flow[None]], waiting: deque[Any]) -> None:
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(len(workers), thread_name_prefix="caesar") as pool:
        try:
            for future in [pool.submit(copy_context().run, run, each) for each in workers]:
                future.result()
        finally:
            waiting.clear()  # On Ctrl-C, wait only for the flows that are under way.


async def _in_tasks(workers: list[Flow[None]]) -> None:
    tasks = [asyncio.ensure_future(arun(each)) for each in workers]
    try:
        await asyncio.gather(*tasks)
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)

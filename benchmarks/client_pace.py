"""Requests a second under a limit of 100, with 50 ms of latency and a clock five minutes off.

Each run has a new client, and is timed from its first request. The first window is a gift that
lifts a short run above the limit, so the steady rate, of all but the first 100, is shown too.
"""

import argparse
import asyncio
import time
from collections.abc import Callable
from functools import partial

import httpx

from benchmarks.client_server import page_url, serving
from caesar_agent._flow import arun, gather, run
from caesar_agent.client import Api

LIMIT = 100


def report(name: str, url: str, work: Callable[[], object]) -> None:
    time.sleep(1)  # Let the last run's window end.
    httpx.get(f"{url}/counts")
    started = time.perf_counter()
    work()
    took = time.perf_counter() - started
    counts = httpx.get(f"{url}/counts").json()
    served, refused = counts["200"], counts.get("429", 0)
    print(
        f"{name:24} {served:6} {served / took:8.1f} {(served - LIMIT) / took:8.1f} "
        f"{refused / (served + refused):7.2%}"
    )


def read_all(url: str, documents: int, workers: int, runner: str) -> None:
    api = Api(base_url=url)
    reads = (api.read(page_url(number), include=["metadata"]) for number in range(documents))
    flow = gather(reads, limit=workers)
    run(flow) if runner == "threads" else asyncio.run(arun(flow))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--documents", type=int, default=1000)
    documents = parser.parse_args().documents
    print(f"{'':24} {'served':>6} {'a second':>8} {'steady':>8} {'429':>7}")
    with serving(limit=LIMIT, latency=0.05, skew=-300.4) as url:
        for runner in ("threads", "tasks"):
            for workers in (16, 32):
                work = partial(read_all, url, documents, workers, runner)
                report(f"reads, {workers} {runner}", url, work)


if __name__ == "__main__":
    main()

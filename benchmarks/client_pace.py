"""Requests a second under a limit of 100, with 50 ms of latency and a clock five minutes off.

Each run has a new client, and is timed from its first request. A run need not wait out its last
window, which can lift it above the limit, so the fewest served in any whole window is shown too.
"""

import argparse
import asyncio
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import httpx

from benchmarks.client_server import SENTENCE, page_url, serving
from caesar_agent import AsyncCaesar, AsyncCitationTracker, Caesar, CitationTracker
from caesar_agent._core.flow import arun, gather, run
from caesar_agent.client import Api

LIMIT = 100


def report(name: str, url: str, work: Callable[[], object]) -> None:
    time.sleep(1)  # Let the last run's window end.
    httpx.get(f"{url}/counts")
    started, spent = time.perf_counter(), time.process_time()
    work()
    took, cpu = time.perf_counter() - started, time.process_time() - spent
    arrived = httpx.get(f"{url}/counts").json()
    served = [min(count, LIMIT) for count in arrived]
    print(
        f"{name:20} {sum(served):6} {sum(served) / took:8.1f} {min(served[1:-1], default=0):7} "
        f"{1 - sum(served) / sum(arrived):7.2%} {cpu / sum(served) * 1e3:7.1f}"
    )


def read_all(url: str, documents: int, workers: int, runner: str) -> None:
    api = Api(base_url=url)
    reads = (api.read(page_url(number), include=["metadata"]) for number in range(documents))
    flow = gather(reads, limit=workers)
    run(flow) if runner == "threads" else asyncio.run(arun(flow))


def cite_all(url: str, documents: int, store: Path) -> None:
    async def cite() -> None:
        async with AsyncCitationTracker(AsyncCaesar(base_url=url), store=store) as tracker:
            pages = map(page_url, range(documents))
            await asyncio.gather(*(tracker.cite(SENTENCE, page, SENTENCE) for page in pages))

    asyncio.run(cite())


def verify_all(url: str, store: Path) -> None:
    with CitationTracker(Caesar(base_url=url), store=store) as tracker:
        assert all(verdict.reusable for verdict in tracker.verify_all())


async def averify_all(url: str, store: Path) -> None:
    async with AsyncCitationTracker(AsyncCaesar(base_url=url), store=store) as tracker:
        assert all(verdict.reusable for verdict in await tracker.verify_all())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--documents", type=int, default=1000)
    documents = parser.parse_args().documents
    print(f"{'':20} {'served':>6} {'a second':>8} {'fewest':>7} {'429':>7} {'CPU ms':>7}")
    with serving(limit=LIMIT, latency=0.05, skew=-300.4) as url:
        for runner in ("threads", "tasks"):
            for workers in (16, 32):
                work = partial(read_all, url, documents, workers, runner)
                report(f"reads, {workers} {runner}", url, work)
        with tempfile.TemporaryDirectory() as folder:
            store = Path(folder, "citations.db")
            report("cite, all at once", url, partial(cite_all, url, documents, store))
            report("verify_all, sync", url, partial(verify_all, url, store))
            report("verify_all, async", url, lambda: asyncio.run(averify_all(url, store)))


if __name__ == "__main__":
    main()

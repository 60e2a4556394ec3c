"""What one search costs, beside the official SDK and a bare pooled httpx call.

The clients take turns call by call against one server, so that all meet the same noise.
"""

import argparse
import asyncio
import inspect
import random
import time
from collections.abc import Callable
from statistics import median

import caesar_search
import httpx

from benchmarks.client_server import serving
from caesar_agent.client import AsyncCaesar, Caesar

KEY = "benchmark-key"
QUERY = "when is the tide table published"
WARM_UP = 20


async def compare(title: str, calls: dict[str, Callable[[], object]], rounds: int) -> None:
    wall: dict[str, list[float]] = {name: [] for name in calls}
    cpu: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(WARM_UP + rounds):
        for name in random.sample(list(calls), len(calls)):
            started, spent = time.perf_counter(), time.process_time()
            if inspect.isawaitable(result := calls[name]()):
                await result
            cpu[name].append(time.process_time() - spent)
            wall[name].append(time.perf_counter() - started)
            del result
    bare_wall, bare_cpu = (median(each["httpx"][WARM_UP:]) for each in (wall, cpu))
    print(f"{title:14} {'wall µs':>8} {'ratio':>6} {'CPU µs':>8} {'ratio':>6}")
    for name in calls:
        took, used = median(wall[name][WARM_UP:]), median(cpu[name][WARM_UP:])
        print(
            f"{name:14} {took * 1e6:8.0f} {took / bare_wall:6.2f} "
            f"{used * 1e6:8.0f} {used / bare_cpu:6.2f}"
        )


async def measure(url: str, rounds: int) -> None:
    headers, endpoint = {"Authorization": f"Bearer {KEY}"}, f"{url}/v1/search"
    with (
        httpx.Client(headers=headers) as bare,
        caesar_search.Caesar(api_key=KEY, base_url=url) as sdk,
        Caesar(KEY, url) as ours,
    ):
        calls = {
            "httpx": lambda: bare.post(endpoint, json={"query": QUERY}).json(),
            "caesar-search": lambda: sdk.search(QUERY),
            "caesar-agent": lambda: ours.search(QUERY),
        }
        await compare("sync", calls, rounds)
    async with (
        httpx.AsyncClient(headers=headers) as abare,
        caesar_search.AsyncCaesar(api_key=KEY, base_url=url) as asdk,
        AsyncCaesar(KEY, url) as aours,
    ):

        async def bare_call() -> object:
            return (await abare.post(endpoint, json={"query": QUERY})).json()

        calls = {
            "httpx": bare_call,
            "caesar-search": lambda: asdk.search(QUERY),
            "caesar-agent": lambda: aours.search(QUERY),
        }
        await compare("async", calls, rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=1000)
    rounds = parser.parse_args().rounds
    with serving() as url:
        asyncio.run(measure(url, rounds))


if __name__ == "__main__":
    main()

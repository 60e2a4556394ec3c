"""The search tool beside its peers: the size of its definition, and the cost of a call.

The peers pin other versions than we do, so they get an environment of their own:

    uv venv .venv-peers
    uv pip install -p .venv-peers ".[langchain]" langchain-tavily langchain-exa langchain-parallel
    uv pip install -p .venv-peers trustme
    .venv-peers/bin/python -m benchmarks.langchain_tools [--plain]

Every tool talks only to a loopback server, which gives each the same text in its own API's shape.
It speaks HTTPS, as the real services do, unless `--plain` is given.
"""

import argparse
import asyncio
import json
import multiprocessing
import os
import ssl
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from langchain_core.tools import BaseTool
from langchain_core.utils.function_calling import convert_to_openai_tool

from benchmarks.client_server import SENTENCE, Server, search_body

RESULTS = 5
QUERY = "tide tables"
WARM_UP = 10


def bodies() -> dict[bytes, bytes]:
    ours = json.loads(search_body())
    ours["results"] = ours["results"][:RESULTS]
    tavily, exa, parallel = [], [], []
    for result in ours["results"]:
        page = {"url": result["canonical_url"], "title": result["title"]}
        passages = [each["text"] for each in result["passages"]]
        tavily.append({**page, "content": "\n".join(passages), "score": 0.5})
        exa.append({**page, "id": page["url"], "text": "\n".join(passages), "score": 0.5})
        parallel.append({**page, "excerpts": passages})
    answers = {
        b"caesar": ours,
        b"tavily": {"query": QUERY, "results": tavily},
        b"exa": {"results": exa},
        b"parallel": {"search_id": "1", "session_id": "1", "results": parallel},
    }
    return {name: json.dumps(answer).encode() for name, answer in answers.items()}


class PeerServer(Server):
    """The first part of the path names the API. Under `/limited`, every answer is a 429."""

    def __init__(self) -> None:
        super().__init__(limit=10**6, latency=0, skew=0)
        self.bodies = bodies()

    def answer(self, path: bytes, sent: bytes, *, refuse: bool) -> tuple[int, bytes]:
        if path.startswith(b"/limited"):
            return super().answer(path, sent, refuse=True)
        return 200, self.bodies[path.split(b"/")[1]]


def serve(ports: "multiprocessing.Queue[int]", certificate: Path | None) -> None:
    context = None
    if certificate:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(certificate)

    async def forever() -> None:
        listening = await asyncio.start_server(PeerServer().talk, "127.0.0.1", 0, ssl=context)
        ports.put(listening.sockets[0].getsockname()[1])
        await listening.serve_forever()

    asyncio.run(forever())


def trusted_certificate(folder: Path) -> Path:
    """A certificate for loopback, from a throwaway authority that only this process trusts."""
    import trustme

    authority = trustme.CA()
    authority.cert_pem.write_to_path(folder / "authority.pem")
    os.environ["SSL_CERT_FILE"] = os.environ["REQUESTS_CA_BUNDLE"] = str(folder / "authority.pem")
    issued = authority.issue_cert("127.0.0.1")
    issued.private_key_and_cert_chain_pem.write_to_path(folder / "server.pem")
    return folder / "server.pem"


@contextmanager
def serving(certificate: Path | None) -> Iterator[str]:
    ports: multiprocessing.Queue[int] = multiprocessing.Queue()
    process = multiprocessing.Process(target=serve, args=(ports, certificate))
    process.start()
    try:
        yield f"{'https' if certificate else 'http'}://127.0.0.1:{ports.get(timeout=60)}"
    finally:
        process.terminate()
        process.join()


def tools_at(url: str) -> dict[str, BaseTool]:
    from exa_py import Exa
    from langchain_exa import ExaSearchResults
    from langchain_parallel import ParallelWebSearchTool
    from langchain_tavily import TavilySearch

    from langchain_caesar import CaesarSearchTool

    exa = ExaSearchResults(exa_api_key="none")
    exa.client = Exa("none", base_url=f"{url}/exa")
    tavily = TavilySearch(tavily_api_key="none", api_base_url=f"{url}/tavily")
    assert tavily.api_wrapper.api_base_url == f"{url}/tavily"
    return {
        "caesar-agent-kit": CaesarSearchTool(api_key="none", base_url=f"{url}/caesar"),
        "langchain-tavily": tavily,
        "langchain-exa": exa,
        "langchain-parallel": ParallelWebSearchTool(api_key="none", base_url=f"{url}/parallel"),
    }


def call_of(tool: BaseTool) -> dict[str, Any]:
    arguments = {"query": QUERY} if "query" in tool.args else {"search_queries": [QUERY]}
    return {"type": "tool_call", "id": "1", "name": tool.name, "args": arguments}


async def measure(tools: dict[str, BaseTool], calls: int, *, awaited: bool) -> dict[str, str]:
    """Median wall and CPU time. The tools take turns, so that noise falls on all alike."""
    times: dict[str, list[tuple[float, float]]] = {name: [] for name in tools}
    for _ in range(WARM_UP + calls):
        for name, tool in tools.items():
            call = call_of(tool)
            wall, cpu = time.perf_counter(), time.process_time()
            message = await tool.ainvoke(call) if awaited else tool.invoke(call)
            times[name].append((time.perf_counter() - wall, time.process_time() - cpu))
            assert SENTENCE in message.text, f"{name} failed: {message.text[:200]}"
    medians = {
        name: [statistics.median(column) * 1000 for column in zip(*each[WARM_UP:], strict=True)]
        for name, each in times.items()
    }
    return {name: f"{wall:.2f} ({cpu:.2f})" for name, (wall, cpu) in medians.items()}


def when_limited(tool: BaseTool) -> str:
    try:
        return f"status={tool.invoke(call_of(tool)).status}"
    except Exception as error:
        return f"raises {type(error).__name__}"


def compare(calls: int, certificate: Path | None) -> None:
    with serving(certificate) as url:
        tools, limited = tools_at(url), tools_at(f"{url}/limited")
        sync = asyncio.run(measure(tools, calls, awaited=False))
        awaited = asyncio.run(measure(tools, calls, awaited=True))
        print("| Package | Definition, chars | invoke, ms (CPU) | ainvoke, ms (CPU) | On a 429 |")
        print("|---|---|---|---|---|")
        for name, tool in tools.items():
            size = len(json.dumps(convert_to_openai_tool(tool)))
            cells = [f"{size:,}", sync[name], awaited[name], when_limited(limited[name])]
            print(f"| {name} {version(name)} | {' | '.join(cells)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--calls", type=int, default=300)
    parser.add_argument("--plain", action="store_true", help="use HTTP, not HTTPS")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        compare(arguments.calls, None if arguments.plain else trusted_certificate(Path(folder)))


if __name__ == "__main__":
    main()

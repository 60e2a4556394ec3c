import json
import os
import shutil
import subprocess
import sys
from contextlib import asynccontextmanager
from pathlib import Path

import anyio
import httpx
import pytest
from mcp import ClientSession, StdioServerParameters
from mcp.client.stdio import stdio_client
from mcp.shared.memory import create_client_server_memory_streams

from caesar_agent.cli.mcp import build_server
from caesar_agent.engine import LocalIndex
from caesar_agent.tracker import tracking_of
from tests.cli.conftest import edit

AI_SDK = Path(__file__).with_name("ai_sdk")
HELLO = {
    "protocolVersion": "2025-06-18",
    "capabilities": {},
    "clientInfo": {"name": "test", "version": "1"},
}
ACCEPT = {"Accept": "application/json, text/event-stream"}

needs_ai_sdk = pytest.mark.skipif(
    not (shutil.which("node") and (AI_SDK / "node_modules").exists()),
    reason="needs Node.js and `make install-ai-sdk`",
)


def on_the_wire(model):
    """The fields by the protocol's names, which are the same in both versions of the SDK."""
    return model.model_dump(by_alias=True)


async def call(client, tool, **arguments):
    result = on_the_wire(await client.call_tool(tool, arguments))
    (content,) = result["content"]
    return result["isError"], content["text"]


@asynccontextmanager
async def over_stdio(*options):
    arguments = ["-m", "caesar_agent", "mcp", *options]
    program = StdioServerParameters(command=sys.executable, args=arguments, env=dict(os.environ))
    async with stdio_client(program, sys.__stderr__) as streams, ClientSession(*streams) as client:
        await client.initialize()
        yield client


@asynccontextmanager
async def in_memory(tracker):
    server = build_server(tracking_of(tracker))
    async with (
        create_client_server_memory_streams() as (ours, theirs),
        anyio.create_task_group() as tasks,
    ):
        tasks.start_soon(server.run, *theirs, server.create_initialization_options())
        async with ClientSession(*ours) as client:
            await client.initialize()
            yield client
        tasks.cancel_scope.cancel()


def message(method, params=None, id_=1):
    return {"jsonrpc": "2.0", "id": id_, "method": method, "params": params or {}}


@pytest.fixture
def serve(spawn, docs):
    """Starts `caesar-agent serve` with a key, and returns the URL of its MCP endpoint."""

    def start(*options):
        process = spawn("serve", "--port", "0", "--json", *options, env={"CAESAR_API_KEY": "key"})
        printed = json.loads(b"".join(process.stdout.readline() for _ in range(3)))
        return f"{printed['base_url']}/mcp"

    return start


def post(url, body, **headers):
    return httpx.post(
        url, json=body, headers=ACCEPT | {"Authorization": "Bearer key"} | headers, timeout=60
    )


async def test_half_a_character_does_not_end_the_server(tracker):
    tracker.cite("Support \ud83d ends in May 2027.", Path("docs/support.md"), quote="May 2027")
    async with over_stdio() as client:
        assert "Support \ufffd ends" in (await call(client, "caesar_recall", query="support"))[1]


async def test_search_cite_and_recall_over_stdio(tracker):
    async with over_stdio("--collection", "desk") as client:
        tools = {tool.name: on_the_wire(tool) for tool in (await client.list_tools()).tools}
        assert list(tools) == ["caesar_search", "caesar_read", "caesar_cite", "caesar_recall"]
        assert "response_format" in tools["caesar_search"]["inputSchema"]["properties"]
        writing = [name for name, tool in tools.items() if not tool["annotations"]["readOnlyHint"]]
        assert writing == ["caesar_cite"]

        assert "[S1] Support" in (await call(client, "caesar_search", query="supported"))[1]
        assert "May 2027" in (await call(client, "caesar_read", source="S1"))[1]
        claim = "Support ends in May 2027."
        assert not (await call(client, "caesar_cite", claim=claim, source="S1"))[0]
        edit("docs/support.md", "May", "June")
        _, recalled = await call(client, "caesar_recall", query="support")
    assert "no longer stand" in recalled
    assert "until June 2027" in recalled
    assert [each.claim for each in tracker.with_collection("desk").citations()] == [claim]


@pytest.mark.parametrize(
    ("asked", "verbosity"),
    [(None, "compact"), ("full", "full"), ("ids_only", "compact"), ("verbose", "compact")],
)
async def test_response_formats_on_a_hosted_backend(api, monkeypatch, request, asked, verbosity):
    monkeypatch.setenv("CAESAR_BASE_URL", api.url)
    tracker = request.getfixturevalue("tracker")
    passages = [{"text": f"Passage {number}."} for number in range(4)]
    result = {"rank": 1, "doc_id": "d", "canonical_url": api.url, "passages": passages}
    api.body = {"results": [result]}
    async with in_memory(tracker) as client:
        failed, text = await call(client, "caesar_search", query="q", response_format=asked)
    assert api.requests[0][1]["response"]["verbosity"] == verbosity
    assert (failed, text.count("Passage")) == (False, 2)


async def test_a_result_has_at_most_20000_characters(tracker):
    Path("long.md").write_text("\n\n".join(f"Paragraph number {n}." for n in range(3000)))
    with LocalIndex("index") as index:
        index.add("long.md")
    async with in_memory(tracker) as client:
        _, text = await call(client, "caesar_read", source="long.md")
    assert 19_000 < len(text) <= 20_000


async def test_a_failure_is_a_result_that_the_model_can_read(tracker):
    async with in_memory(tracker) as client:
        missing, unknown = await call(client, "caesar_search"), await call(client, "caesar_fly")
    assert (missing[0], "query is required" in missing[1]) == (True, True)
    assert (unknown[0], "no tool" in unknown[1]) == (True, True)


def test_initialize_is_accepted_after_a_discovery_that_the_client_gave_up_on(spawn, docs):
    about = {"protocolVersion": "2026-07-28", "clientCapabilities": {}}
    meta = {f"io.modelcontextprotocol/{key}": value for key, value in about.items()}
    process = spawn("mcp", stdin=subprocess.PIPE, text=True)
    for each in (message("server/discover", {"_meta": meta}), message("initialize", HELLO, 2)):
        print(json.dumps(each), file=process.stdin, flush=True)
    answers = [json.loads(process.stdout.readline()) for _ in range(2)]
    assert [each["id"] for each in answers] == [1, 2]
    assert answers[1]["result"]["serverInfo"]["name"] == "caesar-agent"
    process.stdin.close()
    assert process.wait(60) == 0


def test_http_has_the_key_the_host_check_and_the_limits_of_the_api(serve):
    url, hello = serve(), message("initialize", HELLO)
    accepted = post(url, hello)
    assert accepted.json()["result"]["serverInfo"]["name"] == "caesar-agent"
    assert accepted.headers["X-RateLimit-Limit-RPS"] == "100"
    refusals = [
        post(url, hello, Authorization="Bearer other"),
        post(url, hello, Host="other.test"),
        post(url, hello, Origin="http://other.test"),
        post(url, message("initialize", HELLO | {"padding": "x" * 2**20})),
        httpx.get(url, headers=ACCEPT | {"Authorization": "Bearer key"}),
    ]
    assert [each.status_code for each in refusals] == [401, 400, 403, 413, 405]


def test_http_shares_the_rate_limit(serve):
    url = serve("--rate-limit", "1")
    with httpx.Client(headers=ACCEPT | {"Authorization": "Bearer key"}, timeout=60) as client:
        assert any(client.post(url, json=message("ping")).status_code == 429 for _ in range(50))


@pytest.mark.parametrize(("options", "count"), [([], 2), (["--store", "team.db"], 4)])
def test_other_machines_reach_only_a_store_that_was_named(serve, options, count):
    url = serve("--allowed-hosts", "search.test", *options)
    assert len(post(url, message("tools/list")).json()["result"]["tools"]) == count


@needs_ai_sdk
@pytest.mark.parametrize("transport", ["stdio", "http"])
def test_the_vercel_ai_sdk_searches_cites_and_recalls(transport, serve, tracker):
    # The wait makes the client give up on `server/discover`, however fast this machine is.
    slow = "import time; time.sleep(1.5); from caesar_agent.cli import main; main(['mcp'])"
    target = [serve(), "key"] if transport == "http" else [sys.executable, "-c", slow]
    ran = subprocess.run(
        ["node", AI_SDK / "client.mjs", transport, *target],
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert ran.returncode == 0, ran.stderr
    assert "Support ends in May 2027." in ran.stdout
    assert [each.claim for each in tracker.citations()] == ["Support ends in May 2027."]

import os
import sys
from pathlib import Path

import pytest
from mcp import Client, StdioServerParameters

from caesar_agent.cli.commands._mcp import build_server
from caesar_agent.engine import LocalIndex
from caesar_agent.tracker import tracking_of
from tests.cli.conftest import edit


async def call(client, tool, **arguments):
    result = await client.call_tool(tool, arguments)
    (content,) = result.content
    return result.is_error, content.text


def over_stdio(*options):
    arguments = ["-m", "caesar_agent", "mcp", *options]
    return Client(
        StdioServerParameters(command=sys.executable, args=arguments, env=dict(os.environ))
    )


async def test_half_a_character_does_not_end_the_server(tracker):
    tracker.cite("Support \ud83d ends in May 2027.", Path("docs/support.md"), quote="May 2027")
    async with over_stdio() as client:
        assert "Support \ufffd ends" in (await call(client, "caesar_recall", query="support"))[1]


async def test_search_cite_and_recall_over_stdio(tracker):
    async with over_stdio("--collection", "desk") as client:
        tools = {tool.name: tool for tool in (await client.list_tools()).tools}
        assert list(tools) == ["caesar_search", "caesar_read", "caesar_cite", "caesar_recall"]
        assert "response_format" in tools["caesar_search"].input_schema["properties"]
        writing = [name for name, tool in tools.items() if not tool.annotations.read_only_hint]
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
    async with Client(build_server(tracking_of(tracker))) as client:
        failed, text = await call(client, "caesar_search", query="q", response_format=asked)
    assert api.requests[0][1]["response"]["verbosity"] == verbosity
    assert (failed, text.count("Passage")) == (False, 2)


async def test_a_result_has_at_most_20000_characters(tracker):
    Path("long.md").write_text("\n\n".join(f"Paragraph number {n}." for n in range(3000)))
    with LocalIndex("index") as index:
        index.add("long.md")
    async with Client(build_server(tracking_of(tracker))) as client:
        _, text = await call(client, "caesar_read", source="long.md")
    assert 19_000 < len(text) <= 20_000


async def test_a_failure_is_a_result_that_the_model_can_read(tracker):
    async with Client(build_server(tracking_of(tracker))) as client:
        missing, unknown = await call(client, "caesar_search"), await call(client, "caesar_fly")
    assert (missing[0], "query is required" in missing[1]) == (True, True)
    assert (unknown[0], "no tool" in unknown[1]) == (True, True)

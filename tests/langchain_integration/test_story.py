"""Ask, answer, edit the page, restart, ask again: with real clients and a SQLite checkpointer."""

import asyncio
import json
import subprocess
import sys
from pathlib import Path

import pytest
from langchain.agents import create_agent
from langchain_core.messages import AIMessageChunk
from langgraph.checkpoint.sqlite import SqliteSaver
from langgraph.checkpoint.sqlite.aio import AsyncSqliteSaver

from caesar_agent import AsyncCaesar, AsyncCitationTracker, Caesar, CitationTracker
from langchain_caesar import CaesarToolkit, CitationMiddleware
from tests.langchain_integration import agents
from tests.langchain_integration.agents import NEW, OLD, THREAD, annotations, search

QUESTION = {"messages": "When does support end?"}


def build(model, tracker, saver):
    tools = CaesarToolkit(tracker=tracker).get_tools()
    middleware = [CitationMiddleware(tracker, max_age=0)]
    return create_agent(model, tools, middleware=middleware, checkpointer=saver)


def spoken(pairs):
    return [chunk.text for chunk, _ in pairs if isinstance(chunk, AIMessageChunk) and chunk.text]


def turn(model, base_url, folder, mode):
    """One turn on objects of its own. Returns the answer, and the pieces that were streamed."""
    if mode in ("ainvoke", "astream", "astream_events"):
        return asyncio.run(async_turn(model, base_url, folder, mode))
    tracker = CitationTracker(Caesar(base_url=base_url), store=folder / "citations.db")
    with SqliteSaver.from_conn_string(str(folder / "threads.db")) as saver:
        agent, pieces = build(model, tracker, saver), None
        if mode == "invoke":
            agent.invoke(QUESTION, THREAD)
        elif mode == "stream":
            pieces = spoken(agent.stream(QUESTION, THREAD, stream_mode="messages"))
        elif not hasattr(agent, "stream_events"):
            pytest.skip("this release of LangGraph has no stream_events")
        else:
            run = agent.stream_events(QUESTION, THREAD, version="v3")
            pieces = [piece for message in run.messages for piece in message.text]
        return agent.get_state(THREAD).values["messages"][-1], pieces


async def async_turn(model, base_url, folder, mode):
    tracker = AsyncCitationTracker(AsyncCaesar(base_url=base_url), store=folder / "citations.db")
    async with AsyncSqliteSaver.from_conn_string(str(folder / "threads.db")) as saver:
        agent, pieces = build(model, tracker, saver), None
        if mode == "ainvoke":
            await agent.ainvoke(QUESTION, THREAD)
        elif mode == "astream":
            pieces = spoken(
                [p async for p in agent.astream(QUESTION, THREAD, stream_mode="messages")]
            )
        else:
            events = [each async for each in agent.astream_events(QUESTION, THREAD)]
            chunks = [e["data"]["chunk"] for e in events if e["event"] == "on_chat_model_stream"]
            pieces = [chunk.text for chunk in chunks if chunk.text]
            ends = [e["data"]["output"].text for e in events if e["event"] == "on_chat_model_end"]
            assert "".join(ends) == "".join(pieces)
        return (await agent.aget_state(THREAD)).values["messages"][-1], pieces


@pytest.mark.parametrize("provider", [agents.openai, agents.anthropic])
@pytest.mark.parametrize(
    "mode", ["invoke", "ainvoke", "stream", "astream", "astream_events", "stream_events"]
)
def test_a_stale_claim_is_not_repeated_after_a_restart(world, base_url, tmp_path, provider, mode):
    server = world.server
    server.say(search("supported"), OLD)
    answer, pieces = turn(provider(server), base_url, tmp_path, mode)
    (annotation,) = annotations(answer)
    assert annotation["type"] == "citation"
    assert annotation["url"] == (world.docs / "support.md").as_uri()
    assert annotation["cited_text"] == "Widget is supported until May 2027."
    assert answer.text[annotation["start_index"] : annotation["end_index"]] == OLD
    assert [annotation["extras"]["citation_id"]] == [c.id for c in world.tracker.citations()]
    if pieces is not None:
        assert "".join(pieces) == OLD
        assert len(pieces) > 1  # With nothing stale, nothing is held back.

    world.edit("2027", "2026")
    server.say(OLD, NEW)
    answer, pieces = turn(provider(server), base_url, tmp_path, mode)
    told = json.dumps(server.requests[-2]["messages"])
    assert "no longer stand" in told
    assert "Widget is supported until May 2026." in told
    assert "OUTDATED: [S1]" in told
    assert "citation_id" not in told
    assert answer.text == NEW
    assert annotations(answer)[0]["cited_text"] == "Widget is supported until May 2026."
    assert pieces is None or "".join(pieces) == NEW


def test_the_thread_goes_on_in_a_new_process(world, base_url, tmp_path):
    world.server.say(search("supported"), OLD)
    turn(world.model, base_url, tmp_path, "invoke")
    world.edit("2027", "2026")
    world.server.say(OLD, NEW)
    program = f"""
from pathlib import Path
from langchain_openai import ChatOpenAI
from {__name__} import turn
model = ChatOpenAI(base_url={world.server.openai_url!r}, api_key="none", model="scripted")
print(turn(model, {base_url!r}, Path({str(tmp_path)!r}), "invoke")[0].text)
"""
    root = Path(__file__).parents[2]
    done = subprocess.run([sys.executable, "-c", program], cwd=root, capture_output=True, text=True)
    assert done.stdout.strip() == NEW, done.stderr


@pytest.mark.parametrize("provider", [agents.openai, agents.anthropic])
@pytest.mark.parametrize("mode", ["values", "messages"])
def test_without_drift_the_payloads_are_those_of_an_agent_with_no_middleware(world, provider, mode):
    world.model, call = provider(world.server), search("supported")
    tools = CaesarToolkit(tracker=world.tracker).get_tools()
    bare = create_agent(world.model, tools, checkpointer=world.saver)
    threads = [(bare, {"configurable": {"thread_id": "bare"}}), (world.agent(), THREAD)]
    for agent, config in threads:
        world.server.say(call, OLD)
        list(agent.stream(QUESTION, config, stream_mode=mode))
    world.edit("Monday", "Tuesday")
    for agent, config in threads:
        world.server.say(OLD)
        list(agent.stream(QUESTION, config, stream_mode=mode))
    assert world.claims == ["Widget is supported until May 2027."]
    assert world.server.requests[-1] == world.server.requests[-2]

import json

import pytest
from llama_index.core.agent.workflow import FunctionAgent
from llama_index.core.memory import ChatMemoryBuffer
from llama_index.core.tools import ToolMetadata
from llama_index.core.tools.calling import call_tool
from llama_index.core.workflow import Context, JsonSerializer

from caesar_agent import InvalidArgumentError
from caesar_agent.tools import CITE, READ, RECALL, SEARCH
from llama_index.tools.caesar import CaesarToolSpec
from tests.client.hosted import refusal
from tests.llamaindex.parts import GUIDE, PRICE, PRICES, leaves_the_loop_free, prices
from tests.support.model_server import Call


@pytest.fixture
def spec(tracker):
    return CaesarToolSpec(tracker=tracker)


@pytest.fixture
def agent(spec, llm):
    return FunctionAgent(tools=spec.to_tool_list(), llm=llm)


def results(script):
    """What the tools told the model, as of its latest request."""
    return [each["content"] for each in script.requests[-1]["messages"] if each["role"] == "tool"]


def label_of(text):
    return text[: text.index("]") + 1]


async def test_an_agent_searches_cites_and_is_warned_on_recall(agent, script, tracker, hosted):
    script.say(
        Call("caesar_search", query="team plan"),
        Call("caesar_read", source="S2"),
        Call("caesar_cite", claim=PRICE, source="S2", quote=PRICE),
        "It costs 40 euros [S2].",
    )
    answer = await leaves_the_loop_free(hosted, agent.run("What does it cost?"))
    assert str(answer) == "It costs 40 euros [S2]."
    searched, read, _ = results(script)
    assert all(part in text for text in (searched, read) for part in ("[S2]", PRICES, PRICE))
    assert [(c.claim, c.canonical_url) for c in tracker.citations()] == [(PRICE, PRICES)]

    hosted.put(PRICES, prices().replace("40", "45"))
    script.say(Call("caesar_recall", query="team plan cost"), "It has changed.")
    await agent.run("And now?")
    assert "Do not repeat" in results(script)[0]
    assert "45 euros" in results(script)[0]


async def test_the_model_gets_the_shared_flat_schemas(agent, script):
    script.say("Hello.")
    await agent.run("Hello.")
    sent = [each["function"] for each in script.requests[0]["tools"]]
    for function, shared in zip(sent, (SEARCH, READ, CITE, RECALL), strict=True):
        function["parameters"].pop("additionalProperties", None)
        assert (function["name"], function["description"], function["parameters"]) == shared
    assert not any(word in json.dumps(sent) for word in ("anyOf", "$ref", "exclusive", "ctx"))


async def test_a_failure_reaches_the_model_as_an_error(agent, script, hosted):
    hosted.always = refusal(429, "rate_limited")
    script.say(Call("caesar_search", query="team plan"), "I could not search.")
    [call] = (await agent.run("What does it cost?")).tool_calls
    assert call.tool_output.is_error
    assert call.tool_output.raw_output["error"]["status"] == 429
    assert "rate limit" in results(script)[0]


async def test_labels_belong_to_the_conversation(agent, script, tracker, llm):
    async def read(agent, *sources, **conversation):
        script.say([Call("caesar_read", source=each) for each in sources], "Done.")
        await agent.run("Read.", **conversation)
        return results(script)[-len(sources) :]

    context = Context(agent)
    assert set(map(label_of, await read(agent, GUIDE, PRICES, ctx=context))) == {"[S1]", "[S2]"}
    assert "No source has the label S2" in (await read(agent, "S2"))[0]

    memory = ChatMemoryBuffer.from_defaults(token_limit=20_000)
    assert label_of((await read(agent, PRICES, memory=memory))[0]) == "[S1]"
    assert label_of((await read(agent, GUIDE, memory=memory))[0]) == "[S2]"

    context = Context(agent)
    await read(agent, PRICES, ctx=context)
    saved = json.loads(json.dumps(context.to_dict(serializer=JsonSerializer())))
    later = FunctionAgent(tools=CaesarToolSpec(tracker=tracker).to_tool_list(), llm=llm)
    context = Context.from_dict(later, saved, serializer=JsonSerializer())
    assert label_of((await read(later, GUIDE, ctx=context))[0]) == "[S2]"
    assert PRICE in (await read(later, "S1", ctx=context))[0]


@pytest.mark.parametrize(
    "arguments",
    [
        {"max_results": "5", "include_domains": "https://example.org/a", "published_after": ""},
        {"max_results": None, "include_domains": ["example.org"], "exclude_domains": [""]},
        {"include_domains": "example.org", "ctx": "mine", "unheard_of": 1},
    ],
)
def test_sloppy_arguments_are_repaired(spec, hosted, arguments):
    output = call_tool(spec.to_tool_list()[0], {"query": "team plan", **arguments})
    assert not output.is_error
    [body] = hosted.bodies
    assert (body["max_results"], body["source_policy"]["include_domains"]) == (5, ["example.org"])


async def test_tools_work_without_an_agent(spec):
    has_async_list = hasattr(spec, "to_tool_list_async")  # Older releases of LlamaIndex lack it.
    search, read, *_ = await spec.to_tool_list_async() if has_async_list else spec.to_tool_list()
    output = search("team plan")
    assert json.loads(json.dumps(output.raw_output))["sources"][1]["metadata"]["source"] == PRICES
    assert PRICE in (await read.acall(source="S2")).content
    assert search.call().is_error
    with pytest.raises(InvalidArgumentError, match="takes only source"):
        read(1, 2, 3, 4, 5)
    assert PRICES in spec.caesar_search("team plan", max_results=2)
    assert PRICE in spec.caesar_read("S2")
    assert spec.caesar_cite(PRICE, "S2").startswith("Cited")
    assert PRICE in spec.caesar_recall("team plan")


def test_tools_are_chosen_and_renamed_in_the_usual_way(client):
    spec = CaesarToolSpec(client=client)
    assert [tool.metadata.name for tool in spec.to_tool_list()] == ["caesar_search", "caesar_read"]
    [tool] = spec.to_tool_list(["caesar_read"], {"caesar_read": ToolMetadata("Open it.", "open")})
    assert (tool(PRICES).tool_name, tool(PRICES).is_error) == ("open", False)
    with pytest.raises(InvalidArgumentError, match="need tracker="):
        spec.to_tool_list(["caesar_cite"])


def test_the_developers_limits_bind_the_model(client, hosted):
    spec = CaesarToolSpec(client=client, include_domains=["example.org"], max_chars=600)
    assert len(spec.caesar_read(GUIDE)) <= 600
    assert "outside the allowed domains" in spec.caesar_read(
        hosted.put("https://a.test/b", "B").url
    )

"""Beside LangChain's own middleware, and on OpenAI's Responses API."""

import json

import httpx
import pytest
from langchain.agents.middleware import ModelFallbackMiddleware, ModelRetryMiddleware, PIIMiddleware
from langchain_core import exceptions
from langchain_openai import ChatOpenAI

from caesar_agent import StaleClaimError
from caesar_agent.engine import LocalIndex
from tests.langchain_integration.agents import NEW, OLD, THREAD, annotations, search


def pii(**options):
    return PIIMiddleware("email", apply_to_tool_results=True, **options)


@pytest.mark.parametrize("strategy", ["redact", "mask", "hash"])
def test_nothing_that_we_add_undoes_a_redaction(world, shared, strategy):
    world.edit("2027.", "2027, says jo.smith@example.com.")
    LocalIndex(shared.index).add(world.docs)
    before = [pii(strategy=strategy, apply_to_output=True)]
    answer = world.ask(search("supported"), OLD, before=before)
    assert "jo.smith@example.com" not in json.dumps(answer.content)
    world.edit("2027, says jo.smith@", "2026, says al.jones@")
    answer = world.ask(OLD, OLD, before=before)
    everything = json.dumps(
        [world.server.requests, answer.content, answer.response_metadata["caesar_flags"]]
    )
    assert "May 2026" in world.prompt
    assert "jo.smith@example.com" not in everything
    assert "al.jones@example.com" not in everything


@pytest.mark.parametrize("redact", [PIIMiddleware("email"), lambda t: t.replace("jo@", "[hidden]")])
def test_redact_hides_what_only_the_new_version_has(world, redact):
    world.ask(search("supported"), OLD, redact=redact)
    world.edit("2027.", "2026, says jo@example.com.")
    answer = world.ask(NEW, redact=redact)
    assert "May 2026, says [" in world.prompt
    assert "jo@" not in world.prompt + json.dumps(answer.content)


@pytest.mark.parametrize("kind", ["retry", "fallback"])
def test_raise_gets_past_middleware_that_tries_again(world, kind):
    if kind == "retry" and not hasattr(exceptions, "ModelError"):
        pytest.skip("This release of LangChain retries every error.")
    world.go_stale()
    retry, fallback = ModelRetryMiddleware(initial_delay=0), ModelFallbackMiddleware(world.model)
    with pytest.raises(StaleClaimError):
        world.ask(OLD, OLD, OLD, before=[retry if kind == "retry" else fallback], policy="raise")


@pytest.mark.parametrize("version", ["v0", "responses/v1", "v1"])
def test_the_responses_api_gets_each_item_once_and_none_of_our_annotations(world, version):
    call = {"type": "function_call", "id": "fc_1", "call_id": "c1", "name": "caesar_search"}
    outputs = [call | {"arguments": json.dumps({"query": "supported", "max_results": 1})}]
    for number, text in enumerate([OLD, OLD, NEW]):
        content = [{"type": "output_text", "text": text, "annotations": []}]
        message = {"type": "message", "role": "assistant", "status": "completed"}
        outputs.append(message | {"id": f"msg_{number}", "content": content})
    inputs = []

    def respond(request):
        inputs.append(json.loads(request.content)["input"])
        reasoning = {"type": "reasoning", "id": f"rs_{len(inputs)}", "summary": []}
        body = {"id": f"resp_{len(inputs)}", "object": "response", "created_at": 0, "model": "m"}
        body |= {"status": "completed", "output": [reasoning, outputs.pop(0)], "tools": []}
        return httpx.Response(200, json=body)

    world.model = ChatOpenAI(
        base_url=world.server.openai_url,
        api_key="none",
        use_responses_api=True,
        output_version=version,
        http_client=httpx.Client(transport=httpx.MockTransport(respond)),
    )
    assert annotations(world.agent().invoke({"messages": "When?"}, THREAD)["messages"][-1])
    world.edit("2027", "2026")
    assert world.agent().invoke({"messages": "Sure?"}, THREAD)["messages"][-1].text == NEW
    ids = [item["id"] for item in inputs[-1] if "id" in item]
    assert ids == ["rs_1", "fc_1", "rs_2", "msg_0"]
    assert "url_citation" not in json.dumps(inputs)

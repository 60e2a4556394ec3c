"""The user's own tools: those that act, those that look things up, and subagents."""

import asyncio
import json
import logging

import pytest
from langchain.agents import create_agent
from langchain.agents.middleware import HumanInTheLoopMiddleware
from langchain.tools import ToolRuntime
from langchain_core.documents import Document
from langchain_core.messages import ToolMessage
from langchain_core.retrievers import BaseRetriever
from langchain_core.tools import create_retriever_tool, tool
from langgraph.types import Command

from caesar_agent import InvalidArgumentError, StaleClaimError
from langchain_caesar import CaesarRetriever, CaesarToolkit, CitationMiddleware
from tests.langchain_integration.agents import NEW, OLD, THREAD, annotations, problems, search
from tests.support.model_server import Call

REPEAT = "As I said, until May 2027."
# What another extractor makes of support.md: a menu, other markup, and other line breaks.
SCRAPED = (
    "Home | Docs | Sign in\nWidget support\nWidget is **supported**\nuntil May 2027. "
    "Security fixes arrive every 14 days."
)


# Actions


@pytest.fixture
def sent(world):
    bodies = []

    @tool
    def send_email(body: str) -> str:
        """Send an email."""
        bodies.append(body)
        return "Sent."

    world.tools.append(send_email)
    return bodies


def email(body):
    return Call("send_email", body=body)


def test_raise_stops_a_call_before_the_tool_runs(world, sent):
    world.go_stale()
    with pytest.raises(StaleClaimError):
        world.ask(email(REPEAT), policy="raise")
    assert sent == []


def test_revise_asks_again_and_then_refuses_the_call(world, sent):
    world.go_stale()
    world.ask(email(REPEAT), email(REPEAT), email("Until May 2026."), "Done.")
    assert sent == ["Until May 2026."]
    refusal = world.state["messages"][-4]
    assert refusal.status == "error"
    assert "May 2026" in refusal.text


def test_flag_lets_the_call_run(world, sent):
    world.go_stale()
    world.ask(email(REPEAT), "Done.", policy="flag")
    assert sent == [REPEAT]
    (flag,) = world.state["messages"][-3].response_metadata["caesar_flags"]
    assert (flag["problem"], flag["tool"], flag["sentence"]) == ("stale", "send_email", REPEAT)


def test_a_call_is_checked_again_after_it_waited_for_approval(world, sent):
    approval = {"before": [HumanInTheLoopMiddleware({"send_email": True})]}
    world.ask(search("supported"), email(REPEAT), **approval)
    world.edit("2027", "2026")
    world.server.say("It was not sent.")
    world.agent(**approval).invoke(Command(resume={"decisions": [{"type": "approve"}]}), THREAD)
    assert sent == []
    assert "was not made" in world.prompt


def test_a_search_for_the_old_value_is_no_action(world):
    world.go_stale()
    assert world.ask(search("supported until May 2027"), NEW, policy="raise").text == NEW


# Results


class Scraper(BaseRetriever):
    path: str

    def _get_relevant_documents(self, query, *, run_manager):
        return [Document(SCRAPED, metadata={"source": self.path})]


def lookup_tool(shape, page):
    """A tool named `lookup` that finds the support page, and returns it in the given shape."""
    url, documents = page.as_uri(), [Document(SCRAPED, metadata={"source": page})]
    if shape == "retriever":
        return create_retriever_tool(Scraper(path=str(page)), "lookup", "Look up.")
    result = {
        "tavily": {"query": "q", "results": [{"url": url, "title": "Support", "content": SCRAPED}]},
        "exa": json.dumps({"results": [{"id": url, "url": url, "highlights": [SCRAPED]}]}),
        "printed": f"Title: Support\nURL: {url}\nScore: 0.4\nText: {SCRAPED}\nSummary: None\n",
        "documents": documents,
        "artifact": (SCRAPED, documents),
    }[shape]

    @tool(response_format="content_and_artifact" if shape == "artifact" else "content")
    def lookup(query: str):
        """Look up."""
        return result

    return lookup


LOOKUP = Call("lookup", query="support")
WATCHED = {"watch_tools": ["lookup"]}


def result_in_prompt(world):
    return next(m["content"] for m in world.server.requests[-1]["messages"] if m["role"] == "tool")


@pytest.mark.parametrize(
    "shape", ["tavily", "exa", "printed", "documents", "artifact", "retriever"]
)
def test_a_watched_tools_result_gets_the_current_words(world, shape):
    world.tools.append(lookup_tool(shape, world.docs / "support.md"))
    world.ask(LOOKUP, "It ends in May 2027.", **WATCHED)
    assert "OUTDATED" not in world.prompt
    world.edit("2027", "2026")
    assert world.ask(REPEAT, "In May 2026.", **WATCHED).text == "In May 2026."
    result = result_in_prompt(world)
    assert "2027" not in result
    assert "Widget is supported until May 2026." in result
    assert "Sign in" in result


def test_an_edit_elsewhere_leaves_the_prompt_alone_and_a_removal_does_not(world):
    world.tools.append(lookup_tool("tavily", world.docs / "support.md"))
    world.ask(LOOKUP, "Done.", **WATCHED)
    before = result_in_prompt(world)
    world.edit("Last edited on Monday.", "## Contact\n\nWrite to us.")
    world.ask(REPEAT, policy="raise", **WATCHED)
    assert result_in_prompt(world) == before
    assert "Citation check" not in world.prompt
    world.edit("Widget is supported until May 2027.\n\n", "")
    assert problems(world.ask(REPEAT, policy="flag", **WATCHED)) == ["stale"]


def test_a_result_that_is_outdated_when_it_arrives_is_corrected_at_once(world):
    world.tools.append(lookup_tool("tavily", world.docs / "support.md"))
    world.edit("2027", "2026")
    world.ask(LOOKUP, REPEAT, "In May 2026.", **WATCHED)
    (result,) = json.loads(result_in_prompt(world).partition("\n\n")[2])["results"]
    assert "until May 2026. Security" in result["content"]


def test_a_link_to_a_watched_result_is_a_citation(world):
    page = world.docs / "support.md"
    world.tools.append(lookup_tool("tavily", page))
    text = f"Widget is supported until May 2027 ([source]({page.as_uri()}))."
    (annotation,) = annotations(world.ask(LOOKUP, text, **WATCHED))
    assert annotation["cited_text"] == "Widget is supported until May 2027."


def test_another_tool_is_not_watched_unless_it_is_named(world):
    world.tools.append(lookup_tool("retriever", world.docs / "support.md"))
    world.ask(LOOKUP, "Done.")
    world.edit("2027", "2026")
    assert not problems(world.ask(REPEAT))


def test_a_page_that_cannot_be_read_is_logged_and_is_no_drift(world, tmp_path, caplog):
    outside = tmp_path / "outside.md"
    outside.write_text("Not added to the index.", encoding="utf-8")
    world.tools.append(lookup_tool("tavily", outside))
    with caplog.at_level(logging.WARNING, "caesar_agent.answers"):
        assert not problems(world.ask(LOOKUP, REPEAT, **WATCHED))
    assert "cannot be checked" in caplog.text
    assert "Citation check" not in world.prompt


@pytest.mark.parametrize("is_async", [False, True])
def test_our_retriever_as_a_tool_needs_no_option(world, base_url, is_async):
    retriever = CaesarRetriever(k=1, base_url=base_url)
    world.tools.append(create_retriever_tool(retriever, "lookup", "Look up."))
    world.server.say(Call("lookup", query="supported until"), "Done.")
    agent, question = world.agent(), {"messages": "When?"}
    asyncio.run(agent.ainvoke(question, THREAD)) if is_async else agent.invoke(question, THREAD)
    world.edit("2027", "2026")
    assert problems(world.ask(REPEAT, policy="flag")) == ["stale"]
    assert "until May 2026" in result_in_prompt(world)


def test_watch_tools_takes_tools_and_names_only(tracker):
    with pytest.raises(InvalidArgumentError, match="watch_tools"):
        CitationMiddleware(tracker, watch_tools=[print])


# Subagents


def add_subagent(world, *, as_command=False, middleware=()):
    agent = create_agent(
        world.model, CaesarToolkit(world.tracker).get_tools(), middleware=middleware
    )

    @tool
    def research(question: str, runtime: ToolRuntime):
        """Ask a researcher."""
        text = agent.invoke({"messages": question})["messages"][-1].text
        result = ToolMessage(text, tool_call_id=runtime.tool_call_id)
        return Command(update={"messages": [result]}) if as_command else text

    world.tools.append(research)


@pytest.mark.parametrize("as_command", [False, True])
def test_a_subagents_sources_are_the_parents_and_their_labels_do_not_clash(world, as_command):
    add_subagent(world, as_command=as_command)
    found = OLD.replace("S1", "S2")
    task = Call("research", question="When?")
    answer = world.ask(search("costs"), task, search("supported"), found, found)
    assert world.server.requests[3]["messages"][-1]["content"].startswith("[S2] Widget support")
    assert annotations(answer)[0]["url"].endswith("support.md")
    world.edit("2027", "2026")
    assert world.ask(REPEAT, "In May 2026.").text == "In May 2026."


def test_a_subagents_claims_are_watched_by_its_parent(world):
    add_subagent(world, middleware=[CitationMiddleware(world.tracker)])
    world.ask(Call("research", question="When?"), search("supported"), OLD, "Done.")
    world.edit("2027", "2026")
    with pytest.raises(StaleClaimError) as raised:
        world.ask(REPEAT, policy="raise")
    assert raised.value.verdict.citation.id == world.tracker.citations()[0].id


def test_calls_side_by_side_share_no_label(world, base_url):
    retriever = CaesarRetriever(k=4, base_url=base_url)
    world.tools.append(create_retriever_tool(retriever, "lookup", "Look up."))
    lookups = [Call("lookup", query=each) for each in ("widget", "widget plan")]
    world.ask([*lookups, Call("caesar_search", query="widget upload")], "Done.")
    results = [each for each in world.state["messages"] if isinstance(each, ToolMessage)]
    lists = (m.response_metadata.get("caesar_sources") or m.artifact["sources"] for m in results)
    pairs = {(source["label"], source["metadata"]["source"]) for each in lists for source in each}
    assert len(pairs) == len(dict(pairs)) > 4

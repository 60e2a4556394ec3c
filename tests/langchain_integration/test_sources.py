"""Sources for the reader, and the citations that Anthropic's models make themselves."""

from dataclasses import dataclass
from typing import Annotated, TypedDict

import pytest
from langchain.agents import create_agent
from langchain_core.messages import AIMessage
from langgraph.graph import START, StateGraph, add_messages
from langgraph.prebuilt import ToolNode

from caesar_agent import InvalidArgumentError
from langchain_caesar import CaesarToolkit, CitationMiddleware, with_sources
from tests.langchain_integration.agents import OLD, THREAD, annotations, anthropic, problems, search
from tests.support.model_server import Call, Cited

UNTIL = "Widget is supported until May 2027."


def test_the_reader_gets_numbered_links_and_dated_sources(world):
    text = f"The Team plan costs $40 per month [S2]. {OLD} Fixes arrive every 21 days [S1]."
    answer = world.ask([search("supported"), search("costs")], text)
    price, until, fixes = world.tracker.citations(include_unconfirmed=True)
    day = f"{price.capture_time:%Y-%m-%d}"
    assert with_sources(answer).splitlines() == [
        f"The Team plan costs $40 per month [[1]]({price.link}). {UNTIL[:-1]} [[2]]({until.link}). "
        f"Fixes arrive every 21 days [[2]]({until.canonical_url}) *(contradicted)*.",
        *("", "**Sources**", ""),
        f"1. [Widget pricing]({price.canonical_url}), captured {day}",
        f"2. [Widget support]({until.canonical_url}), captured {day}",
    ]
    assert "#:~:text=" in until.link
    (flag,) = answer.response_metadata["caesar_flags"]
    assert (flag["support"], flag["citation_id"]) == ("contradicted", fixes.id)
    assert with_sources(AIMessage("Hello [S1].")) == "Hello [S1]."
    with pytest.raises(InvalidArgumentError, match="the last one"):
        with_sources(world.state)


def test_a_repeat_is_shown_as_outdated(world):
    world.go_stale()
    assert "*(outdated)*.\n\nWarning:" in with_sources(world.ask(OLD, policy="flag"))


@pytest.mark.parametrize("streamed", [False, True])
def test_anthropics_own_citations_are_stored_with_their_quotes_and_guarded(world, streamed):
    agent = create_agent(
        anthropic(world.server),
        CaesarToolkit(world.tracker, search_result_blocks=True).get_tools(),
        middleware=[CitationMiddleware(world.tracker, max_age=0)],
        checkpointer=world.saver,
    )

    def ask(*replies):
        world.server.say(*replies)
        list(
            agent.stream(
                {"messages": "?"}, THREAD, stream_mode="messages" if streamed else "values"
            )
        )
        assert not world.server.replies
        return agent.get_state(THREAD).values["messages"][-1]

    read = Call("caesar_read", source=str(world.docs / "support.md"))
    answer = ask(read, ["So ", Cited("you have support up to May 2027", "2027"), ". Bye."])
    (citation,) = world.tracker.citations()
    assert (citation.claim, citation.quote, citation.support) == (
        "So you have support up to May 2027.",
        UNTIL,
        "quoted",
    )
    assert citation.id in [each["extras"].get("citation_id") for each in annotations(answer)]
    assert with_sources(answer).startswith(f"{citation.claim[:-1]} [[1]]({citation.link}). Bye.")

    ask("Yes.")
    assert "search_result_location" in world.prompt

    world.edit("2027", "2026")
    answer = ask("Support is until May 2027.", Cited("Support is until May 2026.", "2026"))
    assert (answer.text, problems(answer)) == ("Support is until May 2026.", [])
    assert world.tracker.citations()[-1].quote == UNTIL.replace("2027", "2026")


class Chat(TypedDict):
    notes: list
    chat: Annotated[list, add_messages]


@dataclass
class ChatObject:
    chat: Annotated[list, add_messages]


@pytest.mark.parametrize("state", [Chat, ChatObject])
def test_labels_belong_to_the_thread_under_any_key(tracker, state):
    tools = ToolNode(CaesarToolkit(tracker).get_tools(), messages_key="chat")
    graph = StateGraph(state).add_node("tools", tools).add_edge(START, "tools").compile()

    def call(history, name, **arguments):
        calls = [{"name": name, "args": arguments, "id": str(len(history))}]
        return graph.invoke({"chat": [*history, AIMessage("", tool_calls=calls)]})["chat"]

    ann = call([], "caesar_search", query="supported", max_results=1)
    assert call([], "caesar_read", source="S1")[-1].status == "error"
    assert UNTIL in call(ann, "caesar_read", source="S1")[-1].text

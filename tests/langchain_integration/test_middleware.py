import json
import re

import httpx
import pytest
from langchain.agents import create_agent
from langchain.agents.middleware import SummarizationMiddleware, before_model
from langchain.agents.structured_output import ProviderStrategy, ToolStrategy
from langchain_core.callbacks import UsageMetadataCallbackHandler
from langchain_core.language_models import FakeListChatModel
from langchain_core.messages import RemoveMessage, ToolMessage, convert_to_openai_messages
from langchain_core.tools import tool
from langgraph.graph.message import REMOVE_ALL_MESSAGES
from pydantic import BaseModel

from caesar_agent import (
    AuthenticationError,
    CitationTracker,
    InvalidArgumentError,
    StaleClaimError,
)
from langchain_caesar import CaesarReadTool, CaesarSearchTool, CaesarToolkit, CitationMiddleware
from tests.langchain_integration.agents import (
    NEW,
    OLD,
    PAGES,
    THREAD,
    annotations,
    anthropic,
    problems,
    search,
)
from tests.support.hosted import Hosted, error
from tests.support.model_server import Call

URL = "https://example.org/support"


class Finding(BaseModel):
    summary: str
    year: int


@before_model
def keep_only_the_question(state, runtime):
    return {"messages": [RemoveMessage(id=REMOVE_ALL_MESSAGES), ("user", "Tell me.")]}


@pytest.fixture
def hosted(world, tmp_path):
    hosted = Hosted()
    hosted.pages[URL] = PAGES["support.md"]
    world.tracker = CitationTracker(hosted.client(), store=tmp_path / "hosted.db")
    return hosted


def labelled_pages(messages):
    text = "\n".join(each.text for each in messages if isinstance(each, ToolMessage))
    return set(re.findall(r"^\[(S\d+)\] .*\nfile:\S*/(\w+)\.md", text, re.MULTILINE))


# Labels


def test_labels_are_unique_across_parallel_calls_and_turns(world):
    everything = Call("caesar_search", query="widget")
    world.ask([search("supported"), search("costs"), search("upload")], "Done.")
    world.ask(everything, "Done.")
    assert labelled_pages(world.state["messages"]) == {
        ("S1", "support"),
        ("S2", "pricing"),
        ("S3", "limits"),
        ("S4", "history"),
    }


def test_parallel_calls_with_many_results_never_share_a_label(world):
    world.ask(
        [Call("caesar_search", query=q) for q in ("widget", "widget plan", "upload")], "Done."
    )
    pairs = labelled_pages(world.state["messages"])
    assert len(pairs) == len(dict(pairs)) == 9


def test_each_thread_starts_at_one(world):
    agent = world.agent()
    for thread, query, page in (("a", "costs", "pricing"), ("b", "upload", "limits")):
        world.server.say(search(query), "Done.")
        state = agent.invoke({"messages": "?"}, {"configurable": {"thread_id": thread}})
        assert labelled_pages(state["messages"]) == {("S1", page)}


def test_separate_tools_share_a_threads_labels_without_the_middleware(world, base_url):
    tools = [CaesarSearchTool(base_url=base_url), CaesarReadTool(base_url=base_url)]
    reads = [Call("caesar_read", source=s) for s in ("S1", str(world.docs / "limits.md"))]
    world.server.say(search("costs"), *reads, "Done.")
    state = create_agent(world.model, tools).invoke({"messages": "?"})
    assert labelled_pages(state["messages"]) == {("S1", "pricing"), ("S2", "limits")}
    assert all(getattr(each, "status", "success") == "success" for each in state["messages"])


def test_a_history_that_lost_its_artifacts_does_not_get_its_labels_reused(world):
    world.ask(search("costs"), "Done.")
    history = convert_to_openai_messages(world.state["messages"])
    world.saver = None
    world.server.say(search("upload"), "Done.")
    state = world.agent().invoke({"messages": [*history, ("user", "More.")]})
    assert labelled_pages(state["messages"]) == {("S1", "pricing"), ("S2", "limits")}


def test_another_tools_artifact_is_left_alone(world):
    @tool(response_format="content_and_artifact")
    def other():
        """Has sources too."""
        return "ok", {"sources": ["a", {"label": "x"}], "citations": 3}

    world.server.say([Call("other"), search("supported")], OLD)
    tools = [other, *CaesarToolkit(world.tracker).get_tools()]
    agent = create_agent(world.model, tools, middleware=[CitationMiddleware(world.tracker)])
    assert annotations(agent.invoke({"messages": "?"})["messages"][-1])


# Citing


def test_each_labelled_sentence_is_stored_or_flagged(world):
    answer = world.ask(
        [search("supported"), search("costs")],
        "Here it is. Widget is supported until May 2027.[S1] Fixes arrive every 21 days [S1].\n\n"
        "- The Team plan costs **$40** per month [S2]\n- It is blue [S7].",
    )
    assert world.claims.count("Widget is supported until May 2027.") == 1
    assert sorted(world.claims)[0] == "The Team plan costs $40 per month"
    assert [answer.text[a["start_index"] : a["end_index"]] for a in annotations(answer)] == [
        "Widget is supported until May 2027.[S1]",
        "The Team plan costs **$40** per month [S2]",
    ]
    assert len(world.claims) == 2
    flags = answer.response_metadata["caesar_flags"]
    assert [(each["problem"], each["label"], each["sentence"]) for each in flags] == [
        ("unsupported", "S1", "Fixes arrive every 21 days [S1]."),
        ("unknown_label", "S7", "It is blue [S7]."),
    ]


def test_a_sentence_with_two_sources_is_cited_clause_by_clause(world):
    both = "Widget is supported until May 2027 [S1], and the Team plan costs $40 per month [S2]."
    answer = world.ask([search("supported"), search("costs")], both)
    assert [each["extras"]["label"] for each in annotations(answer)] == ["S1", "S2"]
    assert not problems(answer)


def test_text_in_several_blocks_is_indexed_as_one(world):
    world.model = anthropic(world.server)
    answer = world.ask(search("supported"), ["Well. Widget is supported ", "until May 2027 [S1]."])
    (annotation,) = annotations(answer)
    assert answer.text[annotation["start_index"] : annotation["end_index"]] == OLD


def test_only_the_final_answer_is_cited(world):
    answer = world.ask(search("supported"), [OLD, search("costs")], "Nothing more.")
    assert answer.content == "Nothing more."
    assert world.claims == []


def test_state_and_messages_are_plain_json_and_the_state_is_private(world):
    answer = world.ask(search("supported"), OLD)
    assert set(world.state) == {"messages"}
    saved = world.saver.get(THREAD)["channel_values"]
    kept = [saved["caesar_sources"], saved["caesar_citations"], answer.content]
    kept += [answer.response_metadata, world.state["messages"][2].artifact]
    assert json.loads(json.dumps(kept)) == kept


# Policies


def test_revise_asks_once_more_and_then_flags(world):
    world.go_stale()
    answer = world.ask(OLD, OLD)
    assert "was not sent" in world.server.requests[-1]["messages"][-1]["content"]
    assert problems(answer) == ["stale"]
    assert "2027 became 2026" in answer.text
    assert not annotations(answer)


def test_the_draft_and_the_notice_stay_out_of_the_thread(world):
    world.go_stale()
    world.ask("It ends in 2027.", NEW)
    texts = [each.text for each in world.state["messages"]]
    assert texts[-3:] == [OLD, "Tell me.", NEW]
    assert texts[2].startswith("[S1]")


def test_a_revision_may_read_again_but_earns_no_third_attempt(world):
    world.go_stale()
    answer = world.ask(OLD, Call("caesar_read", source="S1"), OLD)
    assert problems(answer) == ["stale"]
    results = [m["content"] for m in world.server.requests[-1]["messages"] if m["role"] == "tool"]
    assert [each.startswith("OUTDATED") for each in results] == [True, False]


def test_flag_asks_once_and_streams_the_warning(world):
    world.go_stale()
    world.server.say(OLD)
    stream = world.agent(policy="flag").stream({"messages": "?"}, THREAD, stream_mode="messages")
    ((chunk, metadata),) = stream
    assert chunk.content.startswith(f"{OLD}\n\nWarning:")
    assert problems(chunk) == ["stale"]
    assert metadata["langgraph_node"] == "model"


def test_raise_streams_nothing_and_leaves_a_thread_that_can_go_on(world):
    world.go_stale()
    world.server.say(OLD)
    stream = world.agent(policy="raise").stream({"messages": "?"}, THREAD, stream_mode="messages")
    with pytest.raises(StaleClaimError) as raised:
        next(stream)
    assert raised.value.verdict.status == "changed"
    assert world.ask(NEW, policy="raise").text == NEW


def test_an_answer_that_names_both_values_is_no_repeat(world):
    world.go_stale()
    text = "The date moved from May 2027 to May 2026."
    assert world.ask(text, policy="raise").text == text


def test_updates_and_tool_calls_stream_while_a_claim_is_stale(world):
    world.go_stale()
    world.server.say(OLD, Call("caesar_read", source="S1"), NEW)
    usage = UsageMetadataCallbackHandler()
    config = {**THREAD, "callbacks": [usage]}
    events = list(
        world.agent().stream({"messages": "?"}, config, stream_mode=["messages", "updates"])
    )
    chunks = [data[0] for mode, data in events if mode == "messages"]
    assert [call["name"] for call in chunks[0].tool_call_chunks] == ["caesar_read"]
    updates = [data["model"] for mode, data in events if mode == "updates" and "model" in data]
    assert [each["messages"][0].text for each in updates] == ["", NEW]
    assert annotations(updates[-1]["messages"][0])
    assert usage.usage_metadata["scripted"]["total_tokens"] == 3 * 15


def test_an_unknown_policy_is_refused(tracker):
    with pytest.raises(InvalidArgumentError, match="revise"):
        CitationMiddleware(tracker, policy="ignore")


@pytest.mark.parametrize("strategy", [ToolStrategy, ProviderStrategy])
def test_structured_output_is_cited_and_checked(world, strategy):
    def reply(summary, year):
        fields = {"summary": summary, "year": year}
        return Call("Finding", **fields) if strategy is ToolStrategy else json.dumps(fields)

    world.ask(search("supported"), reply(OLD, 2027), response_format=strategy(Finding))
    assert world.claims == ["Widget is supported until May 2027."]
    world.edit("2027", "2026")
    world.ask(reply("See year.", 2027), reply(NEW, 2026), response_format=strategy(Finding))
    assert world.state["structured_response"] == Finding(summary=NEW, year=2026)


# A thread that goes on


def test_a_check_younger_than_max_age_is_relied_on(world, hosted):
    world.ask(Call("caesar_read", source=URL), OLD)
    hosted.requests.clear()
    world.ask("Yes.", max_age=300)
    assert hosted.requests == []
    world.ask("Yes.", max_age=0)
    assert hosted.requests == [("metadata", URL)]


@pytest.mark.parametrize(
    ("status", "change"),
    [
        ("removed", lambda w: w.edit("Widget is supported until May 2027.\n\n", "")),
        ("gone", lambda w: (w.docs / "support.md").unlink()),
        ("changed", lambda w: w.edit("support\n\n", "support\n\nThis page is deprecated.\n\n")),
    ],
)
def test_a_claim_with_no_new_value_cannot_be_repeated_either(world, status, change):
    world.ask(search("supported"), OLD)
    change(world)
    with pytest.raises(StaleClaimError) as raised:
        world.ask("Support ends in May 2027.", policy="raise")
    assert raised.value.verdict.status == status
    assert "OUTDATED" in world.prompt
    world.ask("I can no longer confirm that Widget is supported until May 2027.", policy="raise")


def test_a_renewal_with_a_corrected_claim_leaves_the_threads_wording_stale(world):
    world.go_stale()
    world.tracker.renew(world.tracker.citations()[0].id, claim="Support ends in May 2026.")
    assert world.ask(OLD, NEW).text == NEW
    assert "OUTDATED" in world.prompt


def test_a_renewal_of_the_same_claim_makes_it_stand(world):
    world.ask(search("supported"), OLD)
    world.edit("is supported", "is fully supported")
    world.tracker.renew(world.tracker.citations()[0].id)
    assert not problems(world.ask(OLD, policy="raise"))
    assert "no longer stand" not in world.prompt


def test_a_forgotten_claim_is_not_stored_again_from_outdated_text(world):
    world.go_stale()
    world.tracker.forget(world.tracker.citations()[0].id)
    assert problems(world.ask(OLD, policy="flag")) == ["stale"]
    assert "OUTDATED" in world.prompt
    assert world.claims == []


def test_a_result_that_was_never_cited_is_marked_only_if_its_text_changed(world):
    world.ask([search("costs"), search("upload")], "Done.")
    world.edit("most.\n", "most.\n\n## Contact\n\nWrite to us.\n", "limits.md")
    world.ask("Yes.")
    assert "OUTDATED" not in world.prompt
    world.edit("$40", "$45", "pricing.md")
    world.ask("Yes.")
    assert re.findall(r"OUTDATED: (\S+)", world.prompt) == ["[S1]"]


def test_without_digests_old_results_are_marked_and_new_ones_are_not(world, hosted):
    hosted.digests = False
    world.ask(Call("caesar_read", source=URL), OLD)
    hosted.pages[URL] = hosted.pages[URL].replace("2027", "2026")
    world.ask(Call("caesar_read", source="S1"), NEW)
    assert world.prompt.count("OUTDATED") == 1


def test_an_outage_stops_reuse_until_it_is_over(world, hosted):
    world.ask(Call("caesar_read", source=URL), OLD)
    hosted.fault = httpx.Response(503)
    answer = world.ask(f"{OLD} Security fixes arrive every 14 days [S1].", policy="flag")
    assert sorted(problems(answer)) == ["stale", "unverifiable"]
    assert "unverifiable" in world.prompt
    assert "OUTDATED" not in world.prompt
    hosted.fault = None
    assert annotations(world.ask(OLD, policy="raise"))


def test_a_bad_key_raises_before_the_model_is_called(world, hosted):
    world.ask(Call("caesar_read", source=URL), OLD)
    hosted.fault = error(401, "invalid_api_key")
    with pytest.raises(AuthenticationError):
        world.ask()
    assert len(world.server.requests) == 2


def test_labels_and_claims_outlive_trimming(world):
    trimmed = {"before": [keep_only_the_question]}
    assert annotations(world.ask(search("supported"), OLD, **trimmed))
    world.edit("2027", "2026")
    price = "The Team plan costs $40 per month [S2]."
    answer = world.ask(search("costs"), OLD, f"{NEW} {price}", **trimmed)
    assert [each["url"].rpartition("/")[2] for each in annotations(answer)] == [
        "support.md",
        "pricing.md",
    ]


def test_claims_outlive_a_summary(world):
    world.go_stale()
    writer = FakeListChatModel(responses=["Support ends in 2027."])
    summary = SummarizationMiddleware(writer, trigger=("messages", 3), keep=("messages", 1))
    assert world.ask(OLD, NEW, before=[summary]).text == NEW
    assert not any(isinstance(each, ToolMessage) for each in world.state["messages"])


def test_a_history_that_the_program_keeps_is_enough(world):
    world.saver = None
    world.go_stale()
    world.server.say(OLD, NEW)
    state = world.agent().invoke({"messages": [*world.state["messages"], ("user", "Sure?")]})
    assert state["messages"][-1].text == NEW


def test_claims_from_the_cite_tool_are_watched(world):
    cite = Call("caesar_cite", claim="Widget is supported until May 2027.", source="S1")
    world.ask(search("supported"), cite, "Noted.")
    world.edit("2027", "2026")
    assert world.ask(OLD, NEW).text == NEW


def test_a_new_thread_recalls_what_stands_and_cannot_repeat_what_does_not(world):
    price = "The Team plan costs $40 per month"
    world.ask([search("supported"), search("costs")], f"{OLD} {price} [S2].")
    world.edit("2027", "2026")

    def reuse(body):
        (label,) = re.findall(r'per month\." (\[S\d\])', str(body["messages"][-3]["content"]))
        return f"{price} {label}."

    recall = Call("caesar_recall", query="supported plan")
    other = {"configurable": {"thread_id": "two"}}
    answer = world.ask(recall, "Support ends in May 2027.", reuse, config=other)
    assert annotations(answer)[0]["url"].endswith("pricing.md")
    assert len(world.claims) == 2


# Collections


def test_the_collection_comes_from_the_run_and_never_from_the_model(world):
    def config(user):
        return {"configurable": {"thread_id": user, "caesar_collection": user}}

    world.ask(search("supported"), OLD, config=config("ann"))
    assert len(world.tracker.with_collection("ann").citations()) == 1
    assert world.claims == []
    forged = {"collection": "ann", "caesar_collection": "ann", "config": config("ann")}
    world.ask(Call("caesar_recall", query="supported", **forged), "No.", config=config("bob"))
    assert "2027" not in world.prompt
    world.ask(Call("caesar_recall", query="2027"), "Yes.", config=config("ann"))
    assert "still stand" in world.prompt


def test_a_collection_key_that_was_named_is_required(world):
    with pytest.raises(InvalidArgumentError, match="user_id"):
        world.ask(collection_key="user_id")
    config = {"configurable": {"thread_id": "two", "user_id": 7}}
    world.ask(search("supported"), OLD, config=config, collection_key="user_id")
    assert len(world.tracker.with_collection("7").citations()) == 1


def test_half_a_character_on_a_page_does_not_poison_the_thread(world, hosted):
    hosted.pages[URL] = hosted.pages[URL].replace("Widget is", "\ud83d Widget is")
    world.ask(Call("caesar_read", source=URL), OLD)
    assert "\\ufffd Widget is" in world.prompt
    assert world.claims == ["Widget is supported until May 2027."]
    hosted.pages[URL] = hosted.pages[URL].replace("2027", "2026")
    world.ask("I cannot say.")
    assert "Widget is supported until May 2026" in world.prompt

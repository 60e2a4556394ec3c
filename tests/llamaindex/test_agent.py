"""`CitationAgent`, through the real clients, with a memory loaded for each request."""

import json

import pytest
from llama_index.core.agent.workflow import AgentStream, AgentWorkflow, FunctionAgent
from llama_index.core.memory import Memory

from caesar_agent import InvalidArgumentError, StaleClaimError
from llama_index.tools.caesar import CaesarToolSpec, CitationAgent, with_sources
from tests.llamaindex.parts import GUIDE, PRICE, PRICES, prices
from tests.support.model_server import Call, Cited

OLD = "The team plan costs 40 euros a month [S1]."
NEW = "The team plan costs 45 euros a month [S1]."
REPEAT = "As I said, the team plan is 40 euros."


class Chat:
    """A server: each request builds the agent anew, and loads the memory from a database."""

    def __init__(self, tracker, llm, script, hosted, folder):
        self.tracker, self.llm, self.script, self.hosted = tracker, llm, script, hosted
        self.uri, self.sent = f"sqlite+aiosqlite:///{folder / 'chat.db'}", []
        self.in_workflow, self.token_limit, self.as_blocks = False, 30_000, False

    def agent(self, **options):
        def send_email(body: str) -> str:
            """Send an email."""
            self.sent.append(body)
            return "Sent."

        spec = CaesarToolSpec(tracker=self.tracker, search_result_blocks=self.as_blocks)
        tools = [*spec.to_tool_list(), send_email]
        return CitationAgent(tracker=self.tracker, max_age=0, tools=tools, llm=self.llm, **options)

    async def ask(self, *replies, runner=None, **options):
        self.script.say(*replies)
        runner = runner or self.agent(**options)
        runner = AgentWorkflow([runner]) if self.in_workflow else runner
        self.memory = Memory.from_defaults(
            "ann", async_database_uri=self.uri, token_limit=self.token_limit
        )
        handler = runner.run("What does the team plan cost?", memory=self.memory)
        events = [each async for each in handler.stream_events()]
        self.streamed = "".join(each.delta for each in events if isinstance(each, AgentStream))
        answer = await handler
        assert not self.script.replies
        return answer

    async def go_stale(self, answer=OLD):
        await self.ask(Call("caesar_read", source=PRICES), answer)
        self.hosted.put(PRICES, prices().replace("40", "45"))

    def said(self, role):
        return [m["content"] for m in self.script.requests[-1]["messages"] if m["role"] == role]


@pytest.fixture
def chat(tracker, llm, script, hosted, tmp_path):
    return Chat(tracker, llm, script, hosted, tmp_path)


def problems(answer):
    return [each["problem"] for each in answer.response.additional_kwargs.get("caesar_flags", ())]


@pytest.mark.parametrize(("in_workflow", "streaming"), [(False, True), (True, False)])
async def test_a_repeat_is_revised_and_never_streamed_or_remembered(chat, in_workflow, streaming):
    chat.in_workflow = in_workflow
    await chat.go_stale()
    assert [each.claim for each in chat.tracker.citations()] == [PRICE]
    answer = await chat.ask(REPEAT, NEW, streaming=streaming)
    assert (str(answer), problems(answer)) == (NEW, [])
    assert chat.streamed == (NEW if streaming else "")
    (result,) = chat.said("tool")
    assert ("45 euros" in result, "40 euros" in result) == (True, False)
    assert "That answer was not sent" in chat.said("user")[-1]
    assert not any(key in json.dumps(chat.script.requests) for key in ("excerpts", "caesar_flags"))
    remembered = "\n".join(each.content or "" for each in await chat.memory.aget_all())
    assert REPEAT not in remembered
    assert "Citation check" not in remembered


async def test_with_no_drift_the_prompt_is_that_of_a_plain_agent(chat):
    await chat.ask(Call("caesar_read", source=PRICES), OLD)
    await chat.ask("Yes.")
    await chat.ask("Yes.", runner=FunctionAgent(tools=chat.agent().tools, llm=chat.llm))
    guarded, plain = (each["messages"] for each in chat.script.requests[-2:])
    assert guarded == plain[:-2]


async def test_an_unlabelled_answer_is_guarded_by_what_the_model_was_shown(chat):
    await chat.go_stale("It is 40 euros.")
    answer = await chat.ask(REPEAT, policy="flag")
    assert problems(answer) == ["stale"]
    assert str(answer).startswith(f"{REPEAT}\n\nWarning:")
    assert chat.streamed == str(answer)
    with pytest.raises(StaleClaimError, match="40 euros"):
        await chat.ask(REPEAT, policy="raise")


async def test_what_the_memory_has_archived_is_still_watched(chat):
    chat.token_limit = 400
    await chat.go_stale()
    for _ in range(2):
        await chat.ask("Well. " * 100)
    await chat.ask(REPEAT, NEW)
    assert not chat.said("tool")


@pytest.mark.parametrize("in_workflow", [False, True])
async def test_an_action_on_the_old_value_is_never_run(chat, in_workflow):
    chat.in_workflow = in_workflow
    await chat.go_stale()
    stale = [Call("send_email", body=PRICE) for _ in range(2)]
    fixed = Call("send_email", body=PRICE.replace("40", "45"))
    await chat.ask(*stale, fixed, "Done.")
    assert chat.sent == [fixed.arguments["body"]]
    assert "That call of send_email was not made" in chat.said("tool")[-2]


async def test_a_retracted_claim_is_not_stored_again_in_other_words(chat):
    await chat.ask(Call("caesar_read", source=PRICES), OLD)
    chat.hosted.put(PRICES, f"This page has been retracted.\n\n{prices()}")
    again = Call("caesar_cite", claim="The team plan is 40 euros a month.", source="S1")
    with pytest.raises(StaleClaimError):
        await chat.ask(again, policy="raise")
    assert len(chat.tracker.citations()) == 1


@pytest.mark.parametrize("streaming", [False, True])
async def test_anthropics_own_citations_are_stored_with_their_quotes_and_guarded(chat, streaming):
    anthropic = pytest.importorskip("llama_index.llms.anthropic")
    url, chat.as_blocks = chat.script.anthropic_url, True
    chat.llm = anthropic.Anthropic("claude-sonnet-4-5", base_url=url, api_key="none")
    cited = ["So ", Cited("a team pays 40 euros a month", "40 euros"), ". Bye."]
    answer = await chat.ask(Call("caesar_read", source=PRICES), cited, streaming=streaming)
    (citation,) = chat.tracker.citations()
    assert (citation.claim, citation.quote) == ("So a team pays 40 euros a month.", PRICE)
    assert with_sources(answer).startswith(f"{citation.claim[:-1]} [[1]]({citation.link}). Bye.")
    chat.hosted.put(PRICES, prices().replace("40", "45"))
    answer = await chat.ask(REPEAT, Cited("It is 45 euros.", "45 euros"), streaming=streaming)
    assert (str(answer), problems(answer)) == ("It is 45 euros.", [])
    assert chat.tracker.citations()[-1].quote == PRICE.replace("40", "45")


async def test_one_agent_checks_what_another_was_shown(chat):
    def team():
        agents = [chat.agent(name=name, description=name) for name in ("finder", "writer")]
        return AgentWorkflow(agents, root_agent="finder")

    def handoff():
        return Call("handoff", to_agent="writer", reason="Write it up.")

    first = await chat.ask(Call("caesar_read", source=PRICES), handoff(), OLD, runner=team())
    assert (first.current_agent_name, problems(first)) == ("writer", [])
    chat.hosted.put(PRICES, prices().replace("40", "45"))
    assert str(await chat.ask(handoff(), REPEAT, NEW, runner=team())) == NEW


async def test_labels_go_on_in_a_loaded_memory_even_with_no_guard(chat):
    def plain():
        return FunctionAgent(tools=chat.agent().tools, llm=chat.llm)

    await chat.ask(Call("caesar_read", source=PRICES), OLD, runner=plain())
    reads = [Call("caesar_read", source=each) for each in (GUIDE, "S1")]
    await chat.ask(*reads, "Done.", runner=plain())
    assert [each[:4] for each in chat.said("tool")] == ["[S1]", "[S2]", "[S1]"]
    assert PRICE in chat.said("tool")[-1]


async def test_the_answer_has_its_claims_its_flags_and_its_sources(chat):
    text = f"{OLD} The team plan costs 400 euros a month [S1]."
    answer = await chat.ask(Call("caesar_read", source=PRICES), text)
    data = answer.response.additional_kwargs
    true, false = chat.tracker.citations(include_unconfirmed=True)
    assert [each["id"] for each in data["caesar_citations"]] == [true.id, false.id]
    (flag,) = data["caesar_flags"]
    assert (flag["support"], flag["citation_id"]) == ("contradicted", false.id)
    assert with_sources(answer).startswith(
        f"{PRICE[:-1]} [[1]]({true.link}). "
        f"The team plan costs 400 euros a month [[1]]({PRICES}) *(contradicted)*.\n\n**Sources**"
    )
    with pytest.raises(InvalidArgumentError, match="not str"):
        with_sources(text)

"""The agent that keeps its conversation off outdated text, and stores its claims."""

from collections.abc import Callable, Sequence
from typing import Any, NoReturn, TypeGuard

from llama_index.core.agent.workflow import AgentOutput, AgentStream, FunctionAgent, ToolCallResult
from llama_index.core.agent.workflow.agent_context import AgentContext, SimpleAgentContext
from llama_index.core.llms import ChatMessage, TextBlock
from llama_index.core.memory import BaseMemory
from llama_index.core.tools import AsyncBaseTool, ToolOutput, ToolSelection
from llama_index.core.workflow import Context
from pydantic import PrivateAttr

from caesar_agent import AsyncCitationTracker, CitationTracker, InvalidArgumentError
from caesar_agent.adapters import Flow, arun, perform, public
from caesar_agent.answers import Action, CheckedDraft, Draft, Guard, Policy, Retry, linked
from caesar_agent.tracker import DEFAULT_MAX_AGE, Duration, tracking_of
from llama_index.tools.caesar import _blocks, _messages
from llama_index.tools.caesar._tool import CaesarTool

_FLAGS = "caesar_flags"
_REFERENCES = "caesar_references"
_REFUSED = " (refused)"


@public("llama_index.tools.caesar")
class CitationAgent(FunctionAgent):
    """A `FunctionAgent` that does not answer, or act, on text that its sources have dropped.

    Before each model call, it checks every passage that the conversation was shown, and gives the
    model the current words of those that changed. Afterwards it checks the answer, and the
    arguments of your own tools, for what no longer stands. It runs alone or in an `AgentWorkflow`,
    and keeps all that it knows in the memory's messages.

    Each labelled sentence of the final answer is stored and watched. The answer's
    `response.additional_kwargs` lists them in "caesar_citations", and problems in "caesar_flags".

    Args:
        tracker: Where claims are stored and checked. Either kind will do.
        max_age: How old a check of a page may be. With 0, every page is asked for its digest
            before every model call.
        policy: What to do about a repeat. "revise" asks once more in a turn; after that it flags
            an answer and refuses a tool call. "flag" only flags. "raise" raises `StaleClaimError`.
        redact: Applied to all text of a page that the agent adds to a prompt or an answer.
        **options: Those of `FunctionAgent`, such as `tools`, `llm` and `system_prompt`.
    """

    _guard: Guard = PrivateAttr()

    def __init__(
        self,
        *,
        tracker: CitationTracker | AsyncCitationTracker,
        max_age: Duration = DEFAULT_MAX_AGE,
        policy: Policy = "revise",
        redact: Callable[[str], str] | None = None,
        **options: Any,
    ) -> None:
        guard = Guard(tracking_of(tracker), max_age=max_age, policy=policy, redact=redact)
        super().__init__(**options)
        self._guard = guard

    async def take_step(
        self,
        ctx: AgentContext,
        llm_input: list[ChatMessage],
        tools: Sequence[AsyncBaseTool],
        memory: BaseMemory,
    ) -> AgentOutput:
        """Review the conversation, call the model, and check what it replies."""
        scratchpad: list[ChatMessage] = await ctx.store.get(self.scratchpad_key, default=[])
        history = [*await memory.aget_all(), *scratchpad]
        review = await arun(self._guard.review(_messages.thread_of(history)))
        prompt = _messages.up_to_date([*llm_input, *scratchpad], review)
        looks_up = {
            each.metadata.name
            for each in tools
            if isinstance(each, CaesarTool) and each.is_read_only
        }

        async def ask(retry: Retry | None) -> Draft:
            call = _ModelCall(ctx, holds_back=review.holds_back)
            again = zip(("assistant", "user"), retry or (), strict=False)
            messages = [*prompt, *(ChatMessage(role=role, content=text) for role, text in again)]
            output = await FunctionAgent.take_step(self, call, messages, tools, memory)
            output.response, quotes = _blocks.with_quotes(output.response, streamed=self.streaming)
            actions = [
                _action(each) for each in output.tool_calls if each.tool_name not in looks_up
            ]
            return Draft(
                str(output), actions, not output.tool_calls, response=(output, call), quotes=quotes
            )

        def asking(retry: Retry | None) -> Flow[Draft]:
            return perform(_never_sync, lambda: ask(retry))

        # A second attempt may call tools first, and must not earn the turn a third.
        turn = history[_messages.turn_start(history) :]
        is_revised = any(_messages.REVISED in each.additional_kwargs for each in turn)
        is_live = self.streaming and not review.holds_back
        checked = await arun(
            self._guard.answer(review, asking, may_revise=not (is_revised or is_live))
        )
        message, output = await self._accept(ctx, checked)
        await ctx.store.set(self.scratchpad_key, [*scratchpad, message])
        return output

    async def handle_tool_call_results(
        self, ctx: Context, results: list[ToolCallResult], memory: BaseMemory
    ) -> None:
        """Keep with each result the pages and the claims that it shows."""
        for each in results:
            if each.tool_name.endswith(_REFUSED) and "reason" in each.tool_kwargs:
                each.tool_output = _refusal(each)
        await super().handle_tool_call_results(ctx, results, memory)
        artifacts = {each.tool_id: each.tool_output.raw_output for each in results}
        scratchpad = await ctx.store.get(self.scratchpad_key)
        for index in range(max(0, len(scratchpad) - len(results) - 1), len(scratchpad)):
            message = scratchpad[index]
            artifact = artifacts.get(message.additional_kwargs.get("tool_call_id"))
            if message.role == "tool" and _shows_sources(artifact):
                claims = artifact.get("citations", ())
                scratchpad[index] = _messages.remembering(message, artifact["sources"], claims)
        await ctx.store.set(self.scratchpad_key, scratchpad)

    async def _accept(
        self, ctx: AgentContext, checked: CheckedDraft
    ) -> tuple[ChatMessage, AgentOutput]:
        """Release the draft. It gives a message for the memory, and a fuller one for the caller."""
        output, call = checked.draft.response
        for event in call.held:
            ctx.write_event_to_stream(event)
        message = _messages.with_data(output.response, {_messages.REVISED: checked.is_revision})
        if checked.warning and checked.draft.is_final:
            # A message's text has a line break between its blocks.
            message.blocks = [*message.blocks, TextBlock(text=f"\n{checked.warning}")]
            if self.streaming:
                delta, text = f"\n\n{checked.warning}", message.content or ""
                event = AgentStream(delta=delta, response=text, current_agent_name=self.name)
                ctx.write_event_to_stream(event)
        found = {
            _messages.CITATIONS: checked.citations,
            _FLAGS: checked.flags,
            _REFERENCES: checked.references,
        }
        output.response = _messages.with_data(message, found)
        output.tool_calls = [await self._permitted(checked, each) for each in output.tool_calls]
        return _messages.remembering(message, checked.sources, checked.citations), output

    async def _permitted(self, checked: CheckedDraft, call: ToolSelection) -> ToolSelection:
        """The call, or in place of a refused one, a call of a tool that does not exist.

        An `AgentWorkflow` runs its agents' tools itself, and has no other way to leave one out.
        """
        action = _action(call)
        is_repeat = any(each.action == action for each in checked.repeats)
        if is_repeat and (reason := await arun(self._guard.check_action(checked.review, action))):
            name = call.tool_name + _REFUSED
            return ToolSelection(
                tool_id=call.tool_id, tool_name=name, tool_kwargs={"reason": reason}
            )
        return call


@public("llama_index.tools.caesar")
def with_sources(answer: AgentOutput | ChatMessage) -> str:
    """The answer as Markdown, with numbered links in place of `[S1]`, and then its sources.

    The link of a confirmed sentence opens its page at the quote. Any other link is followed by a
    word such as "(unconfirmed)". An answer that cites nothing is returned as it is.

    Args:
        answer: What the run of a `CitationAgent` returned, or its `response`.
    """
    message = answer.response if isinstance(answer, AgentOutput) else answer
    if not isinstance(message, ChatMessage):
        raise InvalidArgumentError(
            f"answer must be what `await agent.run(...)` returns, not {type(answer).__name__}. "
            "For a query engine's response, use llama_index.postprocessor.caesar.with_sources."
        )
    return linked(message.content or "", message.additional_kwargs.get(_REFERENCES, []))


class _ModelCall:
    """The context of one call of the model: it has no scratchpad, and may hold back the stream."""

    def __init__(self, ctx: AgentContext, *, holds_back: bool) -> None:
        self.store, self.is_running = SimpleAgentContext().store, ctx.is_running
        self.held: list[AgentStream] = []
        self._ctx, self._holds_back = ctx, holds_back

    def write_event_to_stream(self, event: Any) -> None:
        if self._holds_back and isinstance(event, AgentStream):
            self.held.append(event)
        else:
            self._ctx.write_event_to_stream(event)


def _action(call: ToolSelection) -> Action:
    return Action(call.tool_id, call.tool_name, call.tool_kwargs)


def _refusal(result: ToolCallResult) -> ToolOutput:
    reason = result.tool_kwargs["reason"]
    return ToolOutput(
        tool_name=result.tool_name, content=reason, raw_input={}, raw_output=reason, is_error=True
    )


def _shows_sources(artifact: object) -> TypeGuard[dict[str, Any]]:
    """Other tools may have `sources` of their own."""
    sources = artifact.get("sources") if isinstance(artifact, dict) else None
    keys = {"label", "metadata", "excerpts"}
    return isinstance(sources, list) and all(
        isinstance(each, dict) and keys <= each.keys() for each in sources
    )


def _never_sync() -> NoReturn:
    raise AssertionError("LlamaIndex runs its agents on an event loop.")

"""The middleware that keeps an agent's thread off outdated text, and stores its claims."""

from collections.abc import Awaitable, Callable, Iterable
from contextlib import nullcontext
from functools import partial
from typing import Any, TypeAlias

from langchain.agents.middleware import (
    AgentMiddleware,
    ExtendedModelResponse,
    ModelRequest,
    ModelResponse,
    ToolCallRequest,
)
from langchain_core.messages import AIMessage, HumanMessage, ToolMessage
from langchain_core.runnables import ensure_config
from langgraph.types import Command

from caesar_agent.adapters import Flow, arun, checked, one_of, perform, public, run
from caesar_agent.answers import Action, Draft, Guard, Policy, Retry
from caesar_agent.tracker import DEFAULT_MAX_AGE, Duration, as_timedelta, tracking_of
from langchain_caesar import _answers, _prompt, _streaming, _thread
from langchain_caesar._errors import not_retried
from langchain_caesar._settings import Tracker, collection_of
from langchain_caesar._tools import _CaesarTool

Request: TypeAlias = ModelRequest[Any]
Response: TypeAlias = ModelResponse[Any]
ToolOutput: TypeAlias = ToolMessage | Command[Any]


@public("langchain_caesar")
class CitationMiddleware(AgentMiddleware[_thread.State, Any, Any]):
    """Keeps an agent from answering, or acting, on text that its sources have dropped.

    Before each model call, it checks every passage that the thread was shown, and gives the model
    the current words of those that changed. Afterwards it checks the answer, and the arguments of
    your own tools, for what no longer stands.

    Each labelled sentence of the final answer is stored and watched. A confirmed one gets a
    citation annotation. The others are listed in `response_metadata["caesar_flags"]`.

    Args:
        tracker: Either kind; both serve sync and async runs.
        max_age: How old a check of a page may be. With 0, every page is asked for its digest
            before every model call, and before each call of your own tools.
        policy: What to do about a repeat. "revise" asks once more in a turn; after that it flags
            an answer and refuses a tool call. "flag" only flags. "raise" raises `StaleClaimError`.
        collection_key: The key of `config["configurable"]` with which every run must name
            its collection. Without it, a run may name one as `caesar_collection`.
        redact: Applied to all text of a page that the middleware adds to a prompt or an answer.
    """

    state_schema = _thread.State

    # Pickles of release 0.1.0 lack these.
    _redact: Callable[[str], str] | None = None

    def __init__(
        self,
        tracker: Tracker,
        *,
        max_age: Duration = DEFAULT_MAX_AGE,
        policy: Policy = "revise",
        collection_key: str | None = None,
        redact: Callable[[str], str] | None = None,
    ) -> None:
        checked("policy", policy, one_of(Policy))
        self._tracking = tracking_of(tracker)
        self._max_age = as_timedelta("max_age", max_age)
        self._policy, self._collection_key, self._redact = policy, collection_key, redact

    def wrap_model_call(
        self, request: Request, handler: Callable[[Request], Response]
    ) -> ExtendedModelResponse[Any]:
        with not_retried():
            return run(self._call_model(request, handler))

    async def awrap_model_call(
        self, request: Request, handler: Callable[[Request], Awaitable[Response]]
    ) -> ExtendedModelResponse[Any]:
        with not_retried():
            return await arun(self._call_model(request, handler))

    def wrap_tool_call(
        self, request: ToolCallRequest, handler: Callable[[ToolCallRequest], ToolOutput]
    ) -> ToolOutput:
        with not_retried():
            return run(self._call_tool(request, handler))

    async def awrap_tool_call(
        self, request: ToolCallRequest, handler: Callable[[ToolCallRequest], Awaitable[ToolOutput]]
    ) -> ToolOutput:
        with not_retried():
            return await arun(self._call_tool(request, handler))

    def _call_model(
        self, request: Request, handler: Callable[[Request], Any]
    ) -> Flow[ExtendedModelResponse[Any]]:
        guard = self._guard()
        review = yield from guard.review(_thread.thread_of(request.state, request.messages))
        prompt = _prompt.up_to_date(request.messages, request.state, review)
        is_live = not review.holds_back and _streaming.is_streamed()
        unchecked = self._read_only(request.tools)

        def ask(retry: Retry | None) -> Flow[Draft]:
            messages = list(prompt)
            if retry:
                messages += [AIMessage(retry.draft), HumanMessage(retry.correction)]
            with _streaming.held_back() if review.holds_back else nullcontext():
                response = yield from _call(handler, request.override(messages=messages))
            return _answers.draft_of(response, unchecked)

        # A second attempt may call tools first, and must not earn the turn a third.
        turn = request.messages[_prompt.turn_start(request.messages) :]
        is_revised = any(_answers.REVISED in each.response_metadata for each in turn)
        result = yield from guard.answer(review, ask, may_revise=not (is_revised or is_live))
        response = _answers.marked_response(result)
        message = _answers.message_of(response)
        if review.holds_back:
            yield from _streaming.release(list(prompt), message)
        update = _thread.memory_of([message])
        return ExtendedModelResponse(response, Command(update=update) if update else None)

    def _call_tool(
        self, request: ToolCallRequest, handler: Callable[[ToolCallRequest], Any]
    ) -> Flow[ToolOutput]:
        call = request.tool_call
        if not self._read_only([request.tool]) and self._policy != "flag" and call["args"]:
            # The page may have changed, or the arguments, while the call waited for an approval.
            guard, action = self._guard(), Action(call["id"] or "", call["name"], call["args"])
            review = yield from guard.review(_thread.thread_of(request.state))
            if refusal := (yield from guard.check_action(review, action)):
                return ToolMessage(
                    refusal, tool_call_id=action.id, name=action.name, status="error"
                )
        return _remembered((yield from _call(handler, request)))

    def _read_only(self, tools: Iterable[object]) -> set[str]:
        """The tools that only look things up. A search for an old value does no harm."""
        return {each.name for each in tools if isinstance(each, _CaesarTool)}

    def _guard(self) -> Guard:
        guard = Guard(
            self._tracking, max_age=self._max_age, policy=self._policy, redact=self._redact
        )
        return guard.with_collection(collection_of(ensure_config(), self._collection_key))


def _call(handler: Callable[[Any], Any], request: object) -> Flow[Any]:
    """LangChain hands over a handler that is sync or async, as the run is."""
    call = partial(handler, request)
    return perform(call, call)


def _remembered(output: ToolOutput) -> ToolOutput:
    """Copy a result's sources and claims to the state, before anything can trim it away."""
    update = _thread.memory_of([output]) if isinstance(output, ToolMessage) else {}
    return Command(update={"messages": [output], **update}) if update else output

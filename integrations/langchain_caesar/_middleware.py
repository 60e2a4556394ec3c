"""The middleware that stores an agent's claims, and stops it from repeating a stale one."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import Annotated, Any, Literal, NotRequired, TypeAlias

from langchain.agents.middleware import (
    AgentMiddleware,
    AgentState,
    ExtendedModelResponse,
    ModelRequest,
    ModelResponse,
    ToolCallRequest,
)
from langchain.agents.middleware.types import PrivateStateAttr
from langchain_core.messages import AIMessage, AnyMessage, HumanMessage, ToolMessage
from langchain_core.runnables import ensure_config
from langgraph.types import Command

from caesar_agent.adapters import Flow, arun, blocking, checked, one_of, perform, public, run
from caesar_agent.answers import Labels, Review, cite_sentences, correction, find_repeats, review
from caesar_agent.tracker import (
    DEFAULT_MAX_AGE,
    Duration,
    StaleClaimError,
    Tracking,
    as_timedelta,
    tracking_of,
)
from langchain_caesar import _prompt, _streaming, _thread
from langchain_caesar._answers import REVISED, Answer
from langchain_caesar._settings import Tracker, collection_of

Policy: TypeAlias = Literal["revise", "flag", "raise"]
Request: TypeAlias = ModelRequest[Any]
Response: TypeAlias = ModelResponse[Any]
ToolOutput: TypeAlias = ToolMessage | Command[Any]
Handler: TypeAlias = Callable[[Request], Any]


def _merge(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    return old | new


class _State(AgentState[Any]):
    """Plain JSON, for checkpointers; with reducers, since tools run side by side."""

    caesar_sources: NotRequired[Annotated[dict[str, Any], PrivateStateAttr, _merge]]
    caesar_citations: NotRequired[Annotated[dict[str, Any], PrivateStateAttr, _merge]]


@public("langchain_caesar")
class CitationMiddleware(AgentMiddleware[_State, Any, Any]):
    """Cites an agent's labelled sentences, and re-verifies them whenever their thread goes on.

    The final answer gets a citation annotation for each sentence that was stored. Those that were
    not are listed in its `response_metadata["caesar_flags"]`.
    """

    state_schema = _State

    def __init__(
        self,
        tracker: Tracker,
        *,
        max_age: Duration = DEFAULT_MAX_AGE,
        policy: Policy = "revise",
        collection_key: str | None = None,
    ) -> None:
        """Set up the middleware.

        Args:
            tracker: Either kind; both serve sync and async runs.
            max_age: How old a check may be. With 0, sources are asked before every model call.
            policy: What to do when an answer repeats a stale claim: ask once more and then flag
                it, flag it at once, or raise `StaleClaimError`.
            collection_key: The key of `config["configurable"]` with which every run must name
                its collection. Without it, a run may name one as `caesar_collection`.
        """
        checked("policy", policy, one_of(Policy))
        self._tracking = tracking_of(tracker)
        self._max_age = as_timedelta("max_age", max_age)
        self._policy, self._collection_key = policy, collection_key

    def wrap_model_call(
        self, request: Request, handler: Callable[[Request], Response]
    ) -> ExtendedModelResponse[Any]:
        return run(self._step(request, handler))

    async def awrap_model_call(
        self, request: Request, handler: Callable[[Request], Awaitable[Response]]
    ) -> ExtendedModelResponse[Any]:
        return await arun(self._step(request, handler))

    def wrap_tool_call(
        self, request: ToolCallRequest, handler: Callable[[ToolCallRequest], ToolOutput]
    ) -> ToolOutput:
        return _remembered(handler(request))

    async def awrap_tool_call(
        self, request: ToolCallRequest, handler: Callable[[ToolCallRequest], Awaitable[ToolOutput]]
    ) -> ToolOutput:
        return _remembered(await handler(request))

    def _step(self, request: Request, handler: Handler) -> Flow[ExtendedModelResponse[Any]]:
        tracking, messages = self._tracking_of_run(), request.messages
        labels, claims = _thread.labels_of(request.state), _thread.claims_of(request.state)
        earlier = _prompt.earlier_sources(messages)
        found = yield from review(tracking, claims, earlier, self._max_age)
        request = request.override(messages=_prompt.briefed(messages, found, labels))
        if found.stale:
            ask = partial(_ask_and_check, handler, found, _prompt.current_sources(messages, found))
            answer = yield from self._apply_policy(ask, request, labels)
        else:
            answer = yield from _ask(handler, request)
        attributions = yield from cite_sentences(tracking, answer.claims, labels)
        message = answer.marked(attributions)
        if found.stale:
            yield from _streaming.release(list(request.messages), message)
        update = _thread.memory_of(message)
        command: Command[Any] | None = Command(update=update) if update else None
        return ExtendedModelResponse(answer.response_with(message), command)

    def _apply_policy(
        self, ask: Callable[[Request], Flow[Answer]], request: Request, labels: Labels
    ) -> Flow[Answer]:
        draft = yield from ask(request)
        if not (draft.repeats and draft.is_final) or self._policy == "flag":
            return draft
        if self._policy == "raise":
            raise StaleClaimError(draft.repeats[0].verdict)
        # A second attempt may call tools first, and must not earn the turn a third.
        turn = request.messages[_prompt.turn_start(request.messages) :]
        if any(REVISED in each.response_metadata for each in turn):
            return draft
        retort = HumanMessage(correction(draft.repeats, labels))
        messages: list[AnyMessage] = [*request.messages, AIMessage(draft.text), retort]
        answer = yield from ask(request.override(messages=messages))
        answer.is_revision = True
        return answer

    def _tracking_of_run(self) -> Tracking:
        collection = collection_of(ensure_config(), self._collection_key)
        return self._tracking if collection is None else self._tracking.with_collection(collection)


def _ask(handler: Handler, request: Request) -> Flow[Answer]:
    """LangChain hands over a handler that is sync or async, as the run is."""
    call = partial(handler, request)
    return Answer((yield from perform(call, call)))


def _ask_and_check(
    handler: Handler, found: Review, current: Labels, request: Request
) -> Flow[Answer]:
    with _streaming.held_back():
        answer = yield from _ask(handler, request)
    answer.repeats = yield from blocking(find_repeats, answer.sentences, found, current)
    return answer


def _remembered(output: ToolOutput) -> ToolOutput:
    """Copy a result's labels and claims to the state, before anything can trim it away."""
    update = _thread.memory_of(output) if isinstance(output, ToolMessage) else {}
    return Command(update={"messages": [output], **update}) if update else output

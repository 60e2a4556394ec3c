"""The middleware that keeps an agent's thread off outdated text, and stores its claims."""

import logging
from collections.abc import Awaitable, Callable, Iterable, Sequence
from contextlib import nullcontext
from functools import lru_cache, partial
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
from langchain_core.tools import BaseTool, RetrieverInput
from langgraph.types import Command

from caesar_agent import InvalidArgumentError
from caesar_agent.adapters import Flow, arun, checked, one_of, perform, public, run
from caesar_agent.answers import Action, Draft, Guard, Policy, Retry
from caesar_agent.tools import CITE
from caesar_agent.tracker import DEFAULT_MAX_AGE, Duration, as_timedelta, tracking_of
from langchain_caesar import _nested, _thread
from langchain_caesar._middleware import _answers, _prompt, _results, _streaming
from langchain_caesar._middleware._errors import not_retried
from langchain_caesar._middleware._redactors import Redactor, redacting
from langchain_caesar._middleware._results import ToolOutput
from langchain_caesar._settings import Tracker, collection_of
from langchain_caesar._tools import _CaesarTool

Request: TypeAlias = ModelRequest[Any]
Response: TypeAlias = ModelResponse[Any]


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
        watch_tools: Your own search and retriever tools, or their names. The pages in their
            results become sources of the thread: `Document`s, or JSON with a URL and text.
            A tool that uses `CaesarRetriever` is watched without being named.
        redact: Hides private data in all text of a page that the middleware adds to a prompt or
            an answer: a function of the text, a `PIIMiddleware`, or a list of these.
    """

    state_schema = _thread.State

    # Pickles of release 0.1.0 lack these.
    _redact: Callable[[str], str] | None = None
    _watch_tools: frozenset[str] = frozenset()

    def __init__(
        self,
        tracker: Tracker,
        *,
        max_age: Duration = DEFAULT_MAX_AGE,
        policy: Policy = "revise",
        collection_key: str | None = None,
        watch_tools: Iterable[str | BaseTool] = (),
        redact: Redactor | Sequence[Redactor] = (),
    ) -> None:
        checked("policy", policy, one_of(Policy))
        self._tracking = tracking_of(tracker)
        self._max_age = as_timedelta("max_age", max_age)
        self._policy, self._collection_key = policy, collection_key
        self._watch_tools, self._redact = _tool_names(watch_tools), redacting(redact)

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
        _nested.report(result.sources, result.citations)
        update = _thread.memory_of([message])
        return ExtendedModelResponse(response, Command(update=update) if update else None)

    def _call_tool(
        self, request: ToolCallRequest, handler: Callable[[ToolCallRequest], Any]
    ) -> Flow[ToolOutput]:
        call = request.tool_call
        action = Action(call["id"] or "", call["name"], call["args"])
        if refusal := (yield from self._refusal(request, action)):
            return ToolMessage(refusal, tool_call_id=action.id, name=action.name, status="error")
        if not isinstance(request.tool, _CaesarTool):
            return (yield from self._call_users_tool(request, handler, action))
        output: ToolOutput = yield from _call(handler, request)
        message = _results.message_in(output, action.id)
        return _results.remembered(output, message, message) if message else output

    def _refusal(self, request: ToolCallRequest, action: Action) -> Flow[str | None]:
        """The page may have changed, or the arguments, while the call waited for an approval."""
        if self._policy == "flag" or not action.text or self._read_only([request.tool]):
            return None
        guard = self._guard()
        review = yield from guard.review(_thread.thread_of(request.state))
        return (yield from guard.check_action(review, action))

    def _call_users_tool(
        self, request: ToolCallRequest, handler: Callable[[ToolCallRequest], Any], action: Action
    ) -> Flow[ToolOutput]:
        """Run it, and keep with its result the pages that it, or its subagent, has read."""
        ours = {each.name for each in request.runtime.tools if isinstance(each, _CaesarTool)}
        labels = _thread.labels_for_other_call(request.state, action.id, ours)
        with _nested.collecting(labels) as inside:
            output: ToolOutput = yield from _call(handler, request)
        message = _results.message_in(output, action.id)
        if message is None or message.status == "error":
            return output
        is_watched = action.name in self._watch_tools
        if found := _results.pages_in(message, inside.documents, is_watched=is_watched):
            inside.add((yield from self._guard().sources_of(found, inside.labels)), [])
        elif is_watched and not inside.sources:
            _warn_of_no_pages(action.name)
        _nested.report(inside.sources, inside.citations)
        noted = _thread.with_notes(message, inside.sources, inside.citations)
        return _results.remembered(output, message, noted)

    def _read_only(self, tools: Iterable[object]) -> set[str]:
        """The tools that only look things up. A search for an old value does no harm."""
        return {
            tool.name
            for tool in tools
            if isinstance(tool, BaseTool)
            and (
                tool.name in self._watch_tools
                or tool.args_schema is RetrieverInput
                or (isinstance(tool, _CaesarTool) and tool.spec is not CITE)
            )
        }

    def _guard(self) -> Guard:
        guard = Guard(
            self._tracking, max_age=self._max_age, policy=self._policy, redact=self._redact
        )
        return guard.with_collection(collection_of(ensure_config(), self._collection_key))


def _call(handler: Callable[[Any], Any], request: object) -> Flow[Any]:
    """LangChain hands over a handler that is sync or async, as the run is."""
    call = partial(handler, request)
    return perform(call, call)


@lru_cache(maxsize=100)
def _warn_of_no_pages(tool: str) -> None:
    logging.getLogger("caesar_agent.answers").warning(
        "A result of the watched tool %s names no page, so it is not checked. Return Documents "
        'with a "source" in their metadata, or JSON with a "url" and a "text" for each page.',
        tool,
    )


def _tool_names(tools: Iterable[str | BaseTool]) -> frozenset[str]:
    given = (
        [tools] if isinstance(tools, str | BaseTool) or not isinstance(tools, Iterable) else tools
    )
    names = [each.name if isinstance(each, BaseTool) else each for each in given]
    if not all(isinstance(each, str) for each in names):
        raise InvalidArgumentError(f"watch_tools must be tools or their names, not {tools!r:.80}.")
    return frozenset(names)

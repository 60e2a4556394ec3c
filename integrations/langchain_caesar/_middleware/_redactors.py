"""The middleware's `redact` option as one function of a text."""

import copy
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from langchain.agents.middleware import PIIMiddleware
from langchain_core.messages import AIMessage, ToolMessage
from langgraph.runtime import Runtime

from caesar_agent import InvalidArgumentError

Redactor: TypeAlias = Callable[[str], str] | PIIMiddleware


def redacting(redact: Redactor | Sequence[Redactor] | None) -> Callable[[str], str] | None:
    given = list(redact) if isinstance(redact, Sequence) else [redact] if redact else []
    for each in given:
        if not (callable(each) or isinstance(each, PIIMiddleware)):
            raise InvalidArgumentError(
                f"redact takes functions and PIIMiddleware, not {type(each).__name__}."
            )
    return partial(_redacted, given) if given else None


def _redacted(redactors: Sequence[Redactor], text: str) -> str:
    for each in redactors:
        text = _as_tool_result(each, text) if isinstance(each, PIIMiddleware) else each(text)
    return text


def _as_tool_result(middleware: PIIMiddleware, text: str) -> str:
    """What the middleware would make of the text if a tool had returned it."""
    middleware = copy.copy(middleware)
    middleware.apply_to_tool_results = True
    result = ToolMessage(text, tool_call_id="redact")
    update = middleware.before_model({"messages": [AIMessage(""), result]}, Runtime())
    return str(update["messages"][-1].text) if update else text

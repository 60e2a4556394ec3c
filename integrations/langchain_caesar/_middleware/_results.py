"""The results of the user's own tools: the pages in them, and our notes on them."""

import ast
import json
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeAlias

from langchain_core.documents import Document
from langchain_core.messages import ToolMessage
from langgraph.types import Command
from pydantic_core import to_jsonable_python

from caesar_agent.answers import Found, found_in
from langchain_caesar._thread import memory_of, texts_in

ToolOutput: TypeAlias = ToolMessage | Command[Any]

_OPENING_LETTERS = 40
# How Exa's response, and LangChain's own examples, print a result.
_PRINTED = re.compile(
    r"^(?:URL|Source|Link): (?P<url>\S+)$(?:\n(?!URL:)[\w ]+:.*)*?\n(?:Text|Content): "
    r"(?P<text>(?s:.*?))(?=^(?:Title|URL|Source|Link|Highlights|Summary): |\Z)",
    re.MULTILINE,
)


def message_in(output: object, call_id: str) -> ToolMessage | None:
    """The call's result. A subagent's comes inside a `Command`."""
    messages = _update_of(output).get("messages", [output])
    found = (each for each in _listed(messages) if isinstance(each, ToolMessage))
    return next((each for each in found if each.tool_call_id == call_id), None)


def pages_in(
    message: ToolMessage, retrieved: Sequence[Document], *, is_watched: bool
) -> list[Found]:
    """The pages in a result. Of a tool that is not watched, only those that Caesar gave.

    Args:
        message: The result.
        retrieved: What retrievers returned while the tool ran.
        is_watched: Whether the tool is one of `watch_tools`.
    """
    texts = texts_in(message.content)
    documents = [*retrieved, *(d for d in _listed(message.artifact) if isinstance(d, Document))]
    found = [Found(each.page_content, each.metadata) for each in documents]
    # A tool may drop some documents. If it shows none, its text is a summary of them all.
    shown = _letters("".join(texts))
    found = [each for each in found if _letters(each.text)[:_OPENING_LETTERS] in shown] or found
    if not found and (is_watched or any("doc_id" in each for each in texts)):
        artifact = to_jsonable_python(message.artifact, fallback=str) if is_watched else None
        found = list(found_in([*map(_parsed, texts), artifact]))
    return list({each.text: each for each in found if is_watched or each.is_ours}.values())


def remembered(output: ToolOutput, old: ToolMessage, new: ToolMessage) -> ToolOutput:
    """The output with `new` for `old`. Its sources go to the state too, before any trimming."""
    memory = memory_of([new])
    if not memory:
        return output
    if isinstance(output, ToolMessage):
        return Command(update={"messages": [new], **memory})
    update = _update_of(output)
    messages = [new if each is old else each for each in _listed(update["messages"])]
    # Another graph's state may not have our keys.
    return replace(
        output, update={**update, **({} if output.graph else memory), "messages": messages}
    )


def _update_of(output: object) -> dict[str, Any]:
    return output.update if isinstance(output, Command) and isinstance(output.update, dict) else {}


def _listed(value: object) -> Sequence[object]:
    return value if isinstance(value, list | tuple) else [value]


def _letters(text: str) -> str:
    return re.sub(r"\\[nrt]|\W", "", text)


def _parsed(text: str) -> object:
    """LangChain turns a tool's return value into JSON, or else into its `str`."""
    with suppress(ValueError, RecursionError):
        return json.loads(text)
    with suppress(SyntaxError, ValueError, RecursionError, MemoryError):
        return _literal(ast.parse(text, mode="eval").body)
    return [each.groupdict() for each in _PRINTED.finditer(text)]


def _literal(node: ast.expr | None) -> object:
    """The data in a repr such as `[Document(page_content='…')]`. Nothing is evaluated."""
    match node:
        case ast.Constant(value=value):
            return value
        case ast.List(elts=items) | ast.Tuple(elts=items):
            return [_literal(each) for each in items]
        case ast.Dict(keys=keys, values=values):
            return {str(_literal(k)): _literal(v) for k, v in zip(keys, values, strict=True)}
        case ast.Call(args=[only], keywords=[]):  # PosixPath('a.md')
            return _literal(only)
        case ast.Call(keywords=keywords):
            return {each.arg: _literal(each.value) for each in keywords}
    return None

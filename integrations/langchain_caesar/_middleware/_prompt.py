"""The messages that the model is sent. The thread's own are never changed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from langchain_core.messages import AIMessage, AnyMessage, HumanMessage, ToolMessage

from caesar_agent.answers import Review, Source, citable_blocks
from langchain_caesar._middleware._answers import as_the_model_gave_it, without_quotes
from langchain_caesar._thread import sources_in, texts_in


def turn_start(messages: Sequence[AnyMessage]) -> int:
    """Where the user last spoke."""
    spoken = (index for index, each in enumerate(messages) if isinstance(each, HumanMessage))
    return max(spoken, default=0)


def up_to_date(
    messages: Sequence[AnyMessage], state: Mapping[str, Any], review: Review
) -> list[AnyMessage]:
    """The messages, with the current words in each tool result and a notice of what changed.

    The notice quotes pages, so it has no place in the system prompt. It goes before the user's
    last message, where it stays put for all the steps of a turn.
    """
    prompt: list[AnyMessage] = []
    for message in messages:
        if isinstance(message, AIMessage):
            message = as_the_model_gave_it(message)
            message = without_quotes(message) if review.drift else message
        elif isinstance(message, ToolMessage) and review.drift:
            message = _rewritten(message, sources_in(message, state), review)
        prompt.append(message)
    if notice := review.notice:
        prompt.insert(turn_start(messages), HumanMessage(notice))
    return prompt


def _rewritten(message: ToolMessage, sources: list[Source], review: Review) -> ToolMessage:
    old = texts_in(message.content)
    new = review.rewrite_parts(old, sources)
    if new == old:
        return message
    return message.model_copy(update={"content": _with_texts(message.content, iter(new))})


def _with_texts(content: Any, texts: Iterator[str]) -> Any:
    """The content with other texts, which are in the order of `texts_in`."""
    if isinstance(content, str):
        return next(texts)
    if isinstance(content, list):
        return [_with_texts(block, texts) for block in content]
    if isinstance(content, dict) and content.get("type") == "search_result":
        text = next(texts)
        is_same = [text] == texts_in(content)
        return content if is_same else {**content, "content": citable_blocks(text)}
    if isinstance(content, dict):
        key = "text" if content.get("type") == "text" else "content"
        return {**content, key: _with_texts(content[key], texts)} if key in content else content
    return content

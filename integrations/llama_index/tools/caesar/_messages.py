"""What a conversation knows: its labelled sources and its claims, kept on its messages.

They are in `additional_kwargs`, which every memory stores. A memory counts those towards its token
limit, so a passage that the message has is kept as a span of it, and not a second time.
"""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from llama_index.core.base.llms.types import ToolCallBlock
from llama_index.core.llms import ChatMessage, MessageRole

from caesar_agent.answers import Labels, Message, Review, Source, Thread, headings_in
from llama_index.tools.caesar._blocks import rewritten, text_of

SOURCES = "caesar_sources"
CITATIONS = "caesar_citations"
REVISED = "caesar_revised"

_OURS = "caesar_"
_CLAIM_KEYS = ("id", "claim", "quote", "evidence", "content_digest")
_ROLES: dict[MessageRole, Literal["user", "assistant", "tool"]] = {
    MessageRole.USER: "user",
    MessageRole.ASSISTANT: "assistant",
    MessageRole.TOOL: "tool",
}


def with_data(message: ChatMessage, data: Mapping[str, object]) -> ChatMessage:
    """A copy of the message, with those values of `data` that are not empty."""
    added = {key: value for key, value in data.items() if value}
    return message.model_copy(update={"additional_kwargs": message.additional_kwargs | added})


def remembering(
    message: ChatMessage, sources: Sequence[Source], citations: Sequence[Mapping[str, Any]]
) -> ChatMessage:
    """The message as it goes into the memory, with the pages and the claims that it shows."""
    text = text_of(message)
    kept = [
        {**source, "excerpts": [_as_span(each, text) for each in source["excerpts"]]}
        for source in sources
    ]
    claims = [{key: each[key] for key in _CLAIM_KEYS} for each in citations]
    return with_data(message, {SOURCES: kept, CITATIONS: claims})


def thread_of(messages: Sequence[ChatMessage]) -> Thread:
    read = [
        Message(role, text_of(m), _sources_in(m), m.additional_kwargs.get(CITATIONS, ()))
        for m in messages
        if (role := _ROLES.get(m.role))
    ]
    return Thread(read, labels_of(messages))


def labels_of(messages: Sequence[ChatMessage]) -> Labels:
    """The labels that were issued. An agent with no guard leaves only its tools' text to go by."""
    calls = (
        block for each in messages for block in each.blocks if isinstance(block, ToolCallBlock)
    )
    ours = {call.tool_call_id for call in calls if call.tool_name.startswith(_OURS)}
    labels = Labels()
    for message in messages:
        labels.learn(_sources_in(message))
        if message.role is MessageRole.TOOL and SOURCES not in message.additional_kwargs:
            for label, url in headings_in(text_of(message)).items():
                labels.reserve(int(label[1:]))
                is_ours = message.additional_kwargs.get("tool_call_id") in ours
                if url and is_ours and not labels.get(label):
                    labels.learn([Source(label=label, metadata={"source": url}, excerpts=[])])
    return labels


def turn_start(messages: Sequence[ChatMessage]) -> int:
    """Where the user last spoke."""
    return max((n for n, each in enumerate(messages) if each.role is MessageRole.USER), default=0)


def up_to_date(messages: Sequence[ChatMessage], review: Review) -> list[ChatMessage]:
    """The prompt: the current words in each tool result, a notice, and none of our own data."""
    prompt = []
    for message in messages:
        theirs = {k: v for k, v in message.additional_kwargs.items() if not k.startswith(_OURS)}
        update: dict[str, Any] = {"additional_kwargs": theirs}
        if review.drift and message.role is MessageRole.TOOL and (shown := _sources_in(message)):
            update["blocks"] = rewritten(message, shown, review)
        prompt.append(message.model_copy(update=update))
    if review.notice:
        prompt.insert(turn_start(messages), ChatMessage(role="user", content=review.notice))
    return prompt


def _as_span(excerpt: Mapping[str, Any], text: str) -> dict[str, Any]:
    if (start := text.find(excerpt["text"])) < 0:
        return dict(excerpt)
    return {**excerpt, "text": [start, start + len(excerpt["text"])]}


def _sources_in(message: ChatMessage) -> list[Source]:
    text, sources = text_of(message), []
    for source in message.additional_kwargs.get(SOURCES, ()):
        excerpts = [
            each if isinstance(each["text"], str) else each | {"text": text[slice(*each["text"])]}
            for each in source["excerpts"]
        ]
        sources.append(source | {"excerpts": excerpts})
    return sources

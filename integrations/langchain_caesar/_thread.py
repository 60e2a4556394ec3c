"""What a thread knows: its labelled sources, the passages that it was shown, and its claims.

All are in the messages, so a history that a program keeps for itself is enough. The middleware
copies them to the agent's state too, where they outlive trimming and summaries.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Annotated, Any, NotRequired

from langchain.agents.middleware import AgentState
from langchain.agents.middleware.types import PrivateStateAttr
from langchain_core.messages import AIMessage, BaseMessage, HumanMessage, ToolMessage

from caesar_agent.answers import Labels, Message, Source, Thread
from caesar_agent.client import MAX_RESULTS

SOURCES = "caesar_sources"
CITATIONS = "caesar_citations"
PASSAGES = "caesar_passages"

_SOURCE_KEYS = {"label", "metadata", "excerpts"}
_CLAIM_KEYS = {"id", "claim", "quote", "evidence", "content_digest"}
_HEADING = re.compile(r"^\[S(\d{1,9})\] ", re.MULTILINE)
# Every checkpoint has a copy of the state, so it keeps only the latest passages.
_REMEMBERED_CHARS = 60_000


def _merge(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    return old | new


def _merge_latest(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    kept, room = [], _REMEMBERED_CHARS
    for key, sources in reversed((old | new).items()):
        if room <= 0:
            break
        kept.append((key, sources))
        room -= sum(len(each["text"]) for source in sources for each in source["excerpts"])
    return dict(reversed(kept))


class State(AgentState[Any]):
    """Plain JSON, for checkpointers; with reducers, since tools run side by side."""

    caesar_sources: NotRequired[Annotated[dict[str, Any], PrivateStateAttr, _merge]]
    caesar_citations: NotRequired[Annotated[dict[str, Any], PrivateStateAttr, _merge]]
    caesar_passages: NotRequired[Annotated[dict[str, Any], PrivateStateAttr, _merge_latest]]


def thread_of(state: Mapping[str, Any], prompt: Sequence[BaseMessage] = ()) -> Thread:
    """The thread as the guard reads it. A tool result has the text that it has in `prompt`."""
    sent = {each.tool_call_id: each for each in prompt if isinstance(each, ToolMessage)}
    trimmed = dict(state.get(PASSAGES, {}))
    messages = []
    for each in _messages(state):
        if isinstance(each, HumanMessage):
            messages.append(Message("user", each.text))
            continue
        sources, citations = sources_in(each, state), _citations_in(each)
        trimmed.pop(_key(each), None)
        if isinstance(each, ToolMessage):
            text = "\n\n".join(texts_in(sent.get(each.tool_call_id, each).content))
            messages.append(Message("tool", text, sources, citations))
        elif isinstance(each, AIMessage):
            messages.append(Message("assistant", each.text, sources, citations))
    remembered = [source for sources in trimmed.values() for source in sources]
    memory = Message("tool", "", remembered, list(state.get(CITATIONS, {}).values()))
    shown = [source for message in messages for source in message.sources]
    return Thread([memory, *messages], Labels([*state.get(SOURCES, {}).values(), *shown]))


def texts_in(content: object) -> list[str]:
    """The text of each block, and one joined text for the blocks of a `search_result`."""
    if isinstance(content, str):
        return [content]
    if isinstance(content, list):
        return [text for block in content for text in texts_in(block)]
    if isinstance(content, dict) and content.get("type") == "search_result":
        return ["".join(texts_in(content.get("content")))]
    if isinstance(content, dict):
        return texts_in(content.get("text" if content.get("type") == "text" else "content"))
    return []


def sources_in(message: BaseMessage, state: Mapping[str, Any] | None = None) -> list[Source]:
    """The pages that a message showed. Other tools may have `sources` of their own.

    Middleware that rebuilds a message may drop them, and then the `state` still has them.
    """
    found = message.response_metadata.get(SOURCES) or _artifact(message).get("sources")
    if found is None and state:
        found = state.get(PASSAGES, {}).get(_key(message))
    return _entries(found, _SOURCE_KEYS)


def with_notes(
    message: ToolMessage, sources: Sequence[Source], citations: Sequence[Mapping[str, Any]]
) -> ToolMessage:
    """Another tool's result with its sources and claims. Its text and artifact stay as they are."""
    notes = {key: each for key, each in {SOURCES: sources, CITATIONS: citations}.items() if each}
    return message.model_copy(update={"response_metadata": message.response_metadata | notes})


def memory_of(messages: Iterable[BaseMessage]) -> dict[str, dict[str, Any]]:
    """What the state should keep of new messages."""
    memory: dict[str, dict[str, Any]] = {SOURCES: {}, CITATIONS: {}, PASSAGES: {}}
    for message in messages:
        if sources := sources_in(message):
            memory[SOURCES] |= {each["label"]: {**each, "excerpts": []} for each in sources}
            memory[PASSAGES][_key(message)] = sources
        memory[CITATIONS] |= {
            f"{each['id']} {each['claim']}": {key: each[key] for key in sorted(_CLAIM_KEYS)}
            for each in _citations_in(message)
        }
    return {key: value for key, value in memory.items() if value}


def labels_of(state: Mapping[str, Any], *, lane: int = 0, lanes: int = 1, skip: int = 0) -> Labels:
    """The thread's labels. New ones leave out the next `skip` numbers."""
    messages = _messages(state)
    shown = [source for message in messages for source in sources_in(message, state)]
    known = [*state.get(SOURCES, {}).values(), *shown]
    # A history that came by way of a provider's format has lost its artifacts, not its labels.
    bare = [each.text for each in messages if isinstance(each, ToolMessage) and not each.artifact]
    taken = max((int(number) for text in bare for number in _HEADING.findall(text)), default=0)
    if skip:
        taken = max([taken, *(int(each["label"][1:]) for each in known)]) + skip
    return Labels(known, taken=taken, lane=lane, lanes=lanes)


def labels_for_call(state: Mapping[str, Any], call_id: str, ours: Collection[str]) -> Labels:
    """The thread's labels, in a lane of their own among the calls of `ours` that came together."""
    ids = [
        c["id"] for c in _calls_beside(state, call_id) if c["name"] in ours or c["id"] == call_id
    ]
    return labels_of(state, lane=ids.index(call_id), lanes=len(ids)) if ids else labels_of(state)


def labels_for_other_call(state: Mapping[str, Any], call_id: str, ours: Collection[str]) -> Labels:
    """The same for a call of another tool, whose labels come after all that `ours` can issue."""
    calls = _calls_beside(state, call_id)
    ids = [each["id"] for each in calls if each["name"] not in ours] or [call_id]
    skip = MAX_RESULTS * sum(each["name"] in ours for each in calls)
    return labels_of(state, lane=ids.index(call_id), lanes=len(ids), skip=skip)


def _calls_beside(state: Mapping[str, Any], call_id: str) -> Sequence[Mapping[str, Any]]:
    """The tool calls of the message that made this one."""
    for message in reversed(_messages(state)):
        if isinstance(message, AIMessage) and any(c["id"] == call_id for c in message.tool_calls):
            return message.tool_calls
    return []


def _key(message: BaseMessage) -> str:
    return message.tool_call_id if isinstance(message, ToolMessage) else f"message {message.id}"


def _citations_in(message: BaseMessage) -> list[dict[str, Any]]:
    """The citations that a tool result showed, or that were made from an answer."""
    found = message.response_metadata.get(CITATIONS) or _artifact(message).get("citations")
    return _entries(found, _CLAIM_KEYS)


def _messages(state: Mapping[str, Any]) -> list[BaseMessage]:
    return [each for each in state.get("messages", ()) if isinstance(each, BaseMessage)]


def _artifact(message: BaseMessage) -> Mapping[str, Any]:
    artifact = message.artifact if isinstance(message, ToolMessage) else None
    return artifact if isinstance(artifact, Mapping) else {}


def _entries(found: object, keys: set[str]) -> list[Any]:
    entries = found if isinstance(found, list) else []
    return [each for each in entries if isinstance(each, dict) and keys <= each.keys()]

"""What a thread knows: its labelled sources and its claims.

Both are in the messages, so a history that a program keeps for itself is enough. The middleware
copies them to the agent's state too, where they outlive trimming and summaries.
"""

import re
from collections.abc import Collection, Mapping
from typing import Any

from langchain_core.messages import AIMessage, BaseMessage, ToolMessage

from caesar_agent.answers import Labels, Source

SOURCES = "caesar_sources"
CITATIONS = "caesar_citations"

_CLAIM_KEYS = {"id", "claim", "quote", "evidence", "content_digest"}
_HEADING = re.compile(r"^\[S(\d{1,9})\] ", re.MULTILINE)


def sources_in(message: BaseMessage) -> list[Source]:
    """The sources of one of our tool results. Other tools may have `sources` of their own."""
    return _entries(_artifact(message).get("sources"), {"label", "metadata", "excerpts"})


def memory_of(message: BaseMessage) -> dict[str, dict[str, Any]]:
    """What the state should keep of a message. Page text is left out: checkpoints are many."""
    sources = {each["label"]: {**each, "excerpts": []} for each in sources_in(message)}
    claims = {
        f"{each['id']} {each['claim']}": {key: each[key] for key in sorted(_CLAIM_KEYS)}
        for each in _citations_in(message)
    }
    return {key: value for key, value in ((SOURCES, sources), (CITATIONS, claims)) if value}


def claims_of(state: Mapping[str, Any]) -> list[dict[str, Any]]:
    claims = dict(state.get(CITATIONS, {}))
    for message in _messages(state):
        claims |= memory_of(message).get(CITATIONS, {})
    return list(claims.values())


def labels_of(state: Mapping[str, Any], *, lane: int = 0, lanes: int = 1) -> Labels:
    messages = _messages(state)
    shown = [source for message in messages for source in sources_in(message)]
    # A history that came by way of a provider's format has lost its artifacts, not its labels.
    bare = [each.text for each in messages if isinstance(each, ToolMessage) and not each.artifact]
    taken = max((int(number) for text in bare for number in _HEADING.findall(text)), default=0)
    return Labels([*state.get(SOURCES, {}).values(), *shown], taken=taken, lane=lane, lanes=lanes)


def labels_for_call(state: Mapping[str, Any], call_id: str, ours: Collection[str]) -> Labels:
    """The thread's labels, in a lane of their own among the calls of `ours` that came together."""
    for message in reversed(_messages(state)):
        if isinstance(message, AIMessage):
            ids = [c["id"] for c in message.tool_calls if c["name"] in ours or c["id"] == call_id]
            if call_id in ids:
                return labels_of(state, lane=ids.index(call_id), lanes=len(ids))
    return labels_of(state)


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

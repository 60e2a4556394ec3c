"""A model's answer: its sentences going in, and our annotations and flags coming out."""

from collections.abc import Collection
from typing import Any, cast

from langchain.agents.middleware import ModelResponse
from langchain_core.messages import AIMessage
from langchain_core.messages.content import Citation, create_citation
from pydantic_core import to_jsonable_python

from caesar_agent.answers import Action, Attribution, CheckedDraft, Draft, fields_as_text
from langchain_caesar._sources import REFERENCES, quotes_in
from langchain_caesar._thread import CITATIONS, SOURCES

FLAGS = "caesar_flags"
REVISED = "caesar_revised"

_WAS_STRING = "caesar_was_string"
_OURS = "citation_id"
_QUOTED = "search_result_index"
_BARE_TEXT_KEYS = {"type", "text", "index"}
# With `output_version="v0"`, ChatOpenAI keeps these items of the Responses API beside the content.
_BESIDE_CONTENT = ("reasoning", "tool_outputs", "refusal")


def draft_of(response: ModelResponse[Any], unchecked: Collection[str]) -> Draft:
    """The response as the guard reads it. Calls of the `unchecked` tools are not its actions."""
    message = message_of(response)
    if response.structured_response is None:
        text, calls = str(message.text), message.tool_calls
    else:
        text = fields_as_text(to_jsonable_python(response.structured_response, fallback=str))
        answered = {getattr(each, "tool_call_id", None) for each in response.result}
        calls = [each for each in message.tool_calls if each["id"] not in answered]
    actions = [
        Action(c["id"] or "", c["name"], c["args"]) for c in calls if c["name"] not in unchecked
    ]
    is_final = response.structured_response is not None or not message.tool_calls
    quotes = quotes_in(message) if response.structured_response is None else []
    return Draft(text, actions, is_final, response, quotes)


def message_of(response: ModelResponse[Any]) -> AIMessage:
    return next(each for each in response.result if isinstance(each, AIMessage))


def marked_response(checked: CheckedDraft) -> ModelResponse[Any]:
    """The response with its annotations and flags. With neither, it is left as it came."""
    response: ModelResponse[Any] = checked.draft.response
    message, flags = message_of(response), checked.flags
    is_structured = response.structured_response is not None
    if is_structured:  # Its text is ours, so an index into it would mean nothing to a program.
        flags = [{k: v for k, v in each.items() if not k.endswith("_index")} for each in flags]
    ours = {
        CITATIONS: checked.citations,
        SOURCES: checked.sources,
        FLAGS: flags,
        REFERENCES: [] if is_structured else checked.references,
        REVISED: checked.is_revision,
    }
    metadata = message.response_metadata | {key: value for key, value in ours.items() if value}
    content: object = message.content
    if (checked.cited or checked.warning) and checked.draft.is_final and not is_structured:
        # Without `output_version`, LangChain translates the blocks and drops the annotations.
        metadata |= {"output_version": "v1", _WAS_STRING: isinstance(content, str)}
        content = _annotated(message, checked)
    marked = message.model_copy(update={"content": content, "response_metadata": metadata})
    result = [marked if each is message else each for each in response.result]
    return ModelResponse(result, response.structured_response)


def as_the_model_gave_it(message: AIMessage) -> AIMessage:
    """The message without our annotations, which Anthropic would take for its own and refuse."""
    if _WAS_STRING not in message.response_metadata or isinstance(message.content, str):
        return message
    metadata, extra = dict(message.response_metadata), message.additional_kwargs
    content: str | list[str | dict[str, Any]]
    if metadata.pop(_WAS_STRING):
        content = str(message.text)
        metadata.pop("output_version", None)
    else:
        content = [_stripped(each) if isinstance(each, dict) else each for each in message.content]
        if str(metadata.get("id")).startswith("resp_") and not extra.keys().isdisjoint(
            _BESIDE_CONTENT
        ):
            # They were copied into the blocks, and OpenAI refuses an item that comes twice.
            content = [each for each in content if isinstance(each, str) or each["type"] == "text"]
            metadata.pop("output_version", None)
    return message.model_copy(update={"content": content, "response_metadata": metadata})


def without_quotes(message: AIMessage) -> AIMessage:
    """The message without the provider's citations of `search_result` blocks.

    Once a result has been rewritten, they quote the old words and point at the old blocks.
    """
    if isinstance(message.content, str):
        return message
    content = [_unquoted(each) if isinstance(each, dict) else each for each in message.content]
    return message.model_copy(update={"content": content})


def _unquoted(block: dict[str, Any]) -> dict[str, Any]:
    block = dict(block)
    for key in ("citations", "annotations") if block.get("type") == "text" else ():
        found = block.pop(key, None) or ()
        if kept := [each for each in found if _QUOTED not in {*each, *each.get("extras", ())}]:
            block[key] = kept
    return block


def _annotated(message: AIMessage, checked: CheckedDraft) -> list[dict[str, Any]]:
    """A sentence is annotated in the block where it ends, with indices into that block."""
    content, start = [], 0
    for block in _joined(cast("list[dict[str, Any]]", message.content_blocks)):
        if block["type"] == "text":
            end = start + len(block["text"])
            cited = [each for each in checked.cited if start < each.sentence.end <= end]
            if ours := [_annotation(each, start, checked) for each in cited]:
                block = {**block, "annotations": [*block.get("annotations", ()), *ours]}
            start = end
        content.append(block)
    if checked.warning:
        content.append({"type": "text", "text": f"\n\n{checked.warning}"})
    return content


def _annotation(cited: Attribution, offset: int, checked: CheckedDraft) -> Citation:
    assert cited.verdict is not None
    citation = cited.verdict.citation
    evidence = checked.review.redact(citation.evidence)
    return create_citation(
        url=citation.canonical_url,
        title=citation.title,
        start_index=max(cited.sentence.start - offset, 0),
        end_index=cited.sentence.end - offset,
        cited_text=evidence,
        # A link that opens at the quote spells the quote out.
        link=citation.link if evidence == citation.evidence else citation.canonical_url,
        label=cited.label,
        citation_id=citation.id,
        doc_id=citation.doc_id,
        capture_id=citation.capture_id,
        capture_time=citation.capture_time.isoformat() if citation.capture_time else None,
        content_digest=citation.content_digest,
    )


def _stripped(block: dict[str, Any]) -> dict[str, Any]:
    theirs = [a for a in block.get("annotations", ()) if _OURS not in a.get("extras", {})]
    rest = {key: value for key, value in block.items() if key != "annotations"}
    return {**rest, "annotations": theirs} if theirs else rest


def _joined(blocks: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Neighbouring blocks of bare text as one, so that indices also fit the message's text."""
    joined: list[dict[str, Any]] = []
    for block in blocks:
        pair = [*joined[-1:], block]
        if joined and all(b["type"] == "text" and b.keys() <= _BARE_TEXT_KEYS for b in pair):
            joined[-1] = {**joined[-1], "text": joined[-1]["text"] + block["text"]}
        else:
            joined.append(block)
    return joined

"""A model's answer: its sentences going in, and our annotations and flags coming out."""

from collections.abc import Iterator, Sequence
from typing import Any, cast

from langchain.agents.middleware import ModelResponse
from langchain_core.messages import AIMessage
from langchain_core.messages.content import Citation, create_citation
from pydantic_core import to_jsonable_python

from caesar_agent.answers import Attribution, Repeat, Sentence, as_json, sentences, warning
from langchain_caesar._thread import CITATIONS

FLAGS = "caesar_flags"
REVISED = "caesar_revised"

_WAS_STRING = "caesar_was_string"
_OURS = "citation_id"
_BARE_TEXT_KEYS = {"type", "text", "index"}


class Answer:
    """One response of the model. `text` is what it says; for structured output, a line a field."""

    def __init__(self, response: ModelResponse[Any]) -> None:
        self._response = response
        self._message = next(each for each in response.result if isinstance(each, AIMessage))
        self._structured = response.structured_response is not None
        self.is_final = self._structured or not self._message.tool_calls
        self._blocks = _joined(cast("list[dict[str, Any]]", self._message.content_blocks))
        if self._structured:
            fields = to_jsonable_python(response.structured_response, fallback=str)
            self.text = "\n\n".join(_leaves(fields))
        else:
            self.text = self._message.text
        self.sentences = sentences(self.text)
        self.repeats: list[Repeat] = []
        self.is_revision = False

    @property
    def claims(self) -> list[Sentence]:
        """The sentences to cite. What a model says on its way to a tool call is not among them."""
        repeated = [each.sentence for each in self.repeats]
        return [each for each in self.sentences if self.is_final and each not in repeated]

    def marked(self, attributions: Sequence[Attribution]) -> AIMessage:
        """The message with its citations and flags. With neither, it is left as it came."""
        cited = [each for each in attributions if each.problem is None]
        problems = [each for each in attributions if each.problem]
        problems += [Attribution(s, "", v, "stale", v.reason) for s, v in self.repeats]
        ours = {
            CITATIONS: [as_json(each.verdict) for each in attributions if each.verdict],
            FLAGS: [self._flag(each) for each in problems],
            REVISED: self.is_revision,
        }
        metadata = self._message.response_metadata | {k: v for k, v in ours.items() if v}
        content: object = self._message.content
        if (cited or self.repeats) and self.is_final and not self._structured:
            # Without `output_version`, LangChain translates the blocks and drops the annotations.
            metadata |= {"output_version": "v1", _WAS_STRING: isinstance(content, str)}
            content = self._content(cited)
        return self._message.model_copy(update={"content": content, "response_metadata": metadata})

    def response_with(self, message: AIMessage) -> ModelResponse[Any]:
        result = [message if each is self._message else each for each in self._response.result]
        return ModelResponse(result, self._response.structured_response)

    def _content(self, cited: list[Attribution]) -> list[dict[str, Any]]:
        """A sentence is annotated in the block where it ends, with indices into that block."""
        content, start = [], 0
        for block in self._blocks:
            if block["type"] == "text":
                end = start + len(block["text"])
                if ours := [_annotation(a, start) for a in cited if start < a.sentence.end <= end]:
                    block = {**block, "annotations": [*block.get("annotations", ()), *ours]}
                start = end
            content.append(block)
        if self.repeats:
            content.append({"type": "text", "text": f"\n\n{warning(self.repeats)}"})
        return content

    def _flag(self, problem: Attribution) -> dict[str, Any]:
        start, end = problem.sentence.start, problem.sentence.end
        flag: dict[str, Any] = {
            "problem": problem.problem,
            "sentence": self.text[start:end],
            "reason": problem.reason,
        }
        if not self._structured:
            flag |= {"start_index": start, "end_index": end}
        if problem.label:
            flag["label"] = problem.label
        if problem.verdict:
            flag["citation_id"] = problem.verdict.citation.id
        return flag


def as_the_model_gave_it(message: AIMessage) -> AIMessage:
    """The message without our annotations, which Anthropic would take for its own and refuse."""
    if _WAS_STRING not in message.response_metadata or isinstance(message.content, str):
        return message
    metadata = dict(message.response_metadata)
    content: str | list[str | dict[str, Any]]
    if metadata.pop(_WAS_STRING):
        content = str(message.text)
        metadata.pop("output_version", None)
    else:
        content = [_stripped(each) if isinstance(each, dict) else each for each in message.content]
    return message.model_copy(update={"content": content, "response_metadata": metadata})


def _annotation(cited: Attribution, offset: int) -> Citation:
    assert cited.verdict is not None
    citation = cited.verdict.citation
    return create_citation(
        url=citation.canonical_url,
        title=citation.title,
        start_index=max(cited.sentence.start - offset, 0),
        end_index=cited.sentence.end - offset,
        cited_text=citation.evidence,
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


def _leaves(value: object, name: str = "") -> Iterator[str]:
    """Strings as they are. A number comes with its field's name, which says what it is about."""
    if isinstance(value, dict):
        for key, each in value.items():
            yield from _leaves(each, str(key).replace("_", " "))
    elif isinstance(value, list):
        for each in value:
            yield from _leaves(each, name)
    elif isinstance(value, str):
        yield value
    elif isinstance(value, int | float) and not isinstance(value, bool):
        yield f"{name}: {value:.15g}"

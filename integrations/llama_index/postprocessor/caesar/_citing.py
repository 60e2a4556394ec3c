"""Turns the answer of a `CitationQueryEngine` into stored citations."""

import re
from dataclasses import dataclass, field
from typing import Literal

from llama_index.core.base.response.schema import (
    RESPONSE_TYPE,
    AsyncStreamingResponse,
    Response,
    StreamingResponse,
)
from llama_index.core.schema import NodeWithScore

from caesar_agent import AsyncCitationTracker, Citation, CitationTracker, InvalidArgumentError
from caesar_agent.adapters import Flow, arun, blocking, perform, public, run
from caesar_agent.answers import Attribution, Problem, cite_sentences, labelled_sentences
from caesar_agent.client import SourceRef
from caesar_agent.tracker import tracking_of
from llama_index.readers.caesar._nodes import provenance_of, source_of

_NUMBERED = re.compile(r"Source (\d+):\n")


@public("llama_index.postprocessor.caesar")
@dataclass(frozen=True, slots=True, kw_only=True)
class CitedSource:
    """What became of one `[n]` on one sentence. It has a `citation` or a `problem`."""

    number: int
    sentence: str
    citation: Citation | None
    problem: Problem | Literal["other_source"] | None
    reason: str
    node: NodeWithScore | None = field(repr=False)
    """The source that the model was shown under this number."""


def cite_response(
    response: RESPONSE_TYPE, tracker: CitationTracker | AsyncCitationTracker
) -> list[CitedSource]:
    """Store each sentence that carries an `[n]` as a claim on that source's page.

    The evidence is picked from the text that the model was shown, and must be on the page now.
    The results are in the answer's order. Only trouble with the key or the store raises.
    """
    return run(_cite(response, tracker))


async def acite_response(
    response: RESPONSE_TYPE, tracker: CitationTracker | AsyncCitationTracker
) -> list[CitedSource]:
    """`cite_response`, on the event loop."""
    return await arun(_cite(response, tracker))


def _cite(
    response: RESPONSE_TYPE, tracker: CitationTracker | AsyncCitationTracker
) -> Flow[list[CitedSource]]:
    tracking = tracking_of(tracker)
    answer = yield from _answer_of(response)
    nodes = _by_number(response.source_nodes)
    sources = {number: ref for number, node in nodes.items() if (ref := _source_of(node))}
    sentences = yield from blocking(labelled_sentences, answer, prefix="")
    outcomes = yield from cite_sentences(tracking, sentences, sources)
    return [_cited(each, nodes.get(each.label)) for each in outcomes]


def _answer_of(response: RESPONSE_TYPE) -> Flow[str]:
    if isinstance(response, Response):
        return response.response or ""
    if isinstance(response, AsyncStreamingResponse):
        yield from perform(response.__str__, response.get_response)
    elif isinstance(response, StreamingResponse):
        yield from blocking(response.get_response)
    else:
        raise InvalidArgumentError(
            f"response must be a query engine's text response, not {type(response).__name__}."
        )
    if not response.response_txt:
        raise InvalidArgumentError(
            "The stream has been read, and did not keep its text. "
            "Pass Response(text, response.source_nodes)."
        )
    return response.response_txt


def _by_number(nodes: list[NodeWithScore]) -> dict[str, NodeWithScore]:
    """The number that the model saw is in the node's text, whatever its place in the list."""
    numbered = {found[1]: each for each in nodes if (found := _NUMBERED.match(each.get_content()))}
    if nodes and not numbered:
        raise InvalidArgumentError(
            "The response's sources are not numbered. Ask a CitationQueryEngine, or cite a node "
            "yourself: tracker.cite(claim, node)."
        )
    return numbered


def _source_of(found: NodeWithScore) -> SourceRef | None:
    if (provenance := provenance_of(found.node)) is None:
        return None
    return source_of(provenance)._replace(
        text=found.get_content().partition("\n")[2].strip(),
        search_id=provenance.get("search_id"),
        passage_id=provenance.get("passage_id"),
    )


def _cited(outcome: Attribution, node: NodeWithScore | None) -> CitedSource:
    foreign = node is not None and outcome.problem == "unknown_label"
    return CitedSource(
        number=int(outcome.label),
        sentence=outcome.sentence.claim,
        citation=outcome.verdict.citation if outcome.verdict and not outcome.problem else None,
        problem="other_source" if foreign else outcome.problem,
        reason="This source did not come from Caesar." if foreign else outcome.reason,
        node=node,
    )

"""Turns the answer of a `CitationQueryEngine` into stored citations."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from itertools import zip_longest
from typing import Literal

from llama_index.core.base.response.schema import (
    RESPONSE_TYPE,
    AsyncStreamingResponse,
    Response,
    StreamingResponse,
)
from llama_index.core.schema import NodeWithScore

from caesar_agent import (
    AsyncCitationTracker,
    Citation,
    CitationTracker,
    InvalidArgumentError,
    Support,
)
from caesar_agent.adapters import Flow, arun, blocking, perform, public, run
from caesar_agent.answers import (
    Attribution,
    Problem,
    Reference,
    cite_sentences,
    doubt,
    labelled_sentences,
    linked,
)
from caesar_agent.client import SourceRef
from caesar_agent.tracker import tracking_of
from llama_index.readers.caesar.nodes import provenance_of, source_of

_NUMBERED = re.compile(r"Source (\d+):\n")


@public("llama_index.postprocessor.caesar")
@dataclass(frozen=True, slots=True, kw_only=True)
class CitedSource:
    """What became of one `[n]` on one sentence. It has a `citation` or a `problem`.

    Attributes:
        number: The `n`.
        sentence: The sentence as plain text, without its numbers.
        citation: The stored claim, if the source bears it out and it still stands.
        problem: "unsupported", "stale", "unverifiable" (the page cannot be read now),
            "unknown_label" (no source has the number) or "other_source" (not from Caesar).
        reason: The problem in words.
        node: The source that the model was shown under this number.
        support: The grade of the stored claim. It tells "unconfirmed" from "contradicted".
        citation_id: The id under which the claim is watched, even if it has a problem.
    """

    number: int
    sentence: str
    citation: Citation | None
    problem: Problem | Literal["other_source"] | None
    reason: str
    node: NodeWithScore | None = field(repr=False)
    support: Support | None = None
    citation_id: str | None = None

    def __setstate__(self, state: list[object]) -> None:
        # Pickles of release 0.1.0 lack the last fields.
        for each, value in zip_longest(fields(self), state):
            object.__setattr__(self, each.name, value)


@public("llama_index.postprocessor.caesar")
def cite_response(
    response: RESPONSE_TYPE, tracker: CitationTracker | AsyncCitationTracker
) -> list[CitedSource]:
    """Watch each sentence that an `[n]` covers, as a claim on that source's page.

    The evidence is picked from the page as it is now, and the text that the model was shown is
    preferred. The results are in the answer's order. Only trouble with the key or the store raises.

    Args:
        response: The answer of a `CitationQueryEngine`. A stream that was not read yet is read.
        tracker: Where the claims are stored. Either kind will do.
    """
    return run(_cite(response, tracker))


@public("llama_index.postprocessor.caesar")
async def acite_response(
    response: RESPONSE_TYPE, tracker: CitationTracker | AsyncCitationTracker
) -> list[CitedSource]:
    """`cite_response`, on the event loop.

    Args:
        response: The answer of a `CitationQueryEngine`.
        tracker: Where the claims are stored. Either kind will do.
    """
    return await arun(_cite(response, tracker))


@public("llama_index.postprocessor.caesar")
def with_sources(response: RESPONSE_TYPE, cited: Sequence[CitedSource]) -> str:
    """The answer as Markdown, with a link in place of each `[n]`, and then its sources.

    The link of a confirmed sentence opens its page at the quote. Any other link is followed by a
    word such as "(unconfirmed)". Pages are numbered anew, since one page may have many chunks.

    Args:
        response: The answer of a `CitationQueryEngine`.
        cited: What `cite_response` returned for it.
    """
    known = [_reference(each, each.node) for each in cited if each.node]
    return linked(str(response), known, prefix="")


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


def _reference(cited: CitedSource, node: NodeWithScore) -> Reference:
    page, citation = provenance_of(node.node) or node.metadata, cited.citation
    url = str(page.get("source") or page.get("url") or page.get("file_name") or "")
    captured = citation.capture_time if citation else None
    return Reference(
        label=str(cited.number),
        claim=cited.sentence,
        url=url or f"Source {cited.number}",
        link=citation.link if citation else url,
        title=str(page.get("title") or ""),
        capture_time=captured.isoformat() if captured else str(page.get("capture_time") or ""),
        doubt=doubt(cited.problem, cited.support),
    )


def _cited(outcome: Attribution, node: NodeWithScore | None) -> CitedSource:
    foreign = node is not None and outcome.problem == "unknown_label"
    stored = outcome.verdict.citation if outcome.verdict else None
    return CitedSource(
        number=int(outcome.label),
        sentence=outcome.sentence.claim,
        citation=None if outcome.problem else stored,
        problem="other_source" if foreign else outcome.problem,
        reason="This source did not come from Caesar." if foreign else outcome.reason,
        node=node,
        support=stored.support if stored else None,
        citation_id=stored.id if stored else None,
    )

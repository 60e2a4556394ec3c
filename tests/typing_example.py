"""A program as a user would write it. `make lint` checks it with strict mypy; it is never run.

Each `type: ignore` marks a mistake that a user's type checker must catch.
"""

from datetime import date, timedelta
from pathlib import Path
from typing import assert_type

from langchain_core.documents import Document
from langchain_core.messages import AIMessage
from llama_index.core.schema import NodeWithScore

import caesar_agent
from caesar_agent import (
    AsyncCaesar,
    AsyncCitationTracker,
    Audit,
    Caesar,
    Citation,
    CitationTracker,
    JudgeError,
    ReadOptions,
    SearchOptions,
    StaleClaimError,
    Status,
    Support,
    Verdict,
    audit_text,
)
from caesar_agent.engine import LocalIndex
from langchain_caesar import CaesarRetriever, CitationMiddleware, DriftFilter, with_sources
from llama_index.postprocessor.caesar import DriftPostprocessor
from llama_index.readers.caesar import CaesarReader

assert_type(caesar_agent.__version__, str)

with LocalIndex("index") as index:
    index.add(Path("docs"))

client = Caesar(base_url="local:index")
searching: SearchOptions = {"max_results": 3, "published_after": date(2026, 1, 1)}
reading: ReadOptions = {"include": ["metadata"]}
result = client.search("support", **searching).results[0]
client.read(result, **reading)
client.feedback("result_helpful", result, rank=1)

client.search("support", max_result=3)  # type: ignore[call-arg]
client.search("support", verbosity="loud")  # type: ignore[arg-type]
client.read(42)  # type: ignore[arg-type]


def alert(verdict: Verdict, was: Status) -> None:
    print(was, verdict.status)


tracker = CitationTracker(client, Path("citations.db"), on_change=alert)
citation = tracker.watch("Support ends in May 2027.", result)
assert_type(citation.support, Support)
assert_type(citation.passages, tuple[str, ...])
assert_type(citation.page, int | None)

try:
    assert_type(tracker.reuse(citation, max_age=timedelta(hours=1)), Citation)
except StaleClaimError as error:
    assert_type(error.verdict, Verdict)
except JudgeError:
    raise

for verdict in tracker.verify_all(include_unconfirmed=True):
    assert_type(verdict.reusable, bool)

tracker.cite("Support ends in May 2027.", None)  # type: ignore[arg-type]


def cite_from_a_framework(document: Document, node: NodeWithScore) -> None:
    tracker.cite("Support ends in May 2027.", document)
    tracker.cite("Support ends in May 2027.", node)


async def watch_in_a_loop() -> None:
    async with AsyncCaesar() as client, AsyncCitationTracker(client) as tracker:
        assert_type(await tracker.watch("Support ends.", "docs/support.md"), Citation)


assert_type(audit_text("It costs [$5](https://example.org).", tracker), Audit)

CitationMiddleware(tracker, watch_tools=["tavily_search"])
assert_type(with_sources(AIMessage("It costs $5 [S1].")), str)
checked = CaesarRetriever(client=client) | DriftFilter(tracker=tracker, on_stale="flag")
assert_type(checked.invoke("support"), list[Document])
DriftFilter(tracker=tracker, on_stale="keep")  # type: ignore[arg-type]
assert_type(CaesarRetriever(client=client).invoke("support"), list[Document])
CaesarReader(client=client, tracker=tracker).load_data(query="support")
DriftPostprocessor(tracker=tracker, max_age=0)

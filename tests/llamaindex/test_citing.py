import re

import pytest
from llama_index.core import Document
from llama_index.core.base.response.schema import Response
from llama_index.core.query_engine import CitationQueryEngine

from caesar_agent import InvalidArgumentError
from llama_index.postprocessor.caesar import (
    DriftPostprocessor,
    acite_response,
    cite_response,
    with_sources,
)
from tests.client.hosted import refusal
from tests.llamaindex.parts import FOOTER, GUIDE, PRICE, PRICES, SUPPORT, index_of, prices

NOTE = "Our own team has nine people."


def answer(*sentences):
    """Each is (claim, words): the model gives it the number of the source with those words."""

    def reply(request):
        sources = str(request["messages"]).rpartition("Now it")[2].split("Source ")[1:]
        numbers = {w: next(s for s in sources if w in s).split(":")[0] for _, w in sentences if w}
        return " ".join(f"{claim[:-1]} [{numbers.get(words, 99)}]." for claim, words in sentences)

    return reply


@pytest.fixture
def engine(documents, model, llm, tracker):
    def engine(store=None, **options):
        return CitationQueryEngine.from_args(
            index_of([*documents, Document(text=NOTE)], model, store),
            llm,
            similarity_top_k=30,
            citation_chunk_size=60,
            node_postprocessors=[DriftPostprocessor(tracker)],
            **options,
        )

    return engine


def test_each_number_is_cited_on_its_own_page(engine, store, script, tracker):
    script.say(answer((PRICE, PRICE), ("Heron is supported until May 2027.", SUPPORT)))
    response = engine(store).query("What does it cost, and for how long?")
    response.source_nodes.reverse()
    cited = cite_response(response, tracker)
    assert [(c.citation.canonical_url, c.citation.quote) for c in cited] == [
        (PRICES, PRICE),
        (GUIDE, SUPPORT),
    ]
    assert all(c.node.text.startswith(f"Source {c.number}:") and not c.problem for c in cited)
    assert cited[1].sentence == cited[1].citation.claim == "Heron is supported until May 2027."
    assert cite_response(response, tracker) == cited
    assert len(tracker.citations()) == 2


def test_what_is_not_borne_out_is_reported_and_still_watched(engine, script, tracker):
    wrong = PRICE.replace("40", "400")
    script.say(answer((wrong, PRICE), (SUPPORT, PRICE), (NOTE, NOTE), ("It is blue.", None)))
    cited = cite_response(engine().query("Tell me."), tracker)
    assert [c.problem for c in cited] == ["unsupported"] * 2 + ["other_source", "unknown_label"]
    assert all(c.reason and c.citation is None for c in cited)
    assert tracker.citations() == []
    watched = tracker.citations(include_unconfirmed=True)
    assert [c.citation_id for c in cited] == [*(each.id for each in watched), None, None]
    assert [c.support for c in cited] == ["contradicted", "unconfirmed", None, None]


def test_the_reader_gets_links_and_one_number_for_each_page(engine, script, tracker):
    script.say(answer((PRICE, PRICE), (SUPPORT, SUPPORT), (FOOTER, FOOTER), (NOTE, NOTE)))
    response = engine().query("Tell me of the plan, Heron, the night shift and our team.")
    cited = cite_response(response, tracker)
    price, support, footer = (each.citation.link for each in cited[:3])
    text, sources = with_sources(response, cited).split("\n\n**Sources**\n\n")
    assert text == (
        f"{PRICE[:-1]} [[1]]({price}). {SUPPORT[:-1]} [[2]]({support}). "
        f"{FOOTER[:-1]} [[2]]({footer}). {NOTE[:-1]} \\[3] *(not checked)*."
    )
    assert re.findall(r"\((http.*)\), captured \d{4}-", sources) == [PRICES, GUIDE]


def test_a_page_that_changed_or_is_down_since_the_answer(engine, script, tracker, hosted):
    script.say(answer((PRICE, PRICE)))
    response = engine().query("What does it cost?")
    hosted.play(refusal(503, "upstream"))
    assert [c.problem for c in cite_response(response, tracker)] == ["unverifiable"]
    hosted.put(PRICES, prices().replace("40", "45"))
    assert [c.problem for c in cite_response(response, tracker)] == ["unsupported"]


@pytest.mark.parametrize("streaming", [False, True])
async def test_async_and_streamed_responses(engine, script, tracker, streaming):
    script.say(*[answer((PRICE, PRICE))] * 2)
    ask = engine(streaming=streaming)
    [first] = await acite_response(await ask.aquery("What does it cost?"), tracker)
    [second] = cite_response(ask.query("What does it cost?"), tracker)
    assert first.citation == second.citation == tracker.citations()[0]


def test_responses_that_cannot_be_cited_say_why(engine, documents, model, llm, script, tracker):
    script.say("Yes [1].", "Yes [1].")
    with pytest.raises(InvalidArgumentError, match="CitationQueryEngine"):
        cite_response(index_of(documents, model).as_query_engine(llm).query("Well?"), tracker)
    streamed = engine(streaming=True).query("Well?")
    text = "".join(streamed.response_gen)
    with pytest.raises(InvalidArgumentError, match="has been read"):
        cite_response(streamed, tracker)
    with pytest.raises(InvalidArgumentError, match="not str"):
        cite_response(text, tracker)
    assert cite_response(Response(None), tracker) == []

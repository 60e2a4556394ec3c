import uuid

import pytest
from llama_index.core import StorageContext, VectorStoreIndex
from llama_index.core.query_engine import RetrieverQueryEngine
from llama_index.core.retrievers import QueryFusionRetriever
from llama_index.core.schema import MetadataMode

from caesar_agent import CitationTracker, InvalidArgumentError, RateLimitError
from caesar_agent.engine import LocalIndex
from llama_index.retrievers.caesar import CaesarRetriever
from tests.client.hosted import SEARCH_ID, refusal
from tests.llamaindex.parts import GUIDE, PRICE, PRICES, guide, leaves_the_loop_free, prices


def with_passages(*texts):
    def edit(answer):
        for result in answer["results"]:
            result["passages"] = [{"text": text} for text in texts]

    return edit


def test_a_passage_is_a_node_with_provenance(client, hosted):
    page = hosted.pages[PRICES]
    _, found = CaesarRetriever(client=client, language="en").retrieve("team plan")
    assert (found.text, found.score, found.node.ref_doc_id) == (prices(), 0.5, page.doc_id)
    assert found.metadata == {
        "source": PRICES,
        "title": "A page",
        "caesar_doc_id": page.doc_id,
        "content_digest": "sha256:of-the-search",
        "search_id": SEARCH_ID,
        "passage_id": page.passage["passage_id"],
    }
    assert found.node.get_metadata_str(MetadataMode.LLM) == f"source: {PRICES}\ntitle: A page"
    assert found.node.get_metadata_str(MetadataMode.EMBED) == ""
    assert hosted.bodies[0]["response"] == {"verbosity": "full"}
    assert "'language': 'en'" in str(hosted.bodies[0])


def test_each_passage_has_a_lasting_uuid_that_a_vector_store_takes(client, hosted, model, qdrant):
    hosted.always = with_passages("One.", "Two.", "One.", " ")
    retriever = CaesarRetriever(client=client)
    nodes = [each.node for each in retriever.retrieve("anything")]
    assert len({uuid.UUID(node.node_id) for node in nodes}) == len(nodes) == 4
    assert [each.node_id for each in retriever.retrieve("else")] == [n.node_id for n in nodes]
    storage = StorageContext.from_defaults(vector_store=qdrant)
    VectorStoreIndex(nodes, storage_context=storage, embed_model=model)
    stored = {node.node_id: node.metadata for node in qdrant.get_nodes()}
    assert stored == {node.node_id: node.metadata for node in nodes}


def test_top_k_counts_nodes_and_gives_every_page_a_turn(client, hosted):
    hosted.always = with_passages("One.", "Two.", "Three.")
    found = CaesarRetriever(similarity_top_k=3, client=client).retrieve("anything")
    expected = [(GUIDE, "One."), (GUIDE, "Two."), (PRICES, "One.")]
    assert [(each.metadata["source"], each.text) for each in found] == expected
    CaesarRetriever(similarity_top_k=200, client=client).retrieve("anything")
    assert [body["max_results"] for body in hosted.bodies] == [3, 50]


def test_sparse_results(client, hosted):
    def thin(answer):
        answer["results"][0].update(passages=None, score=None)
        answer["results"][1].update(passages=None, snippet=None)

    hosted.always = thin
    [found] = CaesarRetriever(client=client).retrieve("anything")
    assert (found.text, found.score) == ("Welcome to our site.", 1.0)


def test_domains_hold_though_the_server_lets_others_through(client, hosted):
    hosted.always = lambda answer: answer["results"][0].update(canonical_url="https://example.net")
    assert len(CaesarRetriever(client=client, include_domains=["example.org"]).retrieve("a")) == 1
    loose = {"include_domains": ["example.org"], "require_domain_match": False}
    assert len(CaesarRetriever(client=client, **loose).retrieve("a")) == 2


def test_a_failure_raises(client, hosted):
    hosted.always = refusal(429, "rate_limited")
    with pytest.raises(RateLimitError):
        CaesarRetriever(client=client).retrieve("anything")


@pytest.mark.parametrize("setting", [{"similarity_top_k": 0}, {"max_results": 99}, {"top_k": 1}])
def test_bad_settings_are_named(client, setting):
    with pytest.raises(InvalidArgumentError, match=next(iter(setting))):
        CaesarRetriever(client=client, **setting)


def test_fusion_merges_a_passage_that_two_searches_found(client, hosted, llm):
    hosted.always = lambda answer: answer.update(search_id=str(uuid.uuid4()))
    twice = [CaesarRetriever(client=client)] * 2
    fused = QueryFusionRetriever(twice, llm, similarity_top_k=9, num_queries=1, use_async=False)
    assert [each.score for each in fused.retrieve("anything")] == [1.0, 0.5]
    assert len({each.node.hash for one in twice for each in one.retrieve("anything")}) == 2


async def test_a_query_engine_answers_without_blocking_the_loop(client, hosted, llm, script):
    script.say("40 euros.")
    engine = RetrieverQueryEngine.from_args(CaesarRetriever(client=client), llm)
    response = await leaves_the_loop_free(hosted, engine.aquery("What does it cost?"))
    assert str(response) == "40 euros."
    assert PRICE in str(script.requests[0])


def test_a_passage_from_the_embedded_engine_is_found_and_cited(site, tmp_path, monkeypatch):
    with LocalIndex(tmp_path / "engine") as local:
        local.add(site.put("/guide.md", guide()), url := site.put("/prices.md", prices()))
    monkeypatch.setenv("CAESAR_BASE_URL", local.base_url)
    [found] = CaesarRetriever(similarity_top_k=1).retrieve("team plan euros")
    with CitationTracker(store=":memory:") as tracker:
        citation = tracker.cite(PRICE, found)
    assert (citation.canonical_url, citation.quote) == (url, PRICE)
    assert citation.capture_id == found.metadata["capture_id"]
    assert citation.content_digest == found.metadata["content_digest"]

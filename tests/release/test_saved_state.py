"""A LangGraph thread and a LlamaIndex index that the release saved can be carried on."""

import json

import pytest
from langgraph.checkpoint.sqlite import SqliteSaver
from llama_index.core import MockEmbedding, StorageContext, load_index_from_storage

from caesar_agent import Caesar, CitationTracker
from llama_index.postprocessor.caesar import DriftPostprocessor
from llama_index.readers.caesar import CaesarReader
from tests.support.model_server import Call, ModelServer

from .world import CLAIM, FIXTURES, PRICE, PRICES, SUPPORT, THREAD, agent_on


@pytest.fixture
def ask(backend, folder):
    """Run one more turn of the thread. Returns its answer, and the model's last prompt."""
    with (
        CitationTracker(Caesar(base_url=backend.base_url), folder / "thread-store.sqlite") as kept,
        ModelServer() as server,
        SqliteSaver.from_conn_string(str(folder / "thread.sqlite")) as saver,
    ):

        def ask(*replies):
            server.say(*replies)
            state = agent_on(kept, server, saver).invoke({"messages": "And now?"}, THREAD)
            assert not server.replies
            return state["messages"][-1], server.requests[-1]["messages"]

        yield ask


def test_a_thread_keeps_its_labels(ask):
    answer, prompt = ask(Call("caesar_read", source="S2"), f"{PRICE} [S2]")
    assert prompt[0]["content"] == "Tell me about Widget."
    assert PRICE in prompt[-1]["content"]
    assert "OUTDATED" not in json.dumps(prompt)
    (annotation,) = answer.content_blocks[0]["annotations"]
    assert (annotation["url"], annotation["cited_text"]) == (PRICES, PRICE)


def test_a_thread_is_told_of_its_stale_claims(ask, backend):
    backend.edit(SUPPORT, "2027", "2025")  # Cited by an answer.
    backend.edit(PRICES, "40", "45")  # Cited by the tool.
    corrected = "Widget is supported until May 2025 [S1]."
    answer, prompt = ask(CLAIM, corrected)
    assert answer.text == corrected
    for notice in ("2027 became 2025", "40 became 45", "OUTDATED"):
        assert notice in json.dumps(prompt)


@pytest.fixture
def index():
    storage = StorageContext.from_defaults(persist_dir=str(FIXTURES / "llama-index"))
    return load_index_from_storage(storage, embed_model=MockEmbedding(embed_dim=2))


@pytest.fixture
def tracker(backend, folder):
    with CitationTracker(Caesar(base_url=backend.base_url), folder / "index-store.sqlite") as kept:
        yield kept


def standing(index, tracker):
    found = index.as_retriever().retrieve("Widget")
    nodes = DriftPostprocessor(tracker, max_age=0).postprocess_nodes(found)
    return {node.metadata["source"]: node.text for node in nodes}


def test_an_index_is_checked_and_refreshed(index, tracker, backend):
    reader = CaesarReader(tracker=tracker)
    assert standing(index, tracker).keys() == {SUPPORT, PRICES}
    assert sorted(reader.refresh(index).unchanged) == [PRICES, SUPPORT]
    assert backend.count("content") == 0
    backend.edit(PRICES, "40", "45")
    assert standing(index, tracker).keys() == {SUPPORT}
    report = reader.refresh(index)
    assert (report.updated, report.unchanged) == ([PRICES], [SUPPORT])
    assert "45 euros" in standing(index, tracker)[PRICES]


def test_an_index_finds_its_baselines(index, tracker, backend):
    """Only a baseline shows that a heading above the chunk is new."""
    backend.pages[PRICES] = f"# Until 2020\n\n#{backend.pages[PRICES]}"
    assert standing(index, tracker).keys() == {SUPPORT}
    assert standing(index, tracker.with_collection("no baselines")).keys() == {SUPPORT, PRICES}


def test_an_unchanged_page_is_not_embedded_again(index, tracker):
    documents = CaesarReader(tracker=tracker).load_data(urls=[SUPPORT, PRICES])
    assert index.refresh_ref_docs(documents) == [False, False]

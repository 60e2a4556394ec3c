"""What the release pickled still loads, and still works."""

import json
import pickle

import pytest
from langchain.agents import create_agent
from langchain_core.language_models import FakeMessagesListChatModel
from langchain_core.messages import AIMessage
from langgraph.checkpoint.memory import InMemorySaver
from llama_index.core.schema import NodeWithScore

import caesar_agent as ca
from caesar_agent.engine import LocalIndex

from .surface import losses, plain, public_objects
from .world import CLAIM, FIXTURES, PRICE, PRICES, SUPPORT, THREAD

VALUES = (FIXTURES / "values.json").read_text()
CLASSES = {
    "citation": "caesar_agent:Citation",
    "citations": "caesar_agent:Citations",
    "verdict": "caesar_agent:Verdict",
    "verdicts": "caesar_agent:Verdicts",
    "snapshot": "caesar_agent:Snapshot",
    "search_response": "caesar_agent:SearchResponse",
    "document_response": "caesar_agent:DocumentResponse",
    "feedback_response": "caesar_agent:FeedbackResponse",
    "client": "caesar_agent:Caesar",
    "async_client": "caesar_agent:AsyncCaesar",
    "tracker": "caesar_agent:CitationTracker",
    "async_tracker": "caesar_agent:AsyncCitationTracker",
    "chat_judge": "caesar_agent:ChatJudge",
    "add_report": "caesar_agent.engine:AddReport",
    "langchain_loader": "langchain_caesar:CaesarLoader",
    "langchain_retriever": "langchain_caesar:CaesarRetriever",
    "langchain_search_tool": "langchain_caesar:CaesarSearchTool",
    "langchain_read_tool": "langchain_caesar:CaesarReadTool",
    "langchain_toolkit": "langchain_caesar:CaesarToolkit",
    "langchain_middleware": "langchain_caesar:CitationMiddleware",
    "refresh_report": "llama_index.readers.caesar:RefreshReport",
    "llama_index_reader": "llama_index.readers.caesar:CaesarReader",
    "llama_index_retriever": "llama_index.retrievers.caesar:CaesarRetriever",
    "llama_index_postprocessor": "llama_index.postprocessor.caesar:DriftPostprocessor",
    "llama_index_tool_spec": "llama_index.tools.caesar:CaesarToolSpec",
}


@pytest.mark.parametrize("name", sorted(path.stem for path in FIXTURES.glob("pickles/*")))
def test_it_loads_as_todays_class_and_pickles_again(name, load):
    value = load(name)
    assert repr(value)
    assert type(pickle.loads(pickle.dumps(value))) is type(value)
    if name in CLASSES:
        assert type(value) is public_objects()[CLASSES[name]]


@pytest.mark.parametrize("name", json.loads(VALUES))
def test_a_value_keeps_every_field(name, load, folder):
    released = json.loads(VALUES.replace("<folder>", json.dumps(str(folder.resolve()))[1:-1]))
    assert not list(losses(released[name], plain(load(name))))


def test_citations_and_verdicts(load):
    citation, verdict = load("citation"), load("verdict")
    assert verdict.status is ca.Status.CHANGED
    assert {citation} == {verdict.citation, load("citations")[0], load("tracker").citations()[0]}
    assert citation.id in citation.footnote()
    assert citation.id in citation.bibtex()
    assert list(load("citations").to_pandas().claim) == [CLAIM, PRICE]
    assert list(load("verdicts").to_pandas().status) == ["changed", "unchanged"]
    for name in ("citation", "citations", "verdict", "verdicts", "search_response"):
        assert "Widget" in load(name)._repr_html_()


def test_errors_are_caught_by_their_public_names(load):
    public = {name.partition(":")[2]: each for name, each in public_objects().items()}
    for name, error in load("errors").items():
        assert type(error) is public[name]


def test_clients(load, folder):
    client = load("client")
    assert client.search("supported").results[0].text == CLAIM
    assert client.snapshot(load("search_results")[0]).text == load("snapshot").text
    (folder / "page.md").write_text(CLAIM)
    with LocalIndex(folder / "index") as index, load("local_client") as local:
        index.add(folder / "page.md")
        assert local.search("supported").results[0].text == CLAIM


async def test_the_async_client_and_tracker(load, backend):
    async with load("async_client") as client, load("async_tracker") as tracker:
        assert CLAIM in (await client.snapshot(SUPPORT)).text
        assert (await tracker.verify(load("citation"))).status == "unchanged"
        backend.edit(SUPPORT, "2027", "2025")
        assert (await tracker.verify(load("citation"))).reason == "2027 became 2025"


def test_the_tracker(load, backend):
    citation = load("citation")
    with load("tracker") as tracker:
        assert tracker.reuse(citation, max_age=0) == citation
        assert tracker.cite(CLAIM, load("search_response").results[0]) == citation
        backend.edit(SUPPORT, "2027", "2025")
        assert [each.status for each in tracker.verify_all()] == ["changed", "unchanged"]
        assert tracker.renew(citation, CLAIM.replace("2027", "2025")).id == citation.id
        assert tracker.with_collection("other").citations() == []


def test_the_judge(load, backend):
    assert load("chat_judge").name == "agreeing"
    assert load("chat_judge").supports(CLAIM, CLAIM)
    backend.edit(SUPPORT, "is supported", "is maintained")
    with load("judged_tracker") as tracker:
        assert tracker.verify(load("citation")).status == "reworded"


@pytest.mark.parametrize(
    "name", ["langchain_documents", "llama_index_documents", "llama_index_nodes"]
)
def test_a_frameworks_document_can_be_cited(name, load):
    with load("tracker") as tracker:
        assert tracker.cite(CLAIM, load(name)[0]).canonical_url == SUPPORT


def test_langchains_retriever_and_loader(load):
    assert [each.page_content for each in load("langchain_retriever").invoke("Team")] == [PRICE]
    loader, key = load("langchain_loader"), load("langchain_key_encoder")
    assert len(loader.failures) == 1
    assert list(map(key, loader.load())) == list(map(key, load("langchain_documents")))


def test_langchains_tools(load):
    assert CLAIM in load("langchain_search_tool").invoke("supported")
    assert PRICE in load("langchain_read_tool").invoke(PRICES)
    for search, read, cite, recall in (
        load("langchain_toolkit").get_tools(),
        load("langchain_tools"),
    ):
        assert search.invoke("Team").startswith("[S2]")  # S1 was issued before pickling.
        assert CLAIM in read.invoke("S1")
        assert load("citation").id in cite.invoke({"claim": CLAIM, "source": "S1"})
        assert PRICE in recall.invoke("Team plan")


class Scripted(FakeMessagesListChatModel):
    def bind_tools(self, tools, **options):
        return self


def test_langchains_middleware(load, backend):
    search = {"name": "caesar_search", "args": {"query": "supported"}, "id": "1"}
    replies = [AIMessage("", tool_calls=[search]), AIMessage(f"{CLAIM} [S1]"), AIMessage(CLAIM)]
    agent = create_agent(
        Scripted(responses=replies),
        load("langchain_tools"),
        middleware=[load("langchain_middleware")],
        checkpointer=InMemorySaver(),
    )
    answer = agent.invoke({"messages": "Until when?"}, THREAD)["messages"][-1]
    assert answer.content_blocks[0]["annotations"][0]["cited_text"] == CLAIM
    backend.edit(SUPPORT, "2027", "2025")
    with pytest.raises(ca.StaleClaimError):
        agent.invoke({"messages": "Are you sure?"}, THREAD)


def test_llama_indexs_reader_and_retriever(load):
    (document,) = load("llama_index_reader").load_data(urls=[SUPPORT])
    assert document.hash == load("llama_index_documents")[0].hash
    (node,) = load("llama_index_retriever").retrieve("supported")
    assert (node.text, node.node_id) == (CLAIM, load("llama_index_nodes")[0].node_id)


def test_llama_indexs_postprocessor(load, backend):
    postprocessor = load("llama_index_postprocessor")
    nodes = [*load("llama_index_nodes"), NodeWithScore(node=load("llama_index_documents")[0])]
    assert len(postprocessor.postprocess_nodes(nodes)) == 2
    backend.edit(SUPPORT, "2027", "2025")
    assert postprocessor.postprocess_nodes(nodes) == []


def test_llama_indexs_tools(load):
    for search, read, cite, recall in (
        load("llama_index_tool_spec").to_tool_list(),
        load("llama_index_tools"),
    ):
        assert search("Team").content.startswith("[S2]")  # S1 was issued before pickling.
        assert CLAIM in read("S1").content
        assert not cite(claim=CLAIM, source="S1").is_error
        assert PRICE in recall("Team plan").content

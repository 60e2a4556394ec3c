import asyncio
import copy
import json
import pickle
from datetime import UTC, datetime, timedelta

import httpx
import pytest
from langchain_anthropic import convert_to_anthropic_tool
from langchain_core.embeddings import DeterministicFakeEmbedding
from langchain_core.indexing import InMemoryRecordManager, index
from langchain_core.load import dumps
from langchain_core.runnables import ConfigurableField
from langchain_core.tracers.run_collector import RunCollectorCallbackHandler
from langchain_core.utils.function_calling import convert_to_openai_tool
from langchain_core.vectorstores import InMemoryVectorStore

from caesar_agent import (
    AsyncCaesar,
    AuthenticationError,
    Caesar,
    CitationTracker,
    InvalidArgumentError,
    NotFoundError,
    RateLimitError,
)
from langchain_caesar import (
    CaesarLoader,
    CaesarReadTool,
    CaesarRetriever,
    CaesarSearchTool,
    CaesarToolkit,
    CitationMiddleware,
)
from tests.support.hosted import Hosted, error
from tests.support.model_server import Call

KEY = "key-that-must-not-show"
URLS = [f"https://example.org/{number}" for number in range(6)]
PROVENANCE = {"source", "title", "doc_id", "capture_id", "capture_time", "content_digest"}


@pytest.fixture
def hosted():
    hosted = Hosted()
    hosted.pages = {url: f"The text of {url}." for url in URLS}
    return hosted


def call(tool, **arguments):
    return tool.invoke({"type": "tool_call", "id": "1", "name": tool.name, "args": arguments})


# The retriever


def test_a_passage_has_flat_provenance_a_stable_id_and_can_be_cited(base_url, tracker):
    retriever = CaesarRetriever(k=1, base_url=base_url)
    (first,), (again,) = retriever.invoke("plan costs"), retriever.invoke("Team", verbose=False)
    assert first.metadata.keys() - {"section"} == PROVENANCE | {"search_id", "passage_id"}
    assert {type(each) for each in first.metadata.values()} == {str}
    assert first.id == again.id
    assert tracker.cite("The Team plan costs $40.", first).canonical_url == first.metadata["source"]


def test_options_come_from_the_constructor_or_the_call(base_url):
    retriever = CaesarRetriever(base_url=base_url, include_domains=["example.org"])
    assert retriever.invoke("widget") == []
    assert len(retriever.invoke("widget", include_domains=[], k=60)) == 4
    assert len(retriever.invoke("widget", include_domains=[], max_results=2)) == 2


@pytest.mark.parametrize("options", [{"max_result": 3}, {"k": 0}, {"published_after": "soon"}])
def test_a_bad_option_is_an_error_in_both_places(base_url, options):
    with pytest.raises(InvalidArgumentError, match=next(iter(options))):
        CaesarRetriever(base_url=base_url, **options)
    with pytest.raises(InvalidArgumentError, match=next(iter(options))):
        CaesarRetriever(base_url=base_url).invoke("widget", **options)


def test_a_failure_of_the_retriever_raises(hosted):
    hosted.fault = error(429, "rate_limited")
    with pytest.raises(RateLimitError):
        CaesarRetriever(client=hosted.client()).invoke("widget")


def test_a_configurable_retriever_keeps_its_backend(base_url):
    retriever = CaesarRetriever(base_url=base_url).configurable_fields(k=ConfigurableField("k"))
    assert len(retriever.invoke("widget", {"configurable": {"k": 2}})) == 2


# The loader


async def test_pages_load_by_query_url_or_id(shared):
    path, backend = shared.docs / "pricing.md", {"base_url": shared.base_url}
    (page,) = CaesarLoader("plan costs", max_results=1, **backend).load()
    assert page.page_content.strip() == path.read_text("utf-8").strip()
    assert page.metadata.keys() == PROVENANCE
    assert page.id == page.metadata["doc_id"]
    assert await CaesarLoader(urls=path.as_uri(), **backend).aload() == [page]
    assert CaesarLoader(urls=[path], doc_ids=[page.id], **backend).load() == [page]


def test_loading_is_lazy_and_in_order(hosted):
    pages = CaesarLoader(urls=URLS, client=hosted.client()).lazy_load()
    assert hosted.requests == []
    first = next(pages)
    assert len(hosted.requests) == 1
    assert [each.metadata["source"] for each in (first, *pages)] == URLS


def test_a_page_that_fails_raises_or_is_skipped(hosted):
    del hosted.pages[URLS[2]]
    loaded = []
    with pytest.raises(NotFoundError):
        loaded.extend(CaesarLoader(urls=URLS, client=hosted.client()).lazy_load())
    assert len(loaded) == 2
    loader = CaesarLoader(urls=URLS, client=hosted.client(), continue_on_failure=True)
    assert len(loader.load()) == 5
    assert list(loader.failures) == [URLS[2]]
    hosted.fault = error(401, "invalid_api_key")
    with pytest.raises(AuthenticationError):
        loader.load()


def test_a_wall_never_becomes_a_document(hosted):
    hosted.pages[URLS[0]] = "# Access denied\n\nPlease verify that you are a human."
    loader = CaesarLoader(urls=URLS[:1], client=hosted.client(), continue_on_failure=True)
    assert (loader.load(), list(loader.failures)) == ([], URLS[:1])


@pytest.mark.parametrize("options", [{}, {"urls": URLS, "language": "en"}, {"query": "a", "x": 1}])
def test_a_loader_refuses_what_it_cannot_use(base_url, options):
    with pytest.raises(InvalidArgumentError):
        CaesarLoader(base_url=base_url, **options)


def test_index_embeds_a_page_again_only_when_its_content_changed(hosted):
    loader = CaesarLoader(urls=URLS, client=hosted.client())
    records, store = (
        InMemoryRecordManager("pages"),
        InMemoryVectorStore(DeterministicFakeEmbedding(size=4)),
    )
    options = {"source_id_key": "source", "key_encoder": CaesarLoader.key_encoder}
    index(loader, records, store, cleanup="incremental", **options)
    hosted.capture_time = datetime.now(UTC) + timedelta(days=1)
    hosted.pages[URLS[0]] = "New text."
    counts = index(loader, records, store, cleanup="incremental", **options)
    assert counts == {"num_added": 1, "num_updated": 0, "num_skipped": 5, "num_deleted": 1}


# The tools


def test_the_toolkit_has_the_fixed_names_and_arguments(tracker, base_url):
    assert {tool.name: list(tool.args) for tool in CaesarToolkit(tracker=tracker).get_tools()} == {
        "caesar_search": [
            "query",
            "max_results",
            "include_domains",
            "exclude_domains",
            "published_after",
        ],
        "caesar_read": ["source", "query", "start_char", "links"],
        "caesar_cite": ["claim", "source", "quote"],
        "caesar_recall": ["query"],
    }
    assert len(CaesarToolkit(base_url=base_url).get_tools()) == 2


@pytest.mark.parametrize("convert", [convert_to_openai_tool, convert_to_anthropic_tool])
def test_definitions_are_short_and_plain(tracker, convert):
    for tool in CaesarToolkit(tracker).get_tools():
        convert(tool, strict=True)  # This must leave the tool's own schema alone.
        sent = json.dumps(convert(tool))
        assert len(sent) <= 1_000
        assert not [w for w in ("anyOf", "$ref", "inimum", "runtime", "additional") if w in sent]
        assert tool.get_input_jsonschema()["properties"].keys() == tool.args.keys()


def test_a_failure_reaches_the_model_as_an_error_and_the_run_goes_on(world, hosted):
    hosted.fault = error(429, "rate_limited")
    world.tracker = CitationTracker(hosted.client(), store=":memory:")
    world.ask([Call("caesar_search", query="widget"), Call("caesar_read")], "Sorry.")
    assert [each.status for each in world.state["messages"][2:4]] == ["error", "error"]
    assert "rate limit" in world.prompt


def test_a_tool_takes_a_string_or_sloppy_arguments(base_url):
    tool = CaesarSearchTool(base_url=base_url)
    assert tool.invoke("plan costs").startswith("[S1] Widget pricing")
    sloppy = {"max_results": "2", "include_domains": [""], "self": 1, "runtime": {"state": 1}}
    assert len(call(tool, query="widget", **sloppy).artifact["results"]) == 2


def test_a_lone_tool_takes_limits_and_a_name(hosted):
    tool = CaesarReadTool(client=hosted.client(), include_domains=["example.com"], name="read")
    message = call(tool, source=URLS[0])
    assert (message.name, message.status, hosted.requests) == ("read", "error", [])


# All components


def components(tracker, **backend):
    toolkit = CaesarToolkit(tracker, **backend)
    alone = [kind(**backend) for kind in (CaesarRetriever, CaesarSearchTool, CaesarReadTool)]
    others = [CaesarLoader("widget", **backend), CitationMiddleware(tracker)]
    return [*alone, *others, toolkit, *toolkit.get_tools()]


def test_no_copy_dump_or_trace_shows_the_key(base_url, tmp_path):
    client = Caesar(api_key=KEY, base_url=base_url)
    tracker = CitationTracker(client, store=tmp_path / "citations.db")
    made = components(tracker, api_key=KEY, base_url=base_url) + components(tracker, client=client)
    for component in made:
        shown = [repr(component), repr(vars(component)), dumps(component), pickle.dumps(component)]
        if hasattr(component, "model_dump_json"):
            shown.append(component.model_dump_json())
        for twin in (pickle.loads(pickle.dumps(component)), copy.deepcopy(component)):
            if isinstance(twin, CaesarRetriever | CaesarSearchTool):
                tracer = RunCollectorCallbackHandler()
                assert "$40" in str(twin.invoke("plan costs", {"callbacks": [tracer]}))
                shown.append(vars(tracer.traced_runs[0]))
        assert KEY not in str(shown)


def test_one_object_serves_two_loops_and_sync_calls_inside_one(base_url):
    retriever, tool = CaesarRetriever(base_url=base_url), CaesarSearchTool(base_url=base_url)

    async def use():
        texts = [retriever.invoke("plan"), await retriever.ainvoke("plan")]
        return all(
            "$40" in str(t) for t in [*texts, tool.invoke("plan"), await tool.ainvoke("plan")]
        )

    assert asyncio.run(use())
    assert asyncio.run(use())


async def test_async_calls_run_on_the_loop_and_side_by_side():
    all_there = asyncio.Barrier(3)

    async def answer(request):
        await asyncio.wait_for(all_there.wait(), 30)
        return httpx.Response(200, json={"results": []})

    http = httpx.AsyncClient(transport=httpx.MockTransport(answer))
    client = AsyncCaesar(base_url="http://127.0.0.1:9", http_client=http)
    passages, pages, text = await asyncio.gather(
        CaesarRetriever(client=client).ainvoke("a"),
        CaesarLoader("a", client=client).aload(),
        CaesarSearchTool(client=client).ainvoke("a"),
    )
    assert (passages, pages, text[:10]) == ([], [], "No results")

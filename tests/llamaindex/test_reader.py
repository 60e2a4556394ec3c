import asyncio
import threading

import pytest
from llama_index.core.ingestion import DocstoreStrategy, IngestionPipeline
from llama_index.core.readers.base import ReaderConfig
from llama_index.core.schema import MetadataMode
from llama_index.core.storage.docstore import SimpleDocumentStore

from caesar_agent import (
    AuthenticationError,
    ContentUnavailableError,
    InvalidArgumentError,
    NotFoundError,
    ServerError,
)
from llama_index.readers.caesar import CaesarReader
from tests.client.hosted import refusal
from tests.llamaindex.parts import (
    GUIDE,
    PRICE,
    PRICES,
    guide,
    index_of,
    leaves_the_loop_free,
    nodes_in,
    prices,
    splitter,
    text_of,
)

MISSING = "https://example.org/missing"


def sources(documents):
    return [each.metadata["source"] for each in documents]


@pytest.fixture(params=["sync", "async"])
def load(request):
    if request.param == "sync":
        return lambda reader, **arguments: reader.load_data(**arguments)
    return lambda reader, **arguments: asyncio.run(reader.aload_data(**arguments))


def test_a_page_is_one_document_with_flat_provenance(reader, hosted, load):
    hosted.range_cap = 1000
    page = hosted.pages[GUIDE]
    [document] = load(reader, urls=[GUIDE])
    assert (document.id_, document.text) == (page.doc_id, guide())
    assert document.metadata == {
        "source": GUIDE,
        "title": "A page",
        "caesar_doc_id": page.doc_id,
        "capture_id": page.capture_id,
        "capture_time": "2026-03-04T05:06:07.123456+00:00",
        "content_digest": page.digest,
    }


def test_pages_come_by_query_url_or_id_each_once(reader, hosted, load):
    assert sources(load(reader, query="heron")) == [GUIDE, PRICES]
    assert sources(load(reader, query="heron", max_results=1)) == [GUIDE]
    assert sources(load(reader, doc_ids=[hosted.pages[PRICES].doc_id])) == [PRICES]
    assert sources(load(reader, urls=(url for url in (PRICES, GUIDE, PRICES)))) == [PRICES, GUIDE]
    assert sources(load(reader, urls=" example.org/prices ")) == [PRICES]
    assert load(reader, urls=[]) == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "exactly one"),
        ({"query": "a", "urls": [GUIDE]}, "exactly one"),
        ({"urls": [GUIDE], "max_results": 2}, "Only a query takes max_results"),
        ({"query": "a", "max_result": 2}, "max_result"),
        ({"urls": [7]}, "names no document"),
    ],
)
def test_bad_arguments_are_named(reader, arguments, message):
    with pytest.raises(InvalidArgumentError, match=message):
        reader.load_data(**arguments)


@pytest.mark.parametrize("setting", [{"concurrency": 0}, {"on_error": "x"}, {"tracker": "x.db"}])
def test_bad_settings_are_named(client, setting):
    with pytest.raises(InvalidArgumentError, match=next(iter(setting))):
        CaesarReader(client=client, **setting)


def test_pages_are_read_at_once_and_come_in_order(client, hosted, load, monkeypatch):
    urls = [hosted.put(f"{GUIDE}/{n}", f"Page number {n}.").url for n in range(4)]
    together, answer = threading.Barrier(4), hosted.answer
    last_answered = threading.Event()

    def backwards(request):
        together.wait(5)
        if request.body["canonical_url"] == urls[-1]:
            last_answered.set()
        last_answered.wait(5)
        return answer(request)

    monkeypatch.setattr(hosted, "answer", backwards)
    assert sources(load(CaesarReader(client=client, concurrency=4), urls=urls)) == urls


async def test_lazy_loading_reads_only_a_little_ahead(client, hosted):
    urls = [hosted.put(f"{GUIDE}/{n}", f"Page number {n}.").url for n in range(20)]
    reader = CaesarReader(client=client, concurrency=2)
    pages = reader.lazy_load_data(urls=urls)
    assert not hosted.requests
    assert next(pages).text == "Page number 0."
    pages.close()
    assert len(hosted.requests) == 2

    tasks = asyncio.all_tasks()
    pages = aiter(reader.alazy_load_data(urls=urls))
    assert (await anext(pages)).text == "Page number 0."
    await pages.aclose()
    assert len(hosted.requests) <= 4
    assert asyncio.all_tasks() == tasks
    assert sources(await reader.alazy_load_data(urls=urls[:3])) == urls[:3]


async def test_async_loading_leaves_the_loop_free(reader, hosted):
    assert len(await leaves_the_loop_free(hosted, reader.aload_data(query="heron"))) == 2


def test_progress_is_drawn_on_request(reader, capsys, load):
    load(reader, urls=[GUIDE])
    assert capsys.readouterr() == ("", "")
    load(reader, urls=[GUIDE], show_progress=True)
    assert "Loading" in capsys.readouterr().err


def test_a_failure_raises_after_the_pages_before_it(reader):
    pages = reader.lazy_load_data(urls=[GUIDE, MISSING, PRICES])
    assert next(pages).metadata["source"] == GUIDE
    with pytest.raises(NotFoundError, match=f"{MISSING}.*on_error='skip'"):
        next(pages)


def test_a_failure_is_skipped_and_reported_on_request(client, caplog, load):
    urls, failures = [GUIDE, MISSING, "no such thing", PRICES], {}
    told = CaesarReader(client=client, on_error=failures.__setitem__)
    assert sources(load(told, urls=urls)) == [GUIDE, PRICES]
    assert {url: type(error) for url, error in failures.items()} == {
        MISSING: NotFoundError,
        "no such thing": InvalidArgumentError,
    }
    assert sources(load(CaesarReader(client=client, on_error="skip"), urls=urls)) == [GUIDE, PRICES]
    assert f"Skipped {MISSING}" in caplog.text


def test_a_bad_key_is_never_skipped(client, hosted):
    hosted.always = refusal(401, "invalid_api_key")
    with pytest.raises(AuthenticationError):
        CaesarReader(client=client, on_error="skip").load_data(urls=[GUIDE])


@pytest.mark.parametrize("wall", ["# 404\n\nPage not found", "Please sign in to continue.", " "])
def test_an_error_page_never_becomes_a_document(reader, hosted, wall):
    hosted.put(GUIDE, wall)
    with pytest.raises(ContentUnavailableError):
        reader.load_data(urls=[GUIDE])


def test_a_long_page_is_loaded_whole(reader, hosted):
    hosted.put(GUIDE, guide() * 10)
    assert reader.load_data(urls=[GUIDE])[0].text == guide() * 10


def test_provenance_takes_no_room_in_a_chunk(reader, hosted):
    url = hosted.put(f"{GUIDE}/{'long/' * 200}x", guide()).url
    nodes = splitter(128)(reader.load_data(urls=[url]))
    assert [node.text for node in nodes] == splitter(128).split_text(guide())
    for mode in (MetadataMode.LLM, MetadataMode.EMBED):
        assert nodes[0].get_content(mode) == nodes[0].text


def test_a_document_or_a_retrieved_node_can_be_cited(documents, tracker, model, qdrant):
    [found] = index_of(documents, model, qdrant).as_retriever(similarity_top_k=1).retrieve(PRICE)
    for source in (documents[1], found, found.node):
        assert tracker.cite(PRICE, source).doc_id == documents[1].id_


def test_the_hash_follows_the_text_and_the_users_metadata_alone(reader, hosted):
    def hash_of(url=PRICES, **own):
        [document] = reader.load_data(urls=[url])
        document.metadata |= own
        return document.hash

    first, tagged = hash_of(), hash_of(a=1, b=2)
    hosted.pages[PRICES].day += 1
    hosted.always = lambda answer: answer["doc"].update(content_digest="sha256:new", title="New")
    assert (hash_of(), hash_of(b=2, a=1)) == (first, tagged)
    twin = hosted.put(f"{PRICES}/copy", prices()).url
    hosted.pages[PRICES].text += "More."
    assert len({first, tagged, hash_of(twin), hash_of()}) == 4


def test_the_hash_is_the_one_that_docstores_hold(documents):
    assert documents[1].hash == "1f55dc8dd92e786f8216c67487ca3f46f48530eaadc58e9ee85f1eaf29ed08d1"


def test_refresh_ref_docs_embeds_only_a_changed_page(reader, documents, hosted, model, store):
    index = index_of(documents, model, store)
    for page in hosted.pages.values():
        page.day += 1
    assert index.refresh_ref_docs(reader.load_data(urls=[GUIDE, PRICES])) == [False, False]
    hosted.put(PRICES, prices().replace("40", "45"))
    assert index.refresh_ref_docs(reader.load_data(urls=[GUIDE, PRICES])) == [False, True]
    assert model.embedded == [prices().replace("40", "45").strip()]
    assert PRICE not in text_of(nodes_in(index))


@pytest.mark.parametrize(
    "strategy", [DocstoreStrategy.UPSERTS, DocstoreStrategy.UPSERTS_AND_DELETE]
)
def test_a_pipeline_embeds_only_a_changed_page(reader, hosted, model, qdrant, tmp_path, strategy):
    def pipeline():
        return IngestionPipeline(
            transformations=[splitter(), model],
            readers=[ReaderConfig(reader=reader, reader_kwargs={"urls": [GUIDE, PRICES]})],
            docstore=SimpleDocumentStore(),
            docstore_strategy=strategy,
            vector_store=qdrant,
        )

    first, later = pipeline(), pipeline()
    count = len(first.run())
    first.persist(tmp_path)
    later.load(tmp_path)
    model.embedded.clear()
    for page in hosted.pages.values():
        page.day += 1
    assert later.run() == []
    hosted.put(PRICES, prices().replace("40", "45"))
    assert len(later.run()) == len(model.embedded) == 1
    assert PRICE not in text_of(qdrant.get_nodes())

    # A page that was left out would be deleted, so an outage has to stop the run.
    hosted.play(refusal(503, "upstream"))
    with pytest.raises(ServerError):
        later.run()
    assert len(qdrant.get_nodes()) == count

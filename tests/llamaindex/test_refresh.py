import sqlite3
from contextlib import closing

import pytest
from llama_index.core import (
    Document,
    StorageContext,
    SummaryIndex,
    VectorStoreIndex,
    load_index_from_storage,
)
from llama_index.core.ingestion import IngestionPipeline
from llama_index.core.schema import MetadataMode
from llama_index.core.storage.docstore import SimpleDocumentStore
from llama_index.core.vector_stores.types import BasePydanticVectorStore
from llama_index.vector_stores.qdrant import QdrantVectorStore
from qdrant_client import AsyncQdrantClient, QdrantClient

from caesar_agent import AuthenticationError, InvalidArgumentError
from llama_index.readers.caesar import CaesarReader, RefreshReport, _listing
from tests.client.hosted import refusal
from tests.llamaindex.parts import (
    GUIDE,
    PRICE,
    PRICES,
    SUPPORT,
    guide,
    index_of,
    leaves_the_loop_free,
    nodes_in,
    prices,
    reads,
    splitter,
    text_of,
)

NEW_PRICES = prices().replace("40", "45")
NEW_GUIDE = guide().replace("May 2027", "June 2028")


def baselines(tmp_path):
    with closing(sqlite3.connect(tmp_path / "citations.db")) as db:
        return sorted(row[0] for row in db.execute("SELECT version FROM caesar_baselines"))


def contents(index):
    return sorted(node.get_content() for node in nodes_in(index))


def chunks_of(*texts):
    return sorted(chunk for text in texts for chunk in splitter().split_text(text))


def salted(answer):
    answer["doc"]["content_digest"] += "-of-other-bytes"


def test_an_unchanged_index_costs_one_cheap_read_a_page(reader, documents, hosted, model, store):
    index = index_of(documents, model, store)
    hosted.pages[GUIDE].day += 1
    assert sorted(reader.refresh(index).unchanged) == [GUIDE, PRICES]
    assert (reads(hosted), model.embedded) == ((2, 0), [])


def test_pages_are_updated_dropped_or_kept(reader, hosted, model, store, tmp_path, monkeypatch):
    gone, down = (hosted.put(f"{GUIDE}/{n}", f"The {n} page.") for n in ("gone", "down"))
    notes = Document(text="Notes of our own.")
    index = index_of([*reader.load_data(urls=list(hosted.pages)), notes], model, store)
    hosted.put(PRICES, NEW_PRICES)
    del hosted.pages[gone.url]
    answer = hosted.answer
    monkeypatch.setattr(
        hosted,
        "answer",
        lambda r: refusal(503, "upstream") if down.doc_id in str(r.body) else answer(r),
    )

    report = reader.refresh(index)

    assert report == RefreshReport([GUIDE], [PRICES], [gone.url], report.unreachable)
    assert "503" in report.unreachable[down.url]
    counts = "1 unchanged, 1 updated, 1 removed, 1 unreachable, 1 unchecked"
    assert repr(report) == f"RefreshReport({counts})"
    assert model.embedded == [NEW_PRICES.strip()]
    assert contents(index) == chunks_of(guide(), NEW_PRICES, down.text, notes.text)
    [node] = [each for each in nodes_in(index) if "45 euros" in each.text]
    assert node.ref_doc_id == node.metadata["caesar_doc_id"] == hosted.pages[PRICES].doc_id
    assert node.metadata["content_digest"] == hosted.pages[PRICES].digest
    assert baselines(tmp_path) == sorted(page.digest for page in hosted.pages.values())

    hosted.pages[gone.url] = gone
    assert index.refresh_ref_docs(reader.load_data(urls=[PRICES, gone.url])) == [False, True]


def test_a_new_digest_of_the_same_text_is_read_once_and_not_embedded(
    reader, documents, hosted, model, store, tmp_path
):
    index = index_of(documents, model, store)
    ids = sorted(node.node_id for node in nodes_in(index))
    hosted.always = salted
    assert (len(reader.refresh(index).unchanged), reads(hosted)) == (2, (2, 2))
    assert (len(reader.refresh(index).unchanged), reads(hosted)) == (2, (2, 0))
    assert model.embedded == []
    assert sorted(node.node_id for node in nodes_in(index)) == ids
    assert baselines(tmp_path) == sorted({n.metadata["content_digest"] for n in nodes_in(index)})


def test_without_digests_the_text_is_compared(reader, hosted, model, store, tmp_path):
    hosted.always = lambda answer: answer["doc"].pop("content_digest")
    index = index_of(reader.load_data(urls=[GUIDE, PRICES]), model, store)
    hosted.put(PRICES, NEW_PRICES).day = 1
    assert reader.refresh(index) == RefreshReport([GUIDE], [PRICES])
    assert (len(model.embedded), len(baselines(tmp_path))) == (1, 2)


def test_a_backend_that_names_no_capture(reader, hosted, model):
    def strip(answer):
        del (
            answer["doc"]["content_digest"],
            answer["doc"]["latest_capture_id"],
            answer["provenance"],
        )

    hosted.always = strip
    index = index_of(reader.load_data(urls=[PRICES]), model)
    hosted.put(PRICES, NEW_PRICES)
    assert reader.refresh(index).updated == [PRICES]


@pytest.mark.parametrize("size", [128, 1024])
def test_a_persisted_index_is_refreshed(reader, documents, hosted, model, tmp_path, size):
    index_of(documents, model, split=splitter(size)).storage_context.persist(tmp_path / "index")
    hosted.put(GUIDE, NEW_GUIDE)
    for updated in ([GUIDE], []):
        storage = StorageContext.from_defaults(persist_dir=tmp_path / "index")
        index = load_index_from_storage(storage, embed_model=model)
        assert reader.refresh(index, transformations=[splitter(size)]).updated == updated
        storage.persist(tmp_path / "index")
    assert model.embedded == splitter(size).split_text(NEW_GUIDE)
    info = index.ref_doc_info[documents[0].id_]
    assert info.metadata["content_digest"] == hosted.pages[GUIDE].digest
    assert len(info.node_ids) == len(model.embedded) == len(index.docstore.docs) - 1


def test_a_vector_store_alone_is_refreshed(client, documents, hosted, model, tmp_path):
    with closing(QdrantClient(path=tmp_path / "qdrant")) as first:
        index_of(documents, model, QdrantVectorStore("pages", client=first))
    hosted.put(PRICES, NEW_PRICES)
    del hosted.pages[GUIDE]
    with closing(QdrantClient(path=tmp_path / "qdrant")) as second:
        index = VectorStoreIndex.from_vector_store(QdrantVectorStore("pages", client=second), model)
        assert CaesarReader(client=client).refresh(index) == RefreshReport([], [PRICES], [GUIDE])
        assert contents(index) == model.embedded == [NEW_PRICES.strip()]


def test_a_store_that_cuts_its_answers_short_is_listed_whole(
    reader, documents, hosted, model, qdrant, monkeypatch
):
    monkeypatch.setattr(_listing, "NODES_AT_ONCE", 3)
    notes = [Document(text=f"Note {n}.") for n in range(7)]
    index = index_of([*notes, *documents], model, qdrant)
    hosted.put(GUIDE, NEW_GUIDE)
    assert reader.refresh(index) == RefreshReport([PRICES], [GUIDE])
    assert contents(index) == chunks_of(NEW_GUIDE, prices(), *(each.text for each in notes))


def test_a_pipelines_docstore_is_kept_in_step(reader, documents, hosted, model, qdrant):
    steps, docstore = [splitter(), model], SimpleDocumentStore()
    pipeline = IngestionPipeline(transformations=steps, docstore=docstore, vector_store=qdrant)
    pipeline.run(documents=documents)
    storage = StorageContext.from_defaults(docstore=docstore, vector_store=qdrant)
    index = VectorStoreIndex([], storage_context=storage, embed_model=model, transformations=steps)
    model.embedded.clear()
    hosted.put(PRICES, NEW_PRICES)
    del hosted.pages[GUIDE]
    reader.refresh(index)
    assert [each.text for each in docstore.docs.values()] == [NEW_PRICES]
    assert pipeline.run(documents=reader.load_data(urls=[PRICES])) == []
    assert model.embedded == [NEW_PRICES.strip()]


def test_the_users_metadata_and_settings_survive(reader, documents, hosted, model, store):
    documents[1].id_ = "our-own-id"
    documents[1].metadata["team"] = "sales"
    documents[1].excluded_llm_metadata_keys.remove("source")
    documents[1].metadata_template = "{key}={value}"
    index = index_of(documents[1:], model, store)
    hosted.always = salted
    assert reader.refresh(index).unchanged == [PRICES]
    hosted.put(PRICES, NEW_PRICES)
    reader.refresh(index)
    [node] = nodes_in(index)
    assert node.ref_doc_id == "our-own-id"
    assert node.get_metadata_str(MetadataMode.LLM) == f"source={PRICES}\nteam=sales"


@pytest.mark.parametrize(
    "options",
    [
        {"split": splitter(include_metadata=False)},
        {"split": splitter(id_func=lambda n, page: f"{page.id_[:-4]}{n:04}")},
        {"store_nodes_override": True},
    ],
    ids=["bare nodes", "fixed ids", "nodes in both stores"],
)
def test_other_ways_to_build_an_index(reader, documents, hosted, model, store, options):
    index = index_of(documents, model, store, **options)
    shorter = NEW_GUIDE[:2000]
    hosted.put(GUIDE, shorter)
    hosted.always = salted
    assert reader.refresh(index) == RefreshReport([PRICES], [GUIDE])
    assert contents(index) == chunks_of(shorter, prices())
    hosted.requests.clear()
    assert (len(reader.refresh(index).unchanged), reads(hosted)) == (2, (2, 0))


def test_another_index_in_the_same_docstore_keeps_its_nodes(reader, documents, hosted, model):
    index = index_of(documents, model)
    other = SummaryIndex(splitter()(documents[1:]), storage_context=index.storage_context)
    hosted.put(PRICES, NEW_PRICES)
    assert reader.refresh(index).updated == [PRICES]
    assert PRICE in text_of(other.as_retriever().retrieve("anything"))


def test_an_index_without_vectors_is_refreshed(reader, documents, hosted):
    index = SummaryIndex.from_documents(documents, transformations=[splitter()])
    hosted.put(PRICES, NEW_PRICES)
    del hosted.pages[GUIDE]
    assert reader.refresh(index) == RefreshReport([], [PRICES], [GUIDE])
    assert text_of(index.as_retriever().retrieve("anything")) == NEW_PRICES.strip()


@pytest.mark.parametrize("wall", ["Please sign in to continue.", "Error 503. Our team is on it."])
def test_a_wall_does_not_replace_a_page(reader, documents, hosted, model, store, wall):
    index = index_of(documents, model, store)
    hosted.put(GUIDE, wall)
    assert list(reader.refresh(index).unreachable) == [GUIDE]
    assert contents(index) == chunks_of(guide(), prices())


def test_a_page_that_fails_between_the_two_reads(reader, documents, hosted, model):
    index = index_of(documents[1:], model)
    hosted.put(PRICES, NEW_PRICES)
    hosted.play(None, refusal(503, "upstream"))
    assert list(reader.refresh(index).unreachable) == [PRICES]
    hosted.play(None, refusal(401, "invalid_api_key"))
    with pytest.raises(AuthenticationError):
        reader.refresh(index)
    assert PRICE in text_of(nodes_in(index))
    hosted.play(None, *[refusal(404, "document_not_found")] * 2)
    assert reader.refresh(index).removed == [PRICES]


def test_an_id_that_the_account_was_never_shown_is_not_gone(reader, documents, hosted, model):
    index = index_of(documents, model)
    hosted.pages[GUIDE].shown = False
    assert reader.refresh(index) == RefreshReport([GUIDE, PRICES])


def test_a_failure_to_embed_loses_nothing(reader, documents, hosted, model, store, tmp_path):
    index, before = index_of(documents, model, store), baselines(tmp_path)
    hosted.put(GUIDE, NEW_GUIDE)
    hosted.put(PRICES, NEW_PRICES)
    model.fails_on = "45 euros"
    with pytest.raises(ConnectionError):
        reader.refresh(index)
    assert contents(index) in (chunks_of(NEW_GUIDE, prices()), chunks_of(guide(), prices()))
    assert set(before) < set(baselines(tmp_path))
    model.fails_on = None
    reader.refresh(index)
    assert contents(index) == chunks_of(NEW_GUIDE, NEW_PRICES)


@pytest.mark.parametrize("step", ["add", "delete_nodes"])
def test_a_failure_of_the_store_loses_nothing(
    reader, documents, hosted, model, store, monkeypatch, step
):
    index = index_of(documents, model, store)
    hosted.put(GUIDE, NEW_GUIDE)
    working = getattr(type(index.vector_store), step)

    def half_way(self, items, **_):
        working(self, items[:2])
        raise ConnectionError

    with monkeypatch.context() as patch:
        patch.setattr(type(index.vector_store), step, half_way)
        with pytest.raises(ConnectionError):
            reader.refresh(index)
    assert set(chunks_of(guide() if step == "add" else NEW_GUIDE)) <= set(contents(index))
    assert reader.refresh(index).updated == [GUIDE]
    assert contents(index) == chunks_of(NEW_GUIDE, prices())
    if store is None:
        assert len(index.vector_store.data.embedding_dict) == len(contents(index))


def test_baselines_are_kept_on_request(reader, documents, hosted, model, tmp_path):
    index = index_of(documents, model)
    hosted.put(PRICES, NEW_PRICES)
    reader.refresh(index, keep_baselines=True)
    assert len(baselines(tmp_path)) == 3


class ListStore(BasePydanticVectorStore):
    """As plain as a store can be: it appends, and deletes only by document."""

    stores_text: bool = True
    nodes: list = []  # noqa: RUF012
    refuses: str = "nothing at all"

    @property
    def client(self):
        return None

    def add(self, nodes, **_):
        if self.refuses in text_of(nodes):
            raise ConnectionError
        self.nodes += nodes
        return [node.node_id for node in nodes]

    def delete(self, ref_doc_id, **_):
        self.nodes = [node for node in self.nodes if node.ref_doc_id != ref_doc_id]

    def query(self, query, **_):
        raise NotImplementedError


class ListingStore(ListStore):
    def get_nodes(self, node_ids=None, filters=None):
        found = [node for node in self.nodes if node_ids is None or node.node_id in node_ids]
        return [node.model_copy(update={"embedding": None}) for node in found]


class AppendingStore(ListingStore):
    def delete_nodes(self, node_ids=None, filters=None, **_):
        self.nodes = [node for node in self.nodes if node.node_id not in node_ids]


@pytest.mark.parametrize(
    ("kind", "override"), [(ListStore, True), (ListingStore, False), (AppendingStore, False)]
)
def test_stores_that_can_do_less(reader, documents, hosted, model, kind, override):
    store, split = kind(), splitter(id_func=lambda n, page: f"{page.id_}-{n}")
    index = index_of(documents, model, store, split=split, store_nodes_override=override)
    hosted.put(GUIDE, NEW_GUIDE)
    hosted.always, store.refuses = salted, "June 2028"
    with pytest.raises(ConnectionError):
        reader.refresh(index)
    assert SUPPORT in text_of(store.nodes)
    store.refuses = "nothing at all"
    assert reader.refresh(index) == RefreshReport([PRICES], [GUIDE])
    assert sorted(node.text for node in store.nodes) == chunks_of(NEW_GUIDE, prices())
    hosted.always = None
    del hosted.pages[GUIDE]
    reader.refresh(index)
    assert text_of(store.nodes) == prices().strip()


def test_what_cannot_be_refreshed_says_so(reader, documents, model, qdrant):
    with pytest.raises(InvalidArgumentError, match="store_nodes_override"):
        reader.refresh(index_of(documents, model, ListStore()))
    with pytest.raises(InvalidArgumentError, match="from_vector_store"):
        reader.refresh(qdrant)


@pytest.mark.parametrize("kind", ["simple", "qdrant"])
async def test_async_refresh(reader, documents, hosted, model, kind, capsys):
    store = QdrantVectorStore("pages", aclient=AsyncQdrantClient(":memory:"))
    index = index_of([], model, store if kind == "qdrant" else None)
    for document in documents:
        await index.ainsert(document)
    hosted.put(PRICES, NEW_PRICES)
    del hosted.pages[GUIDE]
    report = await leaves_the_loop_free(hosted, reader.arefresh(index, show_progress=True))
    assert report == RefreshReport([], [PRICES], [GUIDE])
    found = await index.as_retriever(similarity_top_k=50).aretrieve("anything")
    assert text_of(found) == NEW_PRICES.strip()
    assert "Refreshing" in capsys.readouterr().err

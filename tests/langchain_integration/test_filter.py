import copy
import logging
import pickle

import httpx
import pytest
from langchain_core.documents import BaseDocumentCompressor, Document
from langchain_core.embeddings import DeterministicFakeEmbedding
from langchain_core.vectorstores import InMemoryVectorStore

from caesar_agent import Caesar, CitationTracker, InvalidArgumentError, Passage, SearchResult
from caesar_agent.documents import passage_metadata
from caesar_agent.engine import LocalIndex
from langchain_caesar import CaesarLoader, CaesarRetriever, DriftFilter
from tests.client.hosted import Hosted

URL = "https://example.org/prices"
PRICE, TRIAL = "The team plan costs 40 euros a month.", "A trial lasts for 14 days."
PAGE = f"# Prices\n\n## Teams\n\n{PRICE}\n\n## Trials\n\n{TRIAL}\n"


@pytest.fixture
def hosted():
    with Hosted() as hosted:
        hosted.put(URL, PAGE)
        yield hosted


@pytest.fixture
def tracker(hosted, tmp_path):
    with CitationTracker(Caesar(base_url=hosted.url, max_retries=0), tmp_path / "c.db") as tracker:
        yield tracker


@pytest.fixture
def scraped():
    """As `WebBaseLoader` and a splitter give them."""
    texts = (f"Home Blog Contact\n\n\nPrices\nTeams\n{PRICE}", f"Trials\n{TRIAL}\n© Heron")
    return [Document(text, metadata={"source": URL, "start_index": 0}) for text in texts]


def statuses(tracker, documents, **options):
    found = DriftFilter(tracker, max_age=0, on_stale="flag", **options).invoke(documents)
    return [each.metadata.get("drift_status") for each in found]


async def test_it_pipes_after_any_retriever(tracker, hosted, scraped):
    store = InMemoryVectorStore.from_documents(scraped, DeterministicFakeEmbedding(size=8))
    chain = store.as_retriever() | DriftFilter(tracker=tracker, max_age=0)
    assert len(chain.invoke("price")) == 2
    hosted.put(URL, PAGE.replace("40", "45"))
    for found in (chain.invoke("price"), await chain.ainvoke("price"), *chain.stream("price")):
        assert [each.page_content for each in found] == [scraped[1].page_content]


async def test_it_is_a_document_compressor(tracker, hosted, scraped):
    check = DriftFilter(tracker)
    hosted.put(URL, PAGE.replace("14", "7"))
    assert isinstance(check, BaseDocumentCompressor)
    assert check.compress_documents(scraped, "q") == scraped[:1]
    assert await check.acompress_documents(scraped, "q") == scraped[:1]


def test_replacing_and_flagging_make_copies(tracker, hosted, scraped):
    before = copy.deepcopy(scraped)
    hosted.put(URL, PAGE.replace("40", "45"))
    replaced, kept = DriftFilter(tracker, on_stale="replace").invoke(scraped)
    assert "45 euros" in replaced.page_content
    assert "40" not in replaced.page_content
    marks = {"drift_status": "changed", "drift_reason": "40 became 45"}
    assert replaced.metadata == {"source": URL, **marks}
    assert kept is scraped[1]
    assert statuses(tracker, scraped) == ["changed", None]
    assert scraped == before


def test_the_loaders_baseline_shows_a_changed_heading(tracker, hosted):
    [page] = CaesarLoader(urls=URL, tracker=tracker).load()
    chunks = [Document(text, metadata=page.metadata) for text in (PRICE, TRIAL)]
    hosted.put(URL, PAGE.replace("## Teams", "## Retired plans"))
    assert statuses(tracker, chunks) == ["changed", None]
    assert statuses(tracker.with_collection("no baselines"), chunks) == [None, None]


def test_a_replaced_passage_names_the_current_capture(tracker, hosted):
    found = CaesarRetriever(base_url=hosted.url).invoke("team plan costs")
    [passage] = [each for each in found if PRICE in each.page_content]
    hosted.put(URL, PAGE.replace("40", "45"))
    [replaced] = DriftFilter(tracker, on_stale="replace").invoke([passage])
    assert replaced.metadata["content_digest"] == hosted.pages[URL].digest
    assert "passage_id" not in replaced.metadata


@pytest.mark.parametrize(
    "metadata",
    [
        {"url": URL},
        {"source": "handbook", "link": URL},
        {"source": "example.org", "URL": URL},
        {"source": URL, "doc_id": "7c9e6679-7425-40de-944b-e07fc1f90ae7"},
    ],
)
def test_the_source_is_found_in_the_usual_metadata(tracker, metadata):
    texts = (PRICE, PRICE.replace("40", "35"))
    assert statuses(tracker, [Document(e, metadata=metadata) for e in texts]) == [None, "changed"]


def test_the_users_function_names_the_source(tracker, scraped):
    documents = [Document(PRICE, metadata={"slug": "prices"}), scraped[0]]

    def source_of(document):
        return (slug := document.metadata.get("slug")) and f"https://example.org/{slug}"

    assert statuses(tracker, documents) == ["unverifiable", None]
    assert statuses(tracker, documents, source_of=source_of) == [None, None]
    with pytest.raises(InvalidArgumentError, match="source_of must return"):
        statuses(tracker, documents, source_of=lambda document: 7)


@pytest.mark.parametrize("source", [None, "handbook", "s3://bucket/a.txt", 7, "a\0.md", URL])
def test_what_cannot_be_checked_is_dropped_with_one_warning(tracker, source, caplog):
    documents = [Document("Otters sleep while holding hands.", metadata={"source": source})]
    check = DriftFilter(tracker)
    assert check.invoke(documents) == check.invoke(documents) == []
    assert [each.levelno for each in caplog.records] == [logging.WARNING]
    assert DriftFilter(tracker, other_sources="pass").invoke(documents) == documents


def test_a_recent_look_is_trusted_unless_it_refuses_a_new_chunk(tracker, hosted, scraped):
    check = DriftFilter(tracker, max_age=300)
    assert check.invoke(scraped) == scraped
    hosted.put(URL, PAGE.replace("40", "45"))
    hosted.requests.clear()
    assert check.invoke(scraped) == scraped
    assert not hosted.requests

    reloaded = Document(PRICE.replace("40", "45"), metadata={"source": URL})
    assert check.invoke([reloaded]) == [reloaded]
    assert check.invoke(scraped) == scraped[1:]
    hosted.requests.clear()
    assert check.invoke(scraped) == scraped[1:]
    assert not hosted.requests


def test_a_file_is_read_only_once_it_was_added(tmp_path):
    (folder := tmp_path / "my docs").mkdir()
    (path := folder / "prices.md").write_text(PAGE)
    tracker = CitationTracker(Caesar(base_url=f"local:{tmp_path / 'index'}"), ":memory:")
    documents = [Document(PRICE, metadata={"source": str(path)})]
    [refused] = DriftFilter(tracker, on_stale="flag").invoke(documents)
    assert refused.metadata["drift_status"] == "unverifiable"
    assert f"caesar-agent add '{path}' --base-url local:" in refused.metadata["drift_reason"]

    LocalIndex(tmp_path / "index").add(folder)
    assert statuses(tracker, documents) == [None]
    path.unlink()
    assert statuses(tracker, documents) == ["gone"]


def test_a_server_that_lacks_a_file_does_not_show_it_gone(tracker, tmp_path):
    documents = [Document(PRICE, metadata={"source": str(tmp_path / "prices.md")})]
    assert statuses(tracker, documents) == ["unverifiable"]


def test_a_files_path_is_not_sent_to_hosted_caesar(tmp_path, monkeypatch):
    monkeypatch.delenv("CAESAR_BASE_URL", raising=False)
    sent = []
    client = Caesar(http_client=httpx.Client(transport=httpx.MockTransport(sent.append)))
    documents = [Document(PRICE, metadata={"source": str(tmp_path / "prices.md")})]
    assert statuses(None, documents, client=client) == ["unverifiable"]
    assert not sent


def test_it_can_be_copied_and_shows_no_key(hosted, scraped):
    check = DriftFilter(base_url=hosted.url, api_key="sk-secret-key", on_stale="flag")
    assert "sk-secret" not in f"{check!r} {check.model_dump()} {pickle.dumps(check)}"
    for twin in (copy.deepcopy(check), pickle.loads(pickle.dumps(check))):
        assert (twin.on_stale, twin.invoke(scraped)) == ("flag", scraped)


@pytest.mark.parametrize(
    "options",
    [{"on_stale": "keep"}, {"other_sources": True}, {"source_of": "url"}, {"max_age": -1}],
)
def test_a_bad_option_is_named(tracker, options):
    with pytest.raises(InvalidArgumentError, match=next(iter(options))):
        DriftFilter(tracker, **options)


def test_a_query_in_place_of_documents_says_where_the_filter_goes(tracker):
    with pytest.raises(InvalidArgumentError, match="after the retriever"):
        DriftFilter(tracker).invoke("What does it cost?")


@pytest.mark.parametrize("page", [3, None])
def test_a_passage_names_its_page_if_it_has_one(page):
    result = SearchResult(doc_id="d", canonical_url=URL, rank=1)
    metadata = passage_metadata(result, Passage(passage_id="p", doc_id="d", text=PRICE, page=page))
    assert metadata.get("page", "absent") == (page or "absent")

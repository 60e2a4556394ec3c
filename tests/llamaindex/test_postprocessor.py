import asyncio
import json
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import pytest
from llama_index.core.schema import MetadataMode, TextNode

from caesar_agent import (
    AsyncCitationTracker,
    AuthenticationError,
    CitationTracker,
    InvalidArgumentError,
)
from caesar_agent.drift import Page
from caesar_agent.engine import LocalIndex
from caesar_agent.tracker.checks import _chunks
from caesar_agent.tracker.store import Store
from llama_index.postprocessor.caesar import DriftPostprocessor
from llama_index.readers.caesar import CaesarReader
from llama_index.retrievers.caesar import CaesarRetriever
from tests.client.hosted import refusal
from tests.llamaindex.parts import (
    FOOTER,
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
    scored,
    section,
    splitter,
    text_of,
)
from tests.support.hosted import Hosted as InMemory

NEW_PRICES = prices().replace("40", "45")
RETRACTED = "# Prices\n\n> This page has been retracted.\n" + prices().removeprefix("# Prices\n")


def chunk(document, text):
    """A node as a splitter would cut it."""
    assert text in document.text
    [node] = splitter(4096)([document])
    node.text = text
    return scored([node])


def statuses(found):
    return [each.metadata.get("drift_status") for each in found]


@pytest.fixture
def price(documents):
    return chunk(documents[1], PRICE)


@pytest.fixture(params=["baseline", "no baseline"])
def checker(request, tracker, client):
    given = {"tracker": tracker} if request.param == "baseline" else {"client": client}
    return lambda **options: DriftPostprocessor(**given, **{"max_age": 0, **options})


@pytest.fixture
def clock(monkeypatch):
    """Append to it to move the store's clock."""
    jumps, now = [], Store.now
    monkeypatch.setattr(Store, "now", lambda self: now(self) + sum(jumps, timedelta()))
    return jumps


def test_unchanged_pages_cost_one_cheap_read_each(checker, documents, hosted):
    nodes = scored(splitter()(documents))
    passed = checker().postprocess_nodes(nodes)
    assert [id(each) for each in passed] == [id(each) for each in nodes]
    assert reads(hosted) == (2, 0)


@pytest.mark.parametrize("size", [128, 1024])
def test_only_the_edited_chunk_is_dropped(checker, documents, hosted, model, store, tracker, size):
    nodes = nodes_in(index_of(documents, model, store, split=splitter(size)))
    hosted.put(GUIDE, guide().replace("May 2027", "June 2028"))
    passed = checker().postprocess_nodes(scored(nodes))
    assert [each.node for each in passed] == [node for node in nodes if SUPPORT not in node.text]
    assert len(passed) == len(nodes) - 1 >= 2
    assert reads(hosted) == (2, 1)
    assert tracker.citations() == []


def test_many_pages_at_once_are_each_parsed_once(tracker, reader, hosted, monkeypatch):
    pages = [hosted.put(f"{GUIDE}/{n}", f"# Part {n}\n\n{section('tides')}") for n in range(12)]
    nodes = scored(splitter()(reader.load_data(urls=[page.url for page in pages])))
    for page in pages:
        page.text += "\n\nMore soon."
    asked = []
    monkeypatch.setattr(_chunks, "parsed", lambda text: asked.append(text) or Page(text))
    assert DriftPostprocessor(tracker).postprocess_nodes(nodes) == nodes
    assert len(nodes) > len(pages) == len(asked) / 2


def test_a_chunk_cut_in_mid_sentence_passes(checker, documents, hosted):
    nodes = chunk(documents[0], "until May 2027.\n\n## About backups\n\nStep 1 of backups needs")
    hosted.put(GUIDE, guide().replace(FOOTER, "Built on Friday."))
    assert checker().postprocess_nodes(nodes) == nodes


def test_with_a_baseline_what_governs_a_chunk_counts(tracker, client, price, hosted):
    hosted.put(PRICES, prices().replace("## Teams", "## Teams, until 2020"))
    assert DriftPostprocessor(tracker).postprocess_nodes(price) == []
    assert DriftPostprocessor(client=client).postprocess_nodes(price) == price
    assert DriftPostprocessor(tracker.with_collection("other")).postprocess_nodes(price) == price


@pytest.mark.parametrize(
    ("page", "status"),
    [
        (NEW_PRICES, "changed"),
        (RETRACTED, "changed"),
        (prices().replace(PRICE, f"~~{PRICE}~~"), "changed"),
        (prices().replace(PRICE, ""), "removed"),
        (None, "gone"),
        ("Please sign in to continue.", "unverifiable"),
    ],
)
def test_a_stale_chunk_is_dropped_or_flagged(checker, price, hosted, page, status):
    hosted.put(PRICES, page) if page else hosted.pages.clear()
    assert checker().postprocess_nodes(price) == []
    [flagged] = checker(on_stale="flag").postprocess_nodes(price)
    assert (flagged.text, flagged.score) == (PRICE, 0.5)
    assert f"drift_status: {status}\ndrift_reason: " in flagged.get_content(MetadataMode.LLM)
    assert flagged.get_content(MetadataMode.EMBED) == PRICE


def test_a_replaced_chunk_has_the_current_text_and_capture(
    checker, documents, hosted, model, store, tracker
):
    index = index_of(documents[1:], model, store)
    page = hosted.put(PRICES, NEW_PRICES)
    page.day = 1
    [found] = checker(on_stale="replace").postprocess_nodes(scored(nodes_in(index)))
    assert "costs 45 euros" in found.text
    assert "40" not in found.get_content(MetadataMode.LLM)
    assert found.metadata["drift_status"] == "changed"
    for metadata in (found.metadata, found.node.source_node.metadata):
        assert (metadata["content_digest"], metadata["capture_id"]) == (
            page.digest,
            page.capture_id,
        )
    assert found.node.ref_doc_id == found.metadata["caesar_doc_id"] == page.doc_id
    assert (found.node.start_char_idx, found.node.embedding) == (None, None)
    assert checker().postprocess_nodes([found]) == [found]
    assert (
        tracker.cite("The team plan costs 45 euros a month.", found).content_digest == page.digest
    )


@pytest.mark.parametrize(
    "page", [RETRACTED, RETRACTED.replace("40", "45"), prices().replace(PRICE, ""), "Access denied"]
)
def test_nothing_replaces_a_chunk_that_was_withdrawn(checker, price, hosted, page):
    hosted.put(PRICES, page)
    assert checker(on_stale="replace").postprocess_nodes(price) == []


def test_a_replacement_comes_under_its_new_heading(tracker, price, hosted):
    hosted.put(PRICES, NEW_PRICES.replace("## Teams", "## Teams in Norway"))
    [found] = DriftPostprocessor(tracker, on_stale="replace").postprocess_nodes(price)
    assert found.text.endswith("Teams in Norway\n\nThe team plan costs 45 euros a month.")


@pytest.mark.parametrize("action", ["drop", "replace", "flag"])
def test_the_nodes_that_came_in_are_never_changed(tracker, documents, hosted, model, action):
    index = index_of(documents, model)
    nodes = scored(splitter()(documents)) + scored(nodes_in(index))
    before = json.dumps([[each.to_dict() for each in nodes], index.storage_context.to_dict()])
    hosted.put(PRICES, NEW_PRICES).day = 1
    assert DriftPostprocessor(tracker, on_stale=action).postprocess_nodes(nodes) != nodes
    assert json.dumps([[n.to_dict() for n in nodes], index.storage_context.to_dict()]) == before


def test_nodes_from_other_sources_pass_untouched(checker, price, hosted):
    others = scored([TextNode(text=PRICE, metadata={"source": PRICES, "doc_id": "x"}), TextNode()])
    hosted.pages.clear()
    assert checker().postprocess_nodes(others) == others
    assert not hosted.requests
    assert checker().postprocess_nodes([others[0], *price, others[1]]) == others


def test_a_node_with_little_metadata_is_still_checked(checker, documents, price, hosted):
    bare = scored(splitter(include_metadata=False)(documents[1:]))
    price[0].node.metadata = {"caesar_doc_id": documents[1].id_}
    assert checker().postprocess_nodes(bare + price) == bare + price
    hosted.put(PRICES, NEW_PRICES)
    assert checker().postprocess_nodes(bare + price) == []
    assert statuses(checker(on_stale="replace").postprocess_nodes(bare)) == ["changed"]


def test_a_retrieved_passage_is_checked(checker, client, hosted):
    passages = CaesarRetriever(client=client).retrieve("prices")
    assert checker().postprocess_nodes(passages) == passages
    hosted.put(PRICES, NEW_PRICES)
    assert checker().postprocess_nodes(passages) == passages[:1]
    replaced = checker(on_stale="replace").postprocess_nodes(passages)[1]
    assert "passage_id" not in replaced.metadata


@pytest.mark.parametrize("failing_read", [1, 2])
@pytest.mark.parametrize(("action", "expected"), [(None, []), ("flag", ["unverifiable"])])
def test_an_outage_fails_closed_and_is_not_remembered(
    tracker, price, hosted, failing_read, action, expected
):
    hosted.put(PRICES, prices() + "\nMore soon.\n")
    check = DriftPostprocessor(tracker, on_unverifiable=action).postprocess_nodes
    hosted.play(*[None] * (failing_read - 1), refusal(503, "upstream"))
    assert statuses(check(price)) == expected
    assert check(price) == price


def test_a_wall_is_not_remembered(checker, price, hosted):
    check = checker(max_age=300).postprocess_nodes
    hosted.put(PRICES, "Please sign in to continue.")
    assert check(price) == []
    hosted.put(PRICES, prices())
    assert check(price) == price


def test_a_bad_key_raises(checker, price, hosted):
    hosted.always = refusal(401, "invalid_api_key")
    with pytest.raises(AuthenticationError):
        checker().postprocess_nodes(price)


def test_a_look_is_trusted_for_five_minutes(tracker, price, hosted, clock):
    check = DriftPostprocessor(tracker).postprocess_nodes
    assert check(price) == price
    hosted.put(PRICES, NEW_PRICES)
    clock.append(timedelta(minutes=4))
    assert (check(price), reads(hosted)) == (price, (1, 0))
    clock.append(timedelta(minutes=1))
    assert (check(price), check(price), reads(hosted)) == ([], [], (1, 1))
    clock.append(timedelta(minutes=-1))
    assert (check(price), reads(hosted)) == ([], (1, 0))


def test_a_changed_page_is_read_once_for_each_version(checker, price, hosted):
    check = checker().postprocess_nodes
    hosted.put(PRICES, NEW_PRICES)
    assert (check(price), check(price), reads(hosted)) == ([], [], (2, 1))
    hosted.put(PRICES, prices())
    assert (check(price), reads(hosted)) == (price, (1, 0))


def test_an_old_look_does_not_condemn_a_newer_chunk(tracker, client, price, hosted):
    check = DriftPostprocessor(tracker, on_stale="replace").postprocess_nodes
    hosted.put(PRICES, NEW_PRICES)
    check(price)
    hosted.put(PRICES, prices().replace("40", "50"))
    newer = scored(splitter()(CaesarReader(client=client).load_data(urls=[PRICES])))
    assert check(newer) == newer
    assert "50 euros" in text_of(check(price))


def test_a_reload_ends_the_trust_in_an_older_look(tracker, reader, price, hosted):
    check = DriftPostprocessor(tracker).postprocess_nodes
    check(price)
    hosted.put(PRICES, NEW_PRICES)
    reader.load_data(urls=[PRICES])
    assert check(price) == []


@pytest.mark.parametrize(("limit", "value"), [("_REMEMBERED_PAGES", 1), ("_REMEMBERED_CHARS", 500)])
def test_the_memory_of_looks_is_bounded(
    tracker, documents, price, hosted, monkeypatch, limit, value
):
    monkeypatch.setattr(_chunks, limit, value)
    check = DriftPostprocessor(tracker).postprocess_nodes
    for page in hosted.pages.values():
        page.text += "\n\nMore soon."
    for nodes in (price, chunk(documents[0], SUPPORT), price):
        assert check(nodes) == nodes
    assert reads(hosted) == (3, 3)


@pytest.mark.parametrize("handles", ["a capture", "nothing"])
def test_without_digests_the_text_is_compared(tracker, reader, hosted, handles):
    def strip(answer):
        del answer["doc"]["content_digest"]
        if handles == "nothing":
            del answer["doc"]["latest_capture_id"], answer["provenance"]

    hosted.always = strip
    check = DriftPostprocessor(tracker, max_age=0).postprocess_nodes
    old = scored(splitter()(reader.load_data(urls=[PRICES])))
    assert check(old) == old
    hosted.put(PRICES, NEW_PRICES)  # On the same day, so under the same capture.
    new = scored(splitter()(reader.load_data(urls=[PRICES])))
    assert check(old + new) == new
    hosted.put(PRICES, prices())
    assert check(old + new) == old


def test_another_backends_digest_says_nothing(price, hosted, tmp_path):
    other = InMemory()
    other.pages[PRICES], other.digest = NEW_PRICES, lambda _: hosted.pages[PRICES].digest
    with CitationTracker(other.client(), tmp_path / "citations.db") as moved:
        assert DriftPostprocessor(moved).postprocess_nodes(price) == []
        other.pages[PRICES] = prices()
    with CitationTracker(other.client(), tmp_path / "citations.db") as moved:
        assert DriftPostprocessor(moved).postprocess_nodes(price) == price


def test_an_old_capture_vouches_only_for_a_recent_load(tmp_path, clock):
    backend = InMemory()
    backend.pages[PRICES], backend.capture_time = prices(), datetime.now(UTC) - timedelta(days=90)
    with CitationTracker(backend.client(), tmp_path / "citations.db") as tracker:
        nodes = scored(splitter()(CaesarReader(tracker=tracker).load_data(urls=[PRICES])))
        checker = DriftPostprocessor(tracker, max_age=0, on_stale="replace", on_unverifiable="flag")
        assert checker.postprocess_nodes(nodes) == nodes
        clock.append(timedelta(days=31))
        assert statuses(checker.postprocess_nodes(nodes)) == ["unverifiable"]
        backend.pages[PRICES] = NEW_PRICES
        assert statuses(checker.postprocess_nodes(nodes)) == ["unverifiable"]
        backend.pages[PRICES], backend.capture_time = prices(), datetime.now(UTC) + clock[0]
        assert checker.postprocess_nodes(nodes) == nodes


@pytest.mark.parametrize(
    "setting",
    [
        {"on_stale": "keep"},
        {"on_unverifiable": "replace"},
        {"max_age": -1},
        {"base_url": "local:x"},
    ],
)
def test_bad_settings_are_named(tracker, setting):
    with pytest.raises(InvalidArgumentError, match=next(iter(setting))):
        DriftPostprocessor(tracker, **setting)


async def test_a_query_engine_never_shows_the_model_a_stale_chunk(
    client, documents, hosted, model, llm, script, tmp_path
):
    async with AsyncCitationTracker(client, tmp_path / "citations.db") as tracker:
        engine = index_of(documents, model).as_query_engine(
            llm, similarity_top_k=30, node_postprocessors=[DriftPostprocessor(tracker, max_age=0)]
        )
        hosted.put(PRICES, NEW_PRICES)
        script.say("Until May 2027.", "Until May 2027.")
        await leaves_the_loop_free(hosted, engine.aquery("How long?"))
        engine.query("How long?")  # As in a notebook, where a loop is running.
    prompts = [str(request["messages"]) for request in script.requests]
    assert [(SUPPORT in each, "euros" in each) for each in prompts] == [(True, False)] * 2


def test_two_event_loops_in_turn(checker, price):
    check = checker().apostprocess_nodes
    assert asyncio.run(check(price)) == asyncio.run(check(price)) == price


LATER = """
import sys
from llama_index.core import MockEmbedding, StorageContext, load_index_from_storage
from caesar_agent import CitationTracker
from llama_index.postprocessor.caesar import DriftPostprocessor

storage = StorageContext.from_defaults(persist_dir=sys.argv[1])
index = load_index_from_storage(storage, embed_model=MockEmbedding(256))
found = index.as_retriever(similarity_top_k=99).retrieve("anything")
for each in DriftPostprocessor(tracker=CitationTracker()).postprocess_nodes(found):
    print(ascii(each.text))
"""


def test_a_persisted_index_is_checked_in_a_new_process(site, model, tmp_path, monkeypatch):
    url = site.put("/guide.md", guide())
    with LocalIndex(tmp_path / "engine") as local:
        local.add(url)
    monkeypatch.setenv("CAESAR_BASE_URL", local.base_url)
    monkeypatch.setenv("CAESAR_STORE", str(tmp_path / "citations.db"))
    with CitationTracker() as tracker:
        index = index_of(CaesarReader(tracker=tracker).load_data(urls=[url]), model)
    index.storage_context.persist(tmp_path / "index")
    site.edit("/guide.md", "May 2027", "June 2028")
    site.edit("/guide.md", "About quotas", "About quotas before 2020")
    command = [sys.executable, "-c", LATER, tmp_path / "index"]
    passed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    standing = [n.text for n in nodes_in(index) if SUPPORT not in n.text and "quotas" not in n.text]
    assert sorted(passed.splitlines()) == sorted(map(ascii, standing))

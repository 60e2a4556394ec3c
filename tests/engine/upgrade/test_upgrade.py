"""An upgrade is not drift: what release 0.1.0 stored is checked by the extractor that it had."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from caesar_agent import Caesar, CitationTracker
from caesar_agent.engine.extract import first
from tests.engine.support import serving
from tests.engine.upgrade.site import FIXTURES, ORIGIN, documents, handler

DOCUMENTS = documents()


@pytest.fixture(autouse=True)
def charsets_as_when_stored(monkeypatch):
    """The fixtures are from Python 3.11, which does not know this name. Newer ones do."""
    codec = first.python_codec
    monkeypatch.setattr(
        first, "python_codec", lambda name: None if name == "windows-874" else codec(name)
    )


@pytest.fixture
def bodies(monkeypatch):
    bodies = {path: body for path, (_, body, *_) in DOCUMENTS.items()}
    with serving(handler(bodies)) as proxy:
        monkeypatch.setenv("http_proxy", proxy)
        yield bodies


@pytest.fixture
def client(bodies, index):
    index.directory.mkdir()
    shutil.copy(FIXTURES / "index.sqlite3", index.directory)
    with Caesar(base_url=index.base_url) as client:
        yield client


@pytest.fixture
def tracker(client, index, tmp_path):
    store = shutil.copy(FIXTURES / "store.sqlite", tmp_path)
    with closing(sqlite3.connect(store)) as db, db:
        for table in ("caesar_citations", "caesar_baselines"):
            db.execute(f"UPDATE {table} SET backend = ?", [index.base_url])
    with CitationTracker(client, store=store) as tracker:
        yield tracker


def statuses(tracker):
    return {
        each.citation.canonical_url.removeprefix(ORIGIN): each.status
        for each in tracker.verify_all()
    }


def test_the_same_bytes_are_unchanged_even_after_the_index_has_read_them_anew(tracker, client):
    assert "- Ketch\n\n  $19 a month" in client.snapshot(f"{ORIGIN}/plans").text
    assert "| berth | 12 |" in client.snapshot(f"{ORIGIN}/fees.csv").text
    assert statuses(tracker) == dict.fromkeys(DOCUMENTS, "unchanged")


def test_every_edit_to_the_evidence_is_still_seen(tracker, bodies):
    for path, (_, body, _, edit) in DOCUMENTS.items():
        bodies[path] = body.replace(*edit)
    found = statuses(tracker)
    assert found.keys() == DOCUMENTS.keys()
    assert set(found.values()) <= {"changed", "removed"}


@pytest.mark.parametrize(
    ("edit", "status"),
    [
        (lambda body: body + b"<!-- built at 9 -->", "unchanged"),
        (lambda body: body.replace(b"the quay", b"the pier"), "intact"),
    ],
)
def test_an_edit_elsewhere_is_judged_on_like_texts(tracker, bodies, edit, status):
    for path in DOCUMENTS.keys() - {"/plans"}:
        del bodies[path]
    bodies["/plans"] = edit(bodies["/plans"])
    assert statuses(tracker) == {**dict.fromkeys(DOCUMENTS, "gone"), "/plans": status}


def test_old_and_new_citations_share_a_page(tracker, monkeypatch):
    url = f"{ORIGIN}/plans"
    (old,) = [each for each in tracker.citations() if each.canonical_url == url]
    new = tracker.cite("Skiff is $9 a month.", url, quote="$9 a month")
    assert tracker.cite(old.claim, url, quote=old.quote).id == old.id
    monkeypatch.delattr(first, "extract")  # Both texts are stored by now.
    assert [tracker.verify(each.id).status for each in (old, new)] == ["unchanged"] * 2
    assert tracker.renew(old.id).content_digest == new.content_digest


def test_chunks_pass_and_are_not_embedded_again_until_their_page_changes(tracker, bodies):
    core = pytest.importorskip("llama_index.core")
    from llama_index.postprocessor.caesar import DriftPostprocessor
    from llama_index.readers.caesar import CaesarReader

    def passed():
        nodes = [core.schema.NodeWithScore(node=node) for node in index.docstore.docs.values()]
        return len(DriftPostprocessor(tracker=tracker, max_age=0).postprocess_nodes(nodes))

    stored = map(core.Document.from_json, (FIXTURES / "documents.jsonl").read_text().splitlines())
    index = core.VectorStoreIndex.from_documents(
        list(stored), embed_model=core.MockEmbedding(embed_dim=2)
    )
    bodies["/plans"] += b"<!-- built at 9 -->"
    assert passed() == len(CaesarReader(tracker=tracker).refresh(index).unchanged) == len(DOCUMENTS)
    bodies["/plans"] = bodies["/plans"].replace(b"$19", b"$29")
    assert passed() == len(DOCUMENTS) - 1
    assert CaesarReader(tracker=tracker).refresh(index).updated == [f"{ORIGIN}/plans"]
    assert passed() == len(DOCUMENTS)

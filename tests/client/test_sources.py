from pathlib import Path
from types import SimpleNamespace
from uuid import UUID

import pytest

from caesar_agent import InvalidArgumentError
from caesar_agent.client import Caesar, SourceRef, resolve_source
from tests.client.hosted import SEARCH_ID, handle

URL = "https://tides.example/table"
DOC_ID = handle(URL)


@pytest.mark.parametrize(
    ("source", "ref"),
    [
        (f" {DOC_ID.upper()}\n", SourceRef(DOC_ID)),
        (UUID(DOC_ID), SourceRef(DOC_ID)),
        (f" <{URL}> ", SourceRef(url=URL)),
        ("tides.example/table", SourceRef(url=URL)),
        ("ebbe.example/für", SourceRef(url="https://ebbe.example/f%C3%BCr")),
        ("localhost/a", SourceRef(url="http://localhost/a")),
        ("wiki:8443/a", SourceRef(url="https://wiki:8443/a")),
        ("file:///srv/a b.md", SourceRef(url="file:///srv/a%20b.md")),
        (SourceRef(DOC_ID, text="Noon."), SourceRef(DOC_ID, text="Noon.")),
        (SimpleNamespace(doc_id=DOC_ID, canonical_url=URL), SourceRef(DOC_ID, URL)),
        ({"source": URL, "doc_id": DOC_ID}, SourceRef(DOC_ID, URL)),
        ({"source": URL, "doc_id": "row-17"}, SourceRef(url=URL)),
        ({"source": "s3://bucket/a", "doc_id": DOC_ID}, SourceRef(DOC_ID)),
    ],
)
def test_handles_are_found(source, ref):
    assert resolve_source(source) == ref


@pytest.mark.parametrize(
    "source",
    ["", "S1", "docs/missing.md", "./missing.md", "a\0b", "x" * 9000, None, 7, [URL], SourceRef()],
    ids=lambda source: repr(source)[:20],
)
def test_what_names_no_document_is_refused(source):
    with pytest.raises(InvalidArgumentError, match="doc_id, a URL"):
        resolve_source(source)


def test_a_bad_location_in_metadata_is_named():
    with pytest.raises(InvalidArgumentError, match="the handbook"):
        resolve_source({"source": "the handbook"})


def test_a_file_name_is_not_taken_for_a_host(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert resolve_source("notes.md/a").url == "https://notes.md/a"
    with pytest.raises(InvalidArgumentError, match="file that exists"):
        resolve_source("notes.md")
    uri = (tmp_path / "notes.md").resolve().as_uri()
    assert resolve_source(Path("notes.md")).url == uri
    Path("notes.md").touch()
    assert resolve_source("notes.md").url == uri


def test_answers_carry_the_text_that_was_seen(hosted, page):
    client = Caesar(base_url=hosted.url)
    result = client.search("tides").results[0]
    whole = SourceRef(DOC_ID, URL, page.text)
    assert resolve_source(result) == whole._replace(search_id=SEARCH_ID)
    passage = SourceRef(DOC_ID, text=page.text, passage_id=page.passage["passage_id"])
    assert resolve_source(result.passages[0]) == passage
    assert resolve_source(client.read(URL)) == resolve_source(client.snapshot(URL)) == whole
    assert resolve_source(client.read(URL, include=["metadata"])) == SourceRef(DOC_ID, URL)


def test_a_langchain_document():
    documents = pytest.importorskip("langchain_core.documents")
    metadata = {"source": URL, "doc_id": DOC_ID, "search_id": SEARCH_ID}
    document = documents.Document("Noon.", metadata=metadata)
    assert resolve_source(document) == SourceRef(DOC_ID, URL, "Noon.", SEARCH_ID)


def test_llama_index_never_lends_its_own_doc_id():
    schema = pytest.importorskip("llama_index.core.schema")
    metadata = {"source": URL, "doc_id": SEARCH_ID}
    assert resolve_source(schema.Document(text="Noon.", metadata=metadata)) == SourceRef(
        None, URL, "Noon."
    )
    node = schema.TextNode(text="Noon.", metadata={**metadata, "caesar_doc_id": DOC_ID})
    assert resolve_source(schema.NodeWithScore(node=node)) == SourceRef(DOC_ID, URL, "Noon.")
    with pytest.raises(InvalidArgumentError, match="names no document"):
        resolve_source(schema.Document(text="Noon."))

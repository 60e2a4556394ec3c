import hashlib
import json
import sqlite3
import uuid
from contextlib import closing
from datetime import timedelta

import httpx
import pytest

from caesar_agent.engine import LocalIndex
from caesar_agent.engine.api._transport import EngineTransport
from caesar_agent.engine.storage import _documents
from tests.engine.support import Wire, codes

TEXT = "# Port 😀\n\nIntro.\n\n## Fees\n\nA berth costs **12** euros.\n\n## Fuel\n\nDiesel only.\n"
SOME_ID = "00000000-0000-4000-8000-000000000000"


@pytest.fixture
def path(add):
    return add({"port.md": TEXT})


def test_a_read_has_everything_by_default(path, wire, clock):
    body = wire.read(path)
    doc = body["doc"]
    assert (doc["title"], doc["headings"]) == ("Port 😀", ["Port 😀", "Fees", "Fuel"])
    assert doc["canonical_url"] == path.as_uri()
    assert doc["content_digest"] == f"sha256:{hashlib.sha256(TEXT.encode()).hexdigest()}"
    assert body["provenance"] == {
        "capture_id": doc["latest_capture_id"],
        "capture_time": "2026-06-12T09:58:00Z",
    }
    assert body["content"]["text"] == TEXT
    assert [passage["ordinal"] for passage in body["passages"]] == [1, 2, 3]
    assert body["capture_history"][0]["content_digest"] == doc["content_digest"]


@pytest.mark.parametrize("section", ["metadata", "content", "passages", "capture_history"])
def test_include_picks_the_sections(path, wire, section):
    body = wire.read(path, include=[section])
    assert set(body) & {"content", "passages", "capture_history"} == {section} - {"metadata"}
    assert body["doc"]["content_digest"]
    assert body["provenance"]


@pytest.mark.parametrize(
    ("fields", "selection", "text"),
    [
        ({"query": "berth cost"}, "query_relevant", "## Fees\n\nA berth costs **12** euros."),
        ({"query": "unrelated"}, "query_relevant", TEXT.strip()),
        ({"content": {"selection": "query_relevant"}}, "full_document", TEXT),
        (
            {"query": "diesel", "content": {"selection": "top_passages"}},
            "top_passages",
            TEXT.strip(),
        ),
        ({"query": "diesel", "content": {"selection": "full_document"}}, "full_document", TEXT),
        ({"query": "diesel", "content": {"range": {"start_char": 9}}}, "full_document", TEXT[9:]),
        (
            {"query": "berth", "content": {"format": "text"}},
            "query_relevant",
            "Fees\n\nA berth costs 12 euros.",
        ),
        (
            {"query": "intro diesel fuel", "content": {"max_chars": 25}},
            "query_relevant",
            "## Fuel\n\nDiesel only.",
        ),
    ],
    ids=range(8),
)
def test_selections(path, wire, fields, selection, text):
    content = wire.read(path, **fields)["content"]
    assert (content["selection"], content["text"]) == (selection, text)
    assert (content["char_count"], content["truncated"]) == (len(text), False)


def test_selection_none_has_no_content(path, wire):
    assert "content" not in wire.read(path, content={"selection": "none"})


def test_passages_from_a_search_can_be_read_until_the_page_changes(path, wire):
    passage = wire.search("diesel")["results"][0]["passages"][0]
    assert passage["section_path"] == ["Port 😀", "Fuel"]
    wanted = {"selection": "passage_ids", "passage_ids": [passage["passage_id"], SOME_ID]}
    body = wire.read(path, content=wanted)
    assert (body["passages"], body["content"]["text"]) == ([passage], passage["text"])
    assert codes(body) == ["stale_passage_id"]
    assert body["warnings"][0]["details"] == {"passage_ids": [SOME_ID]}

    path.write_text(TEXT.replace("12", "14"), "utf-8")
    body = wire.read(path, content=wanted)
    assert body["passages"] == []
    assert passage["passage_id"] in body["warnings"][0]["message"]


@pytest.mark.parametrize("form", ["markdown", "text"])
def test_offsets_point_into_the_whole_text(path, wire, form):
    body = wire.read(path, content={"include_offsets": True, "format": form})
    text = body["content"]["text"]
    assert len(body["passages"]) == 3
    assert all(text[p["char_start"] : p["char_end"]] == p["text"] for p in body["passages"])
    assert "char_start" not in wire.read(path)["passages"][0]


def test_ranges_add_up_to_the_text_and_go_stale_on_an_edit(path, wire):
    pin, text, truncated = wire.read(path)["provenance"]["capture_id"], "", True
    while truncated:
        span = {"start_char": len(text), "max_chars": 20, "capture_id": pin}
        body = wire.read(path, content={"max_chars": 5, "range": span})
        assert (body["warnings"], body["content"]["start_char"]) == ([], len(text))
        assert body["content"]["char_count"] == min(20, len(TEXT) - len(text))
        text, truncated = text + body["content"]["text"], body["content"]["truncated"]
    assert text == TEXT
    assert wire.read(path, content={"range": {"start_char": 999}})["content"]["text"] == ""

    path.write_text(TEXT + "More.", "utf-8")
    assert codes(wire.read(path, content={"range": span})) == ["stale_range"]


def test_content_is_capped_at_12000_characters_by_default(add, wire):
    content = wire.read(add({"long.md": "word " * 3000}))["content"]
    assert (content["char_count"], content["truncated"]) == (12_000, True)


def test_handles_are_the_same_in_every_index(clock, path, wire, tmp_path):
    with LocalIndex(tmp_path / "other") as other:
        other.add(path)
    with httpx.Client(transport=EngineTransport(other.directory), base_url="http://x") as http:
        there, here = Wire(http).read(path), wire.read(path)
    for section in ("doc", "provenance", "passages"):
        assert there[section] == here[section]
    assert there["request_id"] != here["request_id"]
    for handle in (here["doc"]["doc_id"], here["passages"][0]["passage_id"], here["request_id"]):
        assert str(uuid.UUID(handle)) == handle


def test_a_new_day_is_a_new_capture_of_the_same_content(clock, path, wire):
    first = wire.read(path)
    clock.now += timedelta(hours=1)
    later = wire.read(path)
    assert later["provenance"] == first["provenance"]
    assert later["doc"]["last_seen_at"] == "2026-06-12T10:58:00Z"

    clock.now += timedelta(days=1)
    second = wire.read(path)
    assert second["doc"]["first_seen_at"] == "2026-06-12T09:58:00Z"
    assert second["doc"]["content_digest"] == first["doc"]["content_digest"]
    assert second["passages"][0]["passage_id"] != first["passages"][0]["passage_id"]
    history = [capture["capture_id"] for capture in second["capture_history"]]
    assert history == [second["provenance"]["capture_id"], first["provenance"]["capture_id"]]
    result = wire.search("diesel", response={"verbosity": "full"})["results"][0]
    assert result["provenance"] == second["provenance"]
    assert result["metadata"]["last_crawled_at"] == "2026-06-13T10:58:00Z"
    assert result["metadata"]["extracted_at"] == "2026-06-12T09:58:00Z"


def test_the_history_keeps_the_newest_captures(path, wire, monkeypatch):
    monkeypatch.setattr(_documents, "CAPTURES_KEPT", 2)
    digests = []
    for number in range(3):
        path.write_text(f"Version {number}")
        body = wire.read(path)
        digests.insert(0, body["doc"]["content_digest"])
    assert [capture["content_digest"] for capture in body["capture_history"]] == digests[:2]


def test_spellings_of_a_url_are_one_document(index, site, wire):
    url = site.put("/café/", "<p>Text.")
    index.add(f"  {url}?utm_source=feed#top ")
    doc = wire.read(url)["doc"]
    assert doc["canonical_url"] == f"{site.origin}/caf%C3%A9"
    assert doc["source_url"] == f"{site.origin}/caf%C3%A9/?utm_source=feed"
    for spelling in (doc["canonical_url"], f"{url}?gclid=1", url.removeprefix("http://")):
        assert wire.read(spelling)["doc"]["doc_id"] == doc["doc_id"]


def test_doc_id_wins_over_the_url(path, wire):
    doc_id = wire.read(path)["doc"]["doc_id"]
    assert wire.read("file:///elsewhere.md", doc_id=doc_id.upper())["doc"]["doc_id"] == doc_id


@pytest.mark.parametrize(
    ("path", "body", "expected"),
    [
        ("document", {}, (400, "validation_error")),
        ("document", {"doc_id": "1"}, (400, "validation_error")),
        ("document", {"canonical_url": "ftp://localhost/a"}, (400, "validation_error")),
        ("document", {"doc_id": SOME_ID, "response": {}}, (400, "validation_error")),
        ("document", {"doc_id": SOME_ID, "include": ["all"]}, (400, "validation_error")),
        (
            "document",
            {"doc_id": SOME_ID, "content": {"selection": "passage_ids"}},
            (400, "validation_error"),
        ),
        ("document", {"doc_id": SOME_ID}, (404, "document_not_found")),
        ("feedback", {"event_type": "liked"}, (400, "validation_error")),
        ("feedback", {"event_type": "stale_result", "rank": 0}, (400, "validation_error")),
        (
            "feedback",
            {"event_type": "stale_result", "doc_id": SOME_ID},
            (404, "document_not_found"),
        ),
        (
            "feedback",
            {"event_type": "stale_result", "search_id": SOME_ID},
            (404, "search_not_found"),
        ),
    ],
)
def test_errors(wire, path, body, expected):
    assert wire.error(f"/v1/{path}", body)[:2] == expected


def test_what_is_no_call_of_the_api_gets_an_envelope(wire):
    responses = [
        wire.http.post("/v1/search", content=b"{not json"),
        wire.http.post("/v1/search", content=b'{"query": "\\ud800"}'),
        wire.http.post("/v1/other", json={}),
        wire.http.get("/v1/search"),
        wire.http.post("/v1/search", json={"query": "x" * 2**20}),
    ]
    assert [response.status_code for response in responses] == [400, 400, 404, 405, 413]
    assert {response.json()["type"] for response in responses} == {"error"}


def test_feedback_is_stored(path, index, wire):
    found = wire.search("diesel")
    result = found["results"][0]
    event = {
        "event_type": "passage_used",
        "search_id": found["search_id"],
        "doc_id": result["doc_id"],
        "passage_id": result["passages"][0]["passage_id"],
        "rank": 1,
        "notes": "'); DROP TABLE feedback; --",
    }
    body = wire.ok("/v1/feedback", event)
    with closing(sqlite3.connect(index.directory / "index.sqlite3")) as db:
        ((feedback_id, stored),) = db.execute("SELECT feedback_id, event FROM feedback")
    assert (feedback_id, json.loads(stored)) == (body["feedback_id"], event)


def test_a_session_is_echoed_or_made(path, wire):
    header = {"headers": {"X-Session-ID": SOME_ID}}
    assert wire.search("x", session_id=SOME_ID)["session_id"] == SOME_ID
    assert wire.ok("/v1/search", {"query": "x"}, **header)["session_id"] == SOME_ID
    assert (
        wire.ok("/v1/document", {"canonical_url": path.as_uri()}, **header)["session_id"] == SOME_ID
    )
    first, second = wire.search("x"), wire.search("x")
    assert first["session_id"] != second["session_id"]
    assert first["search_id"] != second["search_id"]

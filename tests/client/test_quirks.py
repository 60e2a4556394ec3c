import logging
import pickle
from datetime import UTC, datetime

import pytest

from caesar_agent.client import NotFoundError, SearchResponse
from tests.client.hosted import SEARCH_ID, Reply


@pytest.mark.parametrize("contract", ["june", "july"])
def test_both_contracts_are_understood(client, hosted, page, contract):
    hosted.contract = contract
    page.text *= 100
    found = client.search("tides")
    result = found.results[0]
    assert (found.usage.approx_tokens, found.access.tier, found.ranking.mode, result.mime) == {
        "june": (100, "anonymous", "standard", None),
        "july": (None, None, None, "text/html"),
    }[contract]
    assert result.metadata.last_crawled_at == datetime(2026, 3, 4, 5, 6, 7, 123456, UTC)
    assert client.read(result).content.selection == "full_document"
    assert client.snapshot(result).text == page.text


def test_any_array_may_be_null(client, hosted, page):
    bare = {"doc_id": page.doc_id, "canonical_url": page.url}
    result = {"rank": 1, **bare, "passages": None, "labels": None}
    hosted.play(
        Reply({"search_id": SEARCH_ID, "results": None, "warnings": None}),
        Reply({"results": [result]}),
        Reply({"doc": {**bare, "headings": None}, "capture_history": None, "passages": None}),
        Reply({"doc": bare, "passages": [{"text": "Noon.", "section_path": None}]}),
    )
    found = client.search("tides")
    assert found.results == found.warnings == []
    result = client.search("tides").results[0]
    assert result.passages == result.labels == []
    assert (result.title, result.score, result.provenance, result.text) == (None, None, None, "")
    read = client.read(result)
    assert read.doc.headings == read.capture_history == read.passages == []
    assert (read.content, read.provenance, read.doc.content_digest) == (None, None, None)
    passage = client.read(result).passages[0]
    assert (passage.section_path, passage.char_start) == ([], None)


def test_unknown_fields_are_kept(client, hosted, page):
    hosted.play(lambda body: (body.update(cost=3), body["results"][0].update(mood="calm")))
    found = client.search("tides")
    assert found.cost == 3
    assert found.model_dump()["results"][0]["mood"] == "calm"


@pytest.mark.parametrize(
    ("sent", "parsed"),
    [
        ("2026-01-02", datetime(2026, 1, 2, tzinfo=UTC)),
        ("2026-01-02T05:00:00+02:00", datetime(2026, 1, 2, 3, tzinfo=UTC)),
        ("0001-01-01T00:00:00Z", None),
        ("2026", None),
        ("", None),
        ("3 days ago", None),
    ],
)
def test_a_time_is_aware_or_missing(client, hosted, page, sent, parsed):
    hosted.play(lambda body: body["doc"].update(published_at=sent))
    assert client.read(page.url).doc.published_at == parsed


def test_a_document_at_two_ranks_comes_once_with_the_passages_of_both(client, hosted, page):
    other = hosted.put("https://tides.example/moon", "The moon pulls.")

    def repeat(body):
        passages = [page.passage, {"text": "Low water is at six."}]
        body["results"].append({**body["results"][0], "rank": 3, "passages": passages})

    hosted.play(repeat)
    first, second = client.search("tides").results
    assert [(first.rank, first.doc_id), second.doc_id] == [(1, page.doc_id), other.doc_id]
    assert [each.text for each in first.passages] == [page.text, "Low water is at six."]


def test_the_text_of_a_result_is_its_passages_before_its_snippet(client, hosted, page):
    hosted.play(None, lambda body: body["results"][0].pop("passages"))
    assert client.search("tides").results[0].text == page.text
    assert client.search("tides").results[0].text == "Welcome to our site."


def test_a_result_knows_its_search_wherever_it_goes(client, page):
    found = client.search("tides")
    assert pickle.loads(pickle.dumps(found.results[0])).search_id == SEARCH_ID
    assert "search_id" not in found.model_dump()["results"][0]
    assert SearchResponse.model_validate_json(found.model_dump_json()) == found


@pytest.mark.parametrize("code", ["content_unavailable", "stale_passage_id", "never_heard_of"])
def test_warnings_reach_the_caller_and_the_log(client, hosted, page, caplog, code):
    warning = {"code": code, "message": "Mind\x1b[2J this.", "details": {"count": 1}}
    hosted.play(lambda body: body.update(warnings=[warning], content=None))
    read = client.read(page.url)
    assert read.warning(code).model_dump() == warning
    assert read.warning("stale_range") is None
    assert caplog.record_tuples == [
        ("caesar_agent.client", logging.WARNING, f"{code}: Mind [2J this. (request req-1)")
    ]


def test_the_cheap_read_gives_the_digest_without_content(client, page):
    read = client.read(page.doc_id, include=["metadata"])
    assert (read.doc.content_digest, read.doc.latest_capture_id) == (page.digest, page.capture_id)
    assert read.content is None


def test_an_id_that_the_account_was_never_shown_is_read_by_url(client, hosted, page):
    result = client.search("tides").results[0]
    page.shown, hosted.range_cap = False, 150
    assert client.read(result).doc.doc_id == page.doc_id
    assert client.snapshot(result).text == page.text
    asked_by = [next(iter(body)) for body in hosted.bodies[1:]]
    assert asked_by == ["doc_id", "canonical_url", "doc_id", "canonical_url", "canonical_url"]


def test_a_document_that_is_gone_is_asked_for_once_by_each_handle(client, hosted, page):
    result = client.search("tides").results[0]
    hosted.pages.clear()
    for source, requests in [(result, 2), (page.doc_id, 1), (page.url, 1)]:
        hosted.requests.clear()
        with pytest.raises(NotFoundError):
            client.read(source)
        assert len(hosted.requests) == requests

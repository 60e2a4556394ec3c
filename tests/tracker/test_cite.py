import logging
import uuid

import pytest

from caesar_agent import (
    CitationNotFoundError,
    ContentUnavailableError,
    InvalidArgumentError,
    NotFoundError,
    QuoteNotFoundError,
    SearchResult,
    StaleClaimError,
    UnsupportedClaimError,
)
from tests.support.hosted import error
from tests.tracker.pages import CLAIM, PAGE, QUOTE, URL


def test_a_citation_holds_the_handles_of_the_capture(tracker, cited, hosted):
    page = hosted.client().snapshot(URL)
    assert (cited.claim, cited.quote, cited.canonical_url) == (CLAIM, QUOTE, URL)
    assert (cited.doc_id, cited.capture_id) == (page.doc_id, page.capture_id)
    assert cited.content_digest == hosted.digest(PAGE)
    assert cited.capture_time.utcoffset().total_seconds() == 0
    assert not cited.picked
    assert tracker.citations() == [cited]


def test_a_part_of_a_sentence_is_widened(tracker):
    citation = tracker.cite("The quota is 40 GB.", URL, quote="40 gigabytes")
    assert citation.evidence == "A project may store 40 gigabytes."


def test_a_missing_quote_names_the_nearest_passage(tracker):
    with pytest.raises(QuoteNotFoundError, match="until May 2027") as caught:
        tracker.cite(CLAIM, URL, quote="It is supported until May 2029.")
    assert caught.value.nearest == QUOTE
    assert tracker.citations() == []


def test_evidence_is_picked_and_marked(tracker):
    citation = tracker.cite("A project can store 40 gigabytes.", URL)
    assert (citation.quote, citation.picked) == ("A project may store 40 gigabytes.", True)


def test_picked_evidence_must_agree(tracker):
    with pytest.raises(UnsupportedClaimError, match="50"):
        tracker.cite("A project can store 50 gigabytes.", URL)


@pytest.mark.parametrize("quote", [QUOTE, None])
def test_a_wall_is_named_as_the_cause(tracker, hosted, quote):
    hosted.pages[URL] = "# Access denied\n\nPlease verify that you are a human."
    with pytest.raises(ContentUnavailableError, match="cannot be cited now"):
        tracker.cite(CLAIM, URL, quote=quote)


def test_a_missing_page_cannot_be_cited(tracker):
    with pytest.raises(NotFoundError):
        tracker.cite(CLAIM, "https://example.org/none", quote=QUOTE)


@pytest.mark.parametrize(("claim", "quote"), [("", QUOTE), (None, QUOTE), (CLAIM, " "), (CLAIM, 5)])
def test_bad_arguments_fail_before_a_request(tracker, hosted, claim, quote):
    with pytest.raises(InvalidArgumentError, match="must be some text"):
        tracker.cite(claim, URL, quote=quote)
    assert hosted.requests == []


def test_citing_again_keeps_the_baseline_and_notices_the_drift(tracker, cited, edit):
    edit("## Lifetime", "## Former lifetime")
    assert tracker.cite(f" {CLAIM} ", URL, quote=QUOTE) == cited
    with pytest.raises(StaleClaimError, match="Former lifetime"):
        tracker.reuse(cited.id)
    assert tracker.citations() == [cited]


@pytest.mark.parametrize(
    "text", ["nul \x00 here", "lone \ud83d half", "\uffff0000 escape", "'; DROP TABLE x; -- %s :a"]
)
def test_any_text_comes_back_as_it_was(open_tracker, tmp_path, text):
    tracker = open_tracker(collection=text)
    citation = tracker.cite(text, URL, quote=QUOTE)
    assert (citation.claim, citation.collection) == (text, text)
    assert [each.citation for each in tracker.recall(text)] == [citation]
    assert tracker.history(citation)[0].claim == text
    with pytest.raises(CitationNotFoundError):
        tracker.verify(text)
    tracker.export(tmp_path / "export.jsonl")
    elsewhere = open_tracker(store=":memory:", collection=text)
    elsewhere.import_(tmp_path / "export.jsonl")
    assert elsewhere.citations() == [citation]


@pytest.mark.parametrize("odd", ["\x00", "\ud83d"])
def test_a_page_may_hold_any_character(tracker, hosted, edit, odd):
    hosted.pages[URL] += f"\nA stray {odd} is here.\n"
    citation = tracker.cite(CLAIM, URL, quote=f"A stray {odd} is here.")
    edit("revision one", "revision two")
    assert tracker.verify(citation).status == "intact"


@pytest.fixture
def result(hosted):
    doc_id = hosted.client().snapshot(URL).doc_id
    return SearchResult(rank=1, doc_id=doc_id, canonical_url=URL, search_id=str(uuid.uuid4()))


def test_feedback_is_opt_in_and_sent_once(open_tracker, hosted, result):
    open_tracker().cite("Another claim.", result, quote=QUOTE)
    assert hosted.count("feedback") == 0
    for _ in range(2):
        open_tracker(send_feedback=True).cite(CLAIM, result, quote=QUOTE)
    assert hosted.count("feedback") == 1


def test_failed_feedback_is_only_logged(open_tracker, hosted, result, caplog):
    hosted.fault = lambda body: "event_type" in body and error(500, "internal_error")
    tracker = open_tracker(send_feedback=True)
    with caplog.at_level(logging.WARNING):
        assert tracker.cite(CLAIM, result, quote=QUOTE) in tracker.citations()
    assert "feedback was not sent" in caplog.text


@pytest.mark.parametrize("quote", ["The Team plan costs $40.", "costs $40", None])
def test_text_that_is_struck_out_cannot_be_cited(tracker, hosted, quote):
    hosted.pages[URL] = "# Price\n\n~~The Team plan costs $40.~~ The Team plan costs $50.\n"
    with pytest.raises(UnsupportedClaimError):
        tracker.cite("The Team plan costs $40.", URL, quote=quote)
    assert tracker.cite("It is $50.", URL, quote="costs $50").evidence.endswith("$50.")

"""Renewing, forgetting, history, and what each leaves in the store."""

import pytest

from caesar_agent import (
    CitationNotFoundError,
    InvalidArgumentError,
    QuoteNotFoundError,
    UnsupportedClaimError,
)
from tests.support.hosted import error
from tests.tracker.pages import CLAIM, PAGE, QUOTE, URL

CORRECTED = "Support ends in May 2026."


def test_renew_keeps_the_id_and_the_history(tracker, cited, edit):
    edit("2027", "2026")
    tracker.verify(cited.id)
    renewed = tracker.renew(cited.id, claim=CORRECTED)
    assert (renewed.id, renewed.quote) == (cited.id, "It is supported until May 2026.")
    assert tracker.verify(cited.id).status == "unchanged"
    assert [(each.event, each.reusable, each.claim) for each in tracker.history(cited.id)] == [
        ("cited", True, CLAIM),
        ("checked", False, CLAIM),
        ("renewed", True, CORRECTED),
    ]
    assert [each.citation for each in tracker.recall("2026")] == [renewed]
    assert tracker.recall("2027") == []


@pytest.mark.parametrize("claim", [None, "Support ends in May 2031."])
def test_renew_refuses_a_claim_that_the_page_contradicts(tracker, cited, edit, claim):
    edit("2027", "2026")
    with pytest.raises(UnsupportedClaimError):
        tracker.renew(cited.id, claim=claim)
    assert tracker.citations() == [cited]


@pytest.mark.parametrize(
    ("old", "new"), [("is supported", "stays supported"), ("## Lifetime", "## Dates")]
)
def test_renew_accepts_other_words_for_the_same_claim(tracker, cited, edit, old, new):
    edit(old, new)
    assert not tracker.verify(cited.id).reusable
    assert tracker.renew(cited.id).claim == CLAIM
    assert tracker.verify(cited.id).reusable


def test_removed_evidence_needs_a_new_quote(tracker, cited, edit):
    edit(QUOTE, "")
    with pytest.raises(QuoteNotFoundError):
        tracker.renew(cited.id)
    renewed = tracker.renew(cited.id, "Backups are nightly.", "Backups run every night.")
    assert (renewed.id, renewed.picked) == (cited.id, False)


def test_the_old_claim_can_be_cited_anew_after_a_renewal(tracker, cited):
    tracker.renew(cited.id, claim="Support lasts to May 2027.")
    again = tracker.cite(CLAIM, URL, quote=QUOTE)
    assert again.id != cited.id
    with pytest.raises(InvalidArgumentError, match=f"already cited as {again.id}"):
        tracker.renew(cited.id, claim=CLAIM)
    assert len(tracker.citations()) == 2


def test_a_citation_forgotten_during_its_renewal(tracker, cited, hosted):
    hosted.fault = lambda _body: tracker.forget(cited.id)
    with pytest.raises(CitationNotFoundError, match="forgotten"):
        tracker.renew(cited.id)


def test_a_run_of_equal_verdicts_is_one_row(tracker, cited, hosted, sql):
    for _ in range(5):
        tracker.verify(cited.id)
    hosted.fault = lambda _body: error(503, "upstream")
    for _ in range(3):
        tracker.verify(cited.id)
    runs = tracker.history(cited.id)
    assert [(each.status, each.checks) for each in runs] == [("unchanged", 6), ("unverifiable", 3)]
    assert runs[0].first_checked_at < runs[0].checked_at < runs[1].first_checked_at
    assert sql("SELECT count(*) FROM caesar_history") == 1


def test_a_text_is_compressed_stored_once_and_freed_with_its_last_citation(tracker, hosted, sql):
    hosted.pages[URL] = PAGE + "\nMore of the same.\n" * 1000
    first, second = (tracker.cite(claim, URL, quote=QUOTE) for claim in ("One.", "Two."))
    assert sql("SELECT sum(length(body)) FROM caesar_texts") < 1000
    tracker.forget(first.id)
    assert sql("SELECT count(*) FROM caesar_texts") == 1
    hosted.pages[URL] = PAGE
    tracker.renew(second.id)
    assert sql("SELECT count(*) FROM caesar_texts") == 1
    tracker.forget(second)
    for table in ("texts", "history", "documents", "citations"):
        assert sql(f"SELECT count(*) FROM caesar_{table}") == 0
    assert tracker.recall("supported") == []


def test_collections_do_not_see_each_other(tracker, cited):
    theirs = tracker.with_collection("tenant-b")
    assert theirs.citations() == theirs.recall("support") == theirs.verify_all() == []
    for operation in (theirs.verify, theirs.reuse, theirs.history, theirs.renew, theirs.forget):
        with pytest.raises(CitationNotFoundError):
            operation(cited.id)
    twin = theirs.cite(CLAIM, URL, quote=QUOTE)
    assert (twin.collection, tracker.collection) == ("tenant-b", "default")
    assert twin.id != cited.id
    theirs.forget(twin.id)
    assert tracker.verify(cited.id).reusable

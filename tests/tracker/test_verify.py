import logging
import pickle
from datetime import UTC, datetime, timedelta

import httpx
import pytest

from caesar_agent import (
    AuthenticationError,
    CitationNotFoundError,
    InsufficientBalanceError,
    InvalidArgumentError,
    StaleClaimError,
    Status,
)
from tests.support.hosted import Hosted, error
from tests.tracker.pages import CLAIM, PAGE, QUOTE, URL


def changes(verdict):
    return [(each.op, each.text.strip()) for each in verdict.diff if each.op != "equal"]


def test_an_unchanged_page_costs_one_metadata_read(tracker, cited, hosted):
    verdict = tracker.verify(cited.id)
    assert (verdict.status, verdict.reusable, verdict.citation) == (Status.UNCHANGED, True, cited)
    assert (verdict.current_quote, verdict.diff) == (QUOTE, ())
    assert hosted.requests == [("metadata", URL)]


def test_an_edit_elsewhere_leaves_the_claim_intact(tracker, cited, edit, hosted):
    edit("revision one", "revision two")
    verdict = tracker.verify(cited.id)
    assert (verdict.status, verdict.reusable) == ("intact", True)
    assert verdict.content_digest == hosted.digest(hosted.pages[URL]) != cited.content_digest


def test_an_edit_to_the_evidence_is_shown(tracker, cited, edit):
    edit("2027", "2026")
    verdict = tracker.verify(cited.id)
    assert (verdict.status, verdict.reusable) == ("changed", False)
    assert verdict.current_quote == "It is supported until May 2026."
    assert changes(verdict) == [("delete", "2027"), ("insert", "2026")]
    assert "2027 became 2026" in repr(verdict)


def test_a_changed_heading_is_the_diff(tracker, cited, edit):
    edit("## Lifetime", "## Hopes")
    assert changes(tracker.verify(cited.id)) == [("delete", "Lifetime"), ("insert", "Hopes")]


def test_removed_evidence(tracker, cited, edit):
    edit(QUOTE, "")
    verdict = tracker.verify(cited.id)
    assert (verdict.status, verdict.current_quote) == ("removed", None)
    assert changes(verdict) == [("delete", QUOTE)]


def test_a_page_can_go_and_come_back(tracker, cited, hosted):
    del hosted.pages[URL]
    assert tracker.verify(cited.id).status == "gone"
    hosted.pages[URL] = PAGE
    assert tracker.verify(cited.id).status == "unchanged"


def test_an_id_that_the_account_never_saw_is_not_a_gone_page(tracker, cited, hosted):
    hosted.fault = lambda body: "doc_id" in body and error(404, "document_not_found")
    assert tracker.verify(cited.id).status == "unchanged"


NO_CONTENT = {
    "doc": {"doc_id": "d", "canonical_url": URL, "content_digest": Hosted().digest(PAGE)},
    "warnings": [{"code": "content_unavailable", "message": "the origin is down"}],
}


@pytest.mark.parametrize(
    "fault",
    [
        error(503, "upstream"),
        error(429, "rate_limited"),
        httpx.Response(404, text="<h1>proxy</h1>"),
        httpx.Response(200, text="<h1>portal</h1>"),
        httpx.Response(200, json=NO_CONTENT),
    ],
)
def test_an_outage_is_unverifiable_and_keeps_the_history(tracker, cited, hosted, fault):
    hosted.fault = fault
    assert tracker.verify(cited.id).status == "unverifiable"
    hosted.fault = None
    assert tracker.reuse(cited.id) == cited
    statuses = [each.status for each in tracker.history(cited.id)]
    assert statuses == ["unchanged", "unverifiable", "unchanged"]


def test_an_outage_between_the_two_reads(tracker, cited, hosted, edit):
    edit("revision one", "revision two")
    hosted.fault = lambda body: "content" in body["include"] and error(502, "upstream")
    assert tracker.verify(cited.id).status == "unverifiable"


def test_a_wall_is_unverifiable(tracker, cited, hosted):
    hosted.pages[URL] = "# Access denied\n\nPlease verify that you are a human."
    assert tracker.verify(cited.id).status == "unverifiable"


@pytest.mark.parametrize(
    ("status", "kind"), [(401, AuthenticationError), (402, InsufficientBalanceError)]
)
def test_trouble_with_the_account_raises(tracker, cited, hosted, status, kind):
    hosted.fault = error(status, "refused")
    with pytest.raises(kind):
        tracker.verify_all()
    assert [each.checks for each in tracker.history(cited.id)] == [1]


def test_two_missing_digests_are_not_equal(tracker, hosted, edit):
    hosted.digests = False
    citation = tracker.cite(CLAIM, URL, quote=QUOTE)
    assert tracker.verify(citation.id).status == "unchanged"
    edit("revision one", "revision two")
    assert tracker.verify(citation.id).status == "intact"
    edit("2027", "2026")
    assert tracker.verify(citation.id).status == "changed"


def test_a_digest_from_another_backend_says_nothing(open_tracker, cited):
    other = Hosted("http://127.0.0.1:10")
    other.digest = lambda _text: cited.content_digest
    other.pages[URL] = PAGE.replace("2027", "2026")
    assert open_tracker(client=other.client()).verify(cited.id).status == "changed"


def test_changed_stays_changed_until_the_page_is_reverted(tracker, cited, edit):
    edit("2027", "2026")
    assert tracker.verify(cited.id).status == "changed"
    edit("revision one", "revision two")
    assert tracker.verify(cited.id).status == "changed"
    edit("2026", "2027")
    assert tracker.verify(cited.id).status == "intact"


def test_a_version_is_fetched_once_for_all_its_citations(tracker, cited, hosted, edit):
    tracker.cite("Backups are nightly.", URL, quote="Backups run every night.")
    edit("2027", "2026")
    hosted.requests.clear()
    for _ in range(2):
        assert [each.status for each in tracker.verify_all()] == ["changed", "intact"]
    assert [kind for kind, _ in hosted.requests] == ["metadata", "content", "metadata"]


def test_new_rules_compare_again(tracker, cited, hosted, edit, monkeypatch):
    edit("revision one", "revision two")
    tracker.verify(cited.id)
    monkeypatch.setattr("caesar_agent.drift.RULES_VERSION", -1)
    tracker.verify(cited.id)
    assert hosted.count("content") == 2


def test_reuse_trusts_a_recent_check_only(tracker, cited, hosted, edit, travel):
    edit("2027", "2026")
    assert tracker.reuse(cited.id) == tracker.reuse(cited, max_age=float("inf")) == cited
    assert hosted.requests == []
    travel(minutes=6)
    with pytest.raises(StaleClaimError, match="2027 became 2026") as caught:
        tracker.reuse(cited.id)
    assert pickle.loads(pickle.dumps(caught.value)).verdict.status == "changed"


def test_a_clock_that_went_back_does_not_keep_a_check_fresh(tracker, cited, edit, travel):
    edit("2027", "2026")
    travel(hours=-1)
    with pytest.raises(StaleClaimError):
        tracker.reuse(cited.id)


@pytest.mark.parametrize("age", [-1, "5m", None, True, float("nan"), timedelta(days=-1)])
def test_a_bad_age(tracker, cited, age):
    with pytest.raises(InvalidArgumentError, match="max_age must be"):
        tracker.reuse(cited.id, max_age=age)


def test_an_old_capture_cannot_vouch_for_an_old_citation(open_tracker, hosted, travel):
    hosted.capture_time = datetime.now(UTC) - timedelta(days=90)
    tracker = open_tracker()
    citation = tracker.cite(CLAIM, URL, quote=QUOTE)
    assert tracker.verify(citation.id).capture_time == hosted.capture_time
    assert tracker.verify(citation.id).reusable

    travel(days=31)
    with pytest.raises(StaleClaimError, match=r"unverifiable.*max_capture_age"):
        tracker.reuse(citation.id, max_age=timedelta(days=365))
    assert open_tracker(max_capture_age=None).verify(citation.id).reusable
    hosted.capture_time += timedelta(days=110)
    assert tracker.verify(citation.id).reusable


def test_a_verdict_refused_for_its_age_is_not_remembered_as_the_pages(
    tracker, cited, hosted, edit, travel
):
    edit("revision one", "revision two")
    travel(days=31)
    assert tracker.verify(cited.id).status == "unverifiable"
    hosted.capture_time = datetime.now(UTC) + timedelta(days=31)
    assert tracker.verify(cited.id).status == "intact"


def test_an_unknown_id(tracker):
    for operation in (tracker.verify, tracker.reuse, tracker.renew, tracker.forget):
        with pytest.raises(CitationNotFoundError, match="no citation 'c0'"):
            operation("c0")


def test_the_callback_hears_each_change_of_status(open_tracker, cited, edit):
    heard = []
    tracker = open_tracker(on_change=lambda verdict, was: heard.append((was, verdict.status)))
    tracker.verify(cited.id)
    edit("2027", "2026")
    tracker.verify(cited.id)
    tracker.verify(cited.id)
    tracker.renew(cited.id, claim="Support ends in May 2026.")
    assert heard == [("unchanged", "changed"), ("changed", "unchanged")]


def test_a_failing_callback_loses_nothing(open_tracker, cited, edit, caplog):
    async def alert(verdict, was):
        raise RuntimeError("the pager is down")

    edit("2027", "2026")
    tracker = open_tracker(on_change=alert)
    with caplog.at_level(logging.ERROR):
        assert tracker.verify(cited.id).status == "changed"
    assert "the pager is down" in caplog.text
    assert tracker.history(cited.id)[-1].status == "changed"

import threading
from collections import Counter

import pytest

from caesar_agent import (
    AsyncCitationTracker,
    AuthenticationError,
    Caesar,
    CitationTracker,
    InvalidArgumentError,
    aaudit_text,
    audit_text,
)
from caesar_agent.audit import _pages
from caesar_agent.engine import LocalIndex
from tests.audit.conftest import DATE, PRICE, PRICING, SUPPORT, edit
from tests.support.hosted import error
from tests.support.site import Site

MEMO = f"# Memo\n\n{PRICE} ([pricing]({PRICING}))\n\n{DATE} ([support]({SUPPORT}))\n"
VAGUE = f"Astronauts enjoy the colourful dashboard ([pricing]({PRICING}))."


def audit(text, tracker, **options):
    return audit_text(text, tracker, pause=0, **options)


def grades(found):
    return [(each.support, each.status) for each in found]


def test_each_claim_has_its_place_its_source_and_the_words_of_the_page(tracker):
    found = audit(MEMO, tracker, name="memo.md")
    assert [(each.location, each.claim, each.url, each.passages) for each in found] == [
        ("memo.md:3", PRICE, PRICING, (PRICE,)),
        ("memo.md:5", DATE, SUPPORT, (DATE,)),
    ]
    assert grades(found) == [("confirmed", "unchanged")] * 2
    assert found.passed(strict=True)
    assert {each.claim for each in tracker.citations()} == {PRICE, DATE}


async def test_the_async_form_agrees(hosted, tracker):
    async with AsyncCitationTracker(hosted.client(), ":memory:") as other:
        found = await aaudit_text(f"{MEMO}\n{VAGUE}", other, pause=0)
    assert grades(found) == grades(audit(f"{MEMO}\n{VAGUE}", tracker))
    assert len(found) == 3


def test_a_second_audit_says_what_changed_and_keeps_saying_so(hosted, tracker):
    audit(MEMO, tracker)
    edit(hosted, SUPPORT, "2027", "2026")
    second, third = audit(MEMO, tracker), audit(MEMO, tracker)
    assert (second[0].claim, second[0].reason) == (DATE, "2027 became 2026")
    assert [(a[0].previous_status, a[0].status) for a in (second, third)] == [
        ("unchanged", "changed"),
        ("changed", "changed"),
    ]
    assert not third.passed()


def test_an_edited_sentence_is_a_new_claim_and_the_old_one_is_not_reported(hosted, tracker):
    audit(MEMO, tracker)
    edit(hosted, SUPPORT, "2027", "2026")
    found = audit("\n\n" + MEMO.replace("2027", "2026"), tracker)
    assert [each.previous_status for each in found] == ["unchanged", None]
    assert found.passed(strict=True)


def test_contradicted_claims_and_dead_links_come_first(hosted, tracker):
    audit(MEMO, tracker)
    edit(hosted, SUPPORT, "2027", "2026")
    wrong = f"The Team plan costs $10 a seat ({PRICING})."
    found = audit(f"{MEMO}\n{VAGUE}\n\nSee https://example.org/old.\n\n{wrong}", tracker)
    assert grades(found) == [
        ("contradicted", "unchanged"),
        (None, "gone"),
        ("confirmed", "changed"),
        ("unconfirmed", "unchanged"),
        ("confirmed", "unchanged"),
    ]
    assert [each.failed for each in found] == [True, True, True, False, False]
    assert "12" in found[0].reason


def test_a_sentence_with_two_sources_is_judged_on_both_and_falls_with_either(hosted, tracker):
    text = f"{PRICE[:-1]} [1], and {DATE[:-1].lower()} [2].\n\n[1] {PRICING}\n[2] {SUPPORT}"
    text = text.replace("may", "May")
    assert grades(audit(text, tracker)) == [("confirmed", "unchanged")] * 2
    edit(hosted, SUPPORT, "2027", "2026")
    assert [each.failed for each in audit(text, tracker)] == [True, True]


def test_an_unconfirmed_claim_fails_only_when_strict(tracker):
    found = audit(VAGUE, tracker)
    assert grades(found) == [("unconfirmed", "unchanged")]
    assert (found[0].reusable, found.passed(), found.passed(strict=True)) == (False, True, False)
    assert tracker.citations() == []


def test_a_page_that_is_down_stops_nothing_and_fails_only_when_strict(hosted, tracker):
    hosted.fault = lambda body: error(503, "down") if body["canonical_url"] == SUPPORT else None
    found = audit(MEMO, tracker)
    assert grades(found) == [("unconfirmed", "unverifiable"), ("confirmed", "unchanged")]
    assert (found.passed(), found.passed(strict=True)) == (True, False)


def test_a_page_that_dies_later_is_recorded_and_can_recover(hosted, tracker):
    audit(MEMO, tracker)
    page = hosted.pages.pop(SUPPORT)
    dead = audit(MEMO, tracker)[0]
    assert (dead.status, dead.failed, dead.passages) == ("gone", True, (DATE,))
    assert tracker.history(dead.verdict.citation)[-1].status == "gone"
    hosted.pages[SUPPORT] = page
    assert audit(MEMO, tracker).passed(strict=True)


def test_a_link_that_makes_no_claim_is_only_checked_for_being_alive(hosted, tracker):
    text = f"See [here]({PRICING}).\n\n![build](https://example.org/badge.svg)\n"
    found = audit(text, tracker)
    assert [(each.claim, each.support, each.status) for each in found] == [(None, None, "gone")]
    assert (found.live_links, found.passed(), hosted.count("content")) == (1, False, 0)
    assert tracker.citations(include_unconfirmed=True) == []


def test_a_page_is_read_once_however_it_is_spelled(hosted, tracker):
    text = (
        f"{PRICE} ({PRICING}#team)\n\nWe take all major cards ({PRICING}?utm_source=chat).\n\n"
        f"See [here]({PRICING.replace('example', 'EXAMPLE')})."
    )
    assert grades(audit(text, tracker)) == [("confirmed", "unchanged")] * 2
    assert len(hosted.requests) == 1


def test_hosts_are_read_at_once(hosted, tracker):
    other = "https://example.net/support"
    hosted.pages[other] = hosted.pages[SUPPORT]
    both = threading.Barrier(2, timeout=30)
    hosted.fault = lambda _: both.wait() and None
    assert audit(MEMO.replace(SUPPORT, other), tracker).passed(strict=True)


def test_requests_to_one_host_are_spaced_out(tracker, monkeypatch):
    waits = []
    monkeypatch.setattr(_pages, "sleep", lambda seconds: waits.append(seconds) or ())
    links = [f"https://example.org/{n}" for n in range(3)] + ["https://example.net/"]
    audit_text("\n\n".join(links), tracker, pause=3_600)
    assert sorted(round(each / 3_600) for each in waits) == [1, 2]


def test_a_bad_key_is_not_taken_for_bad_links(hosted, tracker):
    hosted.fault = error(401, "invalid_api_key")
    with pytest.raises(AuthenticationError):
        audit(MEMO, tracker)


@pytest.mark.parametrize(
    "url", ["http://[oops/", "https://ann:secret@example.org/", "file:///srv/a.md", "http://:80"]
)
def test_a_link_that_must_not_be_sent_is_a_finding(hosted, tracker, url):
    found = audit(f"{DATE} ([support](<{url}>))\n\n{PRICE} ({PRICING})", tracker)
    assert [each.status for each in found] == ["unverifiable", "unchanged"]
    assert hosted.requests == [("content", PRICING)]


def test_the_engine_reads_no_private_site_or_file_that_was_not_added(site, tmp_path):
    secret = tmp_path / "secret.md"
    secret.write_text(DATE)
    with Site() as private, LocalIndex(tmp_path / "index") as index:
        hidden = private.put("/a.md", DATE)
        index.add(site.put("/pricing.md", PRICE))
        bounce = site.put("/go", "", status=302, headers={"Location": hidden})
        text = "\n\n".join(f"{DATE} ({url})" for url in (hidden, bounce, secret.as_uri()))
        with Caesar(base_url=index.base_url) as client:
            found = audit(text, CitationTracker(client, ":memory:"))
    assert Counter((each.status, each.passages) for each in found) == {("unverifiable", ()): 3}
    assert private.requests == []
    assert not any("validation_error" in each.reason for each in found)


def test_relative_links_start_from_the_base(tracker):
    text = f"{PRICE} ([pricing](../pricing))"
    assert [each.url for each in audit(text, tracker, base="https://example.org/a/b")] == [PRICING]
    assert len(audit(text, tracker)) == 0


def test_a_mark_does_not_speak_for_the_authors_own_sentences(tracker):
    found = audit(f"We should switch this spring. {PRICE} ({PRICING})", tracker)
    assert [each.claim for each in found] == [PRICE]


def test_as_a_data_frame_and_in_a_notebook(tracker):
    found = audit(f"{MEMO}\n{VAGUE}\n\nhttps://example.org/old", tracker)
    frame = found.to_pandas()
    assert list(frame.status) == ["gone", "unchanged", "unchanged", "unchanged"]
    assert list(frame[frame.failed].url) == ["https://example.org/old"]
    assert list(frame.support[1:]) == ["unconfirmed", "confirmed", "confirmed"]
    assert "1 of 4 citations failed" in found._repr_html_()
    assert ">unconfirmed<" in found[1]._repr_html_()
    assert audit("", tracker).to_pandas().empty


@pytest.mark.parametrize(
    ("text", "pause", "cause"), [(b"x", 0, "must be a string"), ("x", -1, "pause must be")]
)
def test_bad_arguments(tracker, text, pause, cause):
    with pytest.raises(InvalidArgumentError, match=cause):
        audit_text(text, tracker, pause=pause)

"""Watching claims: their grades, their passages, and claims that need several pages."""

import pickle

import pytest

from caesar_agent import (
    AsyncCitationTracker,
    ContentUnavailableError,
    InvalidArgumentError,
    StaleClaimError,
    UnsupportedClaimError,
)
from caesar_agent._core.flow import run
from caesar_agent.tracker import tracking_of
from tests.tracker.pages import CLAIM, QUOTE, URL

UNCONFIRMED = "Most customers praise how quickly the nightly backups restore their photographs."
CONTRADICTED = "A project may store 90 gigabytes."

KETTLE = "https://example.org/kettle"
PARTS = ("The kettle has a steel body.", "Its lid is made of glass.", "The handle folds flat.")
KETTLE_PAGE = f"""# Kettle

## Build

{PARTS[0]}

Orders ship within two days.

## Top

{PARTS[1]}

Returns are free for a month.

## Carrying

{PARTS[2]}
"""
THREE_FACTS = "The kettle has a steel body, a glass lid and a folding handle."

STOPS, HOURS = "https://example.org/stops", "https://example.org/hours"
TWO_FACTS = "The harbour tram line has 31 stops and runs all night."


@pytest.fixture
def kettle(tracker, hosted):
    hosted.pages[KETTLE] = KETTLE_PAGE
    return tracker.watch(THREE_FACTS, KETTLE)


@pytest.fixture
def tram(tracker, hosted):
    hosted.pages[STOPS] = "# Route\n\nThe harbour tram line has 31 stops.\n"
    hosted.pages[HOURS] = "# Timetable\n\nThe harbour tram line runs all night.\n"
    tracking = tracking_of(tracker)
    readings = [run(tracking.read(url)) for url in (STOPS, HOURS)]
    return [each.citation for each in run(tracking.watch_together(readings, TWO_FACTS))]


@pytest.mark.parametrize(
    ("claim", "support"),
    [(CLAIM, "confirmed"), (UNCONFIRMED, "unconfirmed"), (CONTRADICTED, "contradicted")],
)
def test_any_claim_is_stored_but_only_a_proven_one_is_reusable(tracker, claim, support):
    citation = tracker.watch(claim, URL)
    verdict = tracker.verify(citation)
    assert (citation.support, verdict.status) == (support, "unchanged")
    assert verdict.reusable == tracker.history(citation)[-1].reusable == (support == "confirmed")


def test_unproven_claims_are_listed_only_on_request(tracker):
    proven, unproven = tracker.watch(CLAIM, URL), tracker.watch(UNCONFIRMED, URL)
    assert tracker.citations() == [each.citation for each in tracker.verify_all()] == [proven]
    assert tracker.recall("backups") == []
    assert tracker.citations(include_unconfirmed=True) == [proven, unproven]
    assert len(tracker.verify_all(include_unconfirmed=True)) == 2
    assert [each.citation for each in tracker.recall("backups", include_unconfirmed=True)] == [
        unproven
    ]


def test_an_unproven_claim_is_not_reused_and_not_cited(tracker):
    citation = tracker.watch(UNCONFIRMED, URL)
    with pytest.raises(StaleClaimError, match="unconfirmed"):
        tracker.reuse(citation)
    with pytest.raises(UnsupportedClaimError):
        tracker.cite(UNCONFIRMED, URL)
    assert "(unconfirmed)" in citation.footnote()
    assert "unconfirmed" in citation.bibtex()


def test_an_unproven_claim_is_watched_for_drift(tracker, edit):
    citation = tracker.watch(UNCONFIRMED, URL)
    edit("every night", "every week")
    assert tracker.verify(citation).status == "changed"


def test_watching_again_keeps_the_first_baseline(tracker, edit):
    first = tracker.watch(CLAIM, URL)
    edit("May 2027", "May 2026")
    assert tracker.watch(CLAIM, URL) == first
    with pytest.raises(StaleClaimError, match="2027 became 2026"):
        tracker.reuse(first)


def test_citing_with_a_quote_raises_the_grade_and_watching_never_lowers_it(tracker):
    watched = tracker.watch(UNCONFIRMED, URL)
    cited = tracker.cite(UNCONFIRMED, URL, quote="Backups run every night.")
    assert (cited.id, cited.support) == (watched.id, "quoted")
    assert tracker.watch(UNCONFIRMED, URL) == tracker.reuse(watched) == cited
    assert [each.reusable for each in tracker.history(cited)] == [False, True]


def test_a_login_wall_is_not_taken_for_the_page(tracker, hosted):
    hosted.pages[URL] = "# Sign in\n\nPlease log in to continue.\n"
    with pytest.raises(ContentUnavailableError):
        tracker.watch(CLAIM, URL)
    assert tracker.citations(include_unconfirmed=True) == []


async def test_the_async_tracker_watches_too(hosted, store):
    async with AsyncCitationTracker(hosted.client(), store) as tracker:
        citation = await tracker.watch(CONTRADICTED, URL)
        assert await tracker.citations(include_unconfirmed=True) == [citation]
        assert not (await tracker.verify(citation)).reusable


def test_a_claim_rests_on_each_of_its_passages(tracker, kettle):
    assert (kettle.support, kettle.passages) == ("confirmed", PARTS)
    assert kettle.evidence == "\n".join(PARTS)
    assert kettle.link.count("text=") == len(kettle.links) == 3
    assert all(part in kettle.footnote() and part in kettle.bibtex() for part in PARTS)
    assert tracker.citations() == [pickle.loads(pickle.dumps(kettle))]


@pytest.mark.parametrize("number", [1, 2, 3])
def test_the_loss_of_any_passage_stops_the_claim(tracker, hosted, kettle, number):
    hosted.pages[KETTLE] = KETTLE_PAGE.replace(PARTS[number - 1], "Ask us for a brochure.")
    verdict = tracker.verify(kettle)
    assert not verdict.reusable
    assert f"passage {number} of 3" in verdict.reason
    assert [each in PARTS for each in verdict.current_passages] == [n != number for n in (1, 2, 3)]


def test_an_edit_between_the_passages_does_not(tracker, hosted, kettle):
    hosted.pages[KETTLE] = KETTLE_PAGE.replace("two days", "five days")
    assert tracker.verify(kettle).status == "intact"


def test_renewing_follows_every_passage(tracker, hosted, kettle):
    hosted.pages[KETTLE] = KETTLE_PAGE.replace("folds flat", "folds down flat")
    assert "down" in [each.text.strip() for each in tracker.verify(kettle).diff]
    assert tracker.renew(kettle).passages == (*PARTS[:2], "The handle folds down flat.")


@pytest.mark.parametrize("placeholder", ["NEW CLAIM", "<new claim>", "..."])
def test_a_placeholder_is_no_claim(tracker, placeholder):
    citation = tracker.cite(CLAIM, URL, quote=QUOTE)
    with pytest.raises(InvalidArgumentError, match="placeholder"):
        tracker.renew(citation, claim=placeholder)
    assert tracker.citations() == [citation]


def test_two_pages_confirm_a_claim_together(tracker, tram):
    assert [each.support for each in tram] == ["confirmed", "confirmed"]
    assert all(each.reusable for each in tracker.verify_all())


def test_such_a_claim_stands_only_while_both_pages_do(tracker, hosted, tram):
    hosted.pages[HOURS] = hosted.pages[HOURS].replace("all night", "until ten")
    verdict = tracker.verify(tram[0])
    assert (verdict.reusable, HOURS in verdict.reason) == (False, True)


def test_and_while_both_citations_do(tracker, tram):
    tracker.forget(tram[1])
    assert tracker.verify(tram[0]).status == "unverifiable"


def test_grades_passages_and_partners_travel_in_an_export(
    open_tracker, tracker, hosted, kettle, tram, tmp_path
):
    tracker.watch(CONTRADICTED, URL)
    tracker.export(tmp_path / "all.jsonl")
    target = open_tracker(store=":memory:")
    assert target.import_(tmp_path / "all.jsonl") == 4
    assert target.citations(include_unconfirmed=True) == tracker.citations(include_unconfirmed=True)
    del hosted.pages[HOURS]
    assert not target.verify(tram[0]).reusable


def test_an_id_may_be_given_by_its_start(tracker, kettle):
    tracker.watch(CLAIM, URL)
    tracking = tracking_of(tracker)
    assert run(tracking.resolve_id(kettle.id[:8])) == kettle.id
    with pytest.raises(InvalidArgumentError, match="2 citations have an id that starts with 'c'"):
        run(tracking.resolve_id("c"))

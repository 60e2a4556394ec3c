"""Text that another extractor made of a page is compared by its words."""

import pytest

from caesar_agent.drift import Page, Status, compare_chunk, compare_words
from caesar_agent.drift.document._page import plain
from tests.drift.support import BACKUPS, PAGE, edited

FOOTER = PAGE + "\nA new footer.\n"

# Each has the text of PAGE as some loader writes it, and an edit that it must not outlive.
EXTRACTED = {
    "spacing": ("Backups are\n   kept for 30 days.Restores take about an hour.", "30 d", "35 d"),
    "menu": (f"Home Pricing Blog\nRetention\n{BACKUPS}\n© 2026 Heron", "30 d", "35 d"),
    "links": (f"[Docs](/d) | [Status board](/s)\n\n## Retention\n\n{BACKUPS}", "are kept", "were"),
    "html": (f"ss='x'><nav>A</nav><p>{BACKUPS} <b>Restores</b> take about an", "take", "took"),
    "cells run together": ("PlanPriceSeatsSolo$81Crew$3010", "$30", "$300"),
    "records": ("Plan: Crew\nPrice: $30\nSeats: 10", "| 10 |", "| 100 |"),
    "data frame": ("Solo, $8, 1.0\nCrew, $30, 10.0", "$8", "$9"),
    "list": ("Dublin\nOsaka\non weekdays", "- Osaka\n  - on weekdays\n", ""),
    "first item": ("Snapshots are taken in these regions:\nDublin\nOsaka", "- Dublin\n", ""),
    "misread UTF-8": ("The sensor works down to -5 Â°C.", "-5", "5"),
    "flat exponent": ("A bucket holds 102 objects. The sensor works", "10²", "10³"),
    "cut at both ends": ("tier costs less. It can hold 40", "40 TB", "400 TB"),
    "negated": (f"Retention {BACKUPS}", "Backups are", "No Backups are"),
    "limited": (BACKUPS, "30 days.", "30 days on paid plans."),
    "struck out": (BACKUPS, BACKUPS, f"~~{BACKUPS}~~"),
    "sentence removed": (
        f"{BACKUPS} Restores take about an hour.",
        " Restores take about an hour.",
        "",
    ),
}


@pytest.mark.parametrize(("text", "old", "new"), EXTRACTED.values(), ids=EXTRACTED)
def test_only_an_edit_of_the_words_is_drift(text, old, new):
    assert compare_words(Page(FOOTER), text).status is Status.INTACT
    assert not compare_words(Page(edited(old, new)), text).status.reusable


def test_an_edited_value_is_named_and_has_a_successor():
    found = compare_words(Page(edited("30 d", "35 d")), f"Home | Blog\nRetention\n{BACKUPS}")
    assert (found.status, found.reason) == (Status.CHANGED, "30 became 35")
    assert "35 days" in found.new_text


@pytest.mark.parametrize("text", ["", "Home | About", "Otters sleep while holding hands."])
def test_text_that_cannot_be_matched_is_unverifiable(text):
    assert compare_words(Page(PAGE), text).status is Status.UNVERIFIABLE


def test_a_wall_is_no_drift():
    found = compare_words(Page("# Sign in\n\nPlease sign in to continue."), BACKUPS)
    assert found.status is Status.UNVERIFIABLE
    assert "login" in found.reason


def test_a_retraction_over_the_text_is_drift():
    page = edited("Heron is an", "> This page has been retracted.\n\nHeron is an")
    assert compare_words(Page(page), BACKUPS).status is Status.CHANGED


def test_a_baseline_shows_what_governs_the_text():
    new = Page(edited("| Price |", "| Discount |"))
    assert compare_words(new, "|Crew|$30|10|").status is Status.INTACT
    assert compare_words(new, "|Crew|$30|10|", baseline=Page(PAGE)).status is Status.CHANGED


@pytest.mark.parametrize("baseline", [None, Page(PAGE)], ids=["alone", "baseline"])
@pytest.mark.parametrize(
    "passage",
    [
        f"{BACKUPS} ... It is read once a day.",
        f"{BACKUPS} […] It is read once a day.",
        "Backups are kept for 30… read once a day.",
    ],
)
def test_a_passage_with_an_ellipsis_stands_or_falls_with_its_parts(passage, baseline):
    assert compare_chunk(baseline, Page(FOOTER), passage).status is Status.INTACT
    for old, new in [("30 days", "300 days"), ("once a day", "twice a day")]:
        assert not compare_chunk(baseline, Page(edited(old, new)), passage).status.reusable


FARES = (
    "# Fares\n\n## Adults\n\nA day pass costs 12 euros. Bicycles travel free of charge.\n\n"
    "Tickets are sold on board the ferry.\n\n"
    "- Cash is accepted at the kiosk\n- Cards are accepted at all of the machines\n"
)


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("euros. ", "euros. Not in winter. ", '"Not in winter." was added'),
        ("charge.", "charge. Only in winter.", '"Only in winter." was added'),
        ("- Cards", "- Cheques bounce\n- Cards", '"Cheques bounce" was added'),
        ("Tickets are", "## Groups\n\nTickets are", "stands under another heading"),
        (
            "Tickets are",
            "Tickets are sold on board the tram.\n\nTickets are",
            "the page now also says",
        ),
        (
            "A day pass costs 12 euros. Bicycles travel free of charge.",
            "Bicycles travel free of charge. A day pass costs 12 euros.",
            "",
        ),
    ],
)
def test_text_that_the_page_gained_within_the_chunk_is_drift(old, new, reason):
    found = compare_words(Page(edited(old, new, FARES)), plain(FARES))
    assert found.status is Status.CHANGED
    assert reason in found.reason


def test_a_paragraph_that_only_the_page_has_is_not():
    page = edited("Tickets are", "Our cafe opens at nine.\n\nTickets are", FARES)
    assert compare_words(Page(page), plain(FARES)).status is Status.INTACT

import random

import pytest

from caesar_agent.drift import Page, Status, compare_chunk, plain
from tests.drift.support import BACKUPS, PAGE, edited

CHUNK = "for 30 days. Restores take about an hour.\n\nThe archive tier costs less. It can"
WITH_AND_WITHOUT_BASELINE = pytest.mark.parametrize("old", [Page(PAGE), None], ids=["with", "bare"])


def slices(count):
    chance = random.Random(3)
    starts = (chance.randrange(PAGE.index("Last reviewed") - 40) for _ in range(count))
    return [(start, chance.randrange(start + 30, PAGE.index("Last reviewed"))) for start in starts]


@WITH_AND_WITHOUT_BASELINE
def test_a_chunk_cut_anywhere_stands_until_its_own_text_changes(old):
    elsewhere, inside = Page(edited("2 April", "9 May")), Page(edited("40 TB", "50 TB"))
    at = PAGE.index("40 TB")
    for start, end in slices(60):
        chunk = PAGE[start:end]
        if old is None:  # Only whole lines can be vouched for without the old page.
            start, end = PAGE.rfind("\n", 0, start) + 1, PAGE.index("\n", end)
            chunk = PAGE[start:end]
        assert compare_chunk(old, elsewhere, chunk).status is Status.INTACT, chunk
        if start <= at < end:
            assert compare_chunk(old, inside, chunk).status is not Status.INTACT, chunk


@WITH_AND_WITHOUT_BASELINE
@pytest.mark.parametrize(
    ("before", "after"),
    [("take about", "take\n**about**"), ("It is read once", "It is read twice"), ("$8", "$9")],
)
def test_noise_and_edits_outside_do_not_matter(old, before, after):
    assert compare_chunk(old, Page(edited(before, after)), CHUNK).status is Status.INTACT


@WITH_AND_WITHOUT_BASELINE
@pytest.mark.parametrize(
    "chunk",
    [
        "| Solo | $8 | 1 |\n| Crew | $30 | 10 |\n\nA bucket holds 10² objects. The sensor",
        "## Plans\n\n| Plan | Price | Seats |\n|---|---|---|\n| Solo | $8 | 1 |",
        "when you can't find an [answer](https://exam",
        "ple.org/faq).\n\nLast reviewed 2 April 2026.",
    ],
)
def test_a_chunk_survives_a_restyled_page(old, chunk):
    new = PAGE.replace(" | ", "  |  ").replace("https://example.org/faq", "/help")
    assert compare_chunk(old, Page(new), chunk).status is Status.INTACT


@WITH_AND_WITHOUT_BASELINE
def test_a_stale_chunk_comes_with_the_current_text(old):
    comparison = compare_chunk(old, Page(edited("an hour", "a day")), CHUNK)
    assert comparison.status is Status.CHANGED
    assert (
        f"{BACKUPS} Restores take about a day.\nThe archive tier costs less." in comparison.new_text
    )


@WITH_AND_WITHOUT_BASELINE
@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("Heron is an", "This page is deprecated.\n\nHeron is an"),
        ("Heron is an", "Status: Withdrawn\n\nHeron is an"),
        ("Backups", "> Deprecated since 2.0.\n\nBackups"),
        (f"{BACKUPS} Restores take about an hour.", f"~~{BACKUPS} Restores take about an hour.~~"),
    ],
)
def test_a_withdrawn_chunk_is_changed(old, before, after):
    assert compare_chunk(old, Page(edited(before, after)), CHUNK).status is Status.CHANGED


@WITH_AND_WITHOUT_BASELINE
def test_a_number_that_grew_past_the_cut_is_changed(old):
    new = Page(edited("40 TB", "400 TB"))
    assert compare_chunk(old, new, "costs less. It can hold 40").status is Status.CHANGED


@WITH_AND_WITHOUT_BASELINE
def test_a_wall_and_a_deletion(old):
    assert compare_chunk(old, Page("Please sign in."), CHUNK).status is Status.UNVERIFIABLE
    assert compare_chunk(old, Page("# Egret\n\nA queue."), CHUNK).status is Status.REMOVED


@pytest.mark.parametrize(
    ("before", "after"), [("## Retention", "## History"), ("are kept", "are not kept")]
)
def test_a_baseline_shows_changes_around_the_cut(before, after):
    assert compare_chunk(Page(PAGE), Page(edited(before, after)), CHUNK).status is Status.CHANGED


def test_a_renumbered_heading_inside_a_chunk_is_noise():
    old, new = (Page(edited("## Retention", f"## {number}. Retention")) for number in (1, 2))
    chunk = "plans and limits.\n\n## 1. Retention\n\nBackups are"
    assert compare_chunk(old, new, chunk).status is Status.INTACT


def test_a_chunk_that_holds_its_own_notice_stands():
    text = "# Heron\n\nThis page is deprecated. Tea is hot."
    assert compare_chunk(None, Page(f"{text}\n\nMore."), text).status is Status.INTACT


@pytest.mark.parametrize(
    "prose",
    [
        "The default is false.",
        "This is not supported on Solo.",
        "Backups that are not valid are skipped.",
        "Remove obsolete backups by hand.",
    ],
)
def test_everyday_prose_is_no_notice_without_a_baseline(prose):
    new = Page(edited("Backups", f"{prose} Backups"))
    assert compare_chunk(None, new, CHUNK).status is Status.INTACT


def test_a_chunk_without_text():
    assert compare_chunk(None, Page(PAGE), "```").status is Status.INTACT
    assert compare_chunk(None, Page(PAGE), "***").status is Status.REMOVED


def test_without_a_baseline_a_splitter_may_cut_at_a_numbers_point_in_a_row_but_not_in_prose():
    table = Page("| Call | Result |\n|---|---|\n| round(7.4) | 7 |\n")
    for chunk in ("| Call | Result |\n|---|---|\n| round(7.", "4) | 7 |"):
        assert compare_chunk(None, table, chunk).status == "intact"
    assert compare_chunk(None, Page("The fee is 7.4 euros."), "The fee is 7.").status != "intact"


@pytest.mark.parametrize(
    ("chunk", "page"),
    [
        ("Refunds are available.", "No refunds are available."),
        ("Refunds are available.", "In theory Refunds are available."),
        ("refunds are available.", "Sadly no refunds are available."),
        ("- SSO\n- Phone support", "- SSO\n- Phone support is no longer offered"),
        ("- SSO\n- Phone support", "- SSO\n- **Phone support** costs extra"),
        ("Tea is free. Milk is free", "Tea is free. Milk is free except on Sundays."),
    ],
)
def test_without_a_baseline_a_chunk_must_match_at_its_sentence_edges(chunk, page):
    comparison = compare_chunk(None, Page(page), chunk)
    assert comparison.status is Status.CHANGED
    assert comparison.new_text == plain(page)


def test_without_a_baseline_only_the_nearest_words_of_a_cut_row_count():
    table = "| Plan | Notes |\n|---|---|\n| Solo | {} Backups run daily, at noon. |\n"
    chunk = "Backups run daily, at noon. |"
    far, near = "It is not shared with any other team.", "No"
    assert compare_chunk(None, Page(table.format(far)), chunk).status == "intact"
    assert compare_chunk(None, Page(table.format(near)), chunk).status == "changed"


def test_without_a_baseline_a_cut_between_cells_is_told_from_a_new_column():
    table = Page("| Code | Name |\n|---|---|\n| 7 | timeout |\n| 8 | not found |\n")
    for cut in ("| 7 | timeout |\n| 8 |", "| timeout |\n| 8 | not found |"):
        assert compare_chunk(None, table, cut).status == "intact"
    assert compare_chunk(None, table, "| 8 |").status == "changed"

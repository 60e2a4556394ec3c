import pytest

from caesar_agent.drift import Status
from tests.drift.support import BACKUPS, PAGE, check, edited

RESTORES = "Restores take about an hour."
PLACES = {
    "top": lambda text: f"{text}\n\n{PAGE}",
    "banner": lambda text: edited("Heron is an", f"{text}\n\nHeron is an"),
    "section top": lambda text: edited("Backups", f"{text}\n\nBackups"),
    "next sentence": lambda text: edited(RESTORES, f"{text} {RESTORES}"),
    "paragraph end": lambda text: edited(RESTORES, f"{RESTORES} {text}"),
    "next paragraph": lambda text: edited(RESTORES, f"{RESTORES}\n\n{text}"),
    "section end": lambda text: edited("## Plans", f"{text}\n\n## Plans"),
    "other section": lambda text: edited("## Help\n", f"## Help\n\n{text}\n"),
    "foot": lambda text: f"{PAGE}\n{text}\n",
}

ON_THE_PAGE = [
    "> **This guide is out of date.**",
    "⚠️ This document has been superseded by the new handbook.",
    "This article was retracted on 4 May 2026.",
    "This page is no longer being actively maintained.",
    "The information on this page may be outdated.",
    "This policy no longer applies.",
    "This guide, written in 2019, is now obsolete.",
    "This page was written for Heron 1 and is no longer accurate.",
    "You are viewing the documentation for an old version of Heron.",
    "This page describes a deprecated release.",
    "This page is kept for historical reference only.",
    "This content has been archived.",
    "We have withdrawn this report.",
    "We no longer maintain this site.",
    "Do not rely on this page.",
    "Correction: an earlier version of this article gave wrong figures.",
    "RETRACTED: the data could not be reproduced.",
    "## Retraction notice\n\nThe authors regret it.",
    "Diese Seite ist veraltet.",
    "Cette page n'est plus maintenue.",
    "Esta página está desactualizada.",
    "Эта страница устарела.",
    "本页面已过时，不再维护。",
    "このページは廃止されました。",
    "이 문서는 더 이상 유지되지 않습니다.",
]
BESIDE_IT = [
    "Update: this is no longer the case.",
    "**Update (4 May 2026):** backups are now kept for a week.",
    "Correction: the period is 7 days.",
    "[Editor's note: the figure is disputed.]",
    "Edit: that was wrong.",
    "This is no longer true.",
    "This feature is deprecated.",
    "Deprecated since version 3.",
    "(No longer accurate.)",
    "Note: this has since changed.",
    "That limit was lifted in June.",
    "However, this changed in 2026.",
    "Backups are no longer kept.",
    "As of June, backups are kept for 7 days.",
    "Note: this period was cut to a week.",
    "Backups have been discontinued.",
    "The statement above is incorrect.",
    "Korrektur: Es sind 7 Tage.",
    "更正：应为七天。",
]
ON_SOMETHING_ELSE = [
    "The fax line is no longer in use.",
    "The old logo was retired in May.",
    "Version 1 of the mobile app is deprecated.",
    "This page lists deprecated options too.",
    "This page explains how to move from an old version.",
    "This page is not deprecated.",
    "This site no longer uses cookies.",
    "If this page is outdated, tell us.",
    "Deprecated options are listed in the appendix.",
    "Backups are archived after a week.",
    "If backups are withdrawn, we will write to you.",
    "Heron no longer sends paper invoices.",
    "Updated: 9 June 2026",
    "Logs are now kept for 7 weeks.",
    "Mise à jour : 09/06/2026",
    "Note: invoices go out on Mondays.",
    "This page was last updated in June.",
    "\n```\n# This page is deprecated\n```",
]


def outcome(place, text):
    comparison = check(PAGE, PLACES[place](text), BACKUPS)
    assert not comparison.judgeable
    return comparison.status


@pytest.mark.parametrize("text", ON_THE_PAGE)
def test_a_notice_on_the_page_reaches_evidence_from_anywhere(text):
    for place in ("top", "banner", "other section", "foot"):
        assert outcome(place, text) is Status.CHANGED, place


@pytest.mark.parametrize("text", BESIDE_IT)
def test_a_notice_beside_the_evidence_reaches_it(text):
    for place in ("next sentence", "paragraph end", "next paragraph"):
        assert outcome(place, text) is Status.CHANGED, place


@pytest.mark.parametrize("text", ON_SOMETHING_ELSE)
def test_a_notice_on_something_else_does_not(text):
    for place in ("banner", "paragraph end", "next paragraph", "section end", "foot"):
        assert outcome(place, text) is Status.INTACT, place


@pytest.mark.parametrize(
    ("place", "text"),
    [
        ("top", "**DEPRECATED**"),
        ("banner", "> [!WARNING]\n> Outdated. See the new guide."),
        ("banner", "Heron has been discontinued."),
        ("banner", "> Update: backups are now kept for a week."),
        ("banner", "Status: Withdrawn"),
        ("banner", "- Superseded-By: 12"),
        ("top", "---\ntitle: Heron\nstatus: obsolete\n---"),
        ("section top", "> **Warning**\n>\n> This feature has been removed."),
        ("section top", "The following is no longer true."),
        ("section top", "Stability: 0 - Deprecated."),
        ("section end", "This section is obsolete."),
        ("section end", "Deprecated since 3.1."),
        ("section end", "None of the above is valid; the above is outdated."),
        ("next sentence", "This does not apply to the Solo plan."),
        ("next sentence", "But not on Solo."),
        ("next sentence", "However, Solo is an exception."),
        ("next sentence", "We don't do this anymore."),
        ("next sentence", "Update: make that a week."),
        ("foot", "Correction: backups are kept for 7 days."),
        ("foot", "## Errata\n\nBackups last 7 days."),
    ],
)
def test_notices_that_reach_it_from_one_place(place, text):
    assert outcome(place, text) is Status.CHANGED


@pytest.mark.parametrize(
    ("place", "text"),
    [
        ("other section", "This section is obsolete."),
        ("other section", "This feature is deprecated."),
        ("other section", "Status: closed"),
        ("other section", "The statement above is incorrect."),
        ("other section", "Correction: the desk is in Leeds."),
        ("banner", "Update: our office has a new door."),
        ("banner", "Status: Active"),
        ("section end", "Faxing is slow. It is deprecated."),
        ("section end", "The following is no longer true."),
        ("paragraph end", "This does not apply to the Solo plan."),
    ],
)
def test_notices_that_do_not_reach_it_from_there(place, text):
    assert outcome(place, text) is Status.INTACT


@pytest.mark.parametrize("text", [ON_THE_PAGE[0], BESIDE_IT[0], "Status: Rejected"])
def test_a_notice_that_was_there_when_cited_is_no_news(text):
    before = PLACES["section top"](text)
    assert check(before, before.replace("2 April", "9 May"), BACKUPS).status is Status.INTACT


def test_a_notice_that_is_taken_down_is_a_change():
    comparison = check(PLACES["banner"]("This page is outdated."), PAGE, BACKUPS)
    assert comparison.reason == 'the notice "This page is outdated." was taken down'


def test_a_notice_copied_from_another_section_is_news():
    before = PLACES["other section"]("Deprecated since 3.1.")
    after = edited("## Plans", "Deprecated since 3.1.\n\n## Plans", before)
    assert check(before, after, BACKUPS).context == ("", "Deprecated since 3.1.")


def test_a_notice_under_one_term_leaves_the_others_alone():
    before = "- `fast`\n\n  Runs at once.\n\n- `slow`\n\n  Runs later.\n"
    after = before.replace("at once.", "at once.\n\n  Deprecated since 2.0.")
    assert check(before, after, "Runs at once.").status is Status.CHANGED
    assert check(before, after, "Runs later.").status is Status.INTACT


@pytest.mark.parametrize(
    "field",
    [
        "- Status: {}",
        "**Status:** {}",
        "Author: Ann\nStatus: {}\nType: Process",
        "| Field | Value |\n|-|-|\n| Status | {} |",
        "| Owner | Status | Year |\n|-|-|-|\n| Ann | {} | 2026 |",
        "- Status\n\n  {}",
        "## Status\n\n{}",
    ],
)
@pytest.mark.parametrize("status", ["Rejected", "Paused"])
def test_a_changed_status_is_named(field, status):
    before, after = (PLACES["banner"](field.format(value)) for value in ("Accepted", status))
    comparison = check(before, after, BACKUPS)
    assert comparison.reason.startswith("the status changed from")
    assert "Accepted" in comparison.context[0]
    assert status in comparison.context[1]


def test_the_status_of_another_row_is_not_the_pages():
    table = "| Name | Status | Year |\n|-|-|-|\n| A | Active | 2025 |\n| B | {} | 2026 |"
    before, after = (PLACES["banner"](table.format(value)) for value in ("Active", "Retired"))
    assert check(before, after, "| A | Active | 2025 |").status is Status.INTACT

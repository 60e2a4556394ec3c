import pytest

from caesar_agent.drift import Page, Status, obstruction
from tests.drift.support import BACKUPS, PAGE, check

WALLS = [
    ("", "no text"),
    ("<div id='app'></div>\n<script>start()</script>", "no text"),
    ("# One moment, please\n\nWe are checking your browser.", "a bot check"),
    ("Verify you are human by completing the action below.\n\nRay ID: 8a1f", "a bot check"),
    ("# Sign in\n\nEmail\n\nPassword\n\nForgot your password?", "a login"),
    ("# Heron\n\nYou must be logged in to view this page.", "a login"),
    ("Subscribe to continue reading.", "a login or payment wall"),
    ("# Before you continue\n\nWe use cookies to improve our site.\n\nAccept all", "a cookie wall"),
    ("You need to enable JavaScript to run this app.", "JavaScript"),
    ("Loading…", "JavaScript"),
    ("# 404\n\nSorry, we couldn't find that page.\n\n[Home](/)", "an error page"),
    ("# Not Found\n\nThe requested URL was not found on this server.", "an error page"),
    ("# 502 Bad Gateway\n\nnginx", "an error page"),
    ("# Access Denied\n\nReference #18.2f", "an error page"),
    ("We are down for maintenance. We'll be back soon.", "an error page"),
    ("This domain is for sale!", "an error page"),
    ("# Seite nicht gefunden", "an error page"),
    ("# 页面不存在", "an error page"),
    ("ログインしてください", "a login"),
]


@pytest.mark.parametrize(("text", "kind"), WALLS)
def test_a_wall_is_known_alone_and_in_place_of_a_page(text, kind):
    assert kind in obstruction(Page(text))
    comparison = check(PAGE, text, BACKUPS)
    assert comparison.status is Status.UNVERIFIABLE
    assert kind in comparison.reason


@pytest.mark.parametrize(
    "text",
    [
        "Tea is $2.",
        "# Opening hours\n\nClosed on Sundays.",
        "# Seats\n\n404",
        "# 404 Not Found\n\nA server sends this status when no resource matches the address.",
        "# Errors\n\nThe API answers 429 Too Many Requests above ten calls a second.",
        "# Sign in\n\nAccounts are locked after five wrong passwords, for a quarter of an hour.",
        "Heron keeps backups for 30 days, in two regions, at no charge.\n\nWe use cookies.",
        "# Codes\n\n```\n403 Forbidden\n```",
        PAGE + "\nPlease sign in to comment.\n",
        "# Access denied\n\n" + "Ask us and we will help you. " * 100,
    ],
)
def test_content_is_not_a_wall(text):
    assert obstruction(Page(text)) is None


def test_a_wall_inside_the_sites_frame_is_a_wall():
    frame = "# Heron\n\n{}\n\nHeron Ltd is registered in Ireland under the number 123456.\n"
    before = frame.format(f"{BACKUPS} " + "Restores take about an hour. " * 5)
    after = frame.format("Page not found. Try the search box.")
    assert check(before, after, BACKUPS).status is Status.UNVERIFIABLE


def test_a_teaser_before_a_paywall_hides_only_what_it_hides():
    after = PAGE[: PAGE.index("## Retention")] + "Subscribe to keep reading."
    assert check(PAGE, after, BACKUPS).status is Status.UNVERIFIABLE
    assert check(PAGE, after, "Heron is an object store.").status is Status.INTACT


def test_a_cookie_banner_does_not_hide_a_deletion():
    after = "We use cookies.\n\n" + PAGE.replace(BACKUPS, "")
    assert check(PAGE, after, BACKUPS).status is Status.REMOVED


def test_a_short_page_that_was_rewritten_is_no_wall():
    assert check(PAGE, "# Egret\n\nEgret is a queue.", BACKUPS).status is Status.REMOVED
    before, after = "Our service is currently available.", "Our service is currently unavailable."
    assert check(before, after, before).status is Status.CHANGED

"""`watch`, and how each view shows a claim that was not proven."""

import csv
import io
from pathlib import Path

import pytest

from tests.cli.conftest import edit

VAGUE = "Astronauts enjoy the colourful Team dashboard."


@pytest.fixture
def vague(tracker):
    return tracker.watch(VAGUE, "docs/pricing.md")


def test_watch_stores_what_cite_refuses(cli, docs):
    assert cli("cite", VAGUE, "docs/pricing.md").code == 2
    ran = cli("watch", VAGUE, "docs/pricing.md")
    assert (ran.code, ran.out.startswith("? unconfirmed"), "✓" in ran.out) == (0, True, False)
    assert "passage     The Team plan costs $12 a seat." in ran.out


def test_watching_again_keeps_the_first_baseline(cli, docs):
    words = ("watch", "The Team plan costs $12 a seat.", "docs/pricing.md", "--json")
    first = cli(*words).json
    edit("docs/pricing.md", "$12", "$15")
    again = cli(*words)
    assert (first["support"], again.code) == ("confirmed", 1)
    assert (again.json["id"], again.json["status"]) == (first["id"], "changed")


@pytest.mark.parametrize(("command", "code"), [("list", 0), ("verify", 1)])
def test_an_unconfirmed_claim_is_shown_on_request(cli, vague, command, code):
    hidden = cli(command, "--json")
    assert (hidden.code, hidden.json, "--include-unconfirmed" in hidden.err) == (0, [], True)
    shown = cli(command, "--json", "--include-unconfirmed")
    assert shown.code == code
    assert [(e["support"], e["status"], e["reusable"]) for e in shown.json] == [
        ("unconfirmed", "unchanged", False)
    ]


def test_no_view_passes_it_off_as_proven(cli, tracker, vague):
    for words in (["verify", vague.id], ["list", "--include-unconfirmed"], ["history", vague.id]):
        assert "✓" not in cli(*words).out

    (row,) = csv.DictReader(io.StringIO(cli("list", "--csv", "--include-unconfirmed").out))
    assert (row["support"], row["reusable"]) == ("unconfirmed", "false")

    Path("memo.md").write_text(f"Text.[^{vague.id}]\n\n{vague.footnote()}\n", encoding="utf-8")
    checked = cli("check", "memo.md")
    assert (checked.code, checked.out.startswith("memo.md:3: unconfirmed: ")) == (1, True)

    cli("report", "--out", "report.html", "--include-unconfirmed")
    report = Path("report.html").read_text(encoding="utf-8")
    assert f'<article id="{vague.id}" class="unconfirmed">' in report
    for shown in (vague, tracker.verify(vague)):
        assert ">unconfirmed<" in shown._repr_html_()


def test_a_contradicted_claim_names_the_conflict(cli, docs):
    ran = cli("watch", "The Team plan costs $10 a seat.", "docs/pricing.md")
    assert ran.out.startswith("✗ contradicted")
    assert "support     contradicted: " in ran.out


def test_every_view_shows_all_passages(cli, docs):
    first, second = "The kettle has a steel body.", "Its handle folds flat for travel."
    Path("docs/kettle.md").write_text(f"{first}\n\nWe ship on Mondays.\n\n{second}\n")
    claim = "The kettle has a steel body, and its handle folds flat."
    shown = [cli("watch", claim, "docs/kettle.md").out]
    edit("docs/kettle.md", "folds flat", "stays fixed")
    verified = cli("verify")
    assert (verified.code, "{+stays fixed+}" in verified.out) == (1, True)
    (listed,) = cli("list", "--json").json
    assert listed["passages"] == [first, second]
    assert listed["current_passages"] == [first, "Its handle stays fixed for travel."]
    cli("report", "--out", "report.html")
    shown += [verified.out, cli("list", "--csv").out, Path("report.html").read_text("utf-8")]
    assert all(first in each and "for travel." in each for each in shown)

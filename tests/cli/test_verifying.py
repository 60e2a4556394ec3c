import json
from datetime import UTC, datetime
from pathlib import Path

import pytest

from caesar_agent import CitationTracker
from tests.cli.conftest import SUPPORT, edit
from tests.support.hosted import Hosted, error


@pytest.fixture
def hosted(monkeypatch):
    hosted = Hosted()
    monkeypatch.setattr("caesar_agent.cli._open_tracker.open_client", lambda args: hosted.client())
    return hosted


def cite_pages(hosted, count):
    with CitationTracker(hosted.client()) as tracker:
        for number in range(count):
            hosted.pages[f"http://127.0.0.1/{number}"] = SUPPORT
            tracker.cite("It ends.", f"http://127.0.0.1/{number}", "until May 2027")


def test_a_harmless_edit_exits_0(cli, support):
    edit("docs/support.md", "Write to us", "Call us")
    ran = cli("verify")
    assert ran.code == 0
    assert ran.out.endswith("Reusable: 1 of 1 claim (1 intact)\n")


def test_a_changed_date_exits_1_with_a_diff(cli, support, pricing):
    edit("docs/support.md", "2027", "2026")
    ran = cli("verify")
    assert (ran.code, ran.err) == (1, "")
    assert "until May [-2027-]{+2026+}." in ran.out
    assert "now         Version 4 is supported until May 2026." in ran.out
    assert ran.out.endswith("Reusable: 1 of 2 claims (1 unchanged, 1 changed)\n")
    (stale,) = cli("verify", "--stale", "--json").json
    assert {"op": "insert", "text": "2026"} in stale["diff"]
    assert (stale["id"], stale["reusable"]) == (support.id, False)
    assert stale["checked_content_digest"] != stale["content_digest"]


def test_only_the_named_ids_are_verified(cli, tracker, support, pricing):
    edit("docs/support.md", "2027", "2026")
    ran = cli("verify", pricing.id, f" {pricing.id}\r", "--json")
    assert (ran.code, [each["id"] for each in ran.json]) == (0, [pricing.id])
    assert len(tracker.history(support)) == 1


def test_an_outage_is_not_reusable_and_suggests_a_retry(cli, site):
    url = site.put("/support.md", SUPPORT)
    cli("add", url)
    cli("cite", "Support ends in May 2027.", url)
    site.put("/support.md", "Down", status=503)
    ran = cli("verify")
    assert (ran.code, ran.out.split()[1]) == (1, "unverifiable")
    assert "caesar-agent verify c" in ran.out


def test_older_than_checks_only_what_is_due(cli, support):
    edit("docs/support.md", "2027", "2026")
    assert cli("verify", "--older-than", "1d", "--json") == (0, "[]\n", "No claim is due.\n")
    assert cli("verify", support.id, "--older-than", "1d").code == 0
    assert cli("verify", "--older-than", "0").code == 1


def test_an_empty_collection_is_pointed_out(cli, support):
    ran = cli("verify", "--collection", "defualt")
    assert (ran.code, ran.out) == (0, "")
    assert "no citations in the collection 'defualt'" in ran.err
    assert "It has: default." in ran.err


def test_a_sweep_prints_as_it_goes_and_a_part_is_not_valid_json(cli, hosted, monkeypatch):
    monkeypatch.setattr("caesar_agent.tracker.checks._sweep._BATCH_DOCUMENTS", 2)
    cite_pages(hosted, 5)
    assert len(cli("verify", "--json").json) == 5

    hosted.requests.clear()
    hosted.fault = lambda _: error(401, "invalid_api_key") if len(hosted.requests) > 4 else None
    ran = cli("verify", "--older-than", "0", "--json")
    assert (ran.code, len(json.loads(ran.out + "]"))) == (3, 4)
    with pytest.raises(json.JSONDecodeError):
        json.loads(ran.out)


def test_an_old_capture_is_shown_and_can_be_refused(cli, hosted):
    hosted.capture_time = datetime(2020, 1, 2, tzinfo=UTC)
    cite_pages(hosted, 1)
    ran = cli("verify")
    assert (ran.code, "on a capture of 2020-01-02 00:00 UTC" in ran.out) == (0, True)
    assert cli("verify", "--max-capture-age", "0", "--json").json[0]["status"] == "unverifiable"


@pytest.mark.parametrize("command", [["verify"], ["check", "a.md"], ["report", "--out", "r.html"]])
@pytest.mark.parametrize(("option", "model"), [(["--nli"], ()), (["--nli-model", "m"], ("m",))])
def test_the_judge(cli, tracker, support, monkeypatch, command, option, model):
    class Agreeing:
        name = "agreeing"

        def __init__(self, *given):
            assert given == model

        def supports(self, claim, evidence, *, cited=None):
            return True

    monkeypatch.setattr("caesar_agent.cli._open_tracker.NliJudge", Agreeing)
    Path("a.md").write_text(support.footnote())
    edit("docs/support.md", "is supported", "is maintained")
    assert cli(*command, *option).code == 0
    assert tracker.history(support)[-1].status == "reworded"


def test_report_verifies_first_and_exits_0(cli, support, pricing):
    edit("docs/support.md", "2027", "2026")
    before = cli("report", "--out", "r.html", "--no-verify", "--json")
    assert before.json["statuses"]["unchanged"] == before.json["citations"] == 2
    assert "2026</ins>" not in Path("r.html").read_text(encoding="utf-8")

    ran = cli("report", "--out", "r.html")
    assert ran == (0, "Reusable: 1 of 2 claims (1 unchanged, 1 changed)\nWrote r.html\n", "")
    assert "2026</ins>" in Path("r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("out", ["citations.db", "docs", "missing/r.html"])
def test_report_refuses_a_bad_path_before_it_verifies(cli, tracker, support, out):
    assert cli("report", "--out", out).code == 2
    assert tracker.history(support)[0].checks == 1


def test_a_terminal_gets_a_progress_bar_apart_from_the_results(cli, support, monkeypatch):
    monkeypatch.setattr("caesar_agent.cli.terminal._output.is_watched", lambda: True)
    ran = cli("verify", "--json")
    assert ("Verifying" in ran.err, len(ran.json)) == (True, 1)

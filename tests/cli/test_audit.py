import io
import shlex
import sys
from pathlib import Path

import pytest

from tests.cli.conftest import PRICING, SUPPORT

DATE = "Version 4 is supported until May 2027."


@pytest.fixture
def memo(cli, site):
    pricing, support = site.put("/pricing.md", PRICING), site.put("/support.md", SUPPORT)
    cli("add", pricing)  # The engine reads a loopback site only once it has been added.
    memo = Path("memo.md")
    memo.write_text(f"The Team plan costs [$12 a seat]({pricing}).\n\n{DATE} ({support})\n")
    return memo


def append(memo, text):
    memo.write_text(f"{memo.read_text()}\n{text}\n")


def test_the_first_run_the_second_and_accepting_a_change(cli, site, memo):
    before = memo.read_bytes()
    first = cli("audit", memo)
    assert (first.code, first.err) == (0, "")
    for shown in (f"✓ confirmed     memo.md:3: {DATE}", f"passage     {DATE}", "status unchanged"):
        assert shown in first.out
    assert "Since the last check: nothing has changed." in cli("audit", memo).out

    site.edit("/support.md", "2027.", "2027, and in some regions longer.")
    second = cli("audit", memo, "--stale")
    assert (second.code, second.out.startswith("✗ changed       memo.md:3")) == (1, True)
    assert "Since the last check: 1 now changed." in second.out
    assert "Team plan" not in second.out

    assert cli(*shlex.split(second.out.splitlines()[-1])[1:]).code == 0
    assert cli("audit", memo, "--strict").code == 0
    assert memo.read_bytes() == before


def test_json_has_the_failures_first(cli, site, memo):
    append(memo, f"Data is kept in Frankfurt ({site.origin}/regions).")
    ran = cli("audit", memo, "--json")
    assert ran.code == 1
    assert [[e[key] for key in ("location", "support", "status", "failed")] for e in ran.json] == [
        ["memo.md:5", "unconfirmed", "gone", True],
        ["memo.md:1", "confirmed", "unchanged", False],
        ["memo.md:3", "confirmed", "unchanged", False],
    ]
    assert (ran.json[2]["claim"], ran.json[2]["url"]) == (DATE, f"{site.origin}/support.md")


def test_a_picture_that_loads_is_alive(cli, site, memo):
    badge = site.put("/badge.png", b"\x89PNG\r\n\x1a\n" + bytes(50))
    append(memo, f"![build]({badge})")
    ran = cli("audit", memo, "--strict")
    assert (ran.code, "1 other link alive" in ran.out) == (0, True)


def test_strict(cli, site, memo):
    append(memo, f"Uptime was good last year ({site.put('/private', '', status=403)}).")
    ran = cli("audit", memo)
    assert (ran.code, "answered HTTP 403" in ran.out) == (0, True)
    assert cli("audit", memo, "--strict").code == 1


@pytest.mark.parametrize("words", [["-"], []])
def test_standard_input(cli, memo, monkeypatch, words):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(memo.read_bytes())))
    assert [e["location"] for e in cli("audit", *words, "--json").json] == ["stdin:1", "stdin:3"]


def test_a_folder_shares_its_reads_and_leaves_out_an_earlier_report(cli, site, memo):
    Path("copy.md").write_text(memo.read_text())
    for _ in range(2):
        site.requests.clear()
        assert len(cli("audit", ".", "--report", "audit.html", "--json").json) == 4
        assert len(site.requests) == 2
    assert DATE in Path("audit.html").read_text(encoding="utf-8")


def test_the_report_never_replaces_the_document(cli, memo):
    Path("other.md").write_text("Mine.")
    before = memo.read_bytes()
    assert cli("audit", memo, "--report", "./memo.md", "--force").code == 2
    assert cli("audit", memo, "--report", "other.md").code == 2
    assert (memo.read_bytes(), Path("other.md").read_text()) == (before, "Mine.")


def test_an_export_holds_the_baselines_for_a_colleague(cli, site, memo):
    cli("audit", memo, "--collection", "memos")
    cli("export", "--out", "citations.jsonl")
    exported = Path("citations.jsonl").read_bytes()
    site.edit("/support.md", "May", "June")
    ran = cli("audit", memo, "--citations", "citations.jsonl", "--store", "theirs.db", "--json")
    assert (ran.code, ran.json[0]["status"]) == (1, "changed")
    assert (Path("theirs.db").exists(), Path("citations.jsonl").read_bytes()) == (False, exported)


def test_relative_links_reach_the_files_that_were_added(cli, docs):
    Path("memo.md").write_text(
        f"{DATE} ([policy](docs/support.md))\n\nSee [here](docs/old.md).\n\nSee [here](LICENSE)."
    )
    found = [
        (e["url"].rpartition("/")[2], e["status"]) for e in cli("audit", "memo.md", "--json").json
    ]
    assert found == [("old.md", "gone"), ("support.md", "unchanged")]


def test_check_points_to_audit(cli, memo):
    ran = cli("check", memo)
    assert (ran.code, "caesar-agent audit memo.md" in ran.err) == (0, True)


def test_a_missing_file_costs_no_request(cli, site, memo):
    site.requests.clear()
    ran = cli("audit", memo, "absent.md")
    assert (ran.code, ran.out, site.requests) == (2, "", [])

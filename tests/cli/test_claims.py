import csv
import io
import shlex
from pathlib import Path

import pytest

from tests.cli.conftest import edit

# Scripts depend on these. A later release may add to them, and nothing else.
CLAIM_KEYS = {
    *("id", "claim", "status", "reusable", "reason", "quote", "evidence", "picked"),
    *("current_quote", "context", "diff", "canonical_url", "title", "collection", "doc_id"),
    *("cited_at", "capture_id", "capture_time", "content_digest", "checked_at"),
    *("checked_capture_id", "checked_capture_time", "checked_content_digest"),
    *("support", "support_reason", "passages", "current_passages", "page"),
}


def suggested(ran, label):
    (line,) = (each for each in ran.out.splitlines() if each.strip().startswith(label))
    return shlex.split(line.partition("caesar-agent ")[2])


def test_cite_shows_the_id_and_what_was_picked(cli, tracker):
    ran = cli("cite", "Support ends in May 2027.", "docs/support.md")
    (citation,) = tracker.citations()
    assert (ran.code, ran.err) == (0, "")
    assert citation.id in ran.out
    assert "picked      Version 4 is supported until May 2027." in ran.out


def test_every_command_prints_a_claim_in_one_shape(cli, docs):
    cited = cli("cite", "It ends.", "docs/support.md", "--quote", "until May", "--json").json
    others = [cli("renew", cited["id"], "--json").json]
    others += cli("list", "--json").json + cli("verify", "--json").json
    assert [set(each) for each in (cited, *others)] == [CLAIM_KEYS] * 4
    assert (cited["quote"], cited["picked"], cited["status"]) == ("until May", False, "unchanged")


def test_a_quote_that_is_not_there_shows_the_nearest(cli, docs):
    ran = cli("cite", "x", "docs/support.md", "--quote", "Version 4 is supported until June 2027")
    assert (ran.code, ran.out) == (2, "")
    assert "until May 2027" in ran.err


def test_citing_again(cli, support):
    again = ("cite", support.claim, "docs/support.md", "--quote", support.quote)
    ran = cli(*again)
    assert (ran.code, "still stands" in ran.err) == (0, True)

    edit("docs/support.md", "until May 2027.", "until May 2027 for paying customers only.")
    ran = cli(*again)
    assert (ran.code, "is stale" in ran.err) == (1, True)
    assert f"caesar-agent renew {support.id}" in ran.out


def test_list_shows_the_last_verdict_and_asks_nobody(cli, tracker, support, pricing, api):
    edit("docs/support.md", "May", "June")
    checked_at = tracker.verify(support).checked_at
    edit("docs/pricing.md", "$12", "$15")
    ran = cli("list", "--base-url", api.url)
    assert (ran.code, api.requests) == (0, [])
    assert f"✗ changed       {support.claim}  {support.id}\n" in ran.out
    assert f"✓ unchanged     {pricing.claim}  {pricing.id}\n" in ran.out
    assert f"{checked_at:%Y-%m-%d %H:%M} UTC" in ran.out
    assert [each["id"] for each in cli("list", "--stale", "--json").json] == [support.id]
    assert pricing.id not in cli("list", "--stale", "--csv").out


def test_list_as_csv(cli, tracker):
    tracker.cite('=1+1, "café"', "docs/support.md", "until May 2027")
    out = cli("list", "--csv").out
    (row,) = csv.DictReader(io.StringIO(out.removeprefix("\ufeff")))
    assert out.startswith("\ufeffid,status,")
    assert (row["claim"], row["reusable"]) == ('\'=1+1, "café"', "true")
    assert cli("list", "--csv", "--json").code == 2


def test_the_suggested_commands_work_as_printed(cli, docs, monkeypatch):
    monkeypatch.setenv("CAESAR_BASE_URL", "local:elsewhere")
    settings = ("--base-url", "local:index", "--store", "my store.db", "--collection", "Ann's")
    cli(*settings, "cite", "Support ends in May 2027.", "docs/support.md")
    edit("docs/support.md", "May", "June")
    stale = cli(*settings, "verify")

    renew = suggested(stale, "to accept")
    assert cli(*renew).code == 2  # Pasted as it is, it cannot accept a claim that is now false.
    assert cli(*settings, "verify").code == 1
    renew += ["--claim", "Support ends in June 2027."]
    assert cli(*renew).out.startswith("✓ renewed       Support ends in June 2027.")
    assert cli(*settings, "verify").code == 0
    assert cli(*suggested(stale, "to drop")).out.startswith("Forgot")
    assert cli(*settings, "list", "--json").json == []


def test_a_suggested_command_holds_no_password(cli, support, api):
    api.refuse(404, "document_not_found")
    ran = cli("verify", "--base-url", api.url.replace("//", "//ann:hunter2@"))
    assert suggested(ran, "to drop") == ["forget", support.id, "--base-url", api.url]


def test_renew_refuses_a_claim_that_no_longer_holds(cli, support):
    edit("docs/support.md", "2027", "2026")
    ran = cli("renew", support.id)
    assert (ran.code, "corrected claim" in ran.err) == (2, True)


def test_history(cli, tracker, support):
    tracker.verify(support)
    edit("docs/support.md", "May", "June")
    tracker.verify(support)
    entries = cli("history", support.id, "--json").json
    assert [(each["event"], each["status"], each["checks"]) for each in entries] == [
        ("cited", "unchanged", 2),
        ("checked", "changed", 1),
    ]
    out = cli("history", support.id).out
    assert "2 checks" in out
    assert "[-May-] {+June+}" in out
    assert f"caesar-agent forget {support.id}" in out


def test_forget(cli, tracker, support, pricing):
    assert cli("forget", support.id, "--json").json == {"id": support.id, "claim": support.claim}
    assert tracker.citations() == [pricing]


@pytest.mark.parametrize("command", ["verify", "history", "renew", "forget"])
def test_another_collection_does_not_see_an_id(cli, support, command):
    ran = cli(command, support.id, "--collection", "other", "--json")
    assert (ran.code, ran.out) == (2, "")
    assert f"no citation '{support.id}'" in ran.err


def test_export_holds_every_collection_unless_one_is_named(cli, tracker, support):
    tracker.with_collection("team").cite("Team costs $12.", "docs/pricing.md")
    whole = cli("export")
    assert whole.err == "Exported 2 citations.\n"
    assert cli("export", "--out", "all.jsonl", "--json").json == {"citations": 2}
    assert Path("all.jsonl").read_text() == whole.out
    assert support.id not in cli("export", "--collection", "team").out
    assert cli("export", "--collection", "default").err == "Exported 1 citation.\n"


def test_import_twice_changes_nothing(cli, support):
    cli("export", "--out", "all.jsonl")
    importing = ("import", "all.jsonl", "--store", "new.db", "--json")
    assert [cli(*importing).json["citations"] for _ in range(2)] == [1, 0]
    assert cli("list", "--store", "new.db", "--json").json == cli("list", "--json").json


def test_a_damaged_export_names_its_line(cli, support):
    Path("cut.jsonl").write_text(cli("export").out[:-80])
    ran = cli("import", "cut.jsonl", "--store", "new.db")
    assert (ran.code, "line 3" in ran.err) == (2, True)
    assert cli("list", "--store", "new.db", "--json").json == []

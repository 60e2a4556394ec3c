import json
from pathlib import Path

import pytest

from tests.cli.conftest import edit


@pytest.fixture
def notes(support, pricing):
    text = f"Café[^{support.id}][^{pricing.id}]\n\n{support.footnote()}\n{pricing.footnote()}\n"
    Path("notes.md").write_text(text, encoding="utf-8")
    return text


def test_all_is_well(cli, notes):
    assert cli("check", "notes.md") == (0, "Checked 2 citations in 1 file: 0 failed.\n", "")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_stale_claim_is_named_by_file_and_line(cli, notes, support, pricing, encoding):
    Path("my notés.md").write_text(notes, encoding=encoding, newline="\r\n")
    edit("docs/pricing.md", "$12", "$15")
    ran = cli("check", "my notés.md")
    first = ran.out.splitlines()[0]
    assert (ran.code, first.startswith("my notés.md:4: changed: "), "15" in first) == (
        1,
        True,
        True,
    )
    assert f"caesar-agent renew {pricing.id}" in ran.out
    assert support.id not in ran.out


def test_a_notebook_is_named_by_cell(cli, support):
    cells = [{"cell_type": "markdown", "source": text} for text in ("Hi", support.footnote())]
    Path("log.ipynb").write_text(json.dumps({"nbformat": 4, "cells": cells}))
    Path("docs/support.md").unlink()
    assert cli("check", "log.ipynb").out.startswith("log.ipynb:cell 2, line 1: gone: ")


def test_an_unknown_id_fails(cli, tracker, notes, support):
    tracker.forget(support)
    ran = cli("check", "notes.md", "--json")
    unknown, known = ran.json
    assert (ran.code, unknown["ok"], unknown["citation"]) == (1, False, None)
    assert (unknown["location"], unknown["id"]) == ("notes.md:3", support.id)
    assert unknown["problem"].startswith("unknown: ")
    assert (known["ok"], known["problem"], known["citation"]["status"]) == (True, None, "unchanged")


def test_a_document_that_still_has_the_claim_from_before_a_renewal_fails(cli, notes, support):
    edit("docs/support.md", "May", "June")
    cli("renew", support.id, "--claim", "Support ends in June 2027.")
    ran = cli("check", "notes.md")
    assert (ran.code, ran.out.startswith("notes.md:3: mismatch: ")) == (1, True)
    assert "Support ends in June 2027." in ran.out


def test_ids_are_found_in_any_collection_unless_one_is_named(cli, tracker, notes):
    team = tracker.with_collection("team").cite("Team costs $12.", "docs/pricing.md")
    Path("team.md").write_text(team.footnote())
    assert cli("check", "notes.md", "team.md").code == 0
    named = cli("check", "notes.md", "team.md", "--collection", "team", "--json")
    assert [each["ok"] for each in named.json] == [False, False, True]
    edit("docs/pricing.md", "$12", "$15")
    assert f"forget {team.id} --collection team\n" in cli("check", "team.md").out


def test_an_export_is_used_in_place_of_the_store(cli, notes, monkeypatch):
    cli("export", "--out", "citations.jsonl")
    exported = Path("citations.jsonl").read_bytes()
    monkeypatch.setenv("CAESAR_STORE", "colleague.db")
    checking = ("check", "notes.md", "--citations", "citations.jsonl")
    assert cli(*checking).code == 0
    edit("docs/pricing.md", "$12", "$15")
    ran = cli(*checking)
    assert (ran.code, "export it again" in ran.err) == (1, True)
    assert not Path("colleague.db").exists()
    assert Path("citations.jsonl").read_bytes() == exported


def test_a_folder_is_searched_for_documents(cli, notes):
    for name in ("a.MD", "deep/b.qmd", ".hidden/c.md", "node_modules/d.md", "e.py"):
        Path("site", name).parent.mkdir(parents=True, exist_ok=True)
        Path("site", name).write_text(notes, encoding="utf-8")
    assert cli("check", "site").out == "Checked 4 citations in 2 files: 0 failed.\n"


@pytest.mark.parametrize(
    "words", [["missing.md"], ["index"], ["notes.md", "--citations", "missing.jsonl"]]
)
def test_what_cannot_be_read_does_not_pass(cli, notes, words):
    assert cli("check", *words)[:2] == (2, "")

"""Slips that must cost a user nothing."""

from pathlib import Path

import pytest


@pytest.mark.parametrize("command", ["report", "export"])
def test_a_file_of_another_kind_is_replaced_only_by_force(cli, support, command):
    memo = Path("memo.md")
    memo.write_text("# My memo\n")
    refused = cli(command, "--out", memo)
    assert (refused.code, "--force" in refused.err, memo.read_text()) == (2, True, "# My memo\n")
    assert cli(command, "--out", memo, "--force").code == 0
    assert cli(command, "--out", memo).code == 0  # It now holds what the command writes.
    assert support.id in memo.read_text(encoding="utf-8")


def test_a_report_replaces_neither_an_export_nor_a_page_of_the_users(cli, support):
    cli("export", "--out", "all.jsonl")
    Path("mine.html").write_text("<!doctype html><title>Mine</title>")
    assert [cli("report", "--out", name).code for name in ("all.jsonl", "mine.html")] == [2, 2]


@pytest.mark.parametrize(
    "words", [["verify"], ["list"], ["export"], ["report", "--out", "r.html"], ["check", "docs"]]
)
def test_reading_creates_no_store(cli, docs, words):
    ran = cli(*words, "--store", "new/typo.db")
    assert (ran.code, "no store at" in ran.err, Path("new").exists()) == (0, True, False)


@pytest.mark.parametrize("command", ["verify", "history", "renew", "forget"])
def test_an_id_in_a_store_that_does_not_exist(cli, support, command):
    ran = cli(command, support.id, "--store", "typo.db")
    assert (ran.code, "no store at" in ran.err, Path("typo.db").exists()) == (2, True, False)


def test_a_mistyped_store_does_not_empty_an_export(cli, support):
    cli("export", "--out", "all.jsonl")
    cli("export", "--out", "all.jsonl", "--store", "typo.db")
    assert support.id in Path("all.jsonl").read_text()


def test_the_placeholder_of_an_old_hint_is_refused(cli, tracker, support):
    assert cli("renew", support.id, "--claim", "NEW CLAIM").code == 2
    assert tracker.citations() == [support]


def test_an_id_may_be_cut_to_a_unique_start(cli, support, pricing):
    assert [each["id"] for each in cli("verify", support.id[:10], "--json").json] == [support.id]
    ambiguous = cli("forget", "c")
    assert (ambiguous.code, "Give more of it" in ambiguous.err) == (2, True)


def test_forget_takes_all_of_its_ids_or_none(cli, tracker, support, pricing):
    assert cli("forget", support.id, "c0000000000000000").code == 2
    assert len(tracker.citations()) == 2
    assert len(cli("forget", support.id, pricing.id, support.id[:12], "--json").json) == 2
    assert tracker.citations() == []

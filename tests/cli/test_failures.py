import sys
from contextlib import redirect_stdout
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("status", "code", "exit_code"),
    [
        (400, "validation_error", 2),
        (401, "invalid_api_key", 3),
        (403, "forbidden", 3),
        (402, "insufficient_balance", 4),
        (404, "document_not_found", 4),
        (500, "internal_error", 4),
    ],
)
def test_exit_codes_of_refusals(cli, api, status, code, exit_code):
    api.refuse(status, code)
    ran = cli("search", "q", "--base-url", api.url, "--timeout", 0.5, "--json")
    assert (ran.code, ran.out, ran.err.count("\n")) == (exit_code, "", 1)
    assert ran.err.startswith(f"error: Refused (HTTP {status}, {code})")


def test_a_time_out_exits_5(cli, api):
    api.status = None
    assert cli("search", "q", "--base-url", api.url, "--timeout", 0.1).code == 5


def test_a_bad_key_is_not_drift_and_is_not_shown(cli, support, api, monkeypatch):
    monkeypatch.setenv("CAESAR_API_KEY", "sk-not-to-be-seen")
    api.refuse(401, "invalid_api_key")
    ran = cli("verify", "--base-url", api.url)
    assert api.requests[0][0]["Authorization"] == "Bearer sk-not-to-be-seen"
    assert (ran.code, ran.out) == (3, "")
    assert "local:" in ran.err
    assert "sk-not-to-be-seen" not in ran.err


@pytest.mark.parametrize(
    "words",
    [
        ["list", "--store", "notes.txt"],
        ["list", "--store", "."],
        ["list", "--store", ""],
        ["list", "--store", "mysql://ann:hunter2@127.0.0.1/c"],
        ["list", "--collection", " "],
        ["list", "--base-url", "local"],
        ["add", "missing.md"],
        ["add", "notes.txt", "--base-url", "local:notes.txt"],
        ["add", "notes.txt", "--crawl", "--sitemap"],
        ["search", " "],
        ["search", "caf\udce9"],
        ["read", "missing/file.md"],
        ["cite", "", "notes.txt"],
        ["import", "notes.txt"],
        ["import", "."],
        ["import", "~no-such-user/c.jsonl"],
        ["export", "--out", "~no-such-user/c.jsonl"],
        ["list", "--store", "s" * 300],
        ["export", "--out", "missing/c.jsonl"],
        ["export", "--out", "."],
        ["report", "--out", "~no-such-user/r.html"],
        ["report", "--out", "r" * 300],
        ["serve", "--port", "70000"],
    ],
)
def test_a_mistake_gets_one_line(cli, words):
    Path("notes.txt").write_text("Neither a store nor an export. " * 10)
    ran = cli(*words)
    assert (ran.code, ran.out) == (2, "")
    assert (ran.err.startswith("error: "), ran.err.count("\n")) == (True, 1)
    assert "hunter2" not in ran.err


@pytest.mark.parametrize(
    ("words", "module", "extra"),
    [
        (["mcp"], "mcp", "mcp"),
        (["demo"], "langchain_core", "all"),
        (["serve"], "uvicorn", "local"),
        (["verify", "--nli"], "torch", "nli"),
    ],
)
def test_a_missing_extra_gives_the_install_command(cli, monkeypatch, words, module, extra):
    for name in [each for each in sys.modules if each.startswith("caesar_agent") and "mcp" in each]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, module, None)
    ran = cli(*words)
    assert (ran.code, ran.out) == (2, "")
    assert f'pip install ".[{extra}]"' in ran.err


def test_a_crash_is_not_taken_for_drift(cli, monkeypatch):
    monkeypatch.setattr("caesar_agent.cli.commands._verify.verify", lambda args: 1 / 0)
    ran = cli("verify")
    assert (ran.code, "ZeroDivisionError" in ran.err) == (70, True)


def test_running_out_of_memory_is_no_bug(cli, monkeypatch):
    monkeypatch.setattr("caesar_agent.cli.commands._verify.verify", lambda args: bytes(2**62))
    ran = cli("verify")
    assert (ran.code, ran.err.count("\n")) == (2, 1)
    assert ran.err.startswith("error: Memory ran out.")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
def test_a_full_disk_is_not_reported_as_an_export(cli, support):
    with Path("/dev/full").open("w") as full, redirect_stdout(full):
        ran = cli("export")
    assert (ran.code, ran.err) == (2, "error: [Errno 28] No space left on device\n")

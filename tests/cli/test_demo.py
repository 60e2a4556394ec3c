import os
from pathlib import Path

from caesar_agent.cli.commands import _demo_site


def test_the_demo_tells_its_story_on_one_screen(cli, api, monkeypatch):
    monkeypatch.setenv("CAESAR_BASE_URL", api.url)
    ran = cli("demo")
    lines = ran.out.splitlines()
    assert (ran.code, ran.err) == (0, "")
    assert [line.split()[1] for line in lines if line.startswith(("✓", "✗"))] == [
        *("cited", "cited", "cited"),
        *("intact", "changed", "changed"),
        *("refused", "reused"),
        *("contradicted", "gone", "confirmed"),
    ]
    for shown in ("LangChain", "LlamaIndex", "[-2026-] {+2027+}", "[-May-] {+January+}"):
        assert shown in ran.out
    assert len(lines) <= 40
    assert max(map(len, lines)) <= 80

    assert api.requests == []
    assert [*Path().iterdir(), *Path(os.environ["XDG_DATA_HOME"]).iterdir()] == []


def test_the_verdicts_are_computed(cli, monkeypatch):
    monkeypatch.setitem(_demo_site._EDITS, "/pricing", ("$12", "$15"))
    monkeypatch.delitem(_demo_site._EDITS, "/api")
    statuses = [each["status"] for each in cli("demo", "--json").json]
    assert statuses == ["changed", "changed", "unchanged"]

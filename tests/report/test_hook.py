"""The hook's command, as pre-commit runs it: its entry, the guide's arguments, then the files."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from caesar_agent import Caesar, CitationTracker
from caesar_agent.engine import LocalIndex

ROOT = Path(__file__).parents[2]


def configured(guide):
    """The hook as the guide sets it up."""
    hooks = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text(encoding="utf-8"))
    text = (ROOT / "docs" / guide).read_text(encoding="utf-8")
    config = yaml.safe_load(re.search(r"```yaml\n(repos:.*?)```", text, re.DOTALL)[1])
    (used,) = config["repos"][0]["hooks"]
    (declared,) = (each for each in hooks if each["id"] == used["id"])
    return declared | used


@pytest.fixture
def hook():
    return configured("notebooks.md")


def test_the_hook_takes_documents_only(hook):
    names = ["a.md", "docs/B.MD", "log.ipynb", "citations.jsonl", "a.py"]
    assert [name for name in names if re.search(hook["files"], name)] == names[:3]


def test_the_hook_passes_until_the_source_changes(hook, site, tmp_path):
    url = site.put("/policy.md", "# Policy\n\nIt is supported until May 2027.\n")
    with LocalIndex(tmp_path / "index") as index:
        index.add(url)
    with Caesar(base_url=index.base_url) as client, CitationTracker(client, ":memory:") as tracker:
        citation = tracker.cite("Support ends in May 2027.", url, "supported until May 2027")
        tracker.export(tmp_path / "citations.jsonl")
    (tmp_path / "memo.md").write_text(f"# Memo\n\n{citation.footnote()}\n", encoding="utf-8")
    with LocalIndex() as colleagues_index:  # A loopback site is read only once it has been added.
        colleagues_index.add(url)

    program, *arguments = shlex.split(hook["entry"])
    command = [Path(sys.executable).with_name(program), *arguments, *hook["args"], "memo.md"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
    site.edit("/policy.md", "2027", "2026")
    failed = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert failed.returncode == 1
    assert "memo.md:3: changed: 2027 became 2026" in failed.stdout


def test_the_audit_hook_passes_until_the_source_changes(site, tmp_path):
    hook = configured("audit.md")
    assert all(re.search(hook["files"], name) for name in ("a.md", "a.html", "A.DOCX", "a.ipynb"))
    url = site.put("/policy.md", "# Policy\n\nVersion 4 is supported until May 2027.\n")
    (tmp_path / "memo.md").write_text(f"Version 4 is supported [until May 2027]({url}).\n")
    with LocalIndex() as index:
        index.add(url)

    program, *arguments = shlex.split(hook["entry"])
    command = [Path(sys.executable).with_name(program), *arguments, *hook["args"], "memo.md"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
    site.edit("/policy.md", "2027", "2026")
    failed = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert (failed.returncode, "2027 became 2026" in failed.stdout) == (1, True)

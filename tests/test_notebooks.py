"""The notebooks run from top to bottom, and are committed with what they print.

To refresh their outputs: jupyter execute --inplace notebooks/*.ipynb
"""

import re
import sys
import tempfile
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[1] / "notebooks"

# What each notebook's text tells the reader to expect.
LESSONS = {
    "research-log": [
        "2 of 4 claims need attention",
        "image/png",
        "memo.md:4",
        "Checked 2 citations in 1 file",
        "@misc{",
        "2 of 4 citations failed",
    ],
    "langchain-agent": [
        "*(unconfirmed)*",
        "now gets security fixes until **November 2026**",
        "3 of 4 claims need attention",
    ],
    "llama-index-pipeline": [
        "through **May 2027**",
        "Dropped:   The sources do not say.",
        "through **November 2026**",
        ">unconfirmed<",
        "RefreshReport(1 unchanged, 1 updated",
    ],
}


def read(name):
    return nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


def execute(notebook, folder, monkeypatch):
    for name in ("TMPDIR", "IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(folder))
    resources = {"metadata": {"path": folder}}
    return NotebookClient(
        notebook, timeout=300, coalesce_streams=True, resources=resources
    ).execute()


def assert_teaches(name, notebook):
    shown = str(outputs(notebook))
    assert [lesson for lesson in LESSONS[name] if lesson not in shown] == []
    for path in (tempfile.gettempdir() + "/", sys.prefix, "file:/"):
        assert path not in re.sub(r"'image/png': '[^']*'", "", shown)


@pytest.mark.parametrize("name", [path.stem for path in sorted(FOLDER.glob("*.ipynb"))])
def test_a_notebook_is_committed_with_the_outputs_of_one_clean_run(name):
    notebook = read(name)
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    assert [each for each in outputs(notebook) if each.get("name") == "stderr"] == []
    assert_teaches(name, notebook)


@pytest.mark.parametrize("name", LESSONS)
def test_a_notebook_runs(name, tmp_path, monkeypatch):
    notebook = read(name)
    if name == "research-log":  # A progress bar is a live widget, of no use in a saved notebook.
        notebook.cells.append(nbformat.v4.new_code_cell("tracker.verify_all(progress=True);"))
    execute(notebook, tmp_path, monkeypatch)
    assert_teaches(name, notebook)
    assert ("Verifying" in str(outputs(notebook))) is (name == "research-log")

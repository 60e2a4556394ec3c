"""Runs the examples of the README and the docs, and follows their links."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SKIP = "<!-- skip: next -->"

# The README leaves the choice of models to its reader.
READERS_OWN_MODELS = """
from langchain_core.language_models import FakeMessagesListChatModel
from langchain_core.messages import AIMessage
from llama_index.core import MockEmbedding, Settings
from llama_index.core.llms import MockLLM

class Scripted(FakeMessagesListChatModel):
    def bind_tools(self, tools, **options):
        return self

search = {"name": "caesar_search", "args": {"query": "Kestrel support"}, "id": "1"}
replies = [AIMessage("", tool_calls=[search]), AIMessage("Kestrel 4 is supported [S1].")]
model = Scripted(responses=replies)
Settings.embed_model, Settings.llm = MockEmbedding(embed_dim=4), MockLLM()
"""


def program(page):
    """The page's `python` and `sh` blocks, in order, as one Python program."""
    tokens = MarkdownIt().parse(page.read_text("utf-8"))
    steps = [READERS_OWN_MODELS] if page.name == "README.md" else []
    for before, token in zip([None, *tokens], tokens, strict=False):
        if token.type != "fence" or (before and before.content.startswith(SKIP)):
            continue
        if token.info == "python":
            source = "\n" * (token.map[0] + 1) + token.content  # For true line numbers.
            steps.append(f"exec(compile({source!r}, {str(page)!r}, 'exec'))")
        elif token.info == "sh":
            steps.append(f"__import__('subprocess').check_call(['sh', '-ec', {token.content!r}])")
    return "\n".join(steps)


@pytest.mark.parametrize("page", [*filter(program, PAGES)], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path):
    settings = {
        "CAESAR_BASE_URL": "local:",
        "CAESAR_STORE": str(tmp_path / "default.db"),
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    }
    finished = subprocess.run(
        [sys.executable, "-c", program(page)],
        cwd=tmp_path,
        env=os.environ | settings,
        capture_output=True,
        text=True,
    )
    assert finished.returncode == 0, finished.stdout + finished.stderr


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for block in MarkdownIt().enable("table").parse(page.read_text("utf-8")):
        for token in block.children or ():
            target = token.attrGet("href") or token.attrGet("src")
            if target and "://" not in target:
                name, _, anchor = target.partition("#")
                linked = page.parent / name if name else page
                assert linked.exists(), target
                assert not anchor or anchor in anchors(linked), target

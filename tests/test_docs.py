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

# The README leaves the models, the retriever and the index to its reader.
READERS_OWN_MODELS = """
from langchain_core import documents, runnables
from langchain_core.language_models import FakeMessagesListChatModel
from langchain_core.messages import AIMessage
from llama_index.core import Document, MockEmbedding, Settings, VectorStoreIndex
from llama_index.core.llms import MockLLM

class Scripted(FakeMessagesListChatModel):
    def bind_tools(self, tools, **options):
        return self

search = {"name": "caesar_search", "args": {"query": "Kestrel support"}, "id": "1"}
replies = [AIMessage("", tool_calls=[search]), AIMessage("Kestrel 4 is supported [S1].")]
model = Scripted(responses=replies)
Settings.embed_model, Settings.llm = MockEmbedding(embed_dim=4), MockLLM()

texts = [f"Kestrel 4 is supported until May {year}." for year in (2026, 2027)]
chunks = [documents.Document(text, metadata={"source": "policy.md"}) for text in texts]
retriever = runnables.RunnableLambda(lambda query: chunks)
loaded = [Document(text=text, metadata={"file_path": "policy.md"}) for text in texts]
index = VectorStoreIndex.from_documents(loaded)
"""

# What the README says of its examples in words, checked after they have run.
READMES_PROSE = """
from caesar_agent import StaleClaimError

try:
    tracker.reuse(citation.id)
except StaleClaimError:
    pass
else:
    raise AssertionError("A stale claim was reused.")

answer = agent.get_state({"configurable": {"thread_id": "1"}}).values["messages"][-1]
assert answer.content_blocks[0]["annotations"], "The agent's answer is not cited."

assert checked.invoke("support") == chunks[:1]
assert [node.text for node in engine.query("support").source_nodes] == texts[:1]
"""

# In an example, `print(value)  # text` promises that it prints the text. A remark may follow a
# semicolon, as in `# 1 added; the rest were there`.
PROMISE = re.compile(r"^( *)print\((.*)\)  # ([^;\n]+).*$", re.MULTILINE)
PRINT_AS_PROMISED = """
def print_as_promised(promised, *values, **options):
    print(*values, **options, file=(printed := __import__("io").StringIO()))
    assert printed.getvalue().strip() == promised, f"printed {printed.getvalue()!r}"
    print("As promised:", promised)
"""


def with_promises_checked(source):
    return PROMISE.sub(lambda m: f"{m[1]}print_as_promised({m[3].strip()!r}, {m[2]})", source)


def program(page):
    """The page's `python` and `sh` blocks, in order, as one Python program."""
    tokens = MarkdownIt().parse(page.read_text("utf-8"))
    steps = [READERS_OWN_MODELS] if page.name == "README.md" else []
    for before, token in zip([None, *tokens], tokens, strict=False):
        if token.type != "fence" or (before and before.content.startswith(SKIP)):
            continue
        if token.info == "python":
            source = "\n" * (token.map[0] + 1) + token.content  # For true line numbers.
            source = with_promises_checked(source)
            steps.append(f"exec(compile({source!r}, {str(page)!r}, 'exec'))")
        elif token.info == "sh":
            steps.append(f"__import__('subprocess').check_call(['sh', '-ec', {token.content!r}])")
    if page.name == "README.md":
        steps.append(READMES_PROSE)
    return "\n".join(steps)


def run(page, folder):
    settings = {
        "CAESAR_BASE_URL": "local:",
        "CAESAR_STORE": str(folder / "default.db"),
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    }
    return subprocess.run(
        [sys.executable, "-c", PRINT_AS_PROMISED + program(page)],
        cwd=folder,
        env=os.environ | settings,
        capture_output=True,
        text=True,
    )


@pytest.mark.parametrize("page", [*filter(program, PAGES)], ids=lambda page: page.name)
def test_the_examples_run_and_print_what_they_promise(page, tmp_path):
    finished = run(page, tmp_path)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    if page.name == "README.md":
        assert "As promised:" in finished.stdout
        assert "contradicted  memo.md:1" in finished.stdout
        assert "The memo says 2028" in finished.stdout


def test_a_broken_promise_fails(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("```python\nprint(1 + 1)  # 2; a remark\nprint(2 + 2)  # 5\n```\n")
    finished = run(page, tmp_path)
    assert finished.stdout == "As promised: 2\n"
    assert "AssertionError: printed '4" in finished.stderr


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

"""What each install must be able to do. `check_installs.py` runs this in the new environment."""

import asyncio
import os
import subprocess
import sys
from pathlib import Path

import caesar_agent
from caesar_agent import Caesar, CitationTracker, NliJudge

PAGE = Path("policy.md")
QUESTION = "how long is it supported"
QUOTE = "It is supported until May 2027."


def command(*arguments):
    return subprocess.run(["caesar-agent", *arguments], capture_output=True, text=True)


def drift(source, old="2027", new="2026", status="changed", **options):
    tracker = CitationTracker(**options)
    citation = tracker.cite("Support lasts until May 2027.", source, quote=QUOTE)
    assert tracker.verify(citation.id).status == "unchanged"
    PAGE.write_text(PAGE.read_text().replace(old, new))
    verdicts = tracker.verify_all()
    assert [each.status for each in verdicts] == [status], verdicts
    return verdicts


def core():
    drift(Caesar().search(QUESTION).results[0])
    assert command("verify").returncode == 1
    assert command("report", "--out", "report.html").returncode == 0
    for needy in (["demo"], ["mcp"], ["add", "other.html", "--base-url", "local:own"]):
        refused = command(*needy)
        assert (refused.returncode, "pip install" in refused.stderr) == (2, True), refused


def local():
    os.environ["CAESAR_BASE_URL"] = "local:own"
    assert command("add", str(PAGE), "other.html").returncode == 0
    drift(Caesar().search(QUESTION).results[0])


def langchain():
    from langchain_caesar import CaesarRetriever, CitationMiddleware

    CitationMiddleware(CitationTracker())
    drift(CaesarRetriever().invoke(QUESTION)[0])


def llama_index():
    from llama_index.core import MockEmbedding, VectorStoreIndex

    from llama_index.postprocessor.caesar import DriftPostprocessor
    from llama_index.readers.caesar import CaesarReader

    documents = CaesarReader().load_data(query=QUESTION)
    index = VectorStoreIndex.from_documents(documents, embed_model=MockEmbedding(embed_dim=4))
    [node] = index.as_retriever().retrieve(QUESTION)
    drift(node)
    assert DriftPostprocessor(tracker=CitationTracker()).postprocess_nodes([node]) == []


def mcp():
    from mcp import Client, StdioServerParameters

    async def search():
        server = StdioServerParameters(command="caesar-agent", args=["mcp"], env=dict(os.environ))
        async with Client(server) as client:
            return await client.call_tool("caesar_search", {"query": QUESTION})

    assert QUOTE in asyncio.run(search()).content[0].text


def notebook():
    verdicts = drift(PAGE)
    assert list(verdicts.to_pandas().status) == ["changed"]
    assert "2026" in verdicts._repr_html_()


def postgres():
    assert os.environ["CAESAR_STORE"].startswith("postgresql://")
    drift(PAGE)


def nli():
    drift(PAGE, "is supported", "will be supported", "reworded", judge=NliJudge())


def demo():
    shown = command("demo")
    assert (shown.returncode, "refused" in shown.stdout) == (0, True), shown


if __name__ == "__main__":
    assert Path(caesar_agent.__file__).is_relative_to(sys.prefix)
    Path("other.html").write_text("<h1>Osprey</h1><p>It nests by the lake.</p>")
    case = sys.argv[1].replace("-", "_")
    (demo if case in ("all", "git") else globals()[case])()

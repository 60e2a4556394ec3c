"""What each install must be able to do. `check_installs.py` runs this in the new environment."""

import asyncio
import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import caesar_agent
from caesar_agent import Caesar, CitationTracker, NliJudge

PAGE = Path("policy.md")
QUESTION = "how long is it supported"
QUOTE = "It is supported until May 2027."
MCP_SERVER = {"command": "caesar-agent", "args": ["mcp"], "env": dict(os.environ)}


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


def office():
    from openpyxl import Workbook

    os.environ["CAESAR_BASE_URL"] = "local:own"
    book = Workbook()
    book.active.append(["Plan", "Seats"])
    book.active.append(["Team", 40])
    book.save("plans.xlsx")
    assert command("add", "plans.xlsx").returncode == 0
    assert "| Team | 40 |" in Caesar().snapshot(Path("plans.xlsx")).text


def mcp():
    from mcp import ClientSession, StdioServerParameters
    from mcp.client.stdio import stdio_client

    async def search():
        server = StdioServerParameters(**MCP_SERVER)
        async with stdio_client(server) as streams, ClientSession(*streams) as client:
            await client.initialize()
            return await client.call_tool("caesar_search", {"query": QUESTION})

    assert QUOTE in asyncio.run(search()).content[0].text


def crewai():
    os.environ["CREWAI_DISABLE_TELEMETRY"] = os.environ["OTEL_SDK_DISABLED"] = "true"
    import_module("crewai")
    import_module("llama_index.readers.caesar")
    mcp()
    langchain()


def langchain_mcp_adapters():
    from langchain_mcp_adapters.client import MultiServerMCPClient

    async def search():
        client = MultiServerMCPClient({"caesar": {"transport": "stdio", **MCP_SERVER}})
        tools = {tool.name: tool for tool in await client.get_tools()}
        return await tools["caesar_search"].ainvoke({"query": QUESTION})

    assert QUOTE in str(asyncio.run(search()))
    langchain()


def deepagents():
    import_module("deepagents")
    langchain()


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
    globals()[{"all": "demo", "git": "demo", "oldest": "core"}.get(case, case)]()

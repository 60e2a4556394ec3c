import pytest

from caesar_agent import Caesar, CitationTracker
from caesar_agent.engine import LocalIndex
from tests.langchain_integration.agents import PAGES, World
from tests.support.model_server import ModelServer


@pytest.fixture
def docs(tmp_path):
    folder = tmp_path / "docs"
    folder.mkdir()
    for name, text in PAGES.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.fixture
def base_url(tmp_path, docs):
    LocalIndex(tmp_path / "index").add(docs)
    return f"local:{tmp_path / 'index'}"


@pytest.fixture
def tracker(tmp_path, base_url):
    return CitationTracker(Caesar(base_url=base_url), store=tmp_path / "citations.db")


@pytest.fixture
def server():
    with ModelServer() as server:
        yield server


@pytest.fixture
def world(docs, tracker, server):
    return World(docs, tracker, server)

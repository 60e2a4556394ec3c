from types import SimpleNamespace

import pytest

from caesar_agent import Caesar, CitationTracker
from caesar_agent.engine import LocalIndex
from tests.langchain_integration.agents import PAGES, World
from tests.support.model_server import ModelServer


def pytest_configure(config):
    config.addinivalue_line("markers", "benchmark: used by langchain-tests, for chat models")


def write_pages(docs):
    for name, text in PAGES.items():
        (docs / name).write_text(text, encoding="utf-8")


@pytest.fixture(scope="package")
def _indexed(tmp_path_factory):
    docs, index = tmp_path_factory.mktemp("docs"), tmp_path_factory.mktemp("index")
    write_pages(docs)
    LocalIndex(index).add(docs)
    tracker = CitationTracker(Caesar(base_url=f"local:{index}"), store=":memory:")
    return SimpleNamespace(docs=docs, index=index, base_url=f"local:{index}", tracker=tracker)


@pytest.fixture
def shared(_indexed):
    """One index for all tests, put right again after a test that edited its pages."""
    yield _indexed
    if {each.name: each.read_text("utf-8") for each in _indexed.docs.iterdir()} != PAGES:
        write_pages(_indexed.docs)
        LocalIndex(_indexed.index).add(_indexed.docs)


@pytest.fixture
def base_url(shared):
    return shared.base_url


@pytest.fixture
def tracker(tmp_path, base_url):
    return CitationTracker(Caesar(base_url=base_url), store=tmp_path / "citations.db")


@pytest.fixture
def world(shared, tracker):
    with ModelServer() as server:
        yield World(shared.docs, tracker, server)

from datetime import UTC, datetime

import httpx
import pytest

from caesar_agent.engine import LocalIndex, _times
from caesar_agent.engine.api._transport import EngineTransport
from tests.engine.support import Wire


@pytest.fixture
def index(tmp_path):
    with LocalIndex(tmp_path / "index") as index:
        yield index


@pytest.fixture
def wire(index):
    with httpx.Client(transport=EngineTransport(index.directory), base_url="http://local") as http:
        yield Wire(http)


@pytest.fixture
def docs(tmp_path):
    (tmp_path / "docs").mkdir()
    return (tmp_path / "docs").resolve()


@pytest.fixture
def add(index, docs):
    """Write files into a folder, add it, and return the first one's path."""

    def add(files):
        for name, text in files.items():
            (docs / name).write_text(text, "utf-8")
        assert not index.add(docs).failed
        return docs / next(iter(files))

    return add


@pytest.fixture
def clock(monkeypatch):
    """The engine's time, which a test moves by setting `clock.now`."""

    class Clock:
        now = datetime(2026, 6, 12, 9, 58, tzinfo=UTC)

    monkeypatch.setattr(_times, "now", lambda: Clock.now)
    return Clock

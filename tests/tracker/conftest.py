"""Every test that takes `store` or `tracker` runs on SQLite and on PostgreSQL."""

from contextlib import ExitStack
from datetime import UTC, datetime, timedelta

import pytest

from caesar_agent import CitationTracker
from caesar_agent.tracker.store._database import Database
from tests.support.hosted import Hosted
from tests.support.postgres import MISSING, Postgres, find_programs
from tests.tracker.pages import CLAIM, PAGE, QUOTE, URL


@pytest.fixture(scope="session")
def postgres():
    if not find_programs():
        pytest.skip(MISSING)
    with Postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgres"])
def store(request, tmp_path):
    if request.param == "sqlite":
        return str(tmp_path / "citations.db")
    return request.getfixturevalue("postgres").new_store()


@pytest.fixture
def hosted():
    hosted = Hosted()
    hosted.pages[URL] = PAGE
    return hosted


@pytest.fixture
def edit(hosted):
    def edit(old, new):
        assert old in hosted.pages[URL]
        hosted.pages[URL] = hosted.pages[URL].replace(old, new)

    return edit


@pytest.fixture
def open_tracker(hosted, store):
    with ExitStack() as stack:
        yield lambda **options: stack.enter_context(
            CitationTracker(**{"client": hosted.client(), "store": store, **options})
        )


@pytest.fixture
def tracker(open_tracker):
    return open_tracker()


@pytest.fixture
def cited(tracker, hosted):
    citation = tracker.cite(CLAIM, URL, quote=QUOTE)
    hosted.requests.clear()
    return citation


@pytest.fixture
def sql(tracker):
    """Runs a statement on the tracker's store, and returns the first value, if there is one."""

    def run(connection, statement):
        result = connection.exec_driver_sql(statement)
        return result.scalar() if result.returns_rows else None

    return lambda statement: tracker._tracking.store.database.read(lambda c: run(c, statement))


@pytest.fixture
def travel(monkeypatch):
    """Moves the store's clock by a timedelta's arguments, counted from the real time."""
    return lambda **offset: monkeypatch.setattr(
        Database, "now", lambda _: datetime.now(UTC) + timedelta(**offset)
    )

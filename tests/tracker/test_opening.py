"""Settings, and stores that cannot be used."""

import copy
import os
import pickle
import sqlite3
import tempfile
import traceback
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa

from caesar_agent import CitationTracker, InvalidArgumentError, StoreError
from caesar_agent.tracker import tracking_of
from caesar_agent.tracker.store._migrations import MIGRATIONS
from tests.support.postgres import PASSWORD
from tests.tracker.pages import CLAIM, QUOTE, URL
from tests.tracker.processes import in_child


def test_where_the_store_is(hosted, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    CitationTracker(hosted.client()).close()
    monkeypatch.setenv("CAESAR_STORE", "from the variable?.db")
    CitationTracker(hosted.client()).close()
    CitationTracker(hosted.client(), "sqlite:///new/by-url.db").close()
    assert {str(each.relative_to(tmp_path)) for each in tmp_path.rglob("*.db")} == {
        "data/caesar-agent/citations.db",
        "from the variable?.db",
        "new/by-url.db",
    }


@pytest.mark.parametrize(
    "options",
    [
        {"store": ""},
        {"store": 5},
        {"store": "mysql://me:sesame@127.0.0.1/db"},
        {"store": "postgresql://me:sesame@127.0.0.1:port/db"},
        {"store": "postgresql://me:x@sesame@127.0.0.1/db"},
        {"store": "host=127.0.0.1 password=sesame"},
        {"collection": ""},
        {"collection": "x" * 201},
        {"concurrency": 0},
        {"on_change": "alert"},
        {"judge": "nli"},
        {"max_capture_age": "30d"},
        {"client": "local:"},
    ],
)
def test_bad_settings(hosted, options):
    with pytest.raises(InvalidArgumentError) as caught:
        CitationTracker(**{"client": hosted.client(), **options})
    assert "sesame" not in str(caught.value)


def test_components_want_a_tracker():
    with pytest.raises(InvalidArgumentError, match="must be a CitationTracker"):
        tracking_of("citations.db")


def test_a_tracker_can_be_copied_pickled_and_reopened(tracker, cited):
    tracker.close()
    for twin in (tracker, copy.deepcopy(tracker), pickle.loads(pickle.dumps(tracker))):
        with twin:
            assert twin.citations() == [cited]


def test_a_tracker_works_on_both_sides_of_a_fork(tracker, cited):
    child = in_child(lambda: tracker.cite("From the child.", URL, quote=QUOTE).id)
    assert [each.id for each in tracker.citations()] == [cited.id, child]


def test_the_password_is_never_shown(hosted, postgres):
    with CitationTracker(hosted.client(), postgres.new_store()) as tracker:
        assert PASSWORD not in repr(tracker) + repr(vars(tracker))
    for url in ("caesar:open-up@127.0.0.1:{}/postgres", "caesar@127.0.0.1:{}/x?password=open-up"):
        with pytest.raises(StoreError, match="password authentication failed") as caught:
            CitationTracker(hosted.client(), f"postgres://{url.format(postgres.port)}")
        assert "open-up" not in "".join(traceback.format_exception(caught.value))


def test_a_store_from_a_newer_release_is_left_alone(open_tracker, tracker, cited, sql):
    sql("UPDATE caesar_format SET version = 99")
    with pytest.raises(StoreError, match="format 99, from a newer release"):
        open_tracker()
    assert sql("SELECT version FROM caesar_format") == 99


def test_migrations_run_in_order_and_all_or_nothing(open_tracker, cited, sql, monkeypatch):
    def upgrade(*statements):
        later = [*MIGRATIONS, lambda _dialect: iter(statements)]
        monkeypatch.setattr("caesar_agent.tracker.store._migrations.MIGRATIONS", later)
        monkeypatch.setattr("caesar_agent.tracker.store._database.MIGRATIONS", later)
        return open_tracker()

    with pytest.raises(StoreError):
        upgrade("DELETE FROM caesar_citations", "NOT SQL")
    assert upgrade("CREATE TABLE caesar_later (x INTEGER)").citations() == [cited]
    assert sql("SELECT version FROM caesar_format") == len(MIGRATIONS) + 1


@pytest.mark.parametrize("content", [b"x", b"My notes.\n" * 500, None])
def test_a_file_that_is_no_store_is_left_alone(hosted, tmp_path, content):
    path = tmp_path / "mine"
    if content:
        path.write_bytes(content)
    else:
        with closing(sqlite3.connect(path)) as connection:
            connection.execute("CREATE TABLE recipes (name)")
    before = path.read_bytes()
    with pytest.raises(StoreError, match="is not a citation store"):
        CitationTracker(hosted.client(), path)
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]


def test_a_damaged_text(tracker, cited, edit):
    def damage(connection):
        connection.execute(sa.text("UPDATE caesar_texts SET body = :junk"), {"junk": b"junk"})

    tracker._tracking.store.database.read(damage)
    edit("revision one", "revision two")
    with pytest.raises(StoreError, match="damaged"):
        tracker.verify(cited.id)


def test_a_read_only_folder(hosted):
    def refusal(path):
        if os.geteuid() == 0:  # Root may write anywhere.
            os.setuid(65534)
        with pytest.raises(StoreError) as caught:
            CitationTracker(hosted.client(), path).cite("New.", URL, quote=QUOTE)
        return str(caught.value)

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with CitationTracker(hosted.client(), folder / "old.db") as tracker:
            cited = tracker.cite(CLAIM, URL, quote=QUOTE)
        folder.chmod(0o555)
        assert "read-only" in in_child(refusal, folder / "old.db")
        assert "read-only" in in_child(refusal, folder / "new.db")
        assert "Permission denied" in in_child(refusal, folder / "deeper" / "new.db")
        folder.chmod(0o700)
        with tracker:
            assert tracker.citations() == [cited]


def test_a_full_disk(hosted, tmp_path):
    def fill():
        import resource

        tracker, stored = CitationTracker(hosted.client(), tmp_path / "small.db"), []
        resource.setrlimit(resource.RLIMIT_FSIZE, (400_000, 400_000))
        try:
            for number in range(1000):
                stored.append(tracker.cite(f"Claim {number}.", URL, quote=QUOTE).id)
        except StoreError as error:
            return stored, str(error)

    stored, message = in_child(fill)
    assert "the disk is full" in message
    with CitationTracker(hosted.client(), tmp_path / "small.db") as tracker:
        assert [each.id for each in tracker.citations()] == stored != []
        assert tracker.cite(CLAIM, URL, quote=QUOTE).claim == CLAIM

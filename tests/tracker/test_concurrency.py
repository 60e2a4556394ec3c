"""Many writers, killed writers, late results, and a database that restarts."""

import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from caesar_agent import CitationTracker, StoreError
from tests.support.hosted import Hosted
from tests.support.postgres import MISSING, Postgres, find_programs
from tests.tracker.pages import CLAIM, PAGE, QUOTE, URL
from tests.tracker.processes import CONTEXT, receive, start


def test_every_cite_that_returned_survives_sigkill(open_tracker, hosted, store):
    def write(pipe, life):
        tracker = CitationTracker(hosted.client(), store)
        for number in range(10_000):
            hosted.pages[URL] = f"{PAGE}\nVersion {life}.{number}.\n"
            pipe.send(tracker.cite(f"Claim {life}.{number}.", URL, quote=QUOTE).id)

    with open_tracker(store=":memory:") as warm:  # So that no child pays for first use.
        warm.cite(CLAIM, URL, quote=QUOTE)
    moments, returned = random.Random(9), set()
    for life in range(50):
        process, pipe = start(write, life)
        if life >= 5:  # The first few die while they create or open the store.
            returned.add(receive(pipe))
        time.sleep(moments.uniform(0, 0.03))
        process.kill()
        process.join()
        with suppress(EOFError):
            while True:
                returned.add(pipe.recv())

    tracker = open_tracker()
    verdicts = tracker.verify_all()
    assert returned <= {each.citation.id for each in verdicts}
    assert {each.status for each in verdicts} == {"intact"}
    assert len(tracker.recall("claim", limit=1000)) == min(len(verdicts), 1000)
    if "://" not in store:
        for check, sound in (("integrity_check", [("ok",)]), ("foreign_key_check", [])):
            read = tracker._tracking.store.database.read
            assert read(lambda c, check=check: c.exec_driver_sql(f"PRAGMA {check}").all()) == sound


def write_some(tracker, worker):
    """Ten claims of the worker's own, ten that all share, and some that come and go."""
    for number in range(10):
        tracker.cite(f"Own {worker}.{number}.", URL, quote=QUOTE)
        tracker.verify(tracker.cite(f"Shared {number}.", URL, quote=QUOTE))
        tracker.forget(tracker.cite(f"Brief {worker}.", URL, quote=QUOTE))


def assert_all_written(tracker):
    own = [f"Own {worker}.{number}." for worker in range(8) for number in range(10)]
    shared = [f"Shared {number}." for number in range(10)]
    assert sorted(each.claim for each in tracker.citations()) == own + shared


def test_eight_processes_open_one_new_store(open_tracker, hosted, store):
    barrier = CONTEXT.Barrier(8)

    def work(_pipe, worker):
        barrier.wait(60)
        write_some(CitationTracker(hosted.client(), store), worker)

    processes = [start(work, worker)[0] for worker in range(8)]
    for process in processes:
        process.join(120)
    assert [each.exitcode for each in processes] == [0] * 8
    tracker = open_tracker()
    assert_all_written(tracker)
    versions = tracker._tracking.store.database.read(
        lambda connection: connection.exec_driver_sql("SELECT * FROM caesar_format").all()
    )
    assert versions == [(2,)]


def test_eight_threads_share_one_tracker(tracker):
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda worker: write_some(tracker, worker), range(8)))
    assert_all_written(tracker)


@pytest.fixture
def slow_check(open_tracker, cited):
    """Verifies on a copy of the page, with `meanwhile` running before the answer arrives."""

    def check(page, meanwhile):
        slow = Hosted()
        slow.pages[URL] = page

        def delay(_body):
            slow.fault = None
            meanwhile()

        slow.fault = delay
        return open_tracker(client=slow.client()).verify(cited.id)

    return check


def test_a_late_result_yields_to_a_newer_one(tracker, cited, edit, slow_check):
    edit("2027", "2026")
    assert slow_check(PAGE, lambda: tracker.verify(cited.id)).status == "changed"
    assert [each.status for each in tracker.history(cited.id)] == ["unchanged", "changed"]


def test_a_late_result_yields_to_a_renewal(tracker, cited, hosted, edit, slow_check):
    edit("2027", "2026")
    slow_check(hosted.pages[URL], lambda: tracker.renew(cited.id, "Support ends in May 2026."))
    assert tracker.history(cited.id)[-1].event == "renewed"


def test_a_late_result_does_not_revive_a_forgotten_citation(tracker, cited, slow_check):
    assert not slow_check(PAGE + "More.", lambda: tracker.forget(cited.id)).reusable
    assert tracker.citations() == []


@pytest.mark.skipif(not find_programs(), reason=MISSING)
def test_the_tracker_carries_on_when_postgres_restarts(hosted, monkeypatch):
    with Postgres() as server, CitationTracker(hosted.client(), server.new_store()) as tracker:
        cited = tracker.cite(CLAIM, URL, quote=QUOTE)

        server.stop()
        with monkeypatch.context() as patch:
            patch.setattr("caesar_agent.tracker.store._database._PATIENCE", 0.05)
            with pytest.raises(StoreError, match="that the server is up"):
                tracker.citations()
        starting = threading.Thread(target=server.start)
        starting.start()
        assert tracker.citations() == [cited]
        starting.join()

        hosted.fault = lambda _body: server.stop() or server.start()  # While a sweep holds locks.
        assert [each.status for each in tracker.verify_all(older_than=0)] == ["unchanged"]
        assert tracker.history(cited)[0].checks == 2

import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from caesar_agent import AuthenticationError
from tests.support.hosted import error
from tests.tracker.pages import PAGE, QUOTE
from tests.tracker.processes import receive, start

URLS = [f"https://example.org/{number}" for number in range(12)]
DAY = timedelta(days=1)

on_postgres = pytest.mark.parametrize("store", ["postgres"], indirect=True)


@pytest.fixture(autouse=True)
def due(tracker, hosted, travel, monkeypatch):
    """Two citations on each page, days old; the last page's are the oldest."""
    monkeypatch.setattr("caesar_agent.tracker.checks._sweep._BATCH_DOCUMENTS", 5)
    for age, url in enumerate(URLS, 2):
        travel(days=-age)
        hosted.pages[url] = PAGE
        for claim in ("One.", "Two."):
            tracker.cite(claim, url, quote=QUOTE)
    travel(days=0)
    hosted.requests.clear()


def test_verify_all_reads_each_document_once_and_keeps_the_order(tracker, hosted, capsys):
    assert [each.citation for each in tracker.verify_all(progress=True)] == tracker.citations()
    assert Counter(hosted.requests) == {("metadata", url): 1 for url in URLS}
    assert "Verifying" in capsys.readouterr().err


def test_a_sweep_checks_what_is_due_oldest_first(open_tracker, hosted):
    tracker = open_tracker(concurrency=1)
    assert len(tracker.verify_all(older_than=10.5 * DAY)) == 6
    assert len(tracker.verify_all(older_than=DAY)) == 18
    assert tracker.verify_all(older_than=DAY) == []
    assert [url for _, url in hosted.requests] == URLS[::-1]


def test_an_interrupted_sweep_keeps_what_it_has_done(open_tracker, hosted):
    tracker = open_tracker(concurrency=1)
    hosted.fault = lambda _body: len(hosted.requests) == 8 and error(401, "invalid_api_key")
    with pytest.raises(AuthenticationError):
        tracker.verify_all(older_than=DAY)
    assert {each.citation.canonical_url for each in tracker.verify_all(older_than=DAY)} == set(
        URLS[:5]
    )


@on_postgres
def test_sweeps_share_the_work(open_tracker, hosted):
    # No request is answered until all three sweeps have made one.
    arrived, everyone = set(), threading.Event()

    def meet(_body):
        arrived.add(threading.get_ident())
        if len(arrived) == 3:
            everyone.set()
        assert everyone.wait(30)

    hosted.fault = meet
    trackers = [open_tracker(concurrency=1) for _ in range(3)]
    with ThreadPoolExecutor(3) as pool:
        shares = list(pool.map(lambda each: each.verify_all(older_than=DAY), trackers))
    assert sum(map(len, shares)) == 24
    assert Counter(hosted.requests) == {("metadata", url): 1 for url in URLS}


@on_postgres
def test_a_killed_sweep_is_taken_over_by_one_that_is_running(open_tracker, hosted):
    def hang_on_the_third(pipe):
        hosted.fault = lambda _body: len(hosted.requests) == 3 and (pipe.send(1) or pipe.recv())
        open_tracker(concurrency=1).verify_all(older_than=DAY)

    process, pipe = start(hang_on_the_third)
    receive(pipe)
    hosted.fault = lambda _body: len(hosted.requests) == 7 and process.kill()
    open_tracker(concurrency=1).verify_all(older_than=DAY)
    process.join()
    assert [url for _, url in hosted.requests] == [*URLS[6::-1], *URLS[9:6:-1]]

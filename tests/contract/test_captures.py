from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest

from tests.contract.captures import what_a_search_does


class Server:
    """Has a clock that ticks with each call, and captures on the calls that it is told to."""

    def __init__(self, captures_on, stamps_results=False):
        self.captures_on, self.stamps_results = captures_on, stamps_results
        self.now = self.captured = datetime(2026, 1, 1, tzinfo=UTC)

    def call(self, name):
        self.now += timedelta(seconds=1)
        if name in self.captures_on:
            self.captured = self.now

    def search(self, query, **options):
        self.call("search")
        stamp = SimpleNamespace(capture_time=self.now if self.stamps_results else self.captured)
        return SimpleNamespace(results=[SimpleNamespace(doc_id="d", provenance=stamp)])

    def snapshot(self, result):
        self.call("read")
        return SimpleNamespace(capture_time=self.captured)


@pytest.mark.parametrize(
    ("server", "finding"),
    [
        (Server([]), "A search does not capture the page anew ("),
        (Server(["search"]), "A search captures the page anew"),
        (Server([], stamps_results=True), "a result's capture_time is its own time"),
        (Server(["search", "read"]), "cannot be told"),
    ],
)
def test_each_kind_of_server_is_told_apart(server, finding):
    assert finding in what_a_search_does(server, "tides", pause=0)

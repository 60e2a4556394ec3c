"""A search is not behind: it shows files as they are, and asks about pages that are too old."""

import math
import os
import shutil
from datetime import timedelta

import pytest

from caesar_agent import Caesar, InvalidArgumentError
from caesar_agent.engine import _limits
from caesar_agent.engine.fetch import _files, _scanning
from tests.engine.support import codes


@pytest.fixture(params=["settled", "within one tick"])
def ticks(request, monkeypatch):
    """Either every file's times can be trusted, or an edit leaves them as they are."""
    state, settled = _scanning._state, request.param == "settled"

    def patched(status, now):
        signature = state(status, now).signature if settled else str(status.st_size)
        return _scanning.FileState(signature, settled)

    monkeypatch.setattr(_scanning, "_state", patched)


@pytest.mark.usefixtures("ticks")
def test_edited_new_and_deleted_files(add, docs, wire):
    path = add({"a.md": "A crane.", "b.md": "A buoy."})
    assert wire.found("crane") == ["a.md"]
    (docs / "draft").write_text("A pilot.")
    os.utime(docs / "draft", ns=(path.stat().st_atime_ns, path.stat().st_mtime_ns))
    (docs / "draft").replace(path)  # The same size and time.
    assert (wire.found("pilot"), wire.found("crane")) == (["a.md"], [])

    (docs / "later").mkdir()
    for name in ("later/c.md", ".hidden.md", "script.py"):
        (docs / name).write_text("A tug.")
    (docs / "b.md").rename(docs.parent / "b.md")
    assert (wire.found("tug"), wire.found("buoy")) == (["c.md"], [])
    (docs.parent / "b.md").rename(docs / "b.md")
    assert wire.found("buoy") == ["b.md"]
    shutil.rmtree(docs)
    assert wire.found("buoy tug pilot") == []


def test_a_file_that_can_no_longer_be_read_is_not_found_by_its_old_text(add, tmp_path, wire):
    path = add({"a.md": "A crane."})
    path.write_text("")
    assert wire.found("crane") == []
    path.write_text("A crane.")
    assert wire.found("crane") == ["a.md"]
    (tmp_path / "outside.md").write_text("A crane, and a secret.")
    path.unlink()
    path.symlink_to(tmp_path / "outside.md")
    assert wire.found("crane secret") == []


@pytest.mark.usefixtures("ticks")
def test_a_removed_document_stays_out_until_it_is_edited(add, index, wire):
    path = add({"a.md": "A crane.", "b.md": "A buoy."})
    index.remove(path)
    assert wire.found("crane") == []
    path.write_text("A new crane.")
    assert wire.found("crane") == ["a.md"]


@pytest.mark.parametrize("ticks", ["settled"], indirect=True)
def test_files_that_did_not_change_are_not_read(ticks, index, docs, wire, monkeypatch):
    (docs / "a.md").write_text("A crane.")
    (docs / "broken.md").write_text("")
    index.add(docs)
    monkeypatch.delattr(_files, "read")
    assert wire.found("crane") == wire.found("crane") == ["a.md"]


def test_between_two_scans_of_a_large_folder_the_results_are_looked_at(add, wire, monkeypatch):
    monkeypatch.setattr(_limits, "FILES_SCANNED_A_SECOND", 0.001)
    path = add({"a.md": "A crane costs 40."})
    wire.search("crane")
    path.write_text("A crane costs 450.")
    assert wire.search("crane")["results"][0]["snippet"] == "A crane costs 450."


@pytest.mark.parametrize("ticks", ["settled"], indirect=True)
def test_what_time_does_not_allow_is_left_to_the_next_search(ticks, add, docs, wire, monkeypatch):
    add({"a.md": "A crane."})
    wire.search("crane")
    monkeypatch.setattr(_limits, "REFRESH_SECONDS", -1)
    for name in ("b.md", "c.md"):
        (docs / name).write_text("A buoy.")
    first, second = wire.search("buoy"), wire.search("buoy")
    assert (len(first["results"]), codes(first)) == (1, ["index_behind"])
    assert (len(second["results"]), codes(second)) == (2, [])


@pytest.mark.parametrize(("max_age", "hours"), [(None, 24), (3600, 1), (timedelta(hours=2), 2)])
def test_a_page_is_asked_again_at_its_age(site, index, wire, clock, max_age, hours):
    url = site.put("/fees", "<p>A crane.")
    index.add(url, max_age=max_age)
    index.add(url)  # It keeps its age.
    site.put("/fees", "<p>A buoy.")
    clock.now += timedelta(hours=hours, seconds=-1)
    assert wire.found("crane") == ["fees"]
    clock.now += timedelta(seconds=1)
    assert (wire.found("buoy"), wire.found("crane")) == (["fees"], [])
    assert len(site.requests) == 3


def test_an_age_of_nothing_or_for_ever(site, index, wire, clock):
    index.add(site.put("/always", "<p>A crane."), max_age=0)
    index.add(site.put("/never", "<p>A crane."), max_age=math.inf)
    clock.now += timedelta(days=3650)
    site.requests.clear()
    assert codes(wire.search("crane")) == codes(wire.search("crane")) == []
    assert site.requests == [("/always", 304)] * 2
    with pytest.raises(InvalidArgumentError, match="max_age"):
        index.add(site.origin, max_age="1h")


def test_results_are_asked_first_of_all_overdue_pages(site, index, wire, monkeypatch):
    monkeypatch.setattr(_limits, "PAGES_REFRESHED_A_SEARCH", 0)
    index.add(*(site.put(f"/{name}", "<p>A crane costs 40.") for name in "ab"), max_age=0)
    site.remove("/a")
    site.edit("/b", "40", "45")
    (result,) = wire.search("crane", max_results=1)["results"]
    assert result["snippet"] == "A crane costs 45."


def test_a_page_that_does_not_answer_is_shown_with_a_warning(site, index, wire, clock):
    index.add(url := site.put("/fees", "<p>A crane."))
    site.put("/fees", "Down.", status=503)
    clock.now += timedelta(days=1)
    for _ in range(2):
        body = wire.search("crane")
        assert len(body["results"]) == 1
        assert body["warnings"][0]["details"] == {"urls": [url]}
    assert len(site.requests) == 2
    site.put("/fees", "<p>A crane.")
    clock.now += timedelta(seconds=_limits.RETRY_SECONDS)
    assert codes(wire.search("crane")) == []


@pytest.mark.parametrize("query", ["salary", "€"])
def test_added_only_leaves_out_pages_that_were_only_read(site, index, query):
    index.add(site.put("/", "<p>No salary in € is public."))
    with Caesar(base_url=index.base_url) as client:
        client.read(url := site.put("/share", "<p>Ann's salary is 91,000 €."))
        assert len(client.search(query).results) == 2
        assert len(client.search(query, added_only=True).results) == 1
        index.add(url)
        assert len(client.search(query, added_only=True).results) == 2


@pytest.mark.parametrize("context", [" ".join(f"word{n}" for n in range(80)), "word " * 500])
def test_a_query_that_is_cut_keeps_its_ends_and_gets_a_warning(add, wire, context):
    path = add({"a.md": "A berth costs 12 euros."})
    for query in (f"{context} What about a berth?", f"What about a berth? {context}"):
        body = wire.search(query)
        assert (len(body["results"]), codes(body)) == (1, ["query_truncated"])
    assert codes(wire.read(path, query=context)) == ["query_truncated"]

import io
import json
import os
import re
import threading
import tracemalloc
from pathlib import Path

import pytest

from caesar_agent import InvalidArgumentError
from caesar_agent._core.flow import run
from tests.tracker.pages import CLAIM, QUOTE, URL
from tests.tracker.test_judging import REWORDED, Scripted


def exported(tracker):
    file = io.StringIO()
    tracker.export(file, all_collections=True)
    return file.getvalue()


@pytest.fixture
def source(open_tracker, hosted, edit):
    """A SQLite store with every kind of row in it."""
    source = open_tracker(store=":memory:", judge=Scripted(True))
    source.cite(CLAIM, URL, quote=QUOTE)
    source.with_collection("other").cite("Backups are nightly.", URL, quote="every night")
    run(source._tracking.remember_page(hosted.client().snapshot(URL)))
    edit(QUOTE, REWORDED)
    source.verify_all()
    return source


@pytest.fixture
def file(source, tmp_path):
    assert source.export(tmp_path / "all.jsonl", all_collections=True) == 2
    return tmp_path / "all.jsonl"


def test_a_store_moves_whole_and_verifies_the_same(open_tracker, source, file, edit):
    judge = Scripted(False)
    target = open_tracker(judge=judge)
    assert target.import_(file) == 2
    assert exported(target) == exported(source) == file.read_text()
    assert run(target._tracking.collections()) == ["default", "other"]
    edit("revision one", "revision two")
    assert [each.status for each in target.recall("support", max_age=0)] == ["reworded"]
    assert judge.questions == []


def test_importing_twice_changes_nothing(tracker, file):
    tracker.import_(file)
    tracker.verify_all()
    before = exported(tracker)
    assert tracker.import_(file) == 0
    assert exported(tracker) == before


def test_one_collection_is_exported_alone(source, tmp_path):
    assert source.with_collection("other").export(tmp_path / "one.jsonl") == 1
    assert CLAIM not in (tmp_path / "one.jsonl").read_text()


def test_a_renewal_travels_and_an_old_export_does_not_undo_it(tracker, source, file, tmp_path):
    tracker.import_(file)
    renewed = source.renew(source.citations()[0])
    source.export(tmp_path / "later.jsonl")
    assert (tracker.import_(tmp_path / "later.jsonl"), tracker.import_(file)) == (1, 0)
    assert tracker.citations() == [renewed]
    assert tracker.history(renewed) == source.history(renewed)


def test_a_citation_that_is_here_under_another_id_is_not_doubled(tracker, cited, source, tmp_path):
    source.renew(cited.id, "Another claim.", "Backups run every night.")
    source.export(tmp_path / "later.jsonl")
    tracker.cite("Another claim.", URL, quote="Backups run every night.")
    before = tracker.citations()
    assert tracker.import_(tmp_path / "later.jsonl") == 0
    assert tracker.citations() == before


def test_many_citations_are_imported_in_batches(tracker, file, monkeypatch):
    monkeypatch.setattr("caesar_agent.tracker.store._transfer.BATCH", 1)
    assert tracker.import_(file) == 2
    assert exported(tracker) == file.read_text()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_export_that_an_editor_saved_again(tracker, file, encoding):
    original = file.read_text()
    file.write_bytes(original.replace("\n", "\r\n\r\n").encode(encoding))
    tracker.import_(file)
    assert exported(tracker) == original


def test_an_export_is_read_a_line_at_a_time(tracker, file):
    header, *rest = file.read_text().splitlines(keepends=True)
    file.write_text("".join([header, *[" " * 100_000 + "\n"] * 200, *rest]))
    tracker.citations()
    tracemalloc.start()
    try:
        assert tracker.import_(file) == 2
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < file.stat().st_size / 4


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_an_export_can_come_through_a_pipe(tracker, file, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[file.read_bytes()], daemon=True).start()
    assert tracker.import_(pipe) == 2


@pytest.mark.skipif(not Path("/dev/zero").exists(), reason="needs an endless file")
def test_an_endless_line_is_not_read_to_its_end(tracker):
    with pytest.raises(InvalidArgumentError, match="line 1: it is not a JSON object"):
        tracker.import_("/dev/zero")


def replacing(old, new):
    return lambda lines: [line.replace(old, new) for line in lines]


DAMAGE = {
    "line 1: it is not the header": lambda lines: lines[1:],
    "line 1: it is not the header of": lambda lines: [],
    "from a newer release": replacing('"version":2', '"version":99'),
    "line 2: the text does not match its hash": replacing("spring", "autumn"),
    "line 2: its page's text is not on an earlier line": lambda lines: [lines[0], *lines[2:]],
    "line 3: citation.status": replacing('"reworded"', '"fine"'),
    "line 3: citation.capture_time": replacing("+00:00", ""),
    "line 3: citation.occurrence": replacing('"occurrence":0', f'"occurrence":{2**70}'),
    "line 4: it is not a JSON object": lambda lines: [*lines[:3], lines[3][:40], *lines[4:]],
    "line 4: it repeats the id": lambda lines: [*lines[:3], *lines[2:]],
    "line 5: its type is none of": replacing('"baseline"', '"other"'),
    "line 6: the file stops here": lambda lines: lines[:-1],
    "line 6: it counts other citations": lambda lines: [*lines[:2], *lines[3:]],
    "line 8: it comes after the closing line": lambda lines: lines * 2,
}


@pytest.mark.parametrize("message", DAMAGE)
def test_a_damaged_file_names_its_line_and_imports_nothing(tracker, file, sql, message):
    file.write_text("\n".join(DAMAGE[message](file.read_text().splitlines())))
    with pytest.raises(InvalidArgumentError, match=re.escape(message)):
        tracker.import_(file)
    assert sql("SELECT count(*) FROM caesar_texts") == 0
    assert tracker.citations() == []


def test_files_that_cannot_be_used(open_tracker, tmp_path):
    tracker = open_tracker(store=tmp_path / "own.db")
    with pytest.raises(InvalidArgumentError, match="cannot be read"):
        tracker.import_(tmp_path / "none.jsonl")
    with pytest.raises(InvalidArgumentError, match="cannot be written"):
        tracker.export(tmp_path / "none" / "export.jsonl")
    with pytest.raises(InvalidArgumentError, match="is the store itself"):
        tracker.export(tmp_path / "own.db")


FORMATS = Path(__file__).with_name("formats")


def assert_includes(found, expected):
    """A later format may add fields, but must keep every value."""
    if isinstance(expected, dict):
        for key in expected:
            assert_includes(found[key], expected[key])
    elif isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            assert_includes(*pair)
    else:
        assert found == expected


def assert_holds_the_fixture(tracker, edit):
    """What every release must find in the stores and exports that earlier ones wrote."""
    expected = [json.loads(line) for line in (FORMATS / "export-1.jsonl").read_text().splitlines()]
    found = [json.loads(line) for line in exported(tracker).splitlines()]
    assert_includes(found[1:], expected[1:])
    assert [each.support for each in tracker.citations()] == ["quoted", "confirmed"]
    edit("revision one", "revision two")
    edit("40 gigabytes", "30 gigabytes")
    assert [each.status for each in tracker.verify_all()] == ["intact", "changed"]
    assert [each.citation.claim for each in tracker.recall("when does support end")] == [CLAIM]


def test_an_export_of_format_1_opens(open_tracker, edit):
    tracker = open_tracker(max_capture_age=None)
    tracker.import_(FORMATS / "export-1.jsonl")
    assert_holds_the_fixture(tracker, edit)


def test_a_store_of_format_1_opens(open_tracker, edit, tmp_path):
    (tmp_path / "old.db").write_bytes((FORMATS / "store-1.sqlite").read_bytes())
    assert_holds_the_fixture(open_tracker(store=tmp_path / "old.db", max_capture_age=None), edit)


@pytest.mark.parametrize("name", ["export-2.jsonl", "store-2.sqlite"])
def test_format_2_opens(open_tracker, hosted, tmp_path, name):
    if name.endswith(".jsonl"):
        tracker = open_tracker(max_capture_age=None)
        tracker.import_(FORMATS / name)
    else:
        (tmp_path / name).write_bytes((FORMATS / name).read_bytes())
        tracker = open_tracker(store=tmp_path / name, max_capture_age=None)
    expected = [json.loads(line) for line in (FORMATS / "export-2.jsonl").read_text().splitlines()]
    assert_includes([json.loads(line) for line in exported(tracker).splitlines()][1:], expected[1:])
    kettle, _, _, stops, _ = cited = tracker.citations(include_unconfirmed=True)
    assert [each.support for each in cited[1:3]] == ["unconfirmed", "contradicted"]

    hosted.pages[kettle.canonical_url] = "\n\n".join(("# Kettle", "## Build", kettle.passages[0]))
    assert tracker.verify(kettle).reason.startswith("passages 2, 3 of 3")
    hosted.pages[stops.canonical_url] = f"# Route\n\n{stops.evidence}\n"
    assert not tracker.verify(stops).reusable  # The page of its other half is gone.

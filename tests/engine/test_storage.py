import asyncio
import shutil
import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import httpx
import pytest

from caesar_agent.engine import LocalIndex, LocalIndexError
from caesar_agent.engine.api import _search
from caesar_agent.engine.api._transport import EngineTransport
from caesar_agent.engine.storage import _schema
from caesar_agent.engine.storage._database import Database

RELEASED = sorted((Path(__file__).parent / "formats").glob("index-*.sqlite3"))


def sql(directory, statement):
    directory.mkdir(exist_ok=True)
    with closing(sqlite3.connect(directory / "index.sqlite3")) as db, db:
        return db.execute(statement).fetchall()


def test_each_format_has_a_fixture():
    assert len(RELEASED) == len(_schema.MIGRATIONS)


@pytest.mark.parametrize("fixture", RELEASED, ids=lambda path: path.stem)
def test_an_index_of_every_release_opens(fixture, index, wire, add):
    index.directory.mkdir()
    shutil.copy(fixture, index.directory / "index.sqlite3")
    (source,) = index.sources()
    assert (source.url, source.kind, source.documents) == ("https://example.org/fees", "page", 1)
    (result,) = wire.search("berths")["results"]
    assert result["doc_id"] == "ee2290f2-68b1-55eb-b6ad-0815293cd31a"
    assert result["passages"][0]["text"] == "# Fees\n\nA berth costs 12 euros."
    add({"new.md": "A berth."})
    assert index.remove(source) == 1
    assert wire.found("berth") == ["new.md"]


def test_migrations_run_in_order_and_wholly_or_not_at_all(add, index, monkeypatch):
    add({"a.md": "Text."})
    index.close()
    released, step = _schema.MIGRATIONS, ("CREATE TABLE later (x)",)
    monkeypatch.setattr(_schema, "MIGRATIONS", (*released, step, ("no statement",)))
    with pytest.raises(sqlite3.OperationalError):
        index.sources()
    assert sql(index.directory, "PRAGMA user_version") == [(len(released),)]

    monkeypatch.setattr(_schema, "MIGRATIONS", (*released, step, ("INSERT INTO later VALUES (1)",)))
    assert index.sources()[0].documents == 1
    assert sql(index.directory, "SELECT x FROM later") == [(1,)]


@pytest.mark.parametrize("case", ["newer release", "not a caesar-agent index", "not a", "damaged"])
def test_a_file_that_cannot_be_used_is_named_and_left_alone(case, index, docs, wire):
    file = index.directory / "index.sqlite3"
    if case == "not a caesar-agent index":
        sql(index.directory, "CREATE TABLE recipes (name)")
    else:
        index.sources()
        index.close()
    if case == "newer release":
        sql(index.directory, "PRAGMA user_version = 99")
    elif case == "not a":
        file.write_text("Dear diary. " * 50)
    elif case == "damaged":
        file.write_bytes(file.read_bytes()[:5000])
    before = file.read_bytes()
    with pytest.raises(LocalIndexError, match=case):
        index.add(docs)
    with pytest.raises(LocalIndexError, match=case):
        wire.search("crane")
    assert file.read_bytes() == before


def test_a_file_in_place_of_the_folder(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(LocalIndexError, match="a file has that name"):
        LocalIndex(tmp_path / "taken").sources()


@pytest.mark.parametrize(
    ("setting", "cause"), [("max_page_count = 1", "disk is full"), ("query_only = 1", "read-only")]
)
def test_a_write_that_fails_damages_nothing(add, index, docs, monkeypatch, setting, cause):
    def hampered(database):
        connection = open_normally(database)
        connection.execute(f"PRAGMA {setting}")
        return connection

    open_normally = Database._open
    path = add({"a.md": "A crane."})
    path.write_text("A buoy. " * 20_000)
    index.close()
    with monkeypatch.context() as patch, pytest.raises(LocalIndexError, match=cause):  # noqa: PT012
        patch.setattr(Database, "_open", hampered)
        index.add(docs)
    index.close()
    assert sql(index.directory, "SELECT markdown FROM contents") == [("A crane.",)]
    assert sql(index.directory, "PRAGMA integrity_check") == [("ok",)]
    assert index.add(docs).updated == [path.as_uri()]


def test_processes_share_one_new_index(index, docs, wire):
    for number in range(30):
        (docs / f"{number}.md").write_text(f"Crane {number}.")
    script = (
        "import sys; from caesar_agent.engine import LocalIndex; print(flush=True); input()\n"
        "sys.exit(len(LocalIndex(sys.argv[1]).add(sys.argv[2]).failed))"
    )
    command = [sys.executable, "-c", script, index.directory, docs]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    processes = [subprocess.Popen(command, bufsize=0, **pipes) for _ in range(3)]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        process.stdin.write(b"\n")
    for process in processes:
        process.communicate()
    assert [process.returncode for process in processes] == [0, 0, 0]
    assert len(wire.found("crane", max_results=50)) == index.sources()[0].documents == 30
    assert sql(index.directory, "SELECT count(*) FROM captures") == [(30,)]


def test_threads_share_one_transport(index, site, wire):
    index.add(site.put("/", "<p>Home."))
    urls = [site.put(f"/{number}", f"<p>Crane {number}.") for number in range(4)]
    with ThreadPoolExecutor(4) as pool:
        texts = list(pool.map(wire.text, sorted(urls * 4)))
    assert texts == [f"Crane {number}.\n" for number in range(4) for _ in range(4)]
    assert len(wire.found("crane")) == 4


async def test_an_async_request_leaves_the_loop_free(add, index, monkeypatch):
    def search(*args):
        loop.call_soon_threadsafe(loop_ran.set)
        assert loop_ran.wait(10)
        return real(*args)

    add({"a.md": "A crane."})
    loop, loop_ran, real = asyncio.get_running_loop(), threading.Event(), _search.search
    monkeypatch.setattr(_search, "search", search)
    async with httpx.AsyncClient(transport=EngineTransport(index.directory)) as http:
        response = await http.post("http://local/v1/search", json={"query": "crane"})
    assert len(response.json()["results"]) == 1

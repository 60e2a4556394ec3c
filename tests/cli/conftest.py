import json
import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import NamedTuple

import pytest

from caesar_agent import Caesar, CitationTracker
from caesar_agent.cli import main
from caesar_agent.engine import LocalIndex

SUPPORT = "# Support\n\nVersion 4 is supported until May 2027.\n\nWrite to us for help.\n"
PRICING = "# Pricing\n\nThe Team plan costs $12 a seat.\n\nWe take all major cards.\n"


class Ran(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture(autouse=True)
def _workplace(_own_settings, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CAESAR_BASE_URL", f"local:{tmp_path / 'index'}")
    monkeypatch.setenv("CAESAR_STORE", str(tmp_path / "citations.db"))
    for name in ("FORCE_COLOR", "NO_COLOR", "TTY_COMPATIBLE", "PYTHONUNBUFFERED"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def cli(capsys):
    def run(*words):
        code = main([str(word) for word in words])
        return Ran(code, *capsys.readouterr())

    return run


@pytest.fixture
def spawn():
    """Starts the real program, and ends it if the test does not."""
    started = []

    def start(*words, env=None, **options):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
        command = [sys.executable, "-m", "caesar_agent", *words]
        started.append(subprocess.Popen(command, env={**os.environ, **(env or {})}, **streams))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()


@pytest.fixture
def docs():
    Path("docs").mkdir()
    Path("docs/support.md").write_text(SUPPORT)
    Path("docs/pricing.md").write_text(PRICING)
    with LocalIndex("index") as index:
        index.add("docs")


@pytest.fixture
def tracker(docs):
    with Caesar() as client, CitationTracker(client) as tracker:
        yield tracker


@pytest.fixture
def support(tracker):
    return tracker.cite("Support ends in May 2027.", "docs/support.md", "until May 2027")


@pytest.fixture
def pricing(tracker):
    return tracker.cite("Team costs $12.", "docs/pricing.md", "costs $12 a seat")


def edit(path, old, new):
    text = Path(path).read_text(encoding="utf-8")
    assert old in text
    Path(path).write_text(text.replace(old, new), encoding="utf-8")


class Api(ThreadingHTTPServer):
    """Gives every request the same answer, or none at all if `status` is None."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.status, self.body = 200, {"search_id": "1", "results": []}
        self.requests = []  # (headers, body)
        self.asked, self.done = threading.Event(), threading.Event()

    def refuse(self, status, code):
        self.status, self.body = status, {"error": {"code": code, "message": "Refused"}}


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        api = self.server
        body = self.rfile.read(int(self.headers["Content-Length"]))
        api.requests.append((self.headers, json.loads(body)))
        api.asked.set()
        if api.status is None:
            api.done.wait(60)
            return
        answer = json.dumps(api.body).encode()
        self.send_response(api.status)
        self.send_header("Content-Length", str(len(answer)))
        self.end_headers()
        self.wfile.write(answer)

    def log_message(self, *args):
        pass


@pytest.fixture
def api():
    with Api() as api:
        threading.Thread(target=api.serve_forever, args=(0.01,), daemon=True).start()
        yield api
        api.done.set()
        api.shutdown()

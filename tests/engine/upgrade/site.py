"""The documents that release 0.1.0 cited, and the script that made its store and index.

The site is reached through a proxy on loopback, so that its URLs are the same in every run. The
fixtures were written once, with the Python of a checkout of the release:

    mkdir EMPTY && cd EMPTY && ln -s THIS_CHECKOUT/tests .
    RELEASED_CHECKOUT/.venv/bin/python -B -m tests.engine.upgrade.site
"""

import os
import shutil
import sqlite3
import tempfile
from contextlib import closing
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from urllib.parse import urlsplit

import caesar_agent
from caesar_agent.engine import LocalIndex
from tests.engine.support import line, pdf, serving

ORIGIN = "http://harbour.test"
FIXTURES = Path(__file__).parent

_PLANS = b"""<!doctype html><title>Plans | Harbour</title>
<header><p>Harbour Office</p><nav><a href="/">Home</a></nav></header>
<main><h1>Plans</h1><aside><h2>Get our letter</h2><p>It is free.</p></aside>
<div class="card"><div>Skiff</div><div>$9 a month</div></div>
<div class="card"><div>Ketch</div><div>$19 a month</div></div>
<details><summary>Can I cancel?</summary><p>Yes, within <b>30</b> days.</p></details>
<table><tr><td>Crane</td><td>$40</td></tr><tr><td>Pilot</td><td>$70</td></tr></table>
<dl><dt>Depth</dt><dd>10<sup>2</sup> cm, <del>120</del> <a href="/d">at low tide</a></dd></dl>
<div class="note"><h3>Note</h3><pre>radio --channel 12</pre></div>
<p class="hidden">Ask for the winter rate.</p><noscript><p>Call the office.</p></noscript>
</main><footer><p>Printed on the quay.</p></footer>"""


def documents():
    """By path: the media type, the body, the quote, and an edit that makes the quote stale."""
    pages = (
        line("Harbour report", 760, 9) + line("Dues", 700, 20) + line(text, 660) + line(number, 40)
        for number, text in enumerate(("The quay is 210 m long.", "Dues rise by 4 percent."), 1)
    )
    thai = "ค่าจอดเรือ"
    return {
        "/plans": ("text/html", _PLANS, "$19 a month", (b"$19", b"$29")),
        "/report.pdf": (
            "application/pdf",
            pdf(*pages),
            "Dues rise by 4 percent.",
            (b"by 4", b"by 5"),
        ),
        "/fees.csv": ("text/csv", b"item,fee\nberth,12\ncrane,40\n", "berth,12", (b"12", b"15")),
        "/fees.json": ("application/json", b'{\n  "berth": 12\n}', '"berth": 12', (b"12", b"15")),
        "/loose.json": ("application/json", b"{berth: 12} // net", "berth: 12", (b"12", b"15")),
        "/fees.rst": (
            "text/plain",
            b"Fees\n====\n\nA berth is ``12``.\n",
            "A berth is ``12``.",
            (b"12", b"15"),
        ),
        "/fees.md": (
            "text/markdown",
            b"# Fees\n\nA berth is 12.\n",
            "A berth is 12.",
            (b"12", b"15"),
        ),
        "/thai": (
            "text/html; charset=windows-874",
            f"<p>{thai}</p><p>A berth is 12.</p>".encode("cp874"),
            "A berth is 12.",
            (b"12", b"15"),
        ),
    }


def handler(bodies):
    """A proxy that answers from `bodies`, a dictionary by path."""
    types = {path: media_type for path, (media_type, *_) in documents().items()}

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            path = urlsplit(self.path).path
            self.send_response(200 if path in bodies else 404)
            self.send_header("Content-Type", types.get(path, "text/plain"))
            self.end_headers()
            self.wfile.write(bodies.get(path, b""))

        def log_message(self, *args):
            pass

    return Handler


def _generate():
    from llama_index.readers.caesar import CaesarReader

    bodies = {path: body for path, (_, body, *_) in documents().items()}
    with serving(handler(bodies)) as proxy, tempfile.TemporaryDirectory() as folder:
        os.environ["http_proxy"] = proxy
        with LocalIndex(folder) as index, caesar_agent.Caesar(base_url=index.base_url) as client:
            assert not index.add(*(ORIGIN + path for path in bodies), pause=0).failed
            with caesar_agent.CitationTracker(client, store=f"{folder}/store.sqlite") as tracker:
                for path, (_, _, quote, _) in documents().items():
                    tracker.cite(quote, ORIGIN + path, quote=quote)
                loaded = CaesarReader(tracker=tracker).load_data(
                    urls=[ORIGIN + path for path in bodies]
                )
        (FIXTURES / "documents.jsonl").write_text("".join(f"{each.to_json()}\n" for each in loaded))
        for name in ("store.sqlite", "index.sqlite3"):
            with closing(sqlite3.connect(f"{folder}/{name}", isolation_level=None)) as db:
                if name == "store.sqlite":
                    for table in ("caesar_citations", "caesar_baselines"):
                        db.execute(f"UPDATE {table} SET backend = 'local:/index'")
                db.executescript("PRAGMA journal_mode = DELETE; PRAGMA page_size = 512; VACUUM")
            shutil.copy(f"{folder}/{name}", FIXTURES)


if __name__ == "__main__":
    _generate()

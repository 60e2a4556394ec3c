"""The web site of an invented product, served on loopback for the demo to edit."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, NamedTuple

_LAYOUT = """<!doctype html>
<title>{title}</title>
<nav><a href="/pricing">Pricing</a> <a href="/support">Support</a> <a href="/api">API</a></nav>
<h1>{title}</h1>
{body}
<hr><p><small>Copyright 2026 Larkspur Software.</small></p>
"""
_PAGES = {
    "/pricing": (
        "Larkspur pricing",
        "<p>Larkspur is free for one person. The Team plan costs $12 per seat a month.</p>"
        "<p>Schools and charities pay half. You can cancel at any time.</p>",
    ),
    "/support": (
        "Larkspur support policy",
        "<p>Version 4 is supported until May 2027. Until then it gets security fixes.</p>"
        "<p>Each release is announced on the mailing list.</p>",
    ),
    "/api": (
        "Larkspur API",
        "<h2>Authentication</h2><p>Requests are authenticated with an API key.</p>"
        "<h2>Errors</h2><p>An error comes back as JSON, with a code and a message.</p>",
    ),
}
_EDITS = {
    "/pricing": ("Copyright 2026", "Copyright 2027"),
    "/support": ("May 2027", "January 2027"),
    "/api": ("</h2><p>Requests", "</h2><p>Deprecated: use OAuth instead.</p><p>Requests"),
}


class Site(NamedTuple):
    origin: str
    pages: dict[str, str]

    @property
    def urls(self) -> list[str]:
        return [self.origin + path for path in self.pages]

    def edit(self) -> None:
        """Change a footer, change a date, and put a notice above a sentence that stays."""
        for path, (old, new) in _EDITS.items():
            self.pages[path] = self.pages[path].replace(old, new)


@contextmanager
def served_site() -> Iterator[Site]:
    pages = {path: _LAYOUT.format(title=title, body=body) for path, (title, body) in _PAGES.items()}
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Handler, pages)) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield Site(f"http://127.0.0.1:{server.server_port}", pages)
        finally:
            server.shutdown()


class _Handler(BaseHTTPRequestHandler):
    def __init__(self, pages: dict[str, str], *args: Any) -> None:
        self._pages = pages
        super().__init__(*args)

    def do_GET(self) -> None:
        if self.path not in self._pages:
            self.send_error(HTTPStatus.NOT_FOUND)
            return
        body = self._pages[self.path].encode()
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", "text/html; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        """Keep the access log out of the demo's output."""

"""A web site on loopback whose pages a test can edit."""

import hashlib
import mimetypes
import threading
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit


@dataclass
class Page:
    body: bytes
    status: int = 200
    headers: dict[str, str] = field(default_factory=dict)


class Site:
    """Serves what `put` was given, with ETags, and 404 for the rest."""

    def __init__(self):
        self.pages = {}
        self.requests = []  # (path, status), in order
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.site = self
        self.origin = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *exc_info):
        self._server.shutdown()
        self._server.server_close()

    def put(self, path, body, *, status=200, headers=None):
        """Publish or replace a page, and return its URL."""
        media_type = mimetypes.guess_type(path)[0] or "text/html"
        if path.endswith(".md"):
            media_type = "text/markdown"
        if isinstance(body, str):
            body, media_type = body.encode(), f"{media_type}; charset=utf-8"
        self.pages[path] = Page(body, status, {"Content-Type": media_type, **(headers or {})})
        return self.origin + path

    def edit(self, path, old, new):
        page = self.pages[path]
        assert old.encode() in page.body
        page.body = page.body.replace(old.encode(), new.encode())

    def remove(self, path):
        del self.pages[path]


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        site = self.server.site
        path = unquote(urlsplit(self.path).path)
        page = site.pages.get(path, Page(b"Not found", 404))
        etag = f'"{hashlib.sha256(page.body).hexdigest()}"'
        fresh = page.status == 200 and self.headers.get("If-None-Match") == etag
        status, body = (304, b"") if fresh else (page.status, page.body)
        site.requests.append((path, status))
        self.send_response(status)
        for name, value in {"ETag": etag, "Content-Length": len(body), **page.headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *args):
        pass

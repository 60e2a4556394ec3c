"""A stand-in for the hosted API on loopback, written from its specs and not from our engine."""

import hashlib
import json
import math
import threading
import time
import uuid
from collections import Counter, deque
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.message import Message
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

CAPTURE_TIME = "2026-03-04T05:06:07.123456789Z"
SEARCH_ID = "5ea7c400-0000-4000-8000-000000000001"
SESSION_ID = "5e551000-0000-4000-8000-000000000002"


def handle(*parts):
    return str(uuid.uuid5(uuid.NAMESPACE_URL, repr(parts)))


def rfc3339(timestamp):
    return datetime.fromtimestamp(timestamp, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


@dataclass
class Request:
    path: str
    headers: Message
    body: dict
    port: int
    at: float = field(default_factory=time.monotonic)


@dataclass
class Reply:
    """`fault` is `hang_up`, `half_body`, `stall` or `trickle`."""

    body: dict | bytes = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    fault: str | None = None


def refusal(status, code, message="No.", **more):
    error = {"code": code, "message": message, **more}
    return Reply({"type": "error", "request_id": "req-7", "error": error}, status)


@dataclass
class Page:
    url: str
    text: str
    day: int = 0
    shown: bool = True

    @property
    def doc_id(self):
        return handle(self.url)

    @property
    def capture_id(self):
        return handle(self.url, self.day)

    @property
    def digest(self):
        return "sha256:" + hashlib.sha256(b"salted" + self.text.encode()).hexdigest()

    @property
    def passage(self):
        ids = {"passage_id": handle(self.capture_id, self.text), "doc_id": self.doc_id}
        return {**ids, "ordinal": 1, "text": self.text[:200]}

    def passes(self, policy):
        host = self.url.split("/")[2]
        only = policy.get("require_domain_match") and policy.get("include_domains")
        return host in (only or [host]) and host not in policy.get("exclude_domains", [])


class Hosted:
    """Answers as `contract` says, unless the next entry of `script` says otherwise.

    An entry is a `Reply`, `None` for the usual answer, or a function that edits the usual answer.
    Offsets count UTF-16 units, so that a client which uses `len(text)` goes wrong.
    """

    def __init__(self):
        self.contract = "july"
        self.pages = {}
        self.script = deque()
        self.always = None  # The entry to use once the script has run out.
        self.requests = []
        self.statuses = Counter()
        self.range_cap = math.inf
        self.limit = None
        self.skew = 0.0
        self.latency = 0.0
        self.stopping = threading.Event()
        self._used = Counter()
        self._lock = threading.Lock()
        self._server = _Server(("127.0.0.1", 0), _Handler)
        self._server.hosted = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.005,), daemon=True).start()
        return self

    def __exit__(self, *exc_info):
        self.stopping.set()
        self._server.shutdown()
        self._server.server_close()

    def put(self, url, text):
        self.pages[url] = Page(url, text)
        return self.pages[url]

    def play(self, *entries):
        self.script.extend(entries)

    @property
    def bodies(self):
        return [request.body for request in self.requests]

    def answer(self, request):
        with self._lock:
            self.requests.append(request)
            now = time.time() + self.skew
            self._used[int(now)] += 1
            headers = {"Date": formatdate(now, usegmt=True)}
            left = (self.limit or math.inf) - self._used[int(now)]
            if self.limit:
                headers["X-RateLimit-Limit-RPS"] = self.limit
                headers["X-RateLimit-Remaining"] = max(left, 0)
                headers["X-RateLimit-Reset"] = rfc3339(int(now) + 1)
            reply = refusal(429, "rate_limited") if left < 0 else self._scripted(request)
            self.statuses[reply.status] += 1
        time.sleep(self.latency)
        return Reply(reply.body, reply.status, headers | reply.headers, reply.fault)

    def _scripted(self, request):
        entry = self.script.popleft() if self.script else self.always
        if isinstance(entry, Reply):
            return entry
        reply = self._usual(request)
        if entry:
            entry(reply.body)
        return reply

    def _usual(self, request):
        if {"june": "scope", "july": "mode"}[self.contract] in request.body:
            return refusal(400, "validation_error", "Unknown field.")
        routes = {"search": self._search, "document": self._document, "feedback": self._feedback}
        body = routes[request.path.rpartition("/v1/")[2]](request.body)
        if body is None:
            return refusal(404, "document_not_found")
        access = {"rate_limit": {"limit_rps": 100, "remaining": 99, "reset_at": CAPTURE_TIME}}
        usage = {"requests": 1, "bytes_returned": 400}
        if self.contract == "june":
            access["tier"], usage["approx_tokens"] = "anonymous", 100
        ids = {"request_id": "req-1", "session_id": request.body.get("session_id", SESSION_ID)}
        return Reply({**ids, "access": access, "usage": usage, **body})

    def _search(self, body):
        ranking = {"ranker_version": "v1", "score_scope": "response_local"}
        if self.contract == "june":
            ranking["mode"] = "standard"
        policy = body.get("source_policy", {})
        pages = [page for page in self.pages.values() if page.passes(policy)]
        pages = pages[: body.get("max_results", 10)]
        results = [self._result(rank, page) for rank, page in enumerate(pages, 1)]
        return {"search_id": SEARCH_ID, "ranking": ranking, "results": results}

    def _result(self, rank, page):
        added = {"index": "web", "labels": None, "mime": "text/html"}
        return {
            "rank": rank,
            "doc_id": page.doc_id,
            "canonical_url": page.url,
            "title": "A page",
            "snippet": "Welcome to our site.",
            "score": {"value": 1 / rank},
            "metadata": {"content_digest": "sha256:of-the-search", "last_crawled_at": CAPTURE_TIME},
            "passages": [page.passage],
            **(added if self.contract == "july" else {}),
        }

    def _document(self, body):
        if "doc_id" in body:
            known = {page.doc_id: page for page in self.pages.values() if page.shown}
            page = known.get(body["doc_id"])
        else:
            page = self.pages.get(body["canonical_url"])
        if page is None:
            return None
        doc = {"doc_id": page.doc_id, "canonical_url": page.url, "source_url": page.url}
        doc |= {"first_seen_at": CAPTURE_TIME, "last_seen_at": CAPTURE_TIME, "title": "A page"}
        doc |= {"content_digest": page.digest, "latest_capture_id": page.capture_id}
        provenance = {"capture_id": page.capture_id, "capture_time": CAPTURE_TIME}
        answer = {"doc": doc, "provenance": provenance, "passages": None, "warnings": None}
        if "content" in body.get("include", ["content"]):
            answer["content"] = self._content(page, body.get("content", {}))
        if body.get("content", {}).get("range", {}).get("capture_id") not in (
            None,
            page.capture_id,
        ):
            answer["warnings"] = [{"code": "stale_range", "message": "There is a newer capture."}]
        return answer

    def _content(self, page, wanted):
        selection, cap = {
            "june": ("query_relevant", 12_000),
            "july": ("full_document", math.inf),
        }[self.contract]
        selection = wanted.get("selection", selection)
        units = (page.text if selection == "full_document" else page.text[:200]).encode("utf-16-le")
        start = wanted.get("range", {}).get("start_char", 0)
        count = min(wanted.get("max_chars", cap), self.range_cap, len(units) // 2 - start)
        text = units[2 * start : 2 * (start + count)].decode("utf-16-le", errors="ignore")
        count = len(text.encode("utf-16-le")) // 2
        content = {"selection": selection, "format": "markdown", "text": text, "char_count": count}
        content["truncated"] = 2 * (start + count) < len(units)
        return content | ({"start_char": start} if start else {})

    def _feedback(self, _body):
        return {"feedback_id": handle("feedback"), "accepted": True}


class _Server(ThreadingHTTPServer):
    request_queue_size = 128

    def handle_error(self, request, client_address):
        pass  # Clients hang up on stalled answers; any other fault fails its test.


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_POST(self):
        hosted = self.server.hosted
        sent = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        reply = hosted.answer(Request(self.path, self.headers, sent, self.client_address[1]))
        body = reply.body if isinstance(reply.body, bytes) else json.dumps(reply.body).encode()
        self.close_connection |= reply.fault is not None
        if reply.fault == "stall":
            hosted.stopping.wait()
        if reply.fault in ("stall", "hang_up"):
            return
        self.send_response_only(reply.status)
        for name, value in {
            "Content-Length": len(body) + bool(reply.fault),
            **reply.headers,
        }.items():
            self.send_header(name, str(value))
        self.end_headers()
        if reply.fault == "trickle":
            for byte in body:
                self.wfile.write(bytes([byte]))
                hosted.stopping.wait(0.02)
        else:
            self.wfile.write(body)

"""The loopback server of the client's benchmarks, in a process of its own.

It does as little as it can, so that a difference between two clients is not lost in its time.
"""

import asyncio
import json
import multiprocessing
import time
import uuid
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from email.utils import formatdate

SENTENCE = "The harbour office publishes the tide table for the coming month on its first day."
TIME = "2026-03-04T05:06:07Z"
DIGEST = "sha256:" + "ab" * 32


def handle(name: str) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_URL, name))


def page_url(number: int) -> str:
    return f"https://tides.example/page/{number}"


ENVELOPE = {
    "request_id": handle("request"),
    "session_id": handle("session"),
    "access": {"rate_limit": {"limit_rps": 100, "remaining": 99, "reset_at": TIME}},
    "usage": {"requests": 1, "bytes_returned": 1},
}


def search_body() -> bytes:
    """Ten results with three passages each: the size that the API's documents call typical."""
    times = ("first_seen_at", "last_seen_at", "last_crawled_at", "extracted_at", "published_at")
    results = [
        {
            "rank": rank,
            "doc_id": handle(page_url(rank)),
            "canonical_url": page_url(rank),
            "source_url": page_url(rank),
            "title": "Tide tables",
            "description": SENTENCE,
            "snippet": SENTENCE * 4,
            "score": {"value": 1 / rank},
            "metadata": {"content_digest": DIGEST, **dict.fromkeys(times, TIME)},
            "passages": [
                {
                    "passage_id": handle(f"{rank}.{ordinal}"),
                    "doc_id": handle(page_url(rank)),
                    "ordinal": ordinal,
                    "text": SENTENCE * 9,
                }
                for ordinal in (1, 2, 3)
            ],
        }
        for rank in range(1, 11)
    ]
    ranking = {"ranker_version": "v1", "score_scope": "response_local"}
    body = {**ENVELOPE, "search_id": handle("search"), "ranking": ranking, "results": results}
    return json.dumps(body).encode()


class Server:
    """Counts requests in fixed one-second windows. `GET /counts` gives and clears the counts."""

    def __init__(self, limit: int, latency: float, skew: float) -> None:
        self.limit, self.latency, self.skew = limit, latency, skew
        self.search = search_body()
        self.urls: dict[str, str] = {}
        self.used: Counter[int] = Counter()

    async def talk(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(asyncio.IncompleteReadError, ConnectionError):
            while True:
                head = (await reader.readuntil(b"\r\n\r\n")).lower()
                size = head.partition(b"content-length:")[2].partition(b"\r")[0]
                sent = await reader.readexactly(int(size or 0))
                await asyncio.sleep(self.latency / 2)
                response = self.respond(head.split()[1], sent)
                await asyncio.sleep(self.latency / 2)
                writer.write(response)
        writer.close()

    def respond(self, path: bytes, sent: bytes) -> bytes:
        now = time.time() + self.skew
        if path == b"/counts":
            status, body = 200, json.dumps(list(self.used.values())).encode()
            self.used.clear()
        else:
            self.used[int(now)] += 1
            status, body = self.answer(path, sent, refuse=self.used[int(now)] > self.limit)
        return (
            f"HTTP/1.1 {status} -\r\nContent-Type: application/json\r\n"
            f"Content-Length: {len(body)}\r\nDate: {formatdate(now, usegmt=True)}\r\n"
            f"X-RateLimit-Limit-RPS: {self.limit}\r\n"
            f"X-RateLimit-Remaining: {max(self.limit - self.used[int(now)], 0)}\r\n"
            f"X-RateLimit-Reset: {datetime.fromtimestamp(int(now) + 1, UTC).isoformat()}\r\n\r\n"
        ).encode() + body

    def answer(self, path: bytes, sent: bytes, *, refuse: bool) -> tuple[int, bytes]:
        if refuse:
            return 429, b'{"type":"error","error":{"code":"rate_limited","message":"Wait."}}'
        if path == b"/v1/search":
            return 200, self.search
        asked = json.loads(sent)
        url = asked.get("canonical_url") or self.urls[asked["doc_id"]]
        self.urls[handle(url)] = url
        body = {
            **ENVELOPE,
            "doc": {"doc_id": handle(url), "canonical_url": url, "content_digest": DIGEST},
            "provenance": {"capture_id": handle("capture"), "capture_time": TIME},
        }
        if "content" in asked.get("include", ["content"]):
            body["content"] = {"text": SENTENCE, "truncated": False, "char_count": len(SENTENCE)}
        return 200, json.dumps(body).encode()


def _serve(server: Server, ports: "multiprocessing.Queue[int]") -> None:
    async def forever() -> None:
        listening = await asyncio.start_server(server.talk, "127.0.0.1", 0)
        ports.put(listening.sockets[0].getsockname()[1])
        await listening.serve_forever()

    asyncio.run(forever())


@contextmanager
def serving(*, limit: int = 10**6, latency: float = 0, skew: float = 0) -> Iterator[str]:
    """Yield the base URL of a running server."""
    ports: multiprocessing.Queue[int] = multiprocessing.Queue()
    process = multiprocessing.Process(target=_serve, args=(Server(limit, latency, skew), ports))
    process.start()
    try:
        yield f"http://127.0.0.1:{ports.get(timeout=60)}"
    finally:
        process.terminate()
        process.join()

"""The cases of `benchmarks.limits` that are a site or an API, each served on loopback."""

import json
import time
import zlib
from contextlib import suppress
from functools import cache
from http.server import BaseHTTPRequestHandler
from itertools import count, repeat

from benchmarks.limits_files import FACT, MIB, WORDS, prose
from tests.engine.support import serving

GZIP = {"Content-Encoding": "gzip"}
DOC_ID = "00000000-0000-4000-8000-000000000001"


def served(answer, *arguments):
    """Run one command. `answer(path, body)` gives a status, headers, and the body's chunks."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            status, headers, chunks = answer(self.path, body)
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            with suppress(ConnectionError):
                self.wfile.writelines(chunks)

        def do_POST(self):
            self.do_GET()

        def log_message(self, *args):
            pass

    def commands(folder):
        with serving(Handler) as origin:
            yield [each.format(origin=origin) for each in arguments]

    return commands


def site(answer, *options):
    def with_robots(path, body):
        return (404, {}, []) if path == "/robots.txt" else answer(path)

    return served(with_robots, "add", "{origin}/", *options)


def api(answer, *arguments):
    return served(lambda path, body: answer(json.loads(body)), "--base-url={origin}", *arguments)


@cache
def bomb():
    """Four gibibytes in four mebibytes."""
    packer = zlib.compressobj(wbits=31)
    parts = [packer.compress(b" " * MIB) + packer.flush(zlib.Z_FULL_FLUSH) for _ in range(2)]
    return [parts[0] + parts[1] * 4095]


def trickle():
    while True:
        time.sleep(0.5)
        yield b" "


def links(path):
    anchors = "".join(f"<a href='{path}{number}/'>Part</a> " for number in range(1_000))
    return 200, {}, [f"<html><p>{FACT} {path}</p><p>{anchors}</p>".encode()]


def sitemaps(path):
    entries = "".join(f"<sitemap><loc>{path}{n}.xml</loc></sitemap>" for n in range(50_000))
    return 200, {}, [f"<sitemapindex>{entries}</sitemapindex>".encode()]


def endless_robots(path, body):
    if path == "/robots.txt":
        return 200, {}, (f"User-agent: *\nDisallow: /{n}/*a*b*c\n".encode() for n in count())
    return 200, {}, [f"<html><p>{FACT}</p>".encode()]


def ranges(text, size):
    """A document that comes in ranges of `size`. With no `text`, it has no end."""

    def answer(request):
        start = request.get("content", {}).get("range", {}).get("start_char", 0)
        part = text()[start : start + size] if text else "a" * size
        content = {"text": part, "start_char": start, "char_count": len(part)}
        content["truncated"] = not text or start + size < len(text())
        doc = {"doc_id": DOC_ID, "canonical_url": "https://example.org/", "latest_capture_id": "1"}
        return 200, {}, [json.dumps({"doc": doc, "content": content}).encode()]

    return answer


@cache
def long_page():
    return prose(50_000_000) + FACT


CASES = [
    ("site: a page with no end", site(lambda _: (200, {}, repeat(b"a" * MIB))), "limit of 10 MiB"),
    ("site: a page that unpacks to 4 GiB", site(lambda _: (200, GZIP, bomb())), "limit of 10 MiB"),
    ("site: a page that trickles", site(lambda _: (200, {}, trickle())), "limit of 20 s"),
    (
        "site: redirects with no end",
        site(lambda path: (302, {"Location": f"{path}a"}, [])),
        "limit of 10 times",
    ),
    (
        "site: links with no end",
        site(links, "--crawl", "--max-pages=200", "--pause=0"),
        "200 added",
    ),
    ("site: sitemaps with no end", site(sitemaps, "--sitemap", "--pause=0"), "50 sitemaps"),
    (
        "site: a robots.txt with no end",
        served(endless_robots, "add", "{origin}/", "--crawl"),
        "robots.txt cannot be read",
    ),
    (
        "API: an answer with no end",
        api(lambda _: (200, {}, repeat(b" " * MIB)), "search", "a"),
        "larger than",
    ),
    (
        "API: an answer that unpacks to 4 GiB",
        api(lambda _: (200, GZIP, bomb()), "search", "a"),
        "larger than",
    ),
    (
        "API: an answer that trickles",
        api(lambda _: (200, {}, trickle()), "--timeout=5", "search", "a"),
        "timed? ?out|no answer",
    ),
    ("API: JSON a million deep", api(lambda _: (200, {}, [b"[" * MIB]), "search", "a"), "JSON"),
    (
        "API: a request over 1 MiB",
        api(None, "search", "a", *[f"--search-queries={' '.join(WORDS)}"] * 25),
        "1,048,576|1 MiB",
    ),
    (
        "API: a page of 50 million characters",
        api(ranges(long_page, 1_000_000), "cite", FACT, DOC_ID, "--quote", FACT),
        "cited",
    ),
    ("API: a page with no end", api(ranges(None, 1_000_000), "read", DOC_ID), "no end after 51,"),
    ("API: ranges with no end", api(ranges(None, 1), "read", DOC_ID), "no end after 2,000"),
]

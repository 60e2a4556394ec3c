"""Fetching as browsers do: refreshes, cookies, base addresses, charsets and compressed bodies."""

import gzip
import zlib
from http.server import BaseHTTPRequestHandler

import pytest

from caesar_agent.engine._errors import OutageError, RefusedError, UnreadableError
from caesar_agent.engine._limits import MAX_PAGE_BYTES
from caesar_agent.engine.fetch._bodies import unpacked
from caesar_agent.engine.fetch._cookies import Cookies
from tests.engine.support import serving
from tests.support.site import Site

PAGE = "<p>A berth costs 12 euros.</p>"
TEXT = "A berth costs 12 euros.\n"


def stub(content, text="Redirecting…"):
    return f'<meta http-equiv="refresh" content="{content}"><p>{text}</p>'


@pytest.mark.parametrize(
    "body",
    [
        stub("0; url=/new"),
        stub("0;URL='new?a=1&amp;b=2#top'"),
        stub("0.5, /new"),
        "<noscript><META CONTENT='0;url=/new' HTTP-EQUIV=Refresh></noscript><script>go()</script>",
    ],
)
def test_an_instant_refresh_is_followed(site, index, wire, body):
    site.put("/new", PAGE)
    index.add(url := site.put("/old", PAGE))
    site.put("/old", body)
    found = wire.read(url)
    assert found["content"]["text"] == TEXT
    assert found["doc"]["source_url"].startswith(f"{site.origin}/new")


def test_the_refresh_header_is_followed(site, index, wire):
    site.put("/new", PAGE)
    index.add(url := site.put("/old", "<p>Moved.", headers={"Refresh": "0; url=/new"}))
    assert wire.text(url) == TEXT


@pytest.mark.parametrize(
    "body",
    [
        stub("30; url=/new", "Stay."),
        stub("0", "Stay."),
        stub("0; url=/old#top", "Stay."),
        stub("0; url=/new", "Stay. " * 300),
        f"<!-- {stub('0; url=/new')} --><p>Stay.",
        f"<script>write('{stub('0; url=/new')}')</script><p>Stay.",
    ],
)
def test_other_refreshes_are_not(site, index, wire, body):
    index.add(url := site.put("/old", body))
    assert wire.text(url).startswith("Stay.")


def test_a_refresh_meets_the_guards_of_a_redirect(site, index, docs):
    def cause(target, **options):
        return index.add(site.put("/old", stub(f"0; url={target}")), **options).failed[0].cause

    with Site() as other:
        assert "private address" in cause(other.put("/", PAGE))
        assert other.requests == []
    assert "local file" in cause(docs.as_uri())
    assert "no web URL" in cause("javascript:go()")
    assert "limit of 10 times" in cause(site.put("/back", stub("0; url=/old")))
    site.put("/robots.txt", "User-agent: *\nDisallow: /private")
    assert "robots.txt" in cause(site.put("/private", PAGE), crawl=True)


def test_cookies_last_for_one_chain_of_redirects(index, wire):
    sent = []

    class Gate(BaseHTTPRequestHandler):
        def do_GET(self):
            sent.append(self.headers["Cookie"])
            self.send_response(200 if sent[-1] else 302)
            self.send_header("Location", "/hours.html")
            self.send_header("Set-Cookie", "seen=1; Path=/")
            self.send_header("Set-Cookie", "name=Zoë")
            self.end_headers()
            self.wfile.write(PAGE.encode())

        def log_message(self, *args):
            pass

    with serving(Gate) as origin:
        index.add(f"{origin}/hours.html")
        assert wire.text(f"{origin}/hours.html") == TEXT
    assert sent == [None, "seen=1; name=Zoë"] * 2


def test_a_cookie_goes_only_where_a_browser_would_send_it():
    cookies = Cookies()
    cookies.take(
        "https://a.example/",
        ["host=1", "wide=1; Domain=a.example", "safe=1; Secure", "foreign=1; Domain=b.example"],
    )
    assert cookies.header("http://a.example/") in ("host=1; wide=1", "wide=1; host=1")
    assert cookies.header("https://www.a.example/") == "wide=1"
    assert cookies.header("https://b.example/") is None


@pytest.mark.parametrize("base", ["/docs/v2/", "v2/index.html", "{origin}/docs/v2/"])
def test_a_crawl_resolves_links_against_the_base(site, index, base):
    start = site.put(
        "/docs/", f'<base href="{base.format(origin=site.origin)}"><a href=fees>Fees</a>'
    )
    fees = site.put("/docs/v2/fees", PAGE)
    assert fees in index.add(start, crawl=True).added


def test_a_base_does_not_lead_a_crawl_off_its_site(site, index):
    with Site() as other:
        other.put("/fees", PAGE)
        index.add(site.put("/", f'<base href="{other.origin}/"><a href=fees>Fees</a>'), crawl=True)
        assert other.requests == []


@pytest.mark.parametrize(
    ("label", "codec", "text"),
    [
        ("windows-874", "cp874", "ค่าจอดเรือ"),
        ("ISO-8859-8-I", "iso8859-8", "דמי עגינה"),
        ("x-gbk", "gbk", "泊位费"),
        ("x-sjis", "cp932", "係留料"),
        ("x-cp1251", "cp1251", "Сбор"),
    ],
)
def test_charset_labels_that_only_browsers_know(site, index, wire, label, codec, text):
    headers = {"Content-Type": f"text/html; charset={label}"}
    index.add(url := site.put("/", f"<p>{text}".encode(codec), headers=headers))
    assert wire.text(url) == f"{text}\n"


def packed(coding, data):
    if coding == "bare deflate":
        return "deflate", zlib.compress(data, wbits=-zlib.MAX_WBITS)
    if coding == "gzip, deflate":
        return coding, zlib.compress(gzip.compress(data))
    library = {"gzip": "gzip", "deflate": "zlib", "zstd": "zstandard", "br": "brotli"}[coding]
    options = {"quality": 1} if coding == "br" else {}
    return coding, pytest.importorskip(library).compress(data, **options)


CODINGS = ["gzip", "deflate", "bare deflate", "gzip, deflate", "zstd", "br"]


@pytest.mark.parametrize("coding", CODINGS)
def test_a_compressed_body_is_read_in_chunks_of_any_size(site, index, wire, coding):
    name, body = packed(coding, PAGE.encode())
    index.add(url := site.put("/", body, headers={"Content-Encoding": name}))
    assert wire.text(url) == TEXT
    assert unpacked([bytes([byte]) for byte in body], name) == PAGE.encode()


@pytest.mark.parametrize("coding", CODINGS)
def test_a_compressed_body_that_is_too_large_or_cut_short(coding):
    name, body = packed(coding, b" " * (MAX_PAGE_BYTES + 1))
    with pytest.raises(RefusedError, match="unpacked size"):
        unpacked([body], name)
    with pytest.raises(OutageError, match="cut short"):
        unpacked([body[: len(body) // 2]], name)


def test_what_follows_a_gzip_stream():
    one, two = gzip.compress(b"One. "), gzip.compress(b"Two.")
    assert unpacked([one, two + b"\n"], "identity, gzip") == b"One. Two."
    with pytest.raises(UnreadableError, match="3 times over"):
        unpacked([one], "gzip, " * 4)


def test_a_body_with_no_text_is_told_from_a_refusal(site, index, wire):
    index.add(site.put("/", PAGE))
    reasons = [
        wire.post("/v1/document", {"canonical_url": url}).json()["error"]["details"].get("reason")
        for url in (site.put("/a.png", b"\x89PNG"), site.put("/b", PAGE, status=403))
    ]
    assert reasons == ["no_text", None]

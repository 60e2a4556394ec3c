"""Each format's whole path: from a file or a URL to a verdict, a page number or a refusal."""

import sys
from http.server import BaseHTTPRequestHandler

import pytest

from caesar_agent import Caesar, CitationTracker
from caesar_agent.engine import _limits
from caesar_agent.engine._errors import RefusedError, UnreadableError
from caesar_agent.engine.extract import extract
from tests.engine.formats.office import deck, docx, paragraph, saved, workbook, zipped
from tests.engine.formats.pdfs import at, lines, pdf
from tests.engine.support import serving

FACT = "Bicycles cost two euros."
OLD_OFFICE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


@pytest.fixture
def tracker(index):
    with Caesar(base_url=index.base_url) as client, CitationTracker(client, ":memory:") as tracker:
        yield tracker


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("a.pdf", lambda texts: pdf(*map(lines, texts))),
        ("a.pptx", lambda texts: saved(deck(*((text.split()[0], text) for text in texts)))),
    ],
)
def test_a_citation_knows_its_page_and_may_move_to_another(name, make, index, docs, tracker):
    path = docs / name
    path.write_bytes(make(["Ferries sail daily.", "Dogs ride free.", FACT]))
    index.add(path)
    citation = tracker.cite(FACT, path, quote=FACT)
    assert citation.page == 3
    assert "#page=3" in citation.link
    with Caesar(base_url=index.base_url) as client:
        assert client.search("bicycles").results[0].passages[0].page == 3
    path.write_bytes(make([FACT, "Ferries sail daily.", "Dogs ride free."]))
    assert tracker.verify(citation.id).status == "intact"


def test_a_stamp_on_a_pdf_stops_its_claims(index, docs, tracker):
    (docs / "a.pdf").write_bytes(pdf(lines("Dogs ride free."), lines(FACT)))
    index.add(docs)
    citation = tracker.cite(FACT, docs / "a.pdf")
    stamped = lines("Dogs ride free.") + at(100, 400, "SUPERSEDED", 50)
    (docs / "a.pdf").write_bytes(pdf(stamped, lines(FACT)))
    verdict = tracker.verify(citation.id)
    assert (verdict.status, "SUPERSEDED" in verdict.reason) == ("changed", True)


def test_a_url_gives_the_same_text_as_a_file(index, wire):
    served = {
        "/download?id=1": ("application/octet-stream", "a.docx", docx(paragraph(FACT))),
        "/export": ("text/csv; charset=koi8-r", "a.csv", "a,b\nДа,1\n"),
        "/raw/a.csv": ("text/plain", "a.csv", "a;b\nx;1\n"),
        "/api": ("application/ld+json", "a.json", '{"a": {"b": 1}}'),
        "/news": ("text/xml", "a.rss", "<rss><channel><title>Port</title></channel></rss>"),
    }

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            media_type, _, body = served[self.path]
            self.send_response(200)
            self.send_header("Content-Type", media_type)
            self.end_headers()
            self.wfile.write(body if isinstance(body, bytes) else body.encode("koi8-r"))

        def log_message(self, *_):
            pass

    with serving(Handler) as origin:
        assert not index.add(*(origin + path for path in served)).failed
        for path, (_, name, body) in served.items():
            data = body if isinstance(body, bytes) else body.encode()
            assert wire.text(origin + path) == extract(data, name=name).text


def test_each_file_of_a_folder_is_accounted_for(index, docs):
    names = ("a.md", "b.CSV", "c.rtf", "d.py", "e.xml", "f.json", "~$g.docx", ".h.md", "i")
    for name in names:
        (docs / name).write_text("a,b\n")
    (docs / ".git").mkdir()
    report = index.add(docs)
    urls = [*report.added, *(each.url for each in report.failed + report.left_out)]
    assert sorted(urls) == sorted((docs / name).as_uri() for name in (*names, ".git"))
    assert (len(report.added), len(report.failed)) == (2, 1)


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.txt", rb"{\rtf1\ansi Hello}", "an RTF file.*save it as DOCX"),
        ("a.docx", OLD_OFFICE + "WordDocument".encode("utf-16-le"), r"old Word file \(.doc\)"),
        ("a.xlsx", OLD_OFFICE + "EncryptedPackage".encode("utf-16-le"), "without the password"),
        ("a.odt", zipped({"content.xml": "<a/>"}), "OpenDocument text"),
        ("a.zip", zipped({"a.md": "Text."}), "unpack it"),
        ("a.docx", docx(paragraph(FACT))[:-30], "damaged DOCX"),
        ("a.docx", docx("<w:p>"), "damaged DOCX"),
        ("a.xlsx", b"Not a workbook", "damaged XLSX"),
        ("a.docx", docx(""), "no text"),
    ],
    ids=range(9),
)
def test_what_cannot_be_read_is_refused_by_name(name, data, cause):
    with pytest.raises(UnreadableError, match=cause):
        extract(data, name=name)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.delitem(sys.modules, "caesar_agent.engine.extract.office._docx", raising=False)
    monkeypatch.setitem(sys.modules, "mammoth", None)
    with pytest.raises(UnreadableError, match=r"\[office\]"):
        extract(docx(paragraph(FACT)), name="a.docx")


def test_office_files_are_limited_once_unpacked(monkeypatch):
    monkeypatch.setattr(_limits, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(RefusedError, match="unpacked size"):
        extract(saved(workbook(["a"])), name="a.xlsx")

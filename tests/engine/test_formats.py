import os
import sys

import pytest

from caesar_agent.engine import LocalIndex, _limits
from caesar_agent.engine._errors import RefusedError, UnreadableError
from caesar_agent.engine.extract import extract
from caesar_agent.engine.ingest import _workers
from caesar_agent.engine.ingest._workers import Workers
from caesar_agent.engine.search._passages import PASSAGE_CHARS, outline, to_text
from tests.engine.support import line, pdf

LOCKED = f"/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<{'ab' * 32}>/U<{'cd' * 32}>>>/ID[<01><01>]"
TEXTS = {
    "Mes notes é.HTML": '<meta charset="utf-8">\n<h1>Café</h1>\n<pre>3 €\n“net”</pre>\n',
    "Mes notes é.md": "# Café\n\nIt costs 3 € — “net”.\n",
    "Mes notes é.TXT": "Café\n3 €\n",
}


@pytest.mark.parametrize("name", TEXTS)
def test_saving_a_file_another_way_is_not_drift(name, add, index, docs, wire):
    path = add({name: TEXTS[name]})
    clean = wire.read(path)
    assert "Café" in clean["content"]["text"]
    for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252"):
        path.write_bytes(TEXTS[name].replace("\n", "\r\n").encode(encoding))
        assert index.add(docs).unchanged == [path.as_uri()]
        assert wire.read(path)["doc"]["content_digest"] == clean["doc"]["content_digest"]


@pytest.mark.parametrize(
    ("head", "content_type"),
    [
        ('<meta charset="koi8-r">', "text/html"),
        ('<meta http-equiv="Content-Type" content="text/html; charset=KOI8-R">', ""),
        ('<meta charset="windows-1251">', "text/html; charset=koi8-r"),
    ],
)
def test_a_declared_charset_is_found(head, content_type):
    data = f"{head}<p>Да</p>".encode("koi8-r")
    assert extract(data, name="a.html", content_type=content_type).text == "Да\n"


def test_markdown_is_kept_whole_and_its_front_matter_is_read():
    text = '---\ntitle: "Fees"\ndate: 2025-03-04\nlang: en\nstatus: draft\n---\n\n# Other\n'
    page = extract(text.encode(), name="a.md")
    assert (page.text, page.title, page.language) == (text, "Fees", "en")
    assert page.published_at == "2025-03-04T00:00:00Z"


def test_a_pdf_has_headings_and_whole_paragraphs():
    first = (
        line("Mooring", 720, size=20)
        + line("The fee is charged by the harbour master for every ves-", 690)
        + line("sel that stays overnight.", 676)
        + "BT /F 12 Tf 72 640 Td (The basin holds 10) Tj /F 8 Tf 4 Ts (4) Tj "
        + "/F 12 Tf 0 Ts ( litres and is) Tj ET\n"
        + line("1", 40)
    )
    second = line("drained in May.", 720) + line("• Cash only", 690) + line("2", 40)
    page = extract(pdf(first, second), name="report")
    assert page.text.strip().split("\n\n") == [
        "# Mooring",
        "The fee is charged by the harbour master for every vessel that stays overnight.",
        "The basin holds 10^4 litres and is drained in May.",
        "- Cash only",
    ]
    assert (page.title, page.published_at) == ("Harbour report", "2025-03-04T00:00:00Z")


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.pdf", pdf("0 0 600 700 re f"), "scanned"),
        ("a.pdf", pdf(line("Secret", 700), trailer=LOCKED), "encrypted"),
        ("a.pdf", b"%PDF-1.4 and no more", "damaged"),
        ("a.pdf", b"", "empty"),
        ("a.md", b"\xef\xbb\xbf \r\n", "empty"),
        ("a.txt", bytes(range(256)) * 4, "binary"),
    ],
    ids=range(6),
)
def test_a_file_with_no_text_names_the_cause(name, data, cause):
    with pytest.raises(UnreadableError, match=cause):
        extract(data, name=name)


@pytest.mark.parametrize(("limit", "value"), [("MAX_PAGES", 1), ("MAX_TEXT_CHARS", 5)])
def test_a_pdf_is_limited(limit, value, monkeypatch):
    monkeypatch.setattr(_limits, limit, value)
    with pytest.raises(RefusedError, match="limit"):
        extract(pdf(line("One", 700), line("Two", 700)), name="a.pdf")


def test_a_pdf_and_a_large_page_are_parsed_apart_under_a_time_limit(index, docs, wire, monkeypatch):
    (docs / "a.pdf").write_bytes(pdf(line("A crane.", 700)))
    (docs / "b.html").write_text("<p>A buoy." + " " * _limits.ISOLATED_BYTES)
    (docs / "c.html").write_text("<p>A pier.")
    with monkeypatch.context() as patch:
        patch.setattr(_limits, "PARSE_SECONDS", 0.001)
        report = index.add(docs)
    assert ["longer to parse" in failure.cause for failure in report.failed] == [True, True]
    assert wire.text(docs / "a.pdf") == "A crane.\n"


@pytest.mark.parametrize(
    ("count", "suffix", "processes"), [(5, "md", {0}), (5, "rst", {1}), (80, "md", {1, 2})]
)
def test_an_add_starts_workers_when_they_pay_and_keeps_them(
    tmp_path, monkeypatch, count, suffix, processes
):
    started, start = [], _workers._start
    monkeypatch.setattr(_workers, "_start", lambda: started.append(1) or start())
    (tmp_path / "docs").mkdir()
    for number in range(count):
        (tmp_path / "docs" / f"{number}.{suffix}").write_text(f"Berth {number} is free.")
    with LocalIndex(tmp_path / "index") as index:
        assert len(index.add(tmp_path / "docs").added) == count
    assert len(started) in processes


def test_a_worker_passes_on_errors_and_is_replaced_when_it_dies():
    with Workers() as workers:
        first = workers.call(os.getpid)
        with pytest.raises(ValueError, match="invalid literal"):
            workers.call(int, "x")
        assert workers.call(os.getpid) == first != os.getpid()
        with pytest.raises(UnreadableError, match="memory"):
            workers.call(os._exit, 1)
        if sys.platform == "linux":
            with pytest.raises(UnreadableError, match="memory"):
                workers.call(bytes, _limits.MAX_PARSE_MEMORY)


@pytest.mark.parametrize(
    ("unit", "count", "cause"), [("a\n", 1_000_001, "lines"), ("# a\nb\n", 50_001, "passages")]
)
def test_lines_and_passages_are_limited(index, docs, unit, count, cause):
    (docs / "a.md").write_text(unit * count)
    assert f"limit of {count - 1:,} {cause}" in index.add(docs).failed[0].cause


def test_passages_follow_the_sections():
    text = "Top\n===\n\nIntro.\n\n## A\n### `B`\nOne.\n```sh\n# no heading\n\n```\n## C\n\nTwo.\n"
    headings, passages = outline(text)
    assert headings == ["Top", "A", "B", "C"]
    assert [(text[p.start : p.end], p.section) for p in passages] == [
        ("Top\n===\n\nIntro.", ("Top",)),
        ("## A\n### `B`\nOne.\n```sh\n# no heading\n\n```", ("Top", "A", "B")),
        ("## C\n\nTwo.", ("Top", "C")),
    ]


@pytest.mark.parametrize("unit", ["A sentence goes here. ", "word ", "字", "| a | b |\n"])
def test_a_long_block_is_cut_and_nothing_is_lost(unit):
    text = unit * 3000
    pieces = [text[p.start : p.end] for p in outline(text)[1]]
    assert max(map(len, pieces)) <= 1.5 * PASSAGE_CHARS
    assert all(piece.strip().endswith(unit.strip()) for piece in pieces)
    assert "".join("".join(pieces).split()) == "".join(text.split())


def test_plain_text_loses_marks_but_not_the_striking_out():
    text = "# Fees\n\n**Now** ~~9~~ [8](x) \\*\n\n- a\n- b\n\n| c | d |\n| - | - |\n| 1 | 2 |\n"
    assert to_text(text) == "Fees\n\nNow ~~9~~ 8 *\n\n- a\n- b\n\nc\td\n1\t2"

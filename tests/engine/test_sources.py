import gzip
import time

import pytest

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent.engine import LocalIndex
from caesar_agent.engine._index import _locate
from caesar_agent.engine.ingest import _adding, _importer, _prepare


def links(*targets):
    return "<p>Text.</p><nav>" + "".join(f'<a href="{each}">x</a>' for each in targets) + "</nav>"


def sitemap(root, *urls):
    entries = "".join(f"<url><loc> {url} </loc></url>" for url in urls)
    return f'<?xml version="1.0"?><{root}>{entries}</{root}>'


def names(urls):
    return sorted(url.rpartition("/")[2] for url in urls)


def test_adding_again_updates_only_what_changed(index, docs, wire):
    (docs / "sub").mkdir()
    for name in ("same.md", "edited.html", "sub/deleted.txt", "photo.png"):
        (docs / name).write_text(f"A crane in {name}.")
    assert names(index.add(docs).added) == ["deleted.txt", "edited.html", "same.md"]

    (docs / "edited.html").write_text("A buoy.")
    (docs / "sub/deleted.txt").unlink()
    (docs / "new.md").write_text("A pier.")
    (docs / "empty.md").touch()
    report = index.add(str(docs))
    lists = (report.added, report.updated, report.unchanged, report.removed)
    assert list(map(names, lists)) == [["new.md"], ["edited.html"], ["same.md"], ["deleted.txt"]]
    assert list(map(str, report.failed)) == [f"{docs.as_uri()}/empty.md: it is empty"]
    assert str(report) == "1 added, 1 updated, 1 unchanged, 1 removed, 1 failed"
    assert wire.found("crane") == ["same.md"]


def test_adding_a_source_that_was_deleted_takes_its_documents_out(index, docs):
    (docs / "a.md").write_text("Text.")
    index.add(docs)
    (docs / "a.md").unlink()
    docs.rmdir()
    assert names(index.add(docs).removed) == ["a.md"]


def test_one_bad_page_does_not_stop_the_rest(index, site):
    image = site.put("/b.png", b"\x89PNG")
    report = index.add(f"{site.origin}/a", image, site.put("/c", "<p>Text."))
    assert names(report.added) == ["c"]
    assert "404" in report.failed[0].cause
    assert "image/png" in report.failed[1].cause


def test_what_was_read_before_an_interruption_is_kept(index, docs, wire, monkeypatch):
    def extract(data, **options):
        if data == b"stop":
            raise KeyboardInterrupt
        return real(data, **options)

    real = _prepare.extract.extract
    monkeypatch.setattr(_prepare.extract, "extract", extract)
    (docs / "a.md").write_text("A crane.")
    (docs / "b.md").write_text("stop")
    with pytest.raises(KeyboardInterrupt):
        index.add(docs)
    assert wire.found("crane") == ["a.md"]


def test_sources_are_listed_and_removed(index, docs, site, wire):
    for name in ("a.md", "b.md", "c.md"):
        (docs / name).write_text("A crane.")
    url = site.put("/page", "<p>A crane.")
    index.add(docs, docs / "a.md", url)
    assert [(each.url, each.kind, each.documents) for each in index.sources()] == [
        (docs.as_uri(), "folder", 3),
        ((docs / "a.md").as_uri(), "file", 1),
        (url, "page", 1),
    ]
    with pytest.raises(InvalidArgumentError, match="not a source or a document"):
        index.remove(url, docs / "other.md")
    assert index.remove(docs / "c.md") == 1
    assert index.remove(docs) == 1
    assert sorted(wire.found("crane")) == ["a.md", "page"]
    assert index.remove(*index.sources()) == 2
    assert (index.sources(), wire.found("crane")) == ([], [])


@pytest.mark.parametrize(
    ("typed", "url"),
    [
        (" example.org/a.md ", "https://example.org/a.md"),
        ("example.org", "https://example.org"),
        ("localhost:8000/a#top", "http://localhost:8000/a"),
        ("bücher.example/é", "https://xn--bcher-kva.example/%C3%A9"),
    ],
)
def test_a_url_needs_no_scheme(typed, url):
    assert _locate(typed) == url


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        *((name, {}, "no file or folder") for name in ("notes.md", "a.docx", "dosc/", "./a.b")),
        ("", {}, "path or a URL"),
        (["a.md"], {}, "path or a URL"),
        ("ftp://localhost/a", {}, "only http"),
        ("http://me:secret@localhost/", {}, "password"),
        (".", {"max_pages": 0}, "max_pages"),
        (".", {"max_depth": -1}, "max_depth"),
        (".", {"pause": float("nan")}, "pause"),
        (".", {"crawl": True, "sitemap": True}, "not both"),
    ],
)
def test_a_bad_argument_adds_nothing(index, docs, monkeypatch, source, options, cause):
    monkeypatch.chdir(docs)
    with pytest.raises(InvalidArgumentError, match=cause):
        index.add(docs, source, **options)
    assert index.sources() == []


def test_a_folder_with_nothing_to_read_says_so(index, docs):
    assert "no HTML, Markdown, text or PDF" in index.add(docs).failed[0].cause


def test_the_default_index_is_in_the_data_folder(tmp_path, monkeypatch):
    monkeypatch.setattr("caesar_agent.engine._index.data_dir", lambda: tmp_path)
    assert LocalIndex().base_url == f"local:{tmp_path / 'index'}"


@pytest.mark.parametrize("progress", [True, False])
def test_progress_goes_to_standard_error(index, site, capsys, progress):
    index.add(site.put("/a", "<p>Text."), progress=progress)
    out, err = capsys.readouterr()
    assert (out, "Adding" in err) == ("", progress)


@pytest.fixture
def manual(site):
    site.put("/robots.txt", "User-agent: *\nDisallow: /docs/private")
    site.put("/docs", "", status=301, headers={"Location": "/docs/"})
    elsewhere = ("/blog", "/docs-old/a", "logo.png", "mailto:me@localhost", "http://[", "file:///a")
    site.put("/docs/", links("a#top", "a?utm_source=x", "private", "side-door", *elsewhere))
    site.put("/docs/side-door", "", status=302, headers={"Location": "private"})
    site.put("/docs/a", links("./", "b", "broken"))
    site.put("/docs/b", links("c"))
    site.put("/docs/c", links("a"))
    return f"{site.origin}/docs"


def test_a_crawl_stays_in_its_folder_and_obeys_robots(index, site, manual):
    report = index.add(manual, crawl=True)
    assert names(report.added) == ["a", "b", "c", "docs"]
    assert names(report.skipped) == ["private", "side-door"]
    assert names(failure.url for failure in report.failed) == ["broken"]
    assert not report.limit_reached
    asked = names(path for path, _ in site.requests)
    assert asked == ["", "a", "b", "broken", "c", "docs", "robots.txt", "side-door"]


@pytest.mark.parametrize(
    ("limit", "expected"),
    [({"max_depth": 0}, "docs"), ({"max_depth": 2}, "a b docs"), ({"max_pages": 2}, "a docs")],
)
def test_a_crawl_is_limited(index, manual, limit, expected):
    report = index.add(manual, crawl=True, **limit)
    assert (names(report.added), report.limit_reached) == (expected.split(), True)


def test_a_long_run_reads_ahead_within_its_limits(index, site, wire, monkeypatch):
    monkeypatch.setattr(_importer, "_BULK", 1)
    site.put("/robots.txt", "User-agent: *\nDisallow: /1")
    pages = [site.put(f"/{number}", f"<p>Crane {number}." * number) for number in range(9)]
    report = index.add(site.put("/", links(*pages)), crawl=True, max_pages=6)
    assert (report.added[1:], report.skipped) == (pages[2:6], [pages[1]])
    assert [failure.cause for failure in report.failed] == ["it is empty"]
    assert len(site.requests) == 7
    assert (wire.found("5"), index.sources()[0].documents) == (["5"], 5)


def test_crawling_again_goes_through_unchanged_pages(index, site, manual):
    index.add(manual, crawl=True)
    site.put("/docs/b", links("d"))
    site.put("/docs/d", "<p>New.")
    site.remove("/docs/c")
    report = index.add(manual, crawl=True)
    lists = (report.added, report.updated, report.unchanged, report.removed)
    assert list(map(names, lists)) == [["d"], [], ["a", "b", "docs"], ["c"]]
    assert ("/docs/a", 304) in site.requests


@pytest.mark.parametrize(
    ("rules", "status"),
    [("User-agent: caesar-agent\nDisallow: /", 200), ("", 503), ("#" * 11 * 2**20, 200)],
    ids=["forbidden", "down", "too large"],
)
def test_a_crawl_that_robots_rules_out_says_so(index, site, rules, status):
    site.put("/robots.txt", rules, status=status)
    assert "robots.txt" in index.add(site.put("/", "<p>Text."), crawl=True).failed[0].cause
    assert site.requests == [("/robots.txt", status)]


@pytest.mark.parametrize(
    ("pause", "delay", "expected"), [(None, 0, None), (7, 0, 7), (1, 9, 9), (1, 999, 30)]
)
def test_a_host_gets_a_pause(index, site, monkeypatch, pause, delay, expected):
    sleeps = []
    monkeypatch.setattr(time, "sleep", sleeps.append)
    site.put("/robots.txt", f"User-agent: *\nCrawl-delay: {delay}")
    site.put("/a", "<p>Text.")
    index.add(site.put("/", links("a")), crawl=True, pause=pause)
    assert sleeps == ([pytest.approx(expected, abs=0.9)] * 2 if expected else [])


@pytest.fixture
def mapped(site):
    pages = [site.put(path, "<p>Text.") for path in ("/docs/a", "/docs/b", "/blog/c", "/private")]
    first = site.put("/one.xml", sitemap("urlset", pages[0] + "?x=1&amp;y=2", pages[3]))
    second = site.put("/two.xml.gz", gzip.compress("\n".join(pages[1:3]).encode()))
    top = site.put("/maps.xml", sitemap("sitemapindex", first, second, f"{site.origin}/maps.xml"))
    site.put("/robots.txt", f"User-agent: *\nDisallow: /private\nSitemap: {top}")
    return site.origin


@pytest.mark.parametrize(
    ("path", "options", "expected"),
    [
        ("/maps.xml", {}, ["a?x=1&y=2", "b", "c"]),
        ("/", {}, ["a?x=1&y=2", "b", "c"]),
        ("/docs", {}, ["a?x=1&y=2", "b"]),
        ("/", {"max_pages": 2}, ["a?x=1&y=2", "b"]),
    ],
)
def test_pages_come_from_a_sitemap(index, mapped, path, options, expected):
    report = index.add(mapped + path, sitemap=True, **options)
    assert (names(report.added), report.failed) == (expected, [])
    assert report.limit_reached == bool(options)
    assert index.sources()[0].documents == len(expected)


def test_the_number_of_sitemaps_is_limited(index, mapped, monkeypatch):
    monkeypatch.setattr(_adding, "MAX_SITEMAPS", 2)
    assert "limit of 2 sitemaps" in index.add(mapped, sitemap=True).failed[0].cause


def test_an_index_of_sitemaps_is_read_no_further_than_the_limit(index, site, monkeypatch):
    seen = []
    monkeypatch.setattr(_adding, "MAX_SITEMAPS", 2)
    monkeypatch.setattr(_adding, "canonical_url", lambda url: seen.append(url) or url)
    entries = (f"{site.origin}/{number}.xml" for number in range(1_000))
    report = index.add(site.put("/maps.xml", sitemap("sitemapindex", *entries)), sitemap=True)
    assert "limit of 2 sitemaps" in report.failed[-1].cause
    assert len(seen) < 10


def test_a_missing_or_false_sitemap_is_reported(index, site):
    assert "404" in index.add(site.origin, sitemap=True).failed[0].cause
    site.put("/sitemap.xml", "<p>Hello.")
    assert "not a sitemap" in index.add(site.origin, sitemap=True).failed[0].cause

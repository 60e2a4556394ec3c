"""A read says what the origin has now."""

import os
import time
from email.utils import formatdate
from functools import partial
from http.server import SimpleHTTPRequestHandler

import pytest

from caesar_agent.engine import extract
from caesar_agent.engine.ingest._synchronizer import Synchronizer
from tests.engine.support import codes, serving
from tests.support.site import Site


@pytest.fixture
def url(index, site):
    url = site.put("/docs/fees", "<p>A berth costs 12 euros.")
    index.add(url)
    return url


def assert_unavailable(wire, url, cause):
    for fields in ({}, {"include": ["metadata"]}):
        body = wire.read(url, **fields)
        assert codes(body) == ["content_unavailable"]
        assert cause in body["warnings"][0]["message"]
        assert not {"content", "passages", "provenance", "capture_history"} & set(body)
        assert not {"content_digest", "latest_capture_id"} & set(body["doc"])


def test_an_unchanged_page_costs_one_conditional_request(url, site, wire, monkeypatch):
    monkeypatch.delattr(extract, "extract")
    assert wire.text(url) == "A berth costs 12 euros.\n"
    assert site.requests == [("/docs/fees", 200), ("/docs/fees", 304)]


def test_an_edit_is_seen_by_a_read_and_then_by_search(url, site, wire):
    before = wire.read(url, include=["metadata"])["doc"]
    site.edit("/docs/fees", "berth", "buoy")
    after = wire.read(url, include=["metadata"])["doc"]
    assert after["content_digest"] != before["content_digest"]
    assert after["latest_capture_id"] != before["latest_capture_id"]
    assert (wire.found("berth"), wire.found("buoy")) == ([], ["fees"])


def test_a_change_to_the_markup_alone_is_no_change(url, site, wire):
    before = wire.read(url)["provenance"]
    site.edit("/docs/fees", "<p>", '<nav>New menu</nav><p class="x">')
    assert wire.read(url)["provenance"] == before


@pytest.mark.parametrize("shift", [0, -3600])
@pytest.mark.parametrize("over_http", [False, True])
def test_an_edit_of_the_same_size_is_seen_whatever_the_file_time(
    index, docs, wire, shift, over_http
):
    path, then = docs / "a.txt", time.time() - 60
    with serving(partial(SimpleHTTPRequestHandler, directory=docs)) as origin:
        source = f"{origin}/a.txt" if over_http else path
        path.write_text("May 2027")
        os.utime(path, (then, then))
        index.add(source)
        path.write_text("May 2026")
        os.utime(path, (then + shift, then + shift))
        assert wire.text(source) == "May 2026"


@pytest.mark.parametrize(("age", "status"), [(0, 200), (60, 304)])
def test_an_etag_is_trusted_only_once_its_second_is_over(index, site, wire, age, status):
    modified = formatdate(time.time() - age, usegmt=True)
    url = site.put("/a", "<p>Text.", headers={"Last-Modified": modified})
    index.add(url)
    wire.read(url)
    assert site.requests[-1] == ("/a", status)


def test_a_new_extractor_reads_the_page_again(url, site, index, monkeypatch):
    monkeypatch.setattr(extract, "VERSION", extract.VERSION + 1)
    assert index.add(url).updated == [url]
    assert site.requests[-1] == ("/docs/fees", 200)


@pytest.mark.parametrize("status", [404, 410])
def test_a_page_that_is_gone_leaves_search_and_can_come_back(url, site, wire, status):
    before = wire.read(url)["doc"]
    site.pages["/docs/fees"].status = status
    assert wire.refusal(url)[:2] == (404, "document_not_found")
    assert wire.error("/v1/document", {"doc_id": before["doc_id"]})[0] == 404
    assert wire.found("berth") == []

    site.pages["/docs/fees"].status = 200
    back = wire.ok("/v1/document", {"doc_id": before["doc_id"]})
    assert back["doc"]["content_digest"] == before["content_digest"]
    assert back["content"]["text"] == "A berth costs 12 euros.\n"
    assert wire.found("berth") == ["fees"]


def test_a_deleted_file_is_gone(add, wire):
    path = add({"a.md": "A crane."})
    path.unlink()
    assert wire.refusal(path)[:2] == (404, "document_not_found")
    assert wire.found("crane") == []


@pytest.mark.parametrize("status", [500, 503, 429, 401, 403, 204, 206])
def test_an_outage_never_gives_the_old_copy(url, site, wire, status):
    site.put("/docs/fees", "", status=status)
    assert_unavailable(wire, url, str(status))
    site.put("/docs/fees", "<p>Back.")
    assert wire.text(url) == "Back.\n"


def test_an_origin_that_is_down_or_an_empty_shell_is_unavailable(index, wire):
    with Site() as site:
        url = site.put("/a", "<p>Text.", headers={"Connection": "close"})
        index.add(url)
        site.edit("/a", "<p>Text.", "<script>start()</script>")
        assert_unavailable(wire, url, "only a script")
    assert_unavailable(wire, url, "connection failed")


@pytest.mark.parametrize(("origin", "ours"), [(404, 404), (503, 502), (401, 400), (403, 400)])
def test_a_first_read_that_fails(url, site, wire, origin, ours):
    status, _, message = wire.refusal(site.put("/new", "No.", status=origin))
    assert status == ours
    assert str(origin) in message


def test_an_unknown_url_is_fetched_on_demand(url, site, wire):
    assert wire.text(site.put("/new;v=1", "<p>A crane.")) == "A crane.\n"
    assert wire.found("crane") == ["new;v=1"]


@pytest.mark.parametrize("target", ["/docs/fees/", "/guide/prices", "/fees"])
def test_a_page_that_moved_is_followed(url, site, wire, target):
    site.put("/docs/fees", "", status=301, headers={"Location": target})
    site.put(target, "<p>A berth costs 14 euros.")
    body = wire.read(url)
    assert (body["doc"]["canonical_url"], body["content"]["text"]) == (
        url,
        "A berth costs 14 euros.\n",
    )


@pytest.mark.parametrize(
    ("target", "page", "cause"),
    [
        ("/login", "<p>Welcome.", "login"),
        ("/account?next=%2Fdocs%2Ffees", "<p>Welcome.", "login"),
        ("/members", '<p>Welcome.<input type="password">', "login"),
        ("/sso/start", "<script>go()</script>", "login"),
        ("/", "<p>Welcome.", "home page"),
        ("/en/index.html", "<p>Welcome.", "home page"),
    ],
)
def test_a_login_or_home_page_is_not_passed_off_as_the_page(url, site, wire, target, page, cause):
    site.put(target.partition("?")[0], page)
    site.put("/docs/fees", "", status=302, headers={"Location": target})
    assert_unavailable(wire, url, cause)
    assert wire.found("welcome") == []
    site.put("/docs/other", "", status=302, headers={"Location": target.replace("fees", "other")})
    status, _, message = wire.refusal(f"{site.origin}/docs/other")
    assert status == 400
    assert cause in message


def test_a_permanent_redirect_to_the_home_page_is_gone(url, site, wire):
    site.put("/", "<p>Welcome.")
    site.put("/docs/fees", "", status=301, headers={"Location": "/"})
    assert wire.refusal(url)[0] == 404


def test_a_home_page_may_redirect_to_a_home_page(index, site, wire):
    site.put("/en/", "<p>Welcome.")
    url = site.put("/", "", status=302, headers={"Location": "/en/"})
    assert index.add(url).added == [url]


def test_a_late_sighting_does_not_overwrite_a_newer_one(url, site, index, wire):
    slow = Synchronizer(index.directory)
    site.edit("/docs/fees", "berth", "buoy")
    late = slow.look(url, slow.find_url(url))
    site.edit("/docs/fees", "buoy", "crane")
    wire.read(url)
    slow.record([late])
    slow.close()
    assert (wire.found("buoy"), wire.found("crane")) == ([], ["fees"])

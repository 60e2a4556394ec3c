import gzip
import os
import socket
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler

import pytest

from caesar_agent.engine import _limits
from caesar_agent.engine.fetch import _connections
from caesar_agent.engine.fetch._addresses import is_public
from tests.engine.support import codes, serving
from tests.support.site import Site


@pytest.fixture
def stranger():
    """A second server on loopback, which was not added. It must never be asked."""
    with Site() as other:
        other.url = other.put("/secret", "<p>Secret.")
        yield other
    assert other.requests == []


@pytest.fixture
def added(index, site):
    index.add(site.put("/", "<p>Home."))
    return site


@pytest.fixture
def secret(tmp_path):
    (tmp_path / "docs-private").mkdir()
    path = tmp_path / "docs-private" / "secret.md"
    path.write_text("Secret.")
    return path


def assert_refused(wire, source, cause):
    status, _, message = wire.refusal(source)
    assert status == 400
    assert cause in message


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.1", "127.9.9.9", "0.0.0.0", "10.1.2.3", "172.16.0.1", "192.168.1.1"),
        *("169.254.1.1", "100.64.0.1", "192.0.0.9", "198.18.0.1", "224.0.0.1", "255.255.255.255"),
        *("::", "::1", "fe80::1%eth0", "fc00::1", "fec0::1", "ff0e::1", "::10.0.0.1"),
        *("::ffff:127.0.0.1", "64:ff9b::10.0.0.1", "2002:7f00:1::", "2001::1", "name", ""),
    ],
)
def test_addresses_that_are_not_public(address):
    assert not is_public(address)


@pytest.mark.parametrize(
    "address", ["8.8.8.8", "2606:4700::1", "::ffff:8.8.8.8", "64:ff9b::8.8.8.8"]
)
def test_addresses_that_are_public(address):
    assert is_public(address)


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "[::ffff:127.0.0.1]"])
def test_a_private_origin_that_was_not_added_is_refused(added, stranger, wire, host):
    assert_refused(wire, stranger.url.replace("127.0.0.1", host), "add one of its pages")


def test_an_origin_is_its_scheme_host_and_port(added, wire):
    added.requests.clear()
    assert_refused(wire, added.origin.replace("http:", "https:"), "private address")
    assert_refused(wire, added.origin.replace("127.0.0.1", "localhost"), "private address")
    assert added.requests == []


def test_every_redirect_is_checked(added, stranger, secret, index, wire):
    added.put("/second", "", status=307, headers={"Location": stranger.url})
    first = added.put("/first", "", status=302, headers={"Location": "/second"})
    assert_refused(wire, first, "private address")
    assert "private address" in index.add(first).failed[0].cause
    index.add(secret)
    to_file = added.put("/file", "", status=302, headers={"Location": secret.as_uri()})
    assert_refused(wire, to_file, "local file")


def test_the_address_that_was_checked_is_the_one_connected_to(site, wire, monkeypatch):
    asked, resolve = [], socket.getaddrinfo

    def lookup(host, *args, **kwargs):
        asked.append(host)
        return resolve("127.0.0.1", *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", lookup)
    url = site.put("/a", "<p>Text.").replace("127.0.0.1", "site.test")
    assert_refused(wire, url, "private address")
    assert site.requests == []

    monkeypatch.setattr(_connections, "is_public", lambda address: True)
    asked.clear()
    assert wire.text(url) == "Text.\n"
    assert asked.count("site.test") == 1


def test_a_proxy_carries_only_added_origins(site, stranger, index, wire, monkeypatch):
    monkeypatch.setenv("http_proxy", site.origin)
    monkeypatch.setenv("no_proxy", "")
    site.put("/a", "<p>Text.")
    assert index.add("http://site.test/a").added == ["http://site.test/a"]
    assert_refused(wire, stranger.url, "private address")
    assert site.requests == [("/a", 200)]


@pytest.mark.parametrize(
    "proxy", ["socks5://127.0.0.1:1", "http://127.0.0.1:port", "http://[::1", "http://", "http://é"]
)
def test_a_malformed_proxy_is_named(index, monkeypatch, proxy):
    monkeypatch.setenv("http_proxy", proxy)
    monkeypatch.setenv("no_proxy", "")
    assert "proxy in the environment" in index.add("http://site.test/a").failed[0].cause


def test_removing_a_source_takes_its_permission_and_its_pages(added, index, wire):
    url = added.put("/a", "<p>A crane.")
    wire.read(url)
    assert index.remove(added.origin) == 2
    assert_refused(wire, url, "private address")
    assert wire.found("crane") == []


def test_a_password_in_a_url_is_neither_sent_nor_shown(added, wire):
    status, _, message = wire.refusal(added.origin.replace("//", "//me:hunter2@"))
    assert status == 400
    assert "hunter2" not in message


def test_files_outside_what_was_added_are_refused(add, docs, secret, wire):
    add({"a.md": "Text."})
    (docs / "link.md").symlink_to(secret)
    (docs / "folder").symlink_to(secret.parent)
    for url in (
        secret.as_uri(),
        secret.with_name("missing.md").as_uri(),
        f"{docs.as_uri()}/../docs-private/secret.md",
        f"{docs.as_uri()}/%2e%2e%2fdocs-private/secret.md",
        f"{docs.as_uri()}/link.md",
        f"{docs.as_uri()}/folder/secret.md",
    ):
        assert_refused(wire, url, "outside the files and folders that were added")
    assert_refused(wire, f"{docs.as_uri()}/a%00.md", "no file")


def test_adding_a_folder_does_not_follow_links_out_of_it(index, docs, secret, wire):
    (docs / "a.md").write_text("Text.")
    (docs / "alias.md").symlink_to(docs / "a.md")
    (docs / "link.md").symlink_to(secret)
    (docs / "loop").symlink_to(docs)
    report = index.add(docs)
    assert report.added == [(docs / "a.md").as_uri()]
    assert [failure.url for failure in report.failed] == [(docs / "link.md").as_uri()]
    assert wire.found("secret") == []
    assert wire.read(docs / "alias.md")["doc"]["canonical_url"] == report.added[0]


def test_a_file_that_becomes_a_link_is_refused(index, docs, secret, wire):
    path = docs / "a.md"
    path.write_text("Text.")
    (docs / "beside.md").write_text("Text.")
    index.add(path)
    assert_refused(wire, docs / "beside.md", "outside")
    path.unlink()
    path.symlink_to(secret)
    assert_refused(wire, path, "outside")
    assert index.remove(path) == 1


@pytest.mark.parametrize("name", [".env", ".git/notes.md", "key.pem"])
def test_a_folder_does_not_open_its_hidden_or_other_files(add, index, docs, wire, name):
    (docs / ".git").mkdir()
    add({"a.md": "Text.", name: "Secret."})
    assert_refused(wire, docs / name, "add this file by name")
    index.add(docs / name)
    assert wire.text(docs / name) == "Secret."


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_not_waited_for(index, docs):
    os.mkfifo(docs / "pipe.txt")
    assert "not a regular file" in index.add(docs).failed[0].cause


def test_size_is_limited(added, add, docs, wire):
    big = b"a" * (_limits.MAX_PAGE_BYTES + 1)
    assert_refused(wire, added.put("/big.txt", big), "limit of 10 MiB")
    packed = {"Content-Encoding": "gzip"}
    assert_refused(wire, added.put("/bomb.txt", gzip.compress(big, 1), headers=packed), "unpacked")
    add({"a.md": "Text."})
    (docs / "big.txt").write_bytes(big)
    assert_refused(wire, docs / "big.txt", "limit of 10 MiB")


def test_a_packed_page_is_read_only_if_it_is_whole(added, wire):
    packed, body = {"Content-Encoding": "gzip"}, gzip.compress(b"One. ") + gzip.compress(b"Two.")
    url = added.put("/a.txt", body, headers=packed)
    assert wire.text(url) == "One. Two."
    added.put("/a.txt", body[:-9], headers=packed)
    assert codes(wire.read(url)) == ["content_unavailable"]


def test_redirects_are_limited(added, wire):
    assert_refused(wire, added.put("/a", "", status=302, headers={"Location": "/a"}), "10 times")


@pytest.mark.parametrize("start", [b"HTTP/1.1 200 OK\r\nX: ", b"HTTP/1.1 200 OK\r\n\r\n"])
def test_a_trickle_runs_into_the_time_limit(index, monkeypatch, start):
    class Trickle(BaseHTTPRequestHandler):
        def do_GET(self):
            with suppress(OSError):
                self.wfile.write(start)
                for _ in range(500):
                    self.wfile.write(b"a")
                    time.sleep(0.01)

    monkeypatch.setattr(_limits, "FETCH_SECONDS", 0.2)
    with serving(Trickle) as origin:
        assert "timed out at the limit of 0.2 s" in index.add(origin).failed[0].cause

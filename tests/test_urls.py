from contextlib import suppress

import httpx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from caesar_agent import InvalidArgumentError
from caesar_agent._core.urls import canonical_url, domain_of, matches_domain, normalize_url


@pytest.mark.parametrize(
    ("typed", "url"),
    [
        ("  https://example.org/a \n", "https://example.org/a"),
        ("\ufeff\u00a0<https://example.org/a>\u200b", "https://example.org/a"),
        ("https://example.org/a-long\r\n-path", "https://example.org/a-long-path"),
        ("example.org/a/?b=1#c", "https://example.org/a/?b=1#c"),
        ("//example.org/a", "https://example.org/a"),
        ("example.org:8443/a", "https://example.org:8443/a"),
        ("localhost:8000/a", "http://localhost:8000/a"),
        ("127.0.0.1:8000", "http://127.0.0.1:8000"),
        ("[::1]:8000/a", "http://[::1]:8000/a"),
        ("HTTP://Example.ORG/Path", "http://example.org/Path"),
        ("bücher.example/für sie?q=é", "https://xn--bcher-kva.example/f%C3%BCr%20sie?q=%C3%A9"),
        ("https://faß.example/", "https://xn--fa-hia.example/"),
        ("https://example.org/100%/a%20b", "https://example.org/100%25/a%20b"),
        ("https://me:pw@example.org/", "https://me:pw@example.org/"),
        ("file:///srv/café notes.md", "file:///srv/caf%C3%A9%20notes.md"),
        ("FILE://localhost/srv/a.md", "file:///srv/a.md"),
        ("file:/srv/a.md", "file:///srv/a.md"),
        ("file://C:\\Users\\me\\a.md", "file:///C:/Users/me/a.md"),
    ],
)
def test_what_people_type_becomes_a_url(typed, url):
    assert normalize_url(typed) == url


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("", "no host"),
        ("https://", "no host"),
        ("/srv/a.md", "no host"),
        ("two words", "not a valid name"),
        ("https://a..b/", "not a valid name"),
        ("ftp://example.org/a", "only http"),
        ("javascript:alert(1)", "only http"),
        ("https://example.org:99999/", "port"),
        ("https://example.org:port/", "port"),
        ("file:notes.md", "absolute path"),
        (None, "must be text"),
    ],
)
def test_what_is_no_url_is_refused_with_the_cause(typed, cause):
    with pytest.raises(InvalidArgumentError, match=cause):
        normalize_url(typed)


def test_an_error_shows_no_password():
    with pytest.raises(InvalidArgumentError) as caught:
        normalize_url("https://me:hunter2@example.org:port/")
    assert "hunter2" not in str(caught.value)


@pytest.mark.parametrize(
    ("url", "canonical"),
    [
        ("Example.org", "https://example.org/"),
        ("https://example.org/a/#top", "https://example.org/a"),
        ("https://example.org/a?utm_source=x&b=2&gclid=y&a=", "https://example.org/a?b=2&a="),
        ("https://example.org/?fbclid=1&msclkid=2&UTM_Medium", "https://example.org/"),
        ("https://example.org/?gclid_kept=1", "https://example.org/?gclid_kept=1"),
        ("https://me:pw@example.org.:443/a", "https://example.org/a"),
        ("http://example.org:443/a", "http://example.org:443/a"),
        ("https://example.org/a/./b/../%7ec%2fd", "https://example.org/a/~c%2Fd"),
        ("https://example.org/caf%c3%a9", "https://example.org/caf%C3%A9"),
        ("file:///srv/a.md#part", "file:///srv/a.md"),
    ],
)
def test_spellings_of_one_document_share_a_canonical_url(url, canonical):
    assert canonical_url(url) == canonical


@pytest.mark.parametrize("name", ["a b.md", "é.md", "e\u0301.md", "50% #1 (a+b)?.md", "a:b~.md"])
def test_a_file_uri_is_already_canonical(tmp_path, name):
    uri = (tmp_path / name).as_uri()
    assert canonical_url(uri) == uri


@pytest.mark.parametrize(
    ("text", "domain"),
    [
        ("https://Docs.Example.org:8443/a", "docs.example.org"),
        (" *.example.org ", "example.org"),
        (".example.org.", "example.org"),
        ("bücher.example", "xn--bcher-kva.example"),
        ("::1", "::1"),
        ("http://[0::1]:80/", "::1"),
        ("file:///srv/a.md", ""),
    ],
)
def test_domain_of(text, domain):
    assert domain_of(text) == domain


@pytest.mark.parametrize(
    ("url", "matches"),
    [
        ("https://good.example/a", True),
        ("https://docs.GOOD.example.:8443/a", True),
        ("https://good。example/", True),
        ("https://%67ood.example/", True),
        ("https://other.example@good.example/", True),
        ("https://good.example\\@other.example/", True),
        ("https://notgood.example/", False),
        ("https://good.example.other.example/", False),
        ("https://good.example@other.example/", False),
        ("https://good.example:x@other.example/", False),
        ("https://other.example\\@good.example/", False),
        ("https://other.example\\.good.example/", False),
        ("https://other.example#@good.example/", False),
        ("https://other.example?@good.example/", False),
        ("https://other.example%2f.good.example/", False),
        ("file://good.example/a", False),
        ("not a url", False),
    ],
)
def test_a_domain_matches_itself_and_what_is_under_it(url, matches):
    assert matches_domain(url, ["good.example"]) is matches
    assert matches_domain(url, "https://good.example/") is matches


def test_a_leading_www_is_ignored_but_never_leaves_a_bare_suffix():
    assert matches_domain("https://good.example/", ["www.good.example"])
    assert not matches_domain("https://good.example/", ["www.example"])


def test_an_address_has_no_subdomains():
    assert matches_domain("http://127.0.0.1:8000/", ["127.0.0.1"])
    assert not matches_domain("http://127.0.0.1:8000/", ["0.1"])


_PIECES = [*"/\\@:#?%.[] \tAé。&=", "https://", "file:", "a.example", "%2e", "%41", "80", ".."]


@given(st.lists(st.sampled_from(_PIECES), max_size=10).map("".join))
def test_any_text_is_refused_or_settles_on_the_host_that_httpx_sees(text):
    url = None
    with suppress(InvalidArgumentError):
        url = normalize_url(text)
    if url is not None:
        assert normalize_url(url) == url
        assert canonical_url(canonical_url(url)) == canonical_url(url)
        if url.startswith("http"):
            assert httpx.URL(url).raw_host.decode() == domain_of(url)

import copy
import logging
import pickle
import traceback

import httpx
import pytest
from pydantic import SecretStr

from caesar_agent import InvalidArgumentError
from caesar_agent.client import Api, AsyncCaesar, AuthenticationError, Caesar, api_of
from tests.client.hosted import refusal

KEY = "any-prefix-0123456789"


def authorizations(hosted):
    return [request.headers["Authorization"] for request in hosted.requests]


@pytest.mark.parametrize("key", [KEY, f" {KEY}\r\n", f"\ufeff{KEY}", SecretStr(KEY)])
def test_a_key_works_as_it_was_pasted(connect, hosted, key):
    connect(api_key=key).search("tides")
    assert authorizations(hosted) == [f"Bearer {KEY}"]


def test_variables_stand_in_for_arguments(connect, hosted, monkeypatch):
    monkeypatch.setenv("CAESAR_API_KEY", f"{KEY}\n")
    monkeypatch.setenv("CAESAR_BASE_URL", f" {hosted.url}/\n")
    connect(base_url=None).search("tides")
    connect(api_key="given").search("tides")
    assert authorizations(hosted) == [f"Bearer {KEY}", "Bearer given"]
    assert hosted.requests[0].path == "/v1/search"


@pytest.mark.parametrize(
    ("given", "backend"),
    [
        (None, "https://alpha.api.trycaesar.com"),
        ("HTTPS://Caesar.example:443//", "https://caesar.example"),
        ("caesar.example/gateway/v1/", "https://caesar.example/gateway"),
        ("localhost:8000", "http://localhost:8000"),
        ("https://me:pw@caesar.example", "https://caesar.example"),
    ],
)
def test_a_backend_has_one_spelling(given, backend):
    assert Caesar(base_url=given).base_url == backend


def test_a_base_urls_path_and_login_are_used(connect, hosted):
    connect(base_url=hosted.url.replace("//", "//me:p%40ss@") + "/gateway/").search("tides")
    assert hosted.requests[0].path == "/gateway/v1/search"
    assert authorizations(hosted) == ["Basic bWU6cEBzcw=="]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"api_key": f"{KEY}\nX-More: 1"}, "line break"),
        ({"api_key": f"{KEY}…"}, "non-ASCII"),
        ({"api_key": KEY.encode()}, "must be text"),
        ({"base_url": "ftp://caesar.example"}, "local:DIR"),
        ({"base_url": "./index"}, "local:DIR"),
        ({"base_url": "file:///index"}, "local:DIR"),
        ({"base_url": "local"}, "local:DIR"),
        ({"base_url": "local:a\0b"}, "folder"),
        ({"base_url": f"https://caesar.example?key={KEY}"}, "query"),
        ({"timeout": 0}, "above 0"),
        ({"timeout": float("nan")}, "above 0"),
        ({"timeout": "30"}, "seconds"),
        ({"max_retries": -1}, "from 0"),
        ({"http_client": object()}, "httpx.Client"),
    ],
)
def test_bad_settings_fail_at_once_and_show_no_key(settings, cause):
    with pytest.raises(InvalidArgumentError, match=cause) as caught:
        Caesar(**settings)
    assert KEY not in str(caught.value)


def test_an_endless_timeout_is_allowed(connect, page):
    assert connect(timeout=float("inf")).search("tides").results


def test_the_key_is_in_no_log_or_error_even_if_the_server_echoes_it(connect, hosted, caplog):
    caplog.set_level(logging.DEBUG)
    hosted.play(
        lambda body: body.update(warnings=[{"code": "old_key", "message": KEY}]),
        refusal(500, "internal_error", KEY),
        refusal(401, "invalid_api_key", f"{KEY} is wrong.", details={"key": KEY}),
    )
    client = connect(api_key=KEY)
    found = client.search("tides")
    with pytest.raises(AuthenticationError, match=r"\*\*\* is wrong") as caught:
        client.search("tides")
    shown = [caplog.text, traceback.format_exception(caught.value), vars(caught.value), found]
    assert KEY not in str(shown)


@pytest.mark.parametrize("kind", [Caesar, AsyncCaesar, Api])
def test_the_key_is_in_no_repr_or_pickle(hosted, kind):
    client = kind(KEY, hosted.url)
    assert repr(client) == f"{kind.__name__}(base_url={hosted.url!r})"
    assert KEY not in str([vars(client), vars(api_of(client)._sender), pickle.dumps(client)])


def test_a_restored_client_reads_the_key_again_and_keeps_the_rest(hosted, monkeypatch):
    client = Caesar(KEY, hosted.url, max_retries=0)
    client.search("tides")
    monkeypatch.setenv("CAESAR_API_KEY", "from-the-variable")
    monkeypatch.setenv("CAESAR_BASE_URL", "local:")
    restored = pickle.loads(pickle.dumps(client))
    restored.search("tides")
    assert authorizations(hosted) == [f"Bearer {KEY}", "Bearer from-the-variable"]
    assert restored._api._sender.settings.max_retries == 0


def test_a_copy_keeps_the_key_the_pace_and_the_http_client(hosted):
    with httpx.Client(headers={"X-Team": "tides"}) as own:
        client = Caesar(KEY, hosted.url, http_client=own)
        twin = copy.deepcopy(client)
        twin.search("tides")
    assert authorizations(hosted) == [f"Bearer {KEY}"]
    assert hosted.requests[0].headers["X-Team"] == "tides"
    assert twin._api._sender.pacer is client._api._sender.pacer


def test_a_pickle_says_that_it_drops_the_http_client(hosted, page, caplog):
    with httpx.Client() as own:
        restored = pickle.loads(pickle.dumps(Caesar(base_url=hosted.url, http_client=own)))
    assert restored.search("tides").results
    assert "http_client cannot be pickled" in caplog.text


def test_a_component_takes_a_client_or_settings_but_not_both(hosted):
    client = AsyncCaesar(base_url=hosted.url)
    assert api_of(client) is api_of(client._api) is client._api
    assert api_of(base_url=hosted.url).backend == hosted.url
    with pytest.raises(InvalidArgumentError, match="either"):
        api_of(client, api_key=KEY)
    with pytest.raises(InvalidArgumentError, match="not str"):
        api_of(KEY)

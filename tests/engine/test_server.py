import time

import caesar_search
import httpx
import pytest

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent.client import Caesar
from caesar_agent.engine import LocalIndexError, serve
from caesar_agent.engine._errors import RequestError
from caesar_agent.engine.api import _access, _search
from tests.engine.support import Wire

QUERY = {"query": "crane"}


@pytest.fixture
def server(add, index):
    add({"a.md": "# Port\n\nThe crane lifts five tons.\n"})
    with serve(index.directory, api_key="sesame", allowed_hosts=["docs.test"]) as server:
        yield server


@pytest.fixture
def remote(server):
    with httpx.Client(base_url=server.url, headers={"Authorization": "Bearer sesame"}) as http:
        yield Wire(http)


def test_the_official_sdk_and_our_client_work_against_it(server):
    with caesar_search.Caesar(base_url=server.url, api_key="sesame") as sdk:
        found = sdk.search("crane", verbosity="full")
        doc_id = str(found.results[0].doc_id)
        assert "five tons" in sdk.read(doc_id).content.text
        assert sdk.feedback(
            "result_helpful", search_id=str(found.search_id), doc_id=doc_id
        ).accepted
    with Caesar(base_url=server.url, api_key="sesame") as client:
        assert "five tons" in client.snapshot(doc_id).text


def test_the_key_the_host_and_the_origin_are_checked(server, remote):
    for headers, expected in [
        ({"Authorization": ""}, (401, "missing_api_key")),
        ({"Authorization": b"Bearer s\xe9same"}, (401, "invalid_api_key")),
        ({"Host": "rebound.test"}, (400, "invalid_host")),
        ({"Host": "localhost.rebound.test"}, (400, "invalid_host")),
        ({"Origin": "http://page.test"}, (403, "forbidden")),
    ]:
        assert remote.error("/v1/search", QUERY, headers=headers)[:2] == expected
    for host in (f"localhost:{server.port}", "[::1]", "docs.test"):
        assert remote.ok("/v1/search", QUERY, headers={"Host": host})["access"]["tier"] == "api_key"


def test_the_body_is_limited_with_or_without_a_length(remote):
    for content in (b" " * (2**20 + 1), iter([b" " * 2**19] * 3)):
        response = remote.http.post("/v1/search", content=content)
        assert (response.status_code, response.json()["error"]["code"]) == (
            413,
            "request_too_large",
        )


def test_faults_of_ours_get_an_envelope(remote, monkeypatch):
    def locked(*args):
        raise LocalIndexError("The index is locked.")

    monkeypatch.setattr(_search, "search", lambda *args: 1 / 0)
    assert remote.error("/v1/search", QUERY)[:2] == (500, "internal_error")
    monkeypatch.setattr(_search, "search", locked)
    assert remote.error("/v1/search", QUERY) == (503, "index_unavailable", "The index is locked.")


def test_the_rate_limit_runs_in_windows_of_a_second(index, monkeypatch):
    now = 1_800_000_000.5
    with serve(index.directory, rate_limit=2) as server, httpx.Client(base_url=server.url) as http:
        assert server.url == f"http://127.0.0.1:{server.port}"
        monkeypatch.setattr(time, "time", lambda: now)
        responses = [Wire(http).post("/v1/search", QUERY) for _ in range(3)]
        now += 0.5
        responses.append(Wire(http).post("/v1/search", QUERY))
    seen = [(each.status_code, each.headers["X-RateLimit-Remaining"]) for each in responses]
    assert seen == [(200, "1"), (200, "0"), (429, "0"), (200, "1")]
    assert responses[2].json()["error"]["code"] == "rate_limited"
    assert responses[2].headers["X-RateLimit-Limit-RPS"] == "2"
    assert responses[2].headers["X-RateLimit-Reset"] == "2027-01-15T08:00:01Z"
    assert responses[0].json()["access"] == {
        "tier": "anonymous",
        "rate_limit": {"limit_rps": 2, "remaining": 1, "reset_at": "2027-01-15T08:00:01Z"},
    }


@pytest.mark.parametrize("host", ["0.0.0.0", "::", ""])
def test_any_address_but_loopback_needs_a_key(index, host):
    with pytest.raises(InvalidArgumentError, match="needs an API key"):
        serve(index.directory, host=host, api_key=" ")


def test_a_shared_server_answers_to_its_addresses_but_not_to_any_name():
    gate = _access.AccessControl("0.0.0.0", "sesame", 10, [])
    gate.admit({"host": "192.0.2.7:8000", "authorization": "Bearer sesame"})
    with pytest.raises(RequestError, match="Host"):
        gate.admit({"host": "rebound.test", "authorization": "Bearer sesame"})


def test_a_port_is_refused_while_taken_and_free_after_closing(index):
    with serve(index.directory) as server, pytest.raises(InvalidArgumentError, match="port"):
        serve(index.directory, port=server.port)
    with serve(index.directory, port=server.port) as again:
        assert again.port == server.port

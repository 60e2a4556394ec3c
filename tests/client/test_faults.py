import pickle
import socket
import time

import httpx
import pytest

from caesar_agent import CaesarError
from caesar_agent.client import (
    APIError,
    AuthenticationError,
    BadRequestError,
    InsufficientBalanceError,
    NotFoundError,
    PermissionDeniedError,
    RateLimitError,
    RequestTimeoutError,
    ServerError,
    TransportError,
)
from caesar_agent.client.http import _retries, _round_trip
from tests.client.hosted import Reply, refusal, rfc3339

PASSING = {
    "hang_up": Reply(fault="hang_up"),
    "half_body": Reply(b'{"results": [', fault="half_body"),
    "half_json": Reply(b'{"results": ['),
    "bad_gzip": Reply(b"plain", headers={"Content-Encoding": "gzip"}),
    "portal": Reply(b"<html>Sign in to the Wi-Fi</html>"),
    "foreign_json": Reply({"ok": True}),
    "500": refusal(500, "internal_error"),
    "502_html": Reply(b"<html>Bad gateway</html>", 502),
    "503_empty": Reply(b"", 503),
}


@pytest.fixture
def waits(monkeypatch):
    """The pauses between attempts, which are noted and not taken."""
    asked = []

    def sleep(seconds):
        asked.append(seconds)
        yield from ()

    monkeypatch.setattr(_retries, "sleep", sleep)
    monkeypatch.setattr(_retries, "FIRST_BACKOFF", 0.25)
    return asked


@pytest.mark.parametrize("fault", PASSING)
def test_a_passing_fault_is_retried(client, hosted, page, fault):
    hosted.play(*[PASSING[fault]] * 3)
    assert client.search("tides").results[0].doc_id == page.doc_id
    assert len(hosted.requests) == 4


@pytest.mark.parametrize("fault", PASSING)
def test_feedback_that_may_have_arrived_is_not_sent_again(client, hosted, fault):
    hosted.play(PASSING[fault])
    with pytest.raises(ServerError if fault[0] == "5" else TransportError):
        client.feedback("result_helpful")
    assert len(hosted.requests) == 1


def test_feedback_that_timed_out_is_not_sent_again(connect, hosted, waits):
    hosted.play(Reply(fault="stall"))
    with pytest.raises(RequestTimeoutError):
        connect(timeout=0.1).feedback("result_helpful")
    assert waits == []


def test_feedback_that_was_turned_away_is_sent_again(client, hosted, waits):
    hosted.play(refusal(429, "rate_limited"))
    assert client.feedback("result_helpful").accepted
    assert 1 <= waits[0] < 1.1


def test_feedback_that_never_left_is_tried_again(connect, waits):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        client = connect(base_url=f"127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(TransportError, match=r"connection to http://127\.0\.0\.1") as caught:
            client.feedback("result_helpful")
    assert isinstance(caught.value.__cause__, httpx.ConnectError)
    assert len(waits) == 3


@pytest.mark.parametrize(
    ("status", "code", "kind"),
    [
        (400, "validation_error", BadRequestError),
        (400, "response_too_large", BadRequestError),
        (401, "invalid_api_key", AuthenticationError),
        (402, "insufficient_balance", InsufficientBalanceError),
        (403, "forbidden", PermissionDeniedError),
        (404, "document_not_found", NotFoundError),
        (409, "unheard_of", APIError),
    ],
)
def test_a_refusal_is_typed_and_final(client, hosted, page, status, code, kind):
    hosted.play(refusal(status, code, "Not so.", details={"field": "query"}))
    with pytest.raises(CaesarError) as caught:
        client.read(page.url)
    error = pickle.loads(pickle.dumps(caught.value))
    assert type(error) is kind
    assert (error.status, error.code, error.request_id) == (status, code, "req-7")
    assert error.details == {"field": "query"}
    assert str(error).startswith(f"Not so. (HTTP {status}, {code}, request req-7)")
    assert len(hosted.requests) == 1


def test_a_401_names_both_ways_out(client, hosted):
    hosted.play(refusal(401, "missing_api_key"))
    with pytest.raises(AuthenticationError, match=r"CAESAR_API_KEY.*local:"):
        client.search("tides")


@pytest.mark.parametrize(
    "reply",
    [
        Reply(b"<html>Not found</html>", 404),
        Reply({"error": "no such route"}, 404),
        Reply(b"[]", 404),
        Reply(b"", 301, {"Location": "/elsewhere"}),
    ],
)
def test_a_wrong_address_is_not_a_missing_document(client, hosted, page, reply):
    hosted.play(reply)
    with pytest.raises(APIError, match="base_url") as caught:
        client.read(page.url)
    assert (type(caught.value), caught.value.code) == (APIError, None)


def test_backoff_grows_with_jitter_and_ends(connect, hosted, waits):
    hosted.always = refusal(503, "upstream")
    with pytest.raises(ServerError):
        connect(max_retries=7).search("tides")
    longest = [0.25, 0.5, 1, 2, 4, 8, 8]
    assert all(most / 2 <= wait < most for wait, most in zip(waits, longest, strict=True))


def test_no_retries_means_one_request(connect, hosted):
    hosted.play(refusal(429, "rate_limited"))
    with pytest.raises(RateLimitError):
        connect(max_retries=0).search("tides")
    assert len(hosted.requests) == 1


@pytest.mark.parametrize("status", [429, 500])
def test_retries_stop_at_the_deadline(connect, hosted, waits, status):
    hosted.always = refusal(status, "busy")
    with pytest.raises(APIError):
        connect(timeout=5, max_retries=1000).search("tides")
    assert 2 < sum(waits) < 10


def test_a_gateways_retry_after_is_honoured_within_the_deadline(client, hosted, waits):
    hosted.play(Reply(b"", 503, {"Retry-After": 7}), Reply(b"", 429, {"Retry-After": 3600}))
    with pytest.raises(RateLimitError):
        client.search("tides")
    assert waits == [7]


@pytest.mark.parametrize(
    ("ahead", "dated", "least", "most"),
    [(3, True, 3, 3.1), (3, False, 1.5, 3.1), (600, True, 0.5, 1.1), (-600, True, 0.5, 1.1)],
)
def test_a_429_waits_for_a_reset_that_can_be_believed(
    connect, hosted, waits, monkeypatch, ahead, dated, least, most
):
    now = int(time.time())
    date = time.strftime("%a, %d %b %Y %H:%M:%S GMT", time.gmtime(now)) if dated else "unknown"
    limit = {"X-RateLimit-Limit-RPS": 9, "X-RateLimit-Remaining": 1}
    hosted.play(Reply(b"", 429, {**limit, "X-RateLimit-Reset": rfc3339(now + ahead), "Date": date}))
    connect().search("tides")
    assert least <= waits[0] <= most


@pytest.mark.parametrize("fault", ["stall", "trickle"])
def test_an_answer_that_never_ends_times_out(connect, hosted, fault):
    hosted.always = Reply(b" " * 10_000, fault=fault)
    with pytest.raises(RequestTimeoutError, match=r"timeout=0\.1 s"):
        connect(timeout=0.1, max_retries=1000).search("tides")
    assert len(hosted.requests) <= 2


def test_an_answer_too_large_for_memory_is_dropped(client, page, monkeypatch):
    monkeypatch.setattr(_round_trip, "MAX_ANSWER_BYTES", 100)
    with pytest.raises(TransportError, match="larger than 100 bytes"):
        client.search("tides")

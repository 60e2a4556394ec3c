from datetime import UTC, date, datetime, timedelta, timezone
from uuid import UUID

import pytest

from caesar_agent import InvalidArgumentError
from caesar_agent.client import (
    Caesar,
    FeedbackOptions,
    ReadOptions,
    SearchOptions,
    check_search_options,
)
from caesar_agent.client.http._requests import FEEDBACK_FIELDS, READ_FIELDS, SEARCH_FIELDS
from tests.client import specs
from tests.client.hosted import SEARCH_ID, SESSION_ID
from tests.support.shared import needs_shared


@pytest.fixture
def caesar(hosted):
    """Bodies are built before a runner is involved, so one client will do for the long tables."""
    return Caesar(base_url=hosted.url)


def test_only_what_the_caller_set_is_sent(client, hosted):
    client.search("tides", mode=None, include_domains=[])
    assert hosted.bodies == [{"query": "tides"}]
    assert hosted.requests[0].headers["Content-Type"] == "application/json"
    assert "Authorization" not in hosted.requests[0].headers


def test_every_search_option_finds_its_place(client, hosted):
    client.search(
        "Gezeiten für Cuxhaven",
        max_results=50,
        search_queries=("tide table",),
        scope=["web", "workspace"],
        workspace_id=UUID(SEARCH_ID),
        country="DE",
        language="de",
        exact_match=False,
        published_after=date(2026, 1, 2),
        freshness="pw",
        include_domains="https://Tides.example/table",
        exclude_domains=["bücher.example"],
        verbosity="full",
        max_chars_total=9000,
        on_exceed="error",
        session_id=SESSION_ID,
    )
    assert hosted.bodies[0] == {
        "query": "Gezeiten für Cuxhaven",
        "max_results": 50,
        "search_queries": ["tide table"],
        "scope": {"indexes": ["web", "workspace"], "workspace_id": SEARCH_ID},
        "filters": {"country": "de", "language": "de", "exact_match": False},
        "freshness_policy": {"published_after": "2026-01-02", "freshness": "pw"},
        "source_policy": {
            "include_domains": ["tides.example"],
            "exclude_domains": ["xn--bcher-kva.example"],
            "require_domain_match": True,
        },
        "response": {
            "verbosity": "full",
            "budget": {"max_chars_total": 9000, "on_exceed": "error"},
        },
        "session_id": SESSION_ID,
    }


def test_a_mode_goes_to_a_server_of_june(client, hosted):
    hosted.contract = "june"
    client.search("tides", mode="fast")
    assert hosted.bodies == [{"query": "tides", "mode": "fast"}]


def test_the_domain_match_can_be_left_loose(client, hosted):
    client.search("tides", include_domains=["tides.example"], require_domain_match=False)
    assert hosted.bodies[0]["source_policy"]["require_domain_match"] is False


@pytest.mark.parametrize(
    ("name", "given", "sent"),
    [
        ("published_after", " 2026-01-02 ", "2026-01-02"),
        ("published_after", "20260102", "2026-01-02"),
        ("published_after", "2026-01-02 03:04", "2026-01-02T03:04:00Z"),
        ("published_after", "2026-01-02t03:04:05z", "2026-01-02T03:04:05Z"),
        (
            "published_after",
            datetime(2026, 1, 2, 3, tzinfo=timezone(timedelta(hours=2))),
            "2026-01-02T03:00:00+02:00",
        ),
        ("freshness", "2026-01-02to2026-02-03", "2026-01-02to2026-02-03"),
        ("freshness", ("2026-01-02", datetime(2026, 2, 3, tzinfo=UTC)), "2026-01-02to2026-02-03"),
    ],
)
def test_dates_are_sent_as_the_server_parses_them(caesar, hosted, name, given, sent):
    caesar.search("tides", **{name: given})
    assert hosted.bodies[0]["freshness_policy"] == {name: sent}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"mode": "fast", "scope": "web"}, "mode and scope"),
        ({"scope": "workspace"}, "workspace_id"),
        ({"workspace_id": SEARCH_ID}, "workspace_id"),
        ({"scope": {"indexes": ["web"]}}, "'web', 'workspace'"),
        ({"mode": "thorough"}, "'fast', 'standard', 'research'"),
        ({"max_results": 0}, "from 1 to 50"),
        ({"max_results": 51}, "from 1 to 50"),
        ({"max_results": True}, "whole number"),
        ({"max_results": "5"}, "whole number"),
        ({"max_result": 5}, "Did you mean max_results"),
        ({"debug": {}}, "There are: max_results"),
        ({"published_after": "last week"}, "published_after must be a date"),
        ({"published_after": "2026-02-30"}, "published_after"),
        ({"published_after": 2026}, "published_after"),
        ({"freshness": "today"}, "'pd'"),
        ({"freshness": "2026-02-01to2026-01-01"}, "not after"),
        ({"include_domains": [""]}, "a domain"),
        ({"exclude_domains": ["two words"]}, "a domain"),
        ({"search_queries": [3]}, "text"),
        ({"country": "Germany"}, "two-letter"),
        ({"exact_match": "yes"}, "True or False"),
        ({"session_id": "monday"}, "UUID"),
    ],
)
def test_bad_search_options_fail_before_any_request(caesar, hosted, options, cause):
    with pytest.raises(InvalidArgumentError, match=cause):
        check_search_options(options)
    with pytest.raises(InvalidArgumentError, match=cause):
        caesar.search("tides", **options)
    assert not hosted.requests


@pytest.mark.parametrize(
    ("query", "cause"),
    [(" ", "not empty"), (None, "text"), ("é" * 600_000, "1 MiB"), ("\udce9", "Unicode")],
    ids=["blank", "none", "huge", "undecodable"],
)
def test_a_bad_query_fails_before_any_request(client, hosted, query, cause):
    with pytest.raises(InvalidArgumentError, match=cause):
        client.search(query)
    assert not hosted.requests


@pytest.mark.parametrize(
    ("options", "content"),
    [
        ({}, {"selection": "full_document"}),
        ({"query": ""}, {"selection": "full_document"}),
        ({"query": "noon"}, {"selection": "query_relevant"}),
        ({"query": "noon", "start_char": 0}, {"selection": "query_relevant"}),
        (
            {"query": "x", "start_char": 9},
            {"selection": "full_document", "range": {"start_char": 9}},
        ),
        ({"include": ["metadata"]}, {"selection": "none"}),
        ({"passage_ids": ["p"]}, {"selection": "passage_ids", "passage_ids": ["p"]}),
        (
            {
                "selection": "top_passages",
                "format": "text",
                "max_chars": 9,
                "include_offsets": True,
            },
            {
                "selection": "top_passages",
                "format": "text",
                "max_chars": 9,
                "include_offsets": True,
            },
        ),
        (
            {"capture_id": UUID(SEARCH_ID), "range_max_chars": 5},
            {"selection": "full_document", "range": {"capture_id": SEARCH_ID, "max_chars": 5}},
        ),
    ],
)
def test_a_read_always_states_its_selection(caesar, hosted, page, options, content):
    caesar.read(page.url, **options)
    assert hosted.bodies[0]["content"] == content


@pytest.mark.parametrize(
    "options",
    [
        {"selection": "passage_ids"},
        {"selection": "full_document", "passage_ids": ["p"]},
        {"include": ["everything"]},
        {"start_char": -1},
        {"max_chars": 0},
    ],
)
def test_bad_read_options_fail_before_any_request(caesar, hosted, page, options):
    with pytest.raises(InvalidArgumentError):
        caesar.read(page.url, **options)
    assert not hosted.requests


def test_reads_carry_the_session_as_a_header(client, hosted, page):
    client.read(page.doc_id, session_id=SESSION_ID)
    client.snapshot(page.doc_id, session_id=SESSION_ID)
    assert [each.headers["X-Session-ID"] for each in hosted.requests] == [SESSION_ID] * 2
    assert not any("session_id" in body for body in hosted.bodies)


def test_every_feedback_option_finds_its_place(client, hosted):
    flat = {"search_id": SEARCH_ID, "doc_id": SEARCH_ID, "passage_id": SEARCH_ID, "rank": 2}
    flat |= {"query": "tides", "notes": "Good.", "session_id": SESSION_ID}
    context = {"client_model": "scripted", "task_type": "research"}
    assert client.feedback("passage_used", **flat, **context).accepted
    assert hosted.bodies == [{"event_type": "passage_used", **flat, "agent_context": context}]


def test_a_result_or_passage_supplies_the_ids_of_feedback(client, hosted, page):
    result = client.search("tides").results[0]
    client.feedback("result_helpful", result)
    client.feedback("passage_used", result.passages[0], search_id=SESSION_ID)
    assert hosted.bodies[1:] == [
        {"event_type": "result_helpful", "doc_id": page.doc_id, "search_id": SEARCH_ID, "rank": 1},
        {
            "event_type": "passage_used",
            "doc_id": page.doc_id,
            "search_id": SESSION_ID,
            "passage_id": page.passage["passage_id"],
        },
    ]


def test_bad_feedback_fails_before_any_request(client, hosted, page):
    with pytest.raises(InvalidArgumentError, match="'result_helpful'"):
        client.feedback("liked")
    with pytest.raises(InvalidArgumentError, match="doc_id"):
        client.feedback("stale_result", page.url)
    assert not hosted.requests


def test_the_typed_options_are_the_accepted_ones():
    assert SearchOptions.__optional_keys__ == set(SEARCH_FIELDS)
    assert ReadOptions.__optional_keys__ == set(READ_FIELDS)
    assert FeedbackOptions.__optional_keys__ == set(FEEDBACK_FIELDS)


@needs_shared
def test_requests_with_default_options_are_valid_under_both_contracts(client, hosted, page):
    hosted.range_cap = 150
    client.search("tides")
    client.read(page.url)
    client.read(page.doc_id, include=["metadata"])
    client.snapshot(page.url)
    client.feedback("result_helpful")
    assert [specs.contracts_accepting(each) for each in hosted.requests] == [{"june", "july"}] * 6


@needs_shared
def test_mode_and_scope_are_each_valid_under_one_contract(caesar, hosted):
    caesar.search("tides", scope="web")
    hosted.contract = "june"
    caesar.search("tides", mode="fast")
    assert [specs.contracts_accepting(each) for each in hosted.requests] == [{"july"}, {"june"}]


@needs_shared
@pytest.mark.parametrize(
    ("schema", "fields", "not_options"),
    [
        ("SearchRequest", SEARCH_FIELDS, {"query", "client_model"}),
        ("DocumentRequest", READ_FIELDS, {"doc_id", "canonical_url", "debug"}),
        ("FeedbackRequest", FEEDBACK_FIELDS, {"event_type"}),
    ],
)
def test_every_field_that_is_not_reserved_has_an_option(schema, fields, not_options):
    declared = {leaf for contract in specs.FILES for leaf in specs.leaves(contract, schema)}
    places = {place for place, _ in fields.values()}
    assert declared - places - {place.partition(".")[0] for place in places} == not_options


@needs_shared
@pytest.mark.parametrize("contract", specs.FILES)
def test_the_scripted_server_keeps_to_the_contracts(caesar, hosted, page, contract):
    answers = []
    hosted.contract, hosted.always = contract, answers.append
    caesar.read(caesar.search("tides").results[0])
    caesar.feedback("result_helpful")
    for name, answer in zip(specs.SCHEMAS.values(), answers, strict=True):
        assert specs.is_valid(contract, f"{name}Response", answer)

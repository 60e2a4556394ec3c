import math

import pytest

from tests.engine.support import codes

LEVELS = ["passages", "snippets", "provenance", "extended_metadata", "description", "tail_results"]
ALWAYS = {"request_id", "search_id", "session_id", "results", "warnings", "usage", "truncated"}
IDS = {"rank", "doc_id", "canonical_url", "title"}
COMPACT = IDS | {"snippet", "score", "metadata"}
STANDARD = COMPACT | {"source_url", "description", "passages"}
DATES = {"published_at", "last_crawled_at"}
EXTENDED = DATES | {"first_seen_at", "last_seen_at", "extracted_at", "content_digest"}


@pytest.fixture(autouse=True)
def _pages(add):
    front = f"---\ndate: 2025-01-01\ndescription: {'About the port. ' * 12}\n---\n"
    section = f"## Crane\n\n{'The crane lifts 5 t — 港 included. ' * 12}\n\n"
    add({f"{n}.md": front + section * 2 for n in range(3)})


def shaped(wire, budget, verbosity="full", **more):
    shape = {"verbosity": verbosity, "budget": {"max_chars_total": budget, **more}}
    return wire.post("/v1/search", {"query": "crane", "response": shape})


@pytest.mark.parametrize(
    ("verbosity", "envelope", "result", "metadata"),
    [
        ("ids_only", ALWAYS, IDS, set()),
        ("Compact", ALWAYS | {"access"}, COMPACT, DATES),
        ("standard", ALWAYS | {"access", "ranking"}, STANDARD, EXTENDED),
        (None, ALWAYS | {"access", "ranking"}, STANDARD, EXTENDED),
        ("FULL", ALWAYS | {"access", "ranking"}, STANDARD | {"provenance"}, EXTENDED),
    ],
)
def test_each_verbosity_has_its_fields(wire, verbosity, envelope, result, metadata):
    body = wire.search("crane", **({"response": {"verbosity": verbosity}} if verbosity else {}))
    assert set(body) == envelope
    assert set(body["results"][0]) == result
    assert set(body["results"][0].get("metadata", ())) == metadata
    assert body["warnings"] == []


def test_an_unknown_verbosity_warns_and_is_standard(wire):
    body = wire.search("crane", response={"verbosity": "loud"})
    assert set(body["results"][0]) == STANDARD
    assert codes(body) == ["unknown_field"]
    assert body["warnings"][0]["details"] == {"field": "response.verbosity", "value": "loud"}


def test_usage_counts_the_very_bytes(wire):
    search = wire.post("/v1/search", {"query": "crane"})
    read = wire.post("/v1/document", {"doc_id": search.json()["results"][0]["doc_id"]})
    feedback = wire.post("/v1/feedback", {"event_type": "result_helpful"})
    for response in (search, read, feedback, shaped(wire, 2000), shaped(wire, 1)):
        size = len(response.content)
        expected = {"requests": 1, "bytes_returned": size, "approx_tokens": math.ceil(size / 4)}
        assert response.json()["usage"] == expected


def test_a_shrinking_budget_sheds_one_thing_at_a_time_in_order(wire):
    response = shaped(wire, 100_000)
    exact = shaped(wire, len(response.text)).json()
    assert (exact["truncated"], exact["warnings"]) == (False, [])

    steps = []
    while True:
        budget = len(response.text) - 5
        response = shaped(wire, budget)
        body = response.json()
        if "budget_unsatisfiable" in codes(body):
            break
        assert len(response.text) <= budget
        (warning,) = body["warnings"]
        levels = warning["details"]["shed_levels"]
        assert body["truncated"] is True
        assert warning == {
            "code": "response_truncated",
            "message": f"Budget {budget} chars: shed {', '.join(levels)}.",
            "details": {
                "max_chars_total": budget,
                "shed_levels": LEVELS[: len(levels)],
                "results_returned": len(body["results"]),
                "results_ranked": 3,
            },
        }
        steps.append((levels[-1], body["results"]))

    counts = [
        [len(r.get("passages", ())) for r in rs] for level, rs in steps if level == "passages"
    ]
    assert counts == [[2, 2, 1], [2, 2, 0], [2, 1, 0], [2, 0, 0], [1, 0, 0], [0, 0, 0]]
    first = {level: results[0] for level, results in steps}
    assert list(first) == LEVELS
    assert first["snippets"]["snippet"] == first["passages"]["snippet"][:200] + "…"
    assert set(first["snippets"]) - set(first["provenance"]) == {"provenance"}
    assert set(first["extended_metadata"]["metadata"]) == DATES
    assert set(first["extended_metadata"]) - set(first["description"]) == {"description"}
    assert [len(results) for level, results in steps if level == "tail_results"] == [2, 1]


def test_only_levels_that_removed_something_are_named(wire):
    budget = len(shaped(wire, 100_000, "ids_only").text) - 1
    warning = shaped(wire, budget, "ids_only").json()["warnings"][0]
    assert warning["details"]["shed_levels"] == ["tail_results"]


def test_one_result_survives_any_budget_and_shed_ones_stay_valid(wire):
    last = wire.search("crane")["results"][-1]
    body = shaped(wire, 1).json()
    assert codes(body) == ["response_truncated", "budget_unsatisfiable"]
    assert len(body["results"]) == 1
    assert set(body["results"][0]) >= IDS
    assert set(body) >= ALWAYS
    assert wire.ok("/v1/document", {"doc_id": last["doc_id"]})["content"]["text"]
    event = {"search_id": body["search_id"], "doc_id": last["doc_id"], "rank": 3}
    assert wire.ok("/v1/feedback", {"event_type": "result_helpful", **event})["accepted"]


@pytest.mark.parametrize(
    ("budget", "on_exceed", "code"),
    [
        (500, "error", "response_too_large"),
        (0, "shed", "validation_error"),
        (9, "x", "validation_error"),
    ],
)
def test_budget_errors(wire, budget, on_exceed, code):
    response = shaped(wire, budget, on_exceed=on_exceed)
    assert (response.status_code, response.json()["error"]["code"]) == (400, code)


def test_on_exceed_error_passes_what_fits(wire):
    assert len(shaped(wire, 100_000, on_exceed="error").json()["results"]) == 3

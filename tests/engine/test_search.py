import pytest

from caesar_agent.engine.fetch._web import Fetched
from caesar_agent.engine.ingest._synchronizer import Synchronizer
from caesar_agent.engine.search import _ranking
from tests.engine.support import codes

FILLER = "The quay is long and the water is calm in the early morning. " * 12
HARBOUR = {
    "fees.md": "# Mooring fees\n\nA berth costs 12 euros a night.\n",
    "tides.md": "# Tides\n\nHigh water comes twice a day. Fees do not apply to mooring buoys.\n",
    "fuel.md": "# Fuel\n\nDiesel is sold at the north pier.\n",
    "guide.md": "# Guide\n\n" + "".join(f"## Part {n}\n\nA crane. {FILLER}\n\n" for n in range(9)),
}


@pytest.fixture
def harbour(add):
    add(HARBOUR)


@pytest.fixture
def domains(index, monkeypatch):
    """Pages on several hosts, handed to the index without any network."""
    hosts = ["example.org", "docs.example.org", "www.example.net", "notexample.org", "example.com"]
    monkeypatch.setattr(
        "caesar_agent.engine.fetch._web.Web.fetch", lambda _, url, **kw: Fetched(url, b"A crane.")
    )
    synchronizer = Synchronizer(index.directory)
    synchronizer.record([synchronizer.look(f"https://{host}/{host}", None) for host in hosts])
    synchronizer.close()


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("mooring fees", "fees.md"),
        ("How much does a berth cost for the night?", "fees.md"),
        ("where can I buy diesel", "fuel.md"),
        ('"mooring buoys" fees', "tides.md"),
        ("diesel AND pier", "fuel.md"),
        ('diesel" OR NEAR( title:* -x ^ \0', "fuel.md"),
    ],
)
def test_the_best_page_comes_first(harbour, wire, query, first):
    assert wire.found(query)[0] == first


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("C++", ["cpp.md"]),
        ("c#", ["cs.md"]),
        ("C", ["c.md"]),
        ("AND", ["sql.md"]),
        ("->>", ["sql.md"]),
        ("max_size", ["sql.md"]),
        ("size", ["sql.md"]),
        ("stressed", ["c.md"]),
        ("CAFE", ["cs.md"]),
        ("東京の天気はどうですか", ["ja.md"]),
        ("数据库", ["zh.md"]),
        ("库", ["zh.md"]),
        ("किताब", ["hi.md"]),
        ("?!", []),
    ],
)
def test_words_of_every_kind_are_found(add, wire, query, expected):
    add(
        {
            "cpp.md": "Written in C++17.",
            "cs.md": "A café written in C#.",
            "c.md": "Written in _stressed_ C.",
            "sql.md": "Use AND with `->>` up to `max_size`.",
            "ja.md": "明日の東京は天気が良いでしょう。",
            "zh.md": "这个数据库支持全文搜索，在京东有售。",
            "hi.md": "यह किताब नई है।",
        }
    )
    assert wire.found(query) == expected


def test_the_modes_differ(harbour, wire):
    modes = {mode: wire.search("crane", mode=mode) for mode in ("fast", "standard", "research")}
    fast, standard, research = (body["results"][0] for body in modes.values())
    assert [body["ranking"] for body in modes.values()] == [
        {"mode": mode, "ranker_version": version, "score_scope": "response_local"}
        for mode, version in zip(
            modes, ["first_stage_order_v1", "reranked_v1", "reranked_v1"], strict=True
        )
    ]
    assert "score" not in fast
    assert 0 < standard["score"]["value"] <= 1
    assert len(fast["passages"]) < len(standard["passages"]) < len(research["passages"])
    assert len(standard["snippet"]) < len(research["snippet"])
    assert wire.search("crane")["ranking"]["mode"] == "standard"


def test_the_second_stage_reorders_and_never_fails_a_request(add, wire, monkeypatch):
    scattered = f"Boat boat boat boat.\n\n## More\n\n{'Lift lift lift. ' * 3}"
    together = f"- boat lift\n\n  It takes ten tons. {FILLER}"
    add({"scattered.md": scattered, "together.md": together, **HARBOUR})
    assert wire.found("boat lift", mode="fast") == ["scattered.md", "together.md"]
    assert wire.found("boat lift") == ["together.md", "scattered.md"]

    monkeypatch.setattr(_ranking, "rerank", lambda *args: 1 / 0)
    body = wire.search("boat lift")
    assert codes(body) == ["rerank_unavailable"]
    assert body["ranking"]["ranker_version"] == "first_stage_order_v1"
    assert body["results"][0]["canonical_url"].endswith("scattered.md")
    assert "score" not in body["results"][0]


def test_the_first_rewrite_replaces_the_query_and_research_uses_them_all(harbour, wire):
    assert wire.found("berth", search_queries=["diesel", "crane"]) == ["fuel.md"]
    assert wire.found("berth", search_queries=["", "crane"]) == ["fees.md"]
    found = wire.found("berth", search_queries=["diesel", "crane"], mode="research")
    assert sorted(found) == ["fuel.md", "guide.md"]


def test_the_snippet_shows_the_matching_sentence(add, wire):
    add({"a.md": f"# Title\n\n{FILLER} The **ferry** leaves at [noon](times.md)."})
    assert wire.search("ferry")["results"][0]["snippet"].endswith("The ferry leaves at noon.")


def test_max_results_is_the_whole_window(add, wire):
    add({f"{n}.md": f"Crane {n}." for n in range(55)})
    assert len(wire.found("crane")) == 10
    body = wire.search("crane", max_results=50)
    assert [result["rank"] for result in body["results"]] == list(range(1, 51))
    assert len({result["doc_id"] for result in body["results"]}) == 50
    few = wire.search("7", max_results=50)
    assert (len(few["results"]), few["truncated"]) == (1, False)


def test_two_urls_of_one_page_are_one_result(index, site, wire):
    old = site.put("/old", "", status=301, headers={"Location": "/new"})
    assert len(index.add(old, site.put("/new", "<p>A crane.")).added) == 2
    assert len(wire.found("crane")) == 1


@pytest.mark.parametrize("query", ["mooring buoys", '"mooring buoys"'])
def test_exact_match_asks_for_the_phrase(harbour, wire, query):
    assert wire.found(query, filters={"exact_match": True}) == ["tides.md"]
    assert len(wire.found("mooring buoys", filters={"exact_match": False})) == 2


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({"language": "de"}, "at de none"),
        ({"language": "EN"}, "none us"),
        ({"country": "at"}, "at de none"),
        ({"country": "us", "language": "de"}, "de none"),
    ],
)
def test_a_page_that_declares_another_language_or_country_is_left_out(add, wire, filters, expected):
    tags = {"us": "en-US", "de": "de", "at": "de-AT", "none": ""}
    add({f"{name}.html": f'<html lang="{tag}"><p>Taxi' for name, tag in tags.items()})
    assert sorted(wire.found("taxi", filters=filters)) == [f"{n}.html" for n in expected.split()]


@pytest.mark.parametrize(
    ("policy", "expected"),
    [
        ({"freshness": "pd"}, "a"),
        ({"freshness": "pw"}, "ab"),
        ({"freshness": "pm"}, "abc"),
        ({"freshness": "py"}, "abcd"),
        ({"freshness": "2020-01-01to2026-01-01"}, "de"),
        ({"published_after": "2026-06-01"}, "ab"),
        ({"published_after": "2026-06-11T23:00:00-00:30"}, "a"),
        ({"published_after": "2026-01-01", "freshness": "pd"}, "abcd"),
        ({"published_after": "last week"}, "abcdef"),
        ({"freshness": "soon"}, "abcdef"),
    ],
)
def test_freshness_goes_by_the_pages_own_dates(add, wire, clock, policy, expected):
    dates = ["2026-06-12", "2026-06-08", "2026-05-20", "2026-01-01", "2020-02-02", "unknown"]
    add({f"{n}.md": f"---\ndate: {d}\n---\nCrane." for n, d in zip("abcdef", dates, strict=True)})
    assert (
        "".join(sorted(name[0] for name in wire.found("crane", freshness_policy=policy)))
        == expected
    )


@pytest.mark.parametrize(
    ("policy", "expected"),
    [
        ({"include_domains": ["www.example.org"]}, {"example.org", "docs.example.org"}),
        (
            {"include_domains": ["docs.example.org", "example.net"], "require_domain_match": True},
            {"docs.example.org", "www.example.net"},
        ),
        ({"exclude_domains": ["example.org", "example.net"]}, {"notexample.org", "example.com"}),
        ({"include_domains": ["example.org"], "exclude_domains": ["example.org"]}, set()),
    ],
)
def test_the_source_policy_drops_results_and_says_so(domains, wire, policy, expected):
    assert set(wire.found("crane", source_policy=policy)) == expected
    (warning,) = wire.search("crane", source_policy=policy)["warnings"]
    assert warning["code"] == "source_policy_filtered"
    assert warning["details"] == {"filtered_results": 5 - len(expected)}


def test_domains_that_are_not_required_come_first(domains, wire):
    found = wire.found(
        "crane", source_policy={"include_domains": ["example.net", "notexample.org"]}
    )
    assert (set(found[:2]), len(found)) == ({"www.example.net", "notexample.org"}, 5)


def test_the_window_is_filled_from_below_what_the_policy_drops(domains, wire):
    policy = {"include_domains": ["example.net"]}
    assert wire.found("crane", mode="fast", max_results=1, source_policy=policy) == [
        "www.example.net"
    ]


def test_reserved_fields_change_nothing(clock, harbour, wire):
    reserved = {"objective": "x", "client_model": "y", "content": {"max_chars": 1}, "debug": {}}
    assert wire.search("fees", **reserved)["results"] == wire.search("fees")["results"]


@pytest.mark.parametrize(
    ("body", "code", "named"),
    [
        ({}, "validation_error", "query"),
        ({"query": " "}, "validation_error", "blank"),
        ({"query": 1}, "validation_error", "query"),
        ({"query": "x", "max_results": 0}, "validation_error", "max_results"),
        ({"query": "x", "max_results": 51}, "validation_error", "max_results"),
        ({"query": "x", "max_results": True}, "validation_error", "max_results"),
        ({"query": "x", "page": 2}, "validation_error", "page"),
        ({"query": "x", "session_id": "mine"}, "validation_error", "session_id"),
        ({"query": "x", "source_policy": {"exclude_domains": ["a b"]}}, "validation_error", "a b"),
        ({"query": "x", "mode": "deep"}, "unsupported_mode", "deep"),
        ([], "validation_error", "body"),
    ],
)
def test_a_bad_request_names_its_fault(wire, body, code, named):
    status, got, message = wire.error("/v1/search", body)
    assert (status, got) == (400, code)
    assert named in message


def test_an_empty_index_says_how_to_fill_it(wire):
    body = wire.search("crane")
    assert (body["results"], codes(body)) == ([], ["index_empty"])

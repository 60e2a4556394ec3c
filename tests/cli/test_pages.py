from pathlib import Path

import pytest

from tests.cli.conftest import SUPPORT


def test_search_shows_title_url_and_passage(cli, docs):
    ran = cli("search", "version", "supported")
    assert ran.code == 0
    assert ran.out.startswith(" 1. Support\n")
    assert Path("docs/support.md").resolve().as_uri() in ran.out
    assert "supported until May 2027" in ran.out


@pytest.mark.parametrize(
    ("format_", "has"),
    [
        ("ids_only", set()),
        ("compact", {"snippet"}),
        ("standard", {"snippet", "passages"}),
        ("FULL", {"snippet", "passages", "provenance"}),
    ],
)
def test_search_formats(cli, docs, format_, has):
    result = cli("search", "supported", "--format", format_, "--json").json["results"][0]
    assert {"snippet", "passages", "provenance"} & set(result) == has
    assert result["doc_id"] in cli("search", "supported", "--format", format_).out


def test_no_results_is_no_failure(cli, docs):
    assert cli("search", "zeppelin") == (0, "", "No results.\n")
    assert cli("search", "zeppelin", "--json").json["results"] == []


def test_search_sends_only_what_was_given(cli, api):
    cli("search", "q", "--base-url", api.url)
    options = "--max-results 3 --mode fast --exact-match --language de --country ch --freshness pw"
    more = "--include-domains a.test,b.test --include-domains c.test --exclude-domains d.test"
    rest = "--search-queries r --max-chars-total 900 --on-exceed error --published-after 2026-01-31"
    cli("search", "q", "--base-url", api.url, *f"{options} {more} {rest}".split())
    bare, full = (body for _, body in api.requests)
    assert bare == {"query": "q"}
    assert full == {
        "query": "q",
        "max_results": 3,
        "mode": "fast",
        "search_queries": ["r"],
        "filters": {"exact_match": True, "language": "de", "country": "ch"},
        "freshness_policy": {"freshness": "pw", "published_after": "2026-01-31"},
        "source_policy": {
            "include_domains": ["a.test", "b.test", "c.test"],
            "exclude_domains": ["d.test"],
            "require_domain_match": True,
        },
        "response": {"budget": {"max_chars_total": 900, "on_exceed": "error"}},
    }


@pytest.mark.parametrize(
    ("option", "value", "said"),
    [
        ("--max-results", "0", "--max-results must be"),
        ("--published-after", "last week", "--published-after must be"),
        ("--mode", "slow", "mode must be"),
        ("--timeout", "0", "timeout must be"),
    ],
)
def test_a_bad_value_exits_2_before_any_request(cli, api, option, value, said):
    ran = cli("search", "q", option, value, "--base-url", api.url)
    assert (ran.code, api.requests) == (2, [])
    assert said in ran.err


def test_warnings_go_to_standard_error(cli, docs):
    ran = cli("search", "supported", "--max-chars-total", "10", "--json")
    assert "(budget_unsatisfiable)" in ran.err
    assert len(ran.json["results"]) == 1


def test_read_prints_the_text_alone(cli, docs):
    assert cli("read", "docs/support.md") == (0, SUPPORT, "")


def test_read_by_id_as_json(cli, docs):
    doc_id = cli("search", "supported", "--json").json["results"][0]["doc_id"]
    page = cli("read", doc_id, "--json").json
    assert (page["title"], page["text"].strip()) == ("Support", SUPPORT.strip())
    assert (page["truncated"], page["next_start_char"]) == (False, None)


def test_a_read_that_was_cut_can_be_continued(cli, docs):
    first = cli("read", "docs/support.md", "--max-chars", 30, "--json").json
    start = first["next_start_char"]
    rest = cli("read", "docs/support.md", "--start-char", start, "--json").json
    assert (first["text"] + rest["text"]).strip() == SUPPORT.strip()
    assert f"--start-char {start}" in cli("read", "docs/support.md", "--max-chars", 30).err


@pytest.mark.parametrize("options", [[], ["--query", "supported"]])
def test_an_outage_is_not_an_empty_page(cli, site, options):
    url = site.put("/support.md", SUPPORT)
    cli("add", url)
    site.put("/support.md", "Down", status=503)
    ran = cli("read", url, *options)
    assert (ran.code, ran.out) == (4, "")
    assert "503" in ran.err


def test_a_file_that_was_not_added_is_bad_input(cli, docs):
    Path("private.md").write_text("Not added.")
    assert cli("read", "private.md")[:2] == (2, "")

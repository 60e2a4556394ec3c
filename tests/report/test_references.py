from dataclasses import replace
from datetime import datetime, timedelta, timezone
from html import escape
from urllib.parse import unquote

import pytest
from markdown_it import MarkdownIt

from tests.report.samples import MARKUP

LATE = datetime(2026, 3, 1, 23, 30, tzinfo=timezone(timedelta(hours=-5)))


def terms(citation):
    return [unquote(each) for each in citation.link.partition(":~:text=")[2].split(",")]


def test_footnote_format_is_fixed(citation):
    cited = replace(citation, id="c0123456789abcde", title="Support", capture_time=LATE)
    assert cited.footnote() == (
        '[^c0123456789abcde]: Support ends in May 2027. Source: "It is supported until May 2027.",'
        " [Support](https://example.org/support#:~:text=It%20is%20supported%20until%20May%202027.),"
        " captured 2026-03-02. (caesar:c0123456789abcde)"
    )


def test_bibtex(citation):
    cited = replace(citation, title="R&D: 100% of {x", capture_time=None, cited_at=LATE)
    assert cited.bibtex().splitlines() == [
        f"@misc{{{cited.id},",
        r"  title = {{R\&D: 100\% of \textbraceleft{}x}},",
        r"  howpublished = {\texttt{https://example.org/support}},",
        f"  url = {{{cited.link}}},",
        "  urldate = {2026-03-02},",
        "  note = {``It is supported until May 2027.'' (captured 2026-03-02)},",
        r"  key = {R\&D: 100\% of \textbraceleft{}x},",
        "}",
    ]


def test_bibtex_runs_no_tex_from_the_page(citation):
    entry = replace(citation, quote=r"}\input{secrets} ^^5c", canonical_url="http://a.org/}\\x")
    assert r"\input" not in entry.bibtex()
    assert "^^" not in entry.bibtex()
    assert "url = {http://a.org/%7D%5Cx#" in entry.bibtex()


@pytest.mark.parametrize(
    "text",
    [MARKUP, "[a](javascript:b) ![c](d)", "*a* _b_ `c` \\", "# a", "- a", "2027. A year", "> a"],
)
def test_markup_in_a_footnote_stays_text(citation, text):
    cited = replace(citation, claim=text, quote=text, title=text)
    html = MarkdownIt().render(cited.footnote().partition(": ")[2])
    assert html.startswith("<p>")
    assert html.count(escape(text).replace("&#x27;", "'")) == 3
    assert html.count("<") == len(["<p>", "<a>", "</a>", "</p>"])


def test_a_footnote_is_one_line_without_escape_codes(citation):
    footnote = replace(citation, claim="One\n\ntwo\x1b[2J\u2028three\ud800").footnote()
    assert footnote.isprintable()


def test_a_script_url_is_never_a_link(citation):
    cited = replace(citation, canonical_url="javascript:alert(1)")
    assert "](" not in cited.footnote()
    assert "url =" not in cited.bibtex()


@pytest.mark.parametrize(
    ("quote", "evidence", "expected"),
    [
        ("until the end of May", "It runs until the end of May.", ["until the end of May"]),
        ("ntil the end of Ma", "It runs until the end of May.", ["until the end of May"]),
        ("the rate rose to 3", "Then the rate rose to 3.5%.", ["the rate rose to 3.5"]),
        ("May", "It runs until May.", ["It runs until May."]),
        (
            "the **ﬁnal** [re-lease](/r) date",
            "See the final release date.",
            ["the final release date"],
        ),
        ("Team $40", "Team | $40 | 500 GB", ["Team", "500 GB"]),
        ("First item second item", "First item\nsecond item", ["First item", "second item"]),
        ("up to 10^6 rows a day", "It takes up to 10^6 rows a day.", ["up to", "rows a day"]),
        ("x", "It was ~~free~~ cheap.", ["It was free cheap."]),
    ],
)
def test_link_spells_the_quote_as_the_page_does(citation, quote, evidence, expected):
    assert terms(replace(citation, quote=quote, evidence=evidence)) == expected


def test_link_escapes_the_syntax_of_text_fragments(citation):
    text = "R&D is up-to-date, (mostly)"
    link = replace(citation, quote=text, evidence=text).link
    assert link.endswith("#:~:text=R%26D%20is%20up%2Dto%2Ddate%2C%20%28mostly%29")


def test_link_names_a_long_quote_by_its_ends(citation):
    text = " ".join(f"word{number}" for number in range(100))
    first, last = terms(replace(citation, quote=text, evidence=text))
    assert text.startswith(f"{first} ")
    assert text.endswith(f" {last}")
    assert len(first + last) < 120


def test_link_keeps_a_fragment_that_the_url_has(citation):
    link = replace(citation, canonical_url="https://example.org/app#/plans").link
    assert link.startswith("https://example.org/app#/plans:~:text=It%20is")

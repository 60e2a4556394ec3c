"""What becomes of an answer's labelled sentences, and how the reader is shown it."""

import pytest
from markdown_it import MarkdownIt

from caesar_agent import CitationTracker
from caesar_agent._core.flow import run
from caesar_agent.answers import (
    Labels,
    Quote,
    cite_sentences,
    linked,
    references,
    sentences,
    with_quotes,
)
from caesar_agent.tracker import tracking_of
from tests.support.hosted import Hosted

STOPS, NIGHT = "https://tram.test/stops", "https://tram.test/night"
PAGES = {STOPS: "The tram has 31 stops. A ticket costs $2.", NIGHT: "The tram runs all night."}


class Desk:
    def __init__(self):
        self.backend = Hosted()
        self.backend.pages |= PAGES
        self.tracker = CitationTracker(self.backend.client(), store=":memory:")
        self.labels = Labels(
            {"label": label, "metadata": {"source": url, "title": label}, "excerpts": []}
            for label, url in (("S1", STOPS), ("S2", NIGHT))
        )

    def cite(self, text, *quotes):
        said = sentences(text, label_of=self.labels.find)
        self.said = with_quotes(text, said, quotes, self.labels)
        self.found = run(cite_sentences(tracking_of(self.tracker), self.said, self.labels))
        return [(each.label, each.problem) for each in self.found]

    def shown(self, text, *quotes, **options):
        """The text for the reader and its sources, with `1@` for a link that opens at a quote."""
        self.cite(text, *quotes)
        markdown = linked(text, references(self.said, self.found, self.labels, **options))
        for citation in self.stored:
            markdown = markdown.replace(f"]({citation.link})", "]@")
        return markdown.replace("[[", "").replace("]]", "").split("\n\n**Sources**\n\n")

    @property
    def stored(self):
        return self.tracker.citations(include_unconfirmed=True)


@pytest.fixture
def desk():
    return Desk()


def test_two_sources_bear_a_sentence_out_together(desk):
    desk.backend.pages[NIGHT] = "The tram runs 24 hours a day."
    assert desk.cite("The tram has 31 stops and runs 24 hours a day [S1][S2].") == [
        ("S1", None),
        ("S2", None),
    ]
    desk.backend.pages[NIGHT] = "The tram stops running at ten."
    assert not any(each.reusable for each in desk.tracker.verify_all())


def test_what_is_not_confirmed_is_watched_all_the_same(desk):
    text = "The tram has 35 stops [S1]. Getting around by tram is a bargain for students [S1]."
    assert desk.cite(text) == [("S1", "unsupported")] * 2
    assert [each.verdict.citation.support for each in desk.found] == ["contradicted", "unconfirmed"]
    assert (len(desk.stored), desk.tracker.citations()) == (2, [])
    desk.backend.pages[STOPS] = "Closed for good."
    assert desk.cite(text) == [("S1", "unsupported"), ("S1", "stale")]


def test_under_a_line_of_sources_each_sentence_finds_its_own_page(desk):
    text = "A ticket costs $2.\n\nThe tram runs all night.\n\nSources: [S1], [S2], [S9]"
    assert desk.cite(text) == [("S1", None), ("S2", None), ("S9", "unknown_label")]
    assert [each.canonical_url for each in desk.stored] == [STOPS, NIGHT]


def test_a_claim_that_the_page_has_reworded_is_cited_anew_and_one_it_dropped_is_stale(desk):
    text = "A ticket costs $2 [S1]. The tram has 31 stops [S1]."
    desk.cite(text)
    desk.backend.pages[STOPS] = "The tram has 29 stops. On the tram, each ticket costs just $2."
    assert desk.cite(text) == [("S1", None), ("S1", "stale")]


def test_one_page_that_cannot_be_read_does_not_stop_the_other(desk):
    del desk.backend.pages[NIGHT]
    assert desk.cite("The tram has 31 stops [S1][S2].") == [("S1", None), ("S2", "unverifiable")]


def test_a_providers_quote_is_stored_for_the_words_that_it_covers(desk):
    text = "So fares are $2. It has 31 stops, and 9 cars. It has 30 stops."
    quotes = [
        Quote(3, 15, STOPS, "A ticket costs $2."),
        Quote(17, 32, STOPS, "The tram has 31 stops. "),
        Quote(46, 62, STOPS, "The tram has 31 stops. "),
        Quote(0, 15, "https://elsewhere.test/", "Fares are $2."),
    ]
    assert desk.cite(text, *quotes) == [("S1", None), ("S1", None), ("S1", "unsupported")]
    assert [(each.claim, each.quote, each.support) for each in desk.tracker.citations()] == [
        ("So fares are $2.", "A ticket costs $2.", "quoted"),
        ("It has 31 stops", "The tram has 31 stops.", "quoted"),
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "The tram runs all night [S2]. A ticket costs $2 (S1).",
            "night 1@. A ticket costs $2 2@.",
        ),
        ("The tram runs all night![S2]", "night! 1@"),
        (f"The tram runs [all night]({NIGHT}).", "all night 1@."),
        ("The tram has 31 stops. A ticket costs $2 [S1].", "stops 1@. A ticket costs $2 1@."),
        ("A ticket costs $2.\n\nSource: [S1]", "costs $2 1@."),
        (f"A ticket costs $2 [1].\n\n## References\n\n1. {STOPS}", "costs $2 1@."),
        ("| A | B [S1] |\n|-|-|\n| Ticket | costs $2 |", "| Ticket | costs $2 1@ |"),
        ("A ticket costs $3 [S1, S7].", f"$3 1({STOPS}) *(contradicted)* *(unknown source)*."),
        ("See [S2].\n\n`x[S1]` is code.", f"See 1({NIGHT}).\n\n`x[S1]` is code."),
    ],
)
def test_the_reader_gets_a_link_for_each_sentence(desk, text, expected):
    body, listing = desk.shown(text)
    assert body.endswith(expected)
    assert listing.startswith("1. [S")


def test_an_answer_that_cites_nothing_is_left_alone(desk):
    assert desk.shown("Hello.\n") == ["Hello.\n"]


def test_a_repeat_is_marked_and_no_link_spells_out_what_was_redacted(desk):
    text = "A ticket costs $2 [S1]. The tram runs all night [S2]."
    body, _ = desk.shown(text, outdated={0}, redact=lambda each: each.replace("all night.", "…"))
    assert "$2 1@ *(outdated)*." in body
    assert f"night 2({NIGHT})." in body


def test_a_pages_title_and_address_stay_text():
    hostile = {
        "title": "[x](javascript:a)\n<b>",
        "capture_time": "2026-05-01T10:00:00",
        "doubt": "",
    }
    known = [
        {**hostile, "label": label, "claim": "It is 5.", "url": url, "link": url}
        for label, url in (("S1", "https://a.test/a (b)<c>"), ("S2", "javascript:alert(1)"))
    ]
    html = MarkdownIt().render(linked("It is 5 [S1][S2].", known))
    assert html.count("<a ") == html.count('<a href="https://a.test/a%20%28b%29%3Cc%3E">') == 2
    assert html.count("[x](javascript:a) &lt;b&gt;") == 2
    assert "captured 2026-05-01</li>" in html

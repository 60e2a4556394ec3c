import pickle
import re
from dataclasses import replace
from html import unescape

import pytest
from IPython.core.formatters import DisplayFormatter

from caesar_agent import Citations, SearchResponse, Status, Verdicts
from caesar_agent.report import html_report
from tests.report.samples import MARKUP, all_markup, every_status


@pytest.fixture(scope="module")
def verdicts():
    return every_status()[0]


def html_of(shown):
    return DisplayFormatter().format(shown)[0]["text/html"]


def text_of(shown):
    return " ".join(unescape(re.sub("<[^>]*>", "", html_of(shown))).split())


def response(**result):
    found = {"rank": 1, "doc_id": "d", "canonical_url": "https://example.org/a", **result}
    return SearchResponse(results=[found], warnings=[{"code": "cut", "message": "It was cut."}])


def test_a_verdict_shows_its_status_source_time_and_diff(verdicts):
    changed = verdicts[3]
    assert text_of(changed).startswith("changed The Team plan costs $40 a month.")
    assert f"captured {changed.citation.capture_time:%Y-%m-%d %H:%M} UTC" in text_of(changed)
    assert f'href="{changed.citation.link}"' in html_of(changed)
    assert re.search(r"\$<del[^>]*>40</del> <ins[^>]*>55</ins> a month", html_of(changed))


def test_a_changed_heading_is_shown_beside_its_evidence(verdicts):
    assert "Context: Team Enterprise Evidence: The plan costs $40" in text_of(verdicts[4])


def test_each_status_has_its_own_colour_and_stale_ones_say_what_to_do(verdicts):
    colours = {}
    for verdict in verdicts:
        colours[verdict.status] = re.search(r"solid (#\w+)", html_of(verdict))[1]
        for action in ("renew", "forget"):
            call = f'tracker.{action}("{verdict.citation.id}"'
            assert (call in text_of(verdict)) is not verdict.reusable
    assert len(set(colours.values())) == len(Status)


def test_a_list_shows_counts_and_stale_claims_first(verdicts):
    text = text_of(verdicts)
    assert text.startswith("5 of 8 claims need attention 2 changed 1 removed 1 gone")
    shown = sorted(verdicts, key=lambda each: text.index(each.citation.id))
    assert [each.reusable for each in shown] == [False] * 5 + [True] * 3


def test_a_long_list_is_cut_but_keeps_its_stale_claims(verdicts):
    many = Verdicts([verdicts[0]] * 9_999 + [verdicts[3]])
    assert verdicts[3].citation.id in text_of(many)
    assert "and 9,950 more" in text_of(many)
    assert repr(many).endswith("... and 9,950 more]")


def test_lists_stay_lists(verdicts):
    assert text_of(verdicts[:2]).startswith("All 2 claims stand")
    assert pickle.loads(pickle.dumps(verdicts)) == list(verdicts)
    assert (text_of(Verdicts()), repr(Verdicts())) == ("No claims", "[]")
    assert DisplayFormatter().format(verdicts)[0]["text/plain"].count("\n") == len(verdicts) - 1


def test_citations_do_not_pass_for_verified(citation):
    assert "Quote: It is supported until May 2027." in text_of(citation)
    assert text_of(Citations([citation])).startswith("1 citation, as cited. Verify them")
    assert "picked by the tracker" in text_of(replace(citation, picked=True))
    assert "· cited 20" in text_of(replace(citation, capture_time=None))


def test_search_results():
    found = response(
        title="Plans",
        passages=[{"text": "It is **free**. " + "More. " * 200}],
        provenance={"capture_time": "2026-03-01T10:00:00+01:00"},
    )
    assert text_of(found).startswith("1 result warning It was cut. 1. Plans It is free. More.")
    assert text_of(found.results[0]).endswith(
        "… https://example.org/a · captured 2026-03-01 09:00 UTC"
    )
    assert "crawled 2026-03-01" in text_of(response(metadata={"last_crawled_at": "2026-03-01"}))
    assert text_of(SearchResponse(results=[])) == "No results"


@pytest.mark.parametrize("url", ["javascript:alert(1)", " JaVa\tScript:x", "data:text/html,x"])
def test_markup_and_script_links_stay_text(url):
    marked, _ = all_markup(url)
    found = response(canonical_url=url, title=MARKUP, snippet=MARKUP)
    for shown in (marked, Citations([marked[0].citation]), found):
        assert MARKUP in text_of(shown)
        tags = set(re.findall(r"<(\w+)", html_of(shown)))
        assert tags <= {"div", "span", "b", "i", "del", "ins", "code", "br"}


def test_text_that_cannot_be_encoded_is_replaced(citation):
    assert "a\ufffdb\ufffdc" in html_of(replace(citation, claim="a\ud800b\x1bc"))


def test_data_frames(verdicts):
    frame = verdicts.to_pandas()
    assert list(frame.columns[:4]) == ["id", "claim", "status", "reusable"]
    assert list(frame[~frame.reusable].status) == [v.status for v in verdicts if not v.reusable]
    assert frame.checked_at[0] == verdicts[0].checked_at
    assert list(Citations([verdicts[0].citation]).to_pandas().id) == [verdicts[0].citation.id]


@pytest.mark.parametrize("rows", [slice(0), slice(6, 7)], ids=["no rows", "no capture time"])
def test_a_data_frame_keeps_its_types(verdicts, rows):
    frame = verdicts[rows].to_pandas()
    assert "claim" in frame[~frame.reusable]
    assert (frame.checked_at - frame.checked_capture_time).isna().all()


def test_each_passage_of_a_file_names_its_page(verdicts):
    citation = replace(
        verdicts[0].citation, picked=True, page=2, passages=("A.", "B."), passage_pages=(2, 7)
    )
    verdict = replace(verdicts[0], citation=citation, current_passages=citation.passages)
    for shown in (citation, verdict):
        assert re.search(r"A\. \(page 2\) \w+: B\. \(page 7\)", text_of(shown))
    assert "B. <small>(page 7)</small>" in html_report([verdict], {})


def test_a_changed_value_ranks_above_a_changed_wording(verdicts):
    value, wording = verdicts[3], verdicts[4]
    for shown in (html_report([wording, value], {}), html_of(Verdicts([wording, value]))):
        assert shown.index(value.citation.id) < shown.index(wording.citation.id)

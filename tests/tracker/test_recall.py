import pytest

from caesar_agent import InvalidArgumentError
from tests.tracker.pages import URL

SENTENCES = [
    "Backups run every night.",
    "Backups are encrypted before upload.",
    "The café serves crêpes on Fridays.",
    "東京の事務所は九時に開きます。",
    "Резервные копии хранятся неделю.",
    "To be or not to be.",
]


@pytest.fixture
def recall(tracker, hosted):
    hosted.pages[URL] = "\n\n".join(SENTENCES)
    for sentence in SENTENCES:
        tracker.cite(sentence, URL, quote=sentence)
    return lambda query, **options: [
        SENTENCES.index(each.citation.claim) for each in tracker.recall(query, **options)
    ]


def test_recall_matches_words_in_any_form_and_script(recall):
    assert recall("is the backup encrypted?") == [1, 0]
    assert recall("is the backup encrypted?", limit=1) == [1]
    assert recall("CAFE crepe") == [2]
    assert recall("事務所") == recall("京") == [3]
    assert recall("резервные") == [4]
    assert recall("to be") == [5]
    assert recall("what is the weather") == []


def test_a_rare_word_outranks_a_common_one(recall):
    assert recall("backups Fridays")[0] == 2


def test_query_syntax_is_text(recall):
    assert recall("night\" OR * NEAR( -x & !y <-> \\ :* ' \x00") == [0]
    assert recall("") == recall('"*') == []


def test_stale_claims_are_recalled_as_stale(tracker, cited, edit):
    edit("2027", "2026")
    assert [each.status for each in tracker.recall("when does support end", max_age=0)] == [
        "changed"
    ]


@pytest.mark.parametrize(("query", "limit"), [(None, 5), ("x", 0), ("x", "5")])
def test_bad_arguments(tracker, query, limit):
    with pytest.raises(InvalidArgumentError):
        tracker.recall(query, limit=limit)

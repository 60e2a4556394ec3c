import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from caesar_agent._text.numbers import numbers
from caesar_agent._text.sentences import sentence_spans
from caesar_agent.drift import Edit, Page, plain, word_diff
from caesar_agent.drift.document import _page


@pytest.mark.parametrize(
    "sentences",
    [
        ["One is here.", "Two is 4.2 wide!", "Is three?"],
        ["Ask Dr. J. Lee, e.g. on Jan. 5.", "Then wait approx. five days."],
        ['She said "Go. Now." and left.', "He stayed."],
        ["It takes 5 ms.", "Nothing is faster.[2]", "**Really.**", "(Yes.)"],
        ["Install the package.", "pip does it."],
        ["第一句。", "第二句！"],
        ["A heading\n\n", "Some text"],
    ],
)
def test_sentences(sentences):
    text = " ".join(sentences)
    found = [text[start:end] for start, end in sentence_spans(text)]
    assert found == [sentence.strip() for sentence in sentences]


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("50,000 or fifty thousand or 50k or 50\u202f000", {"50000"}),
        ("1.5 million, a billion and twenty-one", {"1500000", "1000000000", "21"}),
        ("−5 and 5-10", {"-5", "5", "10"}),
        ("10² and 10^-3", {"10^2", "10^-3"}),
        ("3.10, 3.1, $8.00 and 007", {"3.10", "3.1", "8", "7"}),
        ("the third, on the 4th", {"3", "4"}),
        ("١٢ and １３", {"12", "13"}),
        ("no one, one of us, per second, x^y", set()),
    ],
)
def test_numbers(text, found):
    assert numbers(text) == found


def test_word_diff_ignores_typography():
    assert word_diff("It's due in May 2027.", "It’s due in May 2026.") == (
        Edit("equal", "It’s due in May "),
        Edit("delete", "2027"),
        Edit("insert", "2026"),
        Edit("equal", "."),
    )


def test_a_small_edit_is_found_in_a_very_long_text():
    long = "word " * 30_000
    edits = word_diff(f"{long}2027 {long}", f"{long}2026 {long}")
    assert [edit.text for edit in edits if edit.op != "equal"] == ["2027 ", "2026 "]


def test_texts_too_different_to_align_still_share_their_ends():
    old, new = "a b " * 15_000, "b c " * 15_000
    assert word_diff(f"From {old}end", f"From {new}end") == (
        Edit("equal", "From "),
        Edit("delete", old),
        Edit("insert", new),
        Edit("equal", "end"),
    )


def test_word_diff_of_nothing():
    assert word_diff("", "") == ()
    assert word_diff("gone", "") == (Edit("delete", "gone"),)


def test_plain_keeps_what_a_reader_sees():
    markdown = "# A *b*\n\n- [c](/d) ~~e~~ ![f **g**](h.png)\n\n| i | j |\n|-|-|\n| `k_l` | \\* |"
    assert plain(markdown) == "A b\nc ~~e~~ f g\ni | j\nk_l | *"


def test_threads_that_race_to_parse_a_page_get_the_same_blocks(monkeypatch):
    both_parsing, parse = threading.Barrier(2, timeout=30), _page.parse

    def parse_together(*arguments):
        both_parsing.wait()
        return parse(*arguments)

    monkeypatch.setattr(_page, "parse", parse_together)
    page = Page("Tea is hot.")
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: page.blocks, range(2))
    assert first is second

"""What must hold for any page. The examples are seeded, so a failure can be repeated."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from caesar_agent._text.numbers import numbers
from caesar_agent.drift import (
    Page,
    Status,
    compare,
    compare_chunk,
    locate,
    nearest,
    obstruction,
    word_diff,
)
from caesar_agent.support import assess, select, veto
from tests.drift.support import check

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)

WORDS = ["tea", "not", "café", "can't", "well-known", "файл", "数据", "12", "4.2", "-5", "kg"]
word_lists = st.lists(st.sampled_from(WORDS), min_size=2, max_size=7)
RESTYLINGS = [
    lambda word: word,
    lambda word: f"**{word}**",
    lambda word: f"_{word}_",
    lambda word: f"`{word}`",
    lambda word: f"[{word}](https://example.org/a)",
    lambda word: word.replace("'", "’").replace("-5", "−5").replace("é", "e\u0301"),
]


@st.composite
def pages(draw):
    """The words of some sentences, which may repeat, and the index of the cited one."""
    sentences = draw(st.lists(word_lists, min_size=1, max_size=5))
    return sentences, draw(st.integers(0, len(sentences) - 1))


def write(sentences, *, title="Notes", marker="-", style=lambda word: word, space=lambda: " "):
    items = ["Our" + "".join(space() + style(word) for word in words) + "." for words in sentences]
    return f"# {title}\n\n" + "\n".join(f"{marker} {item}" for item in items)


def verdict(sentences, cited, after):
    quote = write([sentences[cited]]).partition("- ")[2]
    before = Page(write(sentences))
    earlier = sum(words == sentences[cited] for words in sentences[:cited])
    return compare(before, Page(after), quote, earlier).status


def noisy(data, sentences):
    return write(
        sentences,
        title=data.draw(st.sampled_from(["Notes", "NOTES", "2. Notes", "*notes*"])),
        marker=data.draw(st.sampled_from(["-", "*", "1."])),
        style=lambda word: data.draw(st.sampled_from(RESTYLINGS))(word),
        space=lambda: data.draw(st.sampled_from([" ", "  ", "\n   ", " \u00a0 ", "\r\n   "])),
    )


@seeded
@given(pages(), st.data())
def test_noise_never_changes_a_verdict(page, data):
    sentences, cited = page
    assert verdict(sentences, cited, noisy(data, sentences)) is Status.INTACT
    others = data.draw(st.lists(word_lists, max_size=2)) + sentences[1:]
    assert verdict(sentences, cited, noisy(data, others)) is verdict(
        sentences, cited, write(others)
    )


@seeded
@given(st.lists(word_lists, min_size=1, max_size=5, unique_by=tuple), st.data())
def test_an_edit_to_a_word_or_digit_is_never_intact(sentences, data):
    cited = data.draw(st.integers(0, len(sentences) - 1))
    words = list(sentences[cited])
    at = data.draw(st.integers(0, len(words) - 1))
    word = words[at]
    others = [other for other in WORDS if other != word]
    words[at : at + 1] = data.draw(
        st.sampled_from(
            [[], [word, word], [word + "0"], [word[1:]], *([other] for other in others)]
        )
    )
    after = noisy(data, [*sentences[:cited], words, *sentences[cited + 1 :]])
    assert verdict(sentences, cited, after) is not Status.INTACT


FRAGMENTS = [
    *("# ", "- ", "> ", "|", "|-|-|", "```", "~~", "**", "[", "](", ")", "<del>", "<tr>", "<td>"),
    *(
        "\n",
        "\n\n",
        "\r",
        "    ",
        ": ",
        "---",
        ". ",
        "。",
        "`",
        "\\",
        "\0",
        "\ud800",
        "\u00ad",
        "^",
    ),
    *(
        "It ",
        "Status: ",
        "this page ",
        "deprecated",
        "Update: ",
        "12",
        "a ",
        "million",
        "[^1]",
        "²",
    ),
]
texts = st.lists(st.sampled_from(FRAGMENTS) | st.text(max_size=3), max_size=25).map("".join)


def exercise(before, after, quote):
    old, new = Page(before), Page(after)
    if evidence := locate(old, quote, claim=quote, seen=quote):
        assert locate(old, quote, occurrence=evidence.occurrence) == evidence
        assert compare(old, Page(before), quote, evidence.occurrence).status is Status.INTACT
        assert compare(old, new, quote, evidence.occurrence).reason
    assert compare_chunk(old, new, quote).reason
    assert compare_chunk(None, new, quote).reason
    selection = select(old, quote, seen=after)
    found = assess(quote, [selection])
    assert found.reason
    assert selection.passages or not found.support.proven
    nearest(old, quote)
    obstruction(new, cited=old)
    numbers(quote)
    veto(quote, before, after)


@settings(seeded, max_examples=120)
@given(texts, texts, texts, texts)
def test_no_text_raises(head, quote, tail, other):
    exercise(head + quote + tail, head + other + tail, quote)


@seeded
@given(texts, texts)
def test_a_diff_spells_the_new_text(old, new):
    assert "".join(edit.text for edit in word_diff(old, new) if edit.op != "delete") == new


CITED = "The limit is 40 items."
HUGE = {
    "one 5 MB line": lambda: f"{CITED} " + "Antidisestablishmentarianism " * 180_000,
    "one long word": lambda: f"{CITED} " + "a" * 1_000_000,
    "10,000 identical sentences": lambda: f"{CITED} " * 10_000,
    "lists 1,000 deep": lambda: "- " * 1_000 + f"deep\n\n{CITED}",
    "indented lists": lambda: "".join(f"{'  ' * n}- a\n" for n in range(300)) + f"\n{CITED}",
    "quotations 1,000 deep": lambda: "> " * 1_000 + CITED,
    "unclosed marks": lambda: f"{CITED} " + "[*<a _`~~" * 20_000,
    "a chain of pronouns": lambda: "It is so. " * 5_000 + CITED,
}


@pytest.mark.parametrize("make", HUGE.values(), ids=HUGE)
def test_huge_pages_get_the_right_verdict(make):
    before = make()
    after = re.sub("40", "50", before, count=1)
    assert check(before, after, CITED, occurrence=0).status is Status.CHANGED


def test_one_of_many_identical_sentences_stands_while_all_do():
    before = f"{CITED} " * 1_000
    assert check(before, f"{before}\n\nNew.", CITED, occurrence=700).status is Status.INTACT

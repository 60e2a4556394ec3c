import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from caesar_agent.answers import labelled_sentences, sentences


def found(text, **options):
    return [(each.claim, list(each.labels)) for each in labelled_sentences(text, **options)]


@pytest.mark.parametrize(
    "text",
    [
        "Hello. It costs $5 [S1]. Bye.",
        "Hello. It costs $5. [S1] Bye.",
        "Hello. It costs $5.[S1] Bye.",
        "Hello. It costs $5 ([S1]). Bye.",
        "Hello. It costs $5 [s1]. pip is fine.",
        "Hello. It costs $5 【S1】. Bye.",
        r"Hello. It costs $5 \[S1\]. Bye.",
        "Hello. It costs $5 [S1](https://example.org/2). Bye.",
        "Hello. It costs **$5** [S1]. Bye.",
        "Hello. It costs $5 [Source: S1]. Bye.",
        "Hello.\r\n\r\nIt costs\r\n$5 [S1].\r\nBye.",
        "It costs $5.\n[S1]\n\nBye.",
        "# Price\nIt costs $5 [S1].",
        "The price:\nIt costs $5 [S1].",
        "1. Hello\n2. It costs $5 [S1].\n3. Bye",
        "> It costs $5 [S1].",
        "[S1] It costs $5.",
        "It costs $5 (see [S1]).",
        "According to [S1], It costs $5.",
    ],
)
def test_a_label_belongs_to_its_sentence_however_it_is_written(text):
    assert found(text) == [("It costs $5.", ["S1"])]


@pytest.mark.parametrize(
    "labels", ["[S1, S2]", "[S1][S2]", "[S1] [S2]", "[S1], [S2]", "[S1; S2]", "[S1-S2]", "[S1, 2]"]
)
def test_labels_may_stand_together(labels):
    assert found(f"It costs $5 {labels}.") == [("It costs $5.", ["S1", "S2"])]


@pytest.mark.parametrize(
    "text",
    [
        "It is 5 [S1]\nIt is 6 [S2]",
        "- It is 5 [S1]\n- It is 6 [S2]",
        "* It is 5 [S1]\n  * It is 6 [S2]",
    ],
)
def test_lines_without_a_full_stop(text):
    assert found(text) == [("It is 5", ["S1"]), ("It is 6", ["S2"])]


def test_a_label_ends_a_sentence_even_after_an_abbreviation():
    assert found("It is sold in the U.S. [S1] It is cheap [S2].") == [
        ("It is sold in the U.S.", ["S1"]),
        ("It is cheap.", ["S2"]),
    ]


def test_chinese():
    assert found("支持到2027年[S1]。价格是5元。[S2]") == [
        ("支持到2027年。", ["S1"]),
        ("价格是5元。", ["S2"]),
    ]


def test_a_table_row_is_one_claim():
    table = "| Plan | Price | |\n|--|--|--|\n| Team. Yearly | $40 | [S1] |\n| Solo | $9 [S2] | |"
    assert found(table) == [("Team. Yearly, $40", ["S1"]), ("Solo, $9", ["S2"])]


def test_each_label_vouches_for_its_clause_and_the_last_for_the_rest():
    (sentence,) = labelled_sentences("Solo costs $9 [S1], while Team costs $40 [S2] a month.")
    assert sentence.labels == {"S1": "Solo costs $9", "S2": "Team costs $40 a month."}


@pytest.mark.parametrize(
    "listing",
    [
        "Sources: [S1], [S2]",
        "[S1] https://example.org/a\n[S2] https://example.org/b",
        "**Sources**\n- [S1] Pricing\n- [S2]: https://example.org",
        "## References\n\n[S1] Pricing. Version 2\n[S2] Limits",
    ],
)
def test_a_list_of_sources_claims_nothing(listing):
    first, *rest = found(f"It is 5 [S1].\n\n{listing}")
    assert first == ("It is 5.", ["S1"])
    assert {claim for claim, _ in rest} == {""}
    assert [label for _, labels in rest for label in labels] == ["S1", "S2"]


def test_numbered_labels_are_not_looked_for_in_code():
    text = "Use `a[2]` for it [1].\n\n```\nb[3] = 0\n```\nIt is fast [2, 3]."
    assert found(text, prefix="") == [("Use a[2] for it.", ["1"]), ("It is fast.", ["2", "3"])]


@pytest.mark.parametrize("filler", ["> ", " ", "\n", "["])
def test_a_model_that_runs_away_does_not_hang_the_parser(filler):
    assert found(f"{filler * 5_000}x [S1]")[0][1] == ["S1"]


@settings(max_examples=150, deadline=None)
@given(st.lists(st.sampled_from([*"a. \n|-#*:>", "[S1]", "Word", "\n\n", "1. ", "Sources"])))
def test_spans_are_in_order_and_no_label_is_lost(pieces):
    text = "".join(pieces)
    spans = sentences(text)
    edges = [edge for each in spans for edge in (each.start, each.end)]
    assert edges == sorted(edges)
    assert sum(text[s.start : s.end].count("[S1]") for s in spans if s.labels) == text.count("[S1]")

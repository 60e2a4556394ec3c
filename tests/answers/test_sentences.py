import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from caesar_agent.answers import Labels, labelled_sentences, links, sentences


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
        "According to S1, It costs $5.",
        "It costs $5 (S1).",
        "It costs $5 (Source: S1).",
        "It costs $5 **[S1]**.",
        "It costs $5. **[S1]**",
        "It costs $5 [**S1**].",
        "It costs $5 *(S1)*.",
        "It costs $5 `[S1]`.",
        "It costs $5 [[S1]](https://example.org/2).",
        "It costs $5<sup>[S1]</sup>.",
        "It costs $5 ［Ｓ１］.",
        "It costs $5（S1）.",
        "It costs $5【S1†L2-L3】.",
        "It costs $5【S1†source】.",
        "It costs $5 [S1, p. 3].",
        "It costs $5 [^S1].",
        "• It costs $5 [S1].",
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


FEES, RULES = "https://port.test/fees", "https://port.test/rules"
KNOWN = Labels(
    {"label": label, "metadata": {"source": url}, "excerpts": []}
    for label, url in (("S1", FEES), ("S2", RULES))
)


def in_thread(text):
    return found(text, label_of=KNOWN.find)


@pytest.mark.parametrize(
    "text",
    [
        f"A berth costs $5 ([Fees]({FEES})).",
        f"A berth costs $5 ([port.test]({FEES}/?utm_source=chat#berths)).",
        f"A berth costs $5 [1]({FEES}).",
        f"A berth costs $5 [[1]]({FEES}).",
        f"A berth costs $5 [source]({FEES}).",
        f"A berth costs $5. [Harbour fees]({FEES})",
        f"A berth costs $5 (see [the list of fees]({FEES})).",
        f"A berth costs [$5]({FEES}).",
        f'[A berth]({FEES} "Fees") costs $5.',
        f"[A berth costs $5.]({FEES})",
        f"According to [the port's fees]({FEES}), A berth costs $5.",
        f'A berth costs <a href="{FEES}">$5</a>.',
        f"A berth costs $5 ({FEES}).",
        f"A berth costs $5. ({FEES})",
        f"A berth costs $5. {FEES}",
        f"A berth costs $5 <{FEES}>.",
        f"A berth costs $5 – {FEES}.",
        f"A berth costs $5 [1].\n\n[1]: {FEES}",
        f"A berth costs $5 [7].\n\n[7] Fees. Port of Tarn. {FEES}",
        f"A berth costs $5.[2]\n\n## Sources\n\n1. [Other](https://x.test)\n2. [Fees]({FEES})",
        f"A berth costs $5 [1].\n\n**References:**\n- [1] Fees, {FEES}",
        f"A berth costs $5 [1].\n\nSources:\n[1] Fees\n    {FEES}",
        f"A berth costs $5.[^fees]\n\n[^fees]: The port says so.\n\n    [Fees]({FEES})",
        "A berth costs $5.[^1]\n\n[^1]: S1",
        f"A berth costs $5.<sup>1</sup>\n\nSources\n1. {FEES}",
        f"A berth costs $5.¹\n\n¹ {FEES}",
        f"A berth costs [$5][fees].\n\n[Fees]: {FEES}",
    ],
)
def test_a_link_or_a_reference_to_a_source_is_its_label(text):
    assert [each for each in in_thread(text) if each[0]] == [("A berth costs $5.", ["S1"])]


@pytest.mark.parametrize(
    "text",
    [
        "Files are kept in Simple Storage Service (S3).",
        "A berth costs $5 ([Fees](https://elsewhere.test/fees)).",
        "A berth costs $5 [1].\n\n[1]: https://elsewhere.test/fees",
        "Write `x[S1] = 2` to set it.",
    ],
)
def test_what_names_no_source_of_the_thread_is_no_label(text):
    assert in_thread(text) == []


def test_words_that_only_look_like_marks_stay_in_the_claim():
    text = f"A plot of 40 m² in [0, 1] has [31]({FEES}) stops (mostly).\n\n² {RULES}"
    assert in_thread(text)[0] == ("A plot of 40 m² in [0, 1] has 31 stops (mostly).", ["S1"])
    assert in_thread(f"It is $5 per [night]({FEES}).") == [("It is $5 per night.", ["S1"])]
    assert in_thread("Visit Tarn in May [S1].") == [("Visit Tarn in May.", ["S1"])]


@pytest.mark.parametrize(
    "mark",
    [f" [port.test]({FEES})", f"[Fees]({FEES})[b.test](https://b.test)", f" [Fee list]({FEES})"],
)
def test_a_link_between_two_sentences_cites_the_first(mark):
    assert in_thread(f"It is $5.{mark} The bus is $2.") == [("It is $5.", ["S1"])]


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        (f"Hello. [Orla]({FEES}) Smith runs it.", "Orla Smith runs it."),
        (f"**[Berths]({FEES})** cost $5.", "Berths cost $5."),
        ("Check the ropes before you sail [S1].", "Check the ropes before you sail."),
        (f"Read speeds reach [500 MB/s]({FEES}).", "Read speeds reach 500 MB/s."),
    ],
)
def test_a_statement_keeps_its_subject_and_its_claim(text, claim):
    assert in_thread(text) == [(claim, ["S1"])]


def test_each_section_may_number_its_sources_anew():
    text = f"It is 5 [1].\n\n[1] {FEES}\n\n# Next\n\nIt is 6 [1].\n\n[1] {RULES}"
    assert [each for each in in_thread(text) if each[0]] == [
        ("It is 5.", ["S1"]),
        ("It is 6.", ["S2"]),
    ]


def covered(text):
    return {claim: " ".join(labels) for claim, labels in in_thread(text) if claim}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("It is 5. It is 6 [S1].\n\nIt is 7.", {"It is 5.": "S1", "It is 6.": "S1"}),
        ("It is 5. It is 6. [S1] Hope that helps!", {"It is 5.": "S1", "It is 6.": "S1"}),
        ("It is 5. It is 6 [S1]. It is 7.", {"It is 6.": "S1"}),
        (
            "It is 4. It is 5 [S1]. It is 6. It is 7 [S2].",
            {"It is 4.": "S1", "It is 5.": "S1", "It is 6.": "S2", "It is 7.": "S2"},
        ),
        ("Sure! I looked it up. Is it dear? It is 6 [S1].", {"It is 6.": "S1"}),
        ("It is 5 ([x](https://x.test)). It is 6 [S1].", {"It is 6.": "S1"}),
        (
            "The fees [S1]:\n\n- Berth: $5\n  - Power: $1\n- Dogs: free [S2]\n\nIt is 7.",
            {"The fees:": "S1", "Berth: $5": "S1", "Power: $1": "S1", "Dogs: free": "S2"},
        ),
        ("According to [S1]:\n1. Berth: $5\n2. Wi-Fi", {"Berth: $5": "S1", "Wi-Fi": "S1"}),
        ("Fees: [S1]\nA berth is $5.", {"Fees:": "S1", "A berth is $5.": "S1"}),
        ("- Port [S1]\n  - Berth: $5\n- Town\n  - Bus: $2", {"Port": "S1", "Berth: $5": "S1"}),
        ("Fees [S1]:\n\n| A | B |\n|-|-|\n| Berth | $5 |", {"Fees:": "S1", "Berth, $5": "S1"}),
        ("| A | B [S1] |\n|-|-|\n| Berth | $5 |", {"A, B": "S1", "Berth, $5": "S1"}),
        ("| A | B |\n|-|-|\n| Berth | $5 |\n[S1]", {"Berth, $5": "S1"}),
        ("- It is 5\n- It is 6 [S1]", {"It is 5": "S1", "It is 6": "S1"}),
        ("- It is 5\n- It is 6\n\n[S1]", {"It is 5": "S1", "It is 6": "S1"}),
        ("# Fees [S1]\nIt is 5.\n# Town\nIt is 6.", {"Fees": "S1", "It is 5.": "S1"}),
        ("# A\nIt is 5.\n# B\n- It is 6\n\nSource: [S1]", {"It is 5.": "S1", "It is 6": "S1"}),
        ("It is 5. Source: S1.", {"It is 5.": "S1"}),
        ("It is 5.\n\n*Sources: [S1], [S2]*\n\nLet me know if it helps.", {"It is 5.": "S1 S2"}),
        (f"It is 5.\n\n**Source:** [Fees]({FEES})", {"It is 5.": "S1"}),
        ("It is 5.\n\nSource: Harbour fees [S1]", {"It is 5.": "S1"}),
        (f"It is 5.\n\nSources:\n- [Fees]({FEES})\n- {RULES}", {"It is 5.": "S1 S2"}),
        (
            "It is 5.\n\nSource: [S1]\n\nIt is 6.\n\nSource: [S2]",
            {"It is 5.": "S1", "It is 6.": "S2"},
        ),
        ("It is 5 [S1].\n\nIt is 6.\n\nSources:\n- [S1] Fees", {"It is 5.": "S1"}),
        ("```\nport = 80\n```\n\nSource: [S1]", {}),
    ],
)
def test_a_label_covers_what_a_reader_takes_it_to(text, expected):
    assert covered(text) == expected


def test_a_sentence_knows_its_line_and_whether_its_label_is_its_own():
    text = "# Fees\r\n\r\nIt is 5.\r\nIt is 6 [S1].\r\n```\r\nfee = 5\r\n```"
    assert [(s.claim, s.line, s.inherited, s.is_code) for s in sentences(text)] == [
        ("Fees", 1, False, False),
        ("It is 5.", 3, True, False),
        ("It is 6.", 4, False, False),
        ("fee = 5", 6, False, True),
    ]


@pytest.mark.parametrize(
    "text",
    [
        f"See [the docs]({FEES}) for more.",
        f"For details, see [here]({FEES}).",
        f"- [Harbour fees]({FEES})",
        f"See the\n[guide]({FEES})\nfor commands.",
        f"See the docs for advanced usage : [port.test]({FEES})",
        f"For guides, maps, and more, consult the complete [docs]({FEES}).",
        f"Please read the [Code of Conduct]({FEES}) for guidance",
        f"See [here]({FEES}) for Python 3 notes",
        f"[![Build](https://x.test/badge.svg)]({FEES})",
        f"[Fees]({FEES}) | [Rules]({RULES})",
    ],
)
def test_a_link_that_only_points_somewhere_claims_nothing(text):
    assert [each.claim for each in sentences(text, prefix=None, label_of=str)] == [""]


def test_links_are_found_outside_code_with_their_lines():
    text = (
        "[![a](https://x.test/a.svg)](https://x.test/ci) `https://x.test/code`\n\n"
        "See https://x.test/wiki/Tarn_(town), or [it](<../my notes.md>).\n\n"
        "```\nhttps://x.test/fenced\n```\n[1]: https://x.test/?a=1&amp;b=2"
    )
    assert [(each.url, each.line, each.is_image) for each in links(text)] == [
        ("https://x.test/ci", 1, False),
        ("https://x.test/a.svg", 1, True),
        ("https://x.test/wiki/Tarn_(town)", 3, False),
        ("../my notes.md", 3, False),
        ("https://x.test/?a=1&b=2", 8, False),
    ]

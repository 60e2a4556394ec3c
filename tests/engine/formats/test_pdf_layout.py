"""Sentences stay whole, whatever the layout."""

from bisect import bisect_right

import pytest

from caesar_agent.engine.extract import extract
from tests.engine.formats.pdfs import at, blocks, lines, pdf, raised

LEFT = ("The herd was followed for two", "winters on the hill farm, and", "calves born in May were")
RIGHT = (
    "heavier than all of the others",
    "when they were weighed again",
    "in the autumn of that year.",
)
STUDY = " ".join(LEFT + RIGHT)
OPENING = "Holidays are booked in the portal, a week ahead."
LEAVE = ("Staff may carry over five days of leave", "into the next calendar year.")


@pytest.mark.parametrize("leading", [12, 17, 24, 36])
@pytest.mark.parametrize(
    "sentence",
    [
        "The drug lowered blood pressure in|62% of the patients.",
        "The drug was given to nearly|400 patients at the county hospital in the first winter.",
        "The trial was run by Professor|Lindqvist and paid for by|Northern Mills.",
        "The fee for a second copy rose|(against advice) to|€12 in March.",
        "The number of boats fell to|2. Both are laid up.",
        "The lake is at its coldest in May|- about 4 degrees.",
    ],
)
def test_a_sentence_is_whole_at_any_spacing(sentence, leading):
    assert blocks(lines(*sentence.split("|"), leading=leading)) == [sentence.replace("|", " ")]


def test_paragraphs_part_at_a_gap_an_indent_or_a_short_line():
    full = "The tide tables are printed each year and sold at the"
    page = (
        lines(full, "harbour office to anyone who asks for a copy of them.")
        + lines(full, "pier.", top=680)
        + lines(full, "harbour office to anyone who asks for a copy of them.", top=652)
        + at(90, 624, "Cash only.")
    )
    assert [block[-6:] for block in blocks(page)] == [" them.", " pier.", " them.", " only."]


def test_headings_are_known_by_size_or_weight():
    page = at(72, 740, "Fees", 20) + at(72, 710, "Boats", font="B") + lines(*LEAVE, top=695)
    assert blocks(page) == ["# Fees", "## Boats", " ".join(LEAVE)]


def test_a_bold_line_within_a_sentence_is_no_heading():
    page = at(72, 720, "Tenants must never, in any season, leave the")
    page += at(72, 706, "North Gate Or The Boat House Doors Open", font="B") + at(
        72, 692, "at night."
    )
    assert len(blocks(page)) == 1


def test_lists_keep_their_nesting():
    page = lines("Bring these:", "• A passport", "• A ticket for each") + at(80, 678, "crossing")
    page += at(95, 664, "• Printed") + lines("1. Queue", "2. Board", top=640)
    assert blocks(page) == [
        "Bring these:",
        "- A passport\n- A ticket for each crossing\n  - Printed\n1. Queue\n2. Board",
    ]


@pytest.mark.parametrize("by_line", [False, True], ids=["drawn by column", "drawn by line"])
def test_columns_are_read_one_after_the_other(by_line):
    drawn = [
        at(x, 690 - 14 * n, t) for x, side in ((72, LEFT), (320, RIGHT)) for n, t in enumerate(side)
    ]
    order = (0, 3, 1, 4, 2, 5) if by_line else range(6)
    title = "A study of one herd over two winters on a hill farm"
    page = at(72, 730, title, 16) + "".join(drawn[n] for n in order)
    assert blocks(page) == [f"# {title}", STUDY]


def test_a_word_that_an_editor_drew_last_is_read_in_its_place():
    page = at(72, 720, "Dogs are") + at(140, 720, "allowed.") + at(72, 706, "Cats are.")
    assert blocks(page + at(121, 720, "not"))[0].startswith("Dogs are not allowed.")


@pytest.mark.parametrize(
    "margins",
    [
        lambda n: at(72, 760, "Staff Handbook", 9) + at(72, 40, f"Internal | Page {n} of 2", 9),
        lambda n: at(72, 755, "Staff Handbook") + at(500, 755, str(n + 46)),
        lambda n: at(72, 760, ("Staff Handbook", "Leave and pay")[n % 2], 9),
        lambda n: at(72, 755, ("Handbook", "Leave")[n % 2]) + at(500, 755, str(n + 46)),
        lambda n: at(300, 100, f"- {n + 10} -"),
        lambda n: at(300, 50, "i" * n),
        lambda n: at(72, 770, "Staff Handbook", 9) + at(72, 758, "Fourth edition", 9),
        lambda n: at(72, 760, "Staff Handbook", 12, "B") + at(72, 50, "Printed copies may vary."),
    ],
    ids=range(8),
)
def test_running_heads_and_page_numbers_do_not_cut_a_sentence(margins):
    found = blocks(margins(1) + lines(OPENING, LEAVE[0]), margins(2) + lines(LEAVE[1]))
    assert found[0] == " ".join([OPENING, *LEAVE])
    assert len(found) == len(set(found))


def test_a_running_head_is_kept_once_at_the_end():
    head = at(72, 760, "Staff Handbook", 9)
    assert blocks(head + lines(OPENING)) == [OPENING, "Staff Handbook"]


def test_lines_that_differ_by_a_value_are_no_running_head():
    pages = [lines(f"Berths cost {fee} euros", "a night.") for fee in (12, 13, 14)]
    assert " ".join(blocks(*pages)) == " ".join(
        f"Berths cost {n} euros a night." for n in (12, 13, 14)
    )


@pytest.mark.parametrize(("x", "size", "step"), [(40, 8, 1), (40, 11, 1), (560, 8, 1), (40, 8, 5)])
def test_line_numbers_are_left_out(x, size, step):
    numbers = "".join(at(x, 720 - 14 * n, str(10 + n), size) for n in range(0, 6, step))
    assert blocks(numbers + lines(*LEFT, *RIGHT)) == [STUDY]


def test_a_sentence_goes_on_after_a_figure_and_a_footnote():
    first = raised("The herd", "1", " was followed for two") + lines(*LEFT[1:], top=706)
    first += at(72, 103, "1", 5) + at(76, 100, "It had 40 cows.", 8)
    second = at(72, 600, "Figure 2: Weights in May") + lines(*RIGHT, top=560)
    assert blocks(first, second) == [
        "Figure 2: Weights in May",
        STUDY.replace("herd", "herd[1]"),
        "[1] It had 40 cows.",
    ]


@pytest.mark.parametrize(
    ("head", "rest", "word"),
    [
        ("ves-", "sel", "vessel"),
        ("non-", "refundable", "non-refundable"),
        ("2024-", "25", "2024-25"),
        ("COVID-", "19", "COVID-19"),
        ("pre-", "Christmas", "pre-Christmas"),
        ("follow-", "up", "follow-up"),
    ],
)
def test_a_hyphen_at_the_end_of_a_line(head, rest, word):
    page = lines(f"A follow-up is due for the {head}", f"{rest} part.")
    assert blocks(page) == [f"A follow-up is due for the {word} part."]


@pytest.mark.parametrize(
    ("before", "mark", "after", "text"),
    [
        ("It ran.", "3", " Then", "It ran.[3] Then"),
        ("Two trials", "4,5", " agree", "Two trials[4,5] agree"),
        ("It holds 10", "4", " litres", "It holds 10^4 litres"),
        ("It is 40 m", "2", " in all", "It is 40 m^2 in all"),
        ("On the 2", "nd", " day", "On the 2nd day"),
    ],
)
def test_a_raised_number_is_a_mark_or_a_power(before, mark, after, text):
    assert blocks(raised(before, mark, after)) == [text]


@pytest.mark.parametrize("drawn", ["(cre) 445 (\\210) -112 (pe)", "(cr) -112 (\\210) 445 (epe)"])
def test_an_accent_joins_the_letter_under_it(drawn):
    assert blocks(f"BT /F 11 Tf 72 720 Td [(A ) {drawn} ( for 2^3)] TJ ET") == ["A crêpe for 2^3"]


def test_a_drop_cap_joins_its_word():
    page = at(72, 706, "T", 34) + lines("he herd was followed for two", LEFT[1], x=95)
    assert blocks(page + lines(LEFT[2], *RIGHT, top=692)) == [STUDY]


def test_a_page_that_lies_on_its_side_is_turned():
    assert blocks(f"q 0 1 -1 0 792 0 cm {lines(*LEAVE, top=500)} Q") == [" ".join(LEAVE)]


def test_each_page_starts_at_its_first_word():
    page = extract(
        pdf(lines(OPENING, LEAVE[0]), lines(LEAVE[1]), "", lines("• Last"), ""), name="a"
    )
    words = ("Holidays", "leave", "into", "Last")
    assert [bisect_right(page.page_starts, page.text.index(word)) for word in words] == [1, 1, 2, 4]
    assert len(page.page_starts) == 5

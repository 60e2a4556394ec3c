"""Tables have rows and a header, with or without lines."""

import pytest

from tests.engine.formats.pdfs import at, blocks, cells, lines, rule

HEADER, BASIC, TEAM, FIRM = ROWS = (
    ("Plan", "Seats", "EUR/month"),
    ("Basic", "5", "20"),
    ("Team", "25", "80"),
    ("Firm", "100", "300"),
)


def table(header, *rows):
    cells = (header, ["---"] * len(header), *rows)
    return "\n".join(f"| {' | '.join(row)} |".replace("\n", " ") for row in cells)


def grid(xs, ys):
    across = "".join(rule(xs[0], y, xs[-1], y) for y in ys)
    return across + "".join(rule(x, ys[0], x, ys[-1]) for x in xs)


@pytest.mark.parametrize("leading", [12, 15, 22, 40])
@pytest.mark.parametrize("width", [48, 130])
def test_a_table_without_lines_between_two_paragraphs(leading, width):
    page = lines("The prices are these:") + cells(*ROWS, leading=leading, width=width)
    page += lines("All of the prices in this table include tax.", top=700 - 4 * leading - 6)
    assert blocks(page)[1:] == [table(*ROWS), "All of the prices in this table include tax."]


def test_a_table_that_was_drawn_column_by_column():
    rows = (*ROWS, *((f"Tier {n}", str(n), "9") for n in range(1, 7)))
    page = "".join(
        lines(*column, x=72 + 130 * n) for n, column in enumerate(zip(*rows, strict=True))
    )
    assert blocks(page) == [table(*rows)]


@pytest.mark.parametrize(
    "rows",
    [
        (("Plan", "Price"), ("Basic", "20"), ("Team", "80")),
        (("Rank", "Boat"), ("1", "Tern"), ("2", "Petrel"), ("3", "Marram")),
        (("", "2024", "2025"), ("Sales", "5", "6"), ("Costs", "", "4")),
        (("Plan", "Seats", "Price\nin euros"), ("Basic plan for\nsmall teams", "5", "20"), TEAM),
        (
            ("Plan", "Notes", "Price"),
            ("Basic", "Billed once\na year", "20"),
            ("Team", "None", "80"),
        ),
        (
            ("Plan", "Price", "Notes"),
            ("Basic", "20", "None"),
            ("Team", "80", "Billed once\na year"),
        ),
        (HEADER, ("Small", "", ""), BASIC, ("Large", "", ""), FIRM),
    ],
    ids=range(7),
)
def test_empty_and_wrapped_cells(rows):
    assert blocks(cells(*rows)) == [table(*rows)]


def test_long_cells_side_by_side_are_no_columns_of_text():
    rows = (
        ("Kind of damage", "What the policy pays"),
        ("Storm damage to the hull or deck", "The full cost of the repair work"),
        ("Theft of an engine from the boat", "Half of the price of a new engine"),
    )
    assert blocks(cells(*rows, width=220)) == [table(*rows)]


def test_lines_mark_the_cells_and_a_merged_cell_is_repeated():
    rows = (HEADER, ("Basic", "5", "20\nNet"), ("", "10", "35"))
    page = cells(*rows) + grid((68, 198, 328, 458), (712, 696, 651)) + rule(198, 667, 458, 667)
    assert blocks(page) == [table(HEADER, ("Basic", "5", "20 Net"), ("Basic", "10", "35"))]


def test_rows_that_share_one_box_stay_rows():
    assert blocks(cells(*ROWS) + grid((68, 198, 328, 458), (712, 696, 646))) == [table(*ROWS)]


@pytest.mark.parametrize("repeated", [(), (HEADER,)], ids=["one header", "repeated header"])
@pytest.mark.parametrize("cut", [1, 2, 3])
def test_a_table_over_several_pages_is_one(repeated, cut):
    pages = [lines("Prices:") + cells(*ROWS[:cut]), cells(*repeated, *ROWS[cut:], top=740)]
    found = blocks(*(page + at(300, 40, str(n)) for n, page in enumerate(pages, 1)))
    assert found == ["Prices:", table(*ROWS)]


def test_a_header_at_the_same_place_on_each_page_is_no_running_head():
    assert blocks(*(cells(HEADER, row, top=750, leading=22) for row in ROWS[1:])) == [table(*ROWS)]


def test_fields_and_numbered_clauses_are_no_table():
    assert blocks(cells(("Name:", "Ada"), ("Rent:", "950"))) == ["Name: Ada", "Rent: 950"]
    clauses = cells(("4.1", "Rent is due monthly."), ("4.2", "Pets are welcome."), width=40)
    assert blocks(clauses) == ["4.1 Rent is due monthly.", "4.2 Pets are welcome."]

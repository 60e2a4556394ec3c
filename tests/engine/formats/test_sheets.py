"""CSV, TSV and XLSX."""

from datetime import date, time, timedelta

import pytest
from openpyxl.styles import Font
from openpyxl.styles.numbers import BUILTIN_FORMATS

from caesar_agent.engine._errors import UnreadableError
from caesar_agent.engine.extract.office._cell_formats import formatted
from tests.engine.formats.office import saved, workbook
from tests.engine.formats.verdicts import stands, text_of

CSV = 'plan,seats,note\nCafé,5,"Small, but fine"\nFirm,100,300\n'
TABLE = """\
| plan | seats | note |
| --- | --- | --- |
| Café | 5 | Small, but fine |
| Firm | 100 | 300 |
"""
SEMICOLONS = "plan;seats;note\nCafé;5;Small, but fine\nFirm;100;300\n"


@pytest.mark.parametrize(
    "content",
    [
        CSV,
        SEMICOLONS,
        SEMICOLONS.replace(";", "\t").encode("utf-16"),
        SEMICOLONS.replace(";", "|").replace("\n", "\r"),
        f"sep=;\n{SEMICOLONS}".replace("\n", "\r\n").encode("cp1252"),
        CSV.replace("\n", ",,\n,,,\n\n").encode("utf-8-sig"),
        "\n\n" + SEMICOLONS.replace(";", " ; "),
    ],
    ids=range(7),
)
def test_any_usual_way_of_saving_gives_the_same_table(content):
    assert text_of("a.csv", content) == TABLE


@pytest.mark.parametrize("title", ["Prices\n", "Prices,,\n,,\n", "Prices\nExported on 3 May\n\n"])
def test_a_title_above_the_header_leaves_the_table_and_its_claims(title):
    assert text_of("a.csv", title + CSV).startswith(f"# Prices\n\n{TABLE}")
    assert stands("a.csv", CSV, title + CSV, "Firm,100,300")


@pytest.mark.parametrize(
    "quote", ["Firm,100,300", "Firm\t100\t300", "Firm;100;300", "Firm 100 300"]
)
def test_a_row_is_the_evidence_and_its_header_governs_it(quote):
    assert stands("a.csv", CSV, CSV.replace(",5,", ",6,"), quote)
    assert stands("a.csv", CSV, CSV + "Team,25,80\n", quote)
    assert not stands("a.csv", CSV, CSV.replace("300", "30"), quote)
    assert not stands("a.csv", CSV, CSV.replace("seats", "sites"), quote)


def test_a_quotation_mark_that_is_never_closed_names_its_line():
    with pytest.raises(UnreadableError, match="line 2"):
        text_of("a.csv", CSV.replace('fine"', "fine"))


def test_two_tables_in_one_sheet_each_have_their_header():
    assert text_of("a.csv", "a,b\nx,1\n\nCosts\nc,d\ny,2\n").count("| --- | --- |") == 2


def test_a_workbook_shows_formats_merges_strikes_and_formulas():
    book = workbook(
        ["Price list"],
        [],
        ["Plan", "Share", "From", "Sum"],
        ["Team", 0.125, date(2026, 3, 1), "=1+1"],
        [None, 0.5, None, 7],
    )
    sheet = book.active
    sheet["B4"].number_format, sheet["C4"].number_format = "0.0%", "d mmm yyyy"
    sheet["D5"].font = Font(strike=True)
    sheet.merge_cells("A4:A5")
    assert text_of("a.xlsx", saved(book)).splitlines() == [
        *("# Prices", "", "## Price list", ""),
        "| Plan | Share | From | Sum |",
        "| --- | --- | --- | --- |",
        "| Team | 12.5% | 1 Mar 2026 | =1+1 |",
        "| Team | 0.5 |  | ~~7~~ |",
    ]


def test_a_cell_in_the_last_row_and_column_costs_nothing():
    book = workbook(["Plan", "Price"], ["Team", 80])
    book.active["XFD1048576"].number_format = "0%"
    assert text_of("a.xlsx", saved(book)).endswith("| Team | 80 |\n")


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (0.1 + 0.2, "General", "0.3"),
        (123456789012, "General", "123456789012"),
        (1200.0, "General", "1200"),
        (True, "General", "TRUE"),
        (2.5, "0", "3"),
        (1.005, "0.00", "1.01"),
        (-0.004, "0.00", "0.00"),
        (7, "#.##", "7"),
        (1234567.891, "#,##0.00 [$€-407]", "1,234,567.89 €"),
        (-1234.5, '"$"#,##0_);[Red]("$"#,##0)', "($1,235)"),
        (1234.5, BUILTIN_FORMATS[44], "$ 1,234.50"),
        (0, BUILTIN_FORMATS[44], "$ -"),
        (1234567, '0.0,,"M"', "1.2M"),
        (999, '[>=1000]0.0,"k";0', "999"),
        (501, "00000", "00501"),
        (5551234, "000-0000", "555-1234"),
        (99999, "0.00E+00", "1.00E+05"),
        (2.25, "# ?/?", "2 1/4"),
        (3, 'General" days"', "3 days"),
        ("a", '@" only"', "a only"),
        (date(2026, 3, 1), "mm-dd-yy", "2026-03-01"),
        (date(2026, 3, 1), "dddd, mmmm d", "Sunday, March 1"),
        (time(14, 5), "h:mm AM/PM", "2:05 PM"),
        (timedelta(hours=30, minutes=5), "[h]:mm", "30:05"),
    ],
)
def test_a_value_is_shown_by_its_number_format(value, code, shown):
    assert formatted(value, code) == shown

from pptx.chart.data import CategoryChartData
from pptx.enum.chart import XL_CHART_TYPE

from tests.engine.formats.office import deck, saved
from tests.engine.formats.verdicts import stands, text_of

SALES = ("Sales", "Up 12% in May\nFlat in June", "The rise came from one order.")
COSTS = ("Costs", "Down 3% in May")


def test_each_slide_is_a_section_with_its_notes():
    assert text_of("a.pptx", saved(deck(SALES, COSTS))).strip().split("\n\n") == [
        "# Sales",
        "- Up 12% in May\n- Flat in June",
        "## Notes",
        "The rise came from one order.",
        "# Costs",
        "- Down 3% in May",
    ]


def test_moving_a_slide_is_no_change_but_renaming_it_is():
    before, hidden = saved(deck(SALES, COSTS)), deck(SALES, COSTS)
    hidden.slides[1].element.set("show", "0")
    assert stands("a.pptx", before, saved(deck(COSTS, SALES)), COSTS[1])
    assert not stands("a.pptx", before, saved(deck(SALES, ("Costs in 2019", COSTS[1]))), COSTS[1])
    assert "# Costs (hidden)" in text_of("a.pptx", saved(hidden))


def test_tables_charts_and_struck_text():
    presentation = deck(COSTS)
    slide = presentation.slides[0]
    slide.placeholders[1].text_frame.paragraphs[0].runs[0].font._element.set("strike", "sngStrike")
    table = slide.shapes.add_table(2, 2, 0, 3_000_000, 900, 900).table
    for cell, text in zip(table.iter_cells(), ("Item", "Cost", "Fuel", "80"), strict=True):
        cell.text = text
    data = CategoryChartData()
    data.categories = ["May"]
    data.add_series("Fuel", [1.5])
    slide.shapes.add_chart(XL_CHART_TYPE.PIE, 0, 4_000_000, 900, 900, data)
    assert text_of("a.pptx", saved(presentation)).strip().split("\n\n")[1:] == [
        "- ~~Down 3% in May~~",
        "| Item | Cost |\n| --- | --- |\n| Fuel | 80 |",
        "|  | Fuel |\n| --- | --- |\n| May | 1.5 |",
    ]

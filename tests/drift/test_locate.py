import pytest

from caesar_agent.drift import Evidence, Page, Status, compare_chunk, locate, nearest
from tests.drift.support import BACKUPS, PAGE, check

DESK = 'Ask the "duty desk" when you can\'t find an answer.'


@pytest.mark.parametrize(
    ("quote", "text"),
    [
        ("kept for 30", BACKUPS),
        ("  Backups  are\r\nkept\tfor 30\u00a0days. ", BACKUPS),
        ("backups are KEPT", BACKUPS),
        ("Back\u00adups are\u200b kept", BACKUPS),
        ("Back-\nups are kept", BACKUPS),
        ("Back- ups arekept", BACKUPS),
        ("“Backups are kept for 30 days.”", BACKUPS),
        ("…are kept for 30 days...", BACKUPS),
        ("Backups are **kept** for `30` days.", BACKUPS),
        ("kept** for 30", BACKUPS),
        ("Ask the “duty desk” when you can’t ﬁnd an answer.", DESK),
        ("find an [answer](https://example.org/faq).", DESK),
        ("answer](https://example.org/faq).", DESK),
        ("30 days. Restores", f"{BACKUPS} Restores take about an hour."),
        ("## Retention\n\nBackups", f"Retention\n{BACKUPS}"),
        ("regions:\n\n- Dublin", "Snapshots are taken in these regions:\nDublin"),
        ("• Dublin\n• Osaka", "Dublin\nOsaka"),
        ("1. Dublin\n2. Osaka", "Dublin\nOsaka"),
        ("| Crew | $30 | 10 |", "Crew | $30 | 10"),
        ("Crew\t$30\t10", "Crew | $30 | 10"),
        ("holds 10^2 objects", "A bucket holds 10² objects."),
        ("timeout", "timeout: 30"),
    ],
)
def test_a_quote_is_found_however_it_was_copied(quote, text):
    assert locate(Page(PAGE), quote) == Evidence(quote, 0, text)


@pytest.mark.parametrize(
    ("page", "quote"),
    [
        ("Le café est prêt.", "cafe\u0301 est pre\u0302t"),
        ("A well-known sup-\nplier.", "well-\nknown supplier"),
        ("Call `__init__` with `*args`.", "Call __init__ with *args."),
        ("Call __init__ now.", "Call __init__ now."),
        ("Tea is old.[3] Ice is not.", "Tea is old. Ice"),
        ("サポートは2027年5月までです。", "2027年 5月まで"),
        ("It has 80 m² of floor.", "It has 80 m2 of floor."),
        ("It has 80 m<sup>2</sup>[4] of floor.", "80 m2 of floor"),
        ("It has 80 m^2[4] of floor.", "80 m2[4] of floor"),
        ("So x^(n+1) and y_(i,j) grow (fast).", "So xn+1 and yi,j grow (fast)."),
        ("Falcon^TM is sold.", "…FalconTM is sold."),
        ("It is safe.^12 It was tested.", "It is safe.12 It was tested."),
        ("It is safe.^12,13 It was tested.", "It is safe. It was tested."),
        ("Rome[2][a] is old.[citation needed] Oslo[^n] is not.", "Rome is old. Oslo is not."),
        ("See [the plan][1].\n\n[1]: /plan", "See the plan."),
    ],
)
def test_other_ways_of_writing_are_found(page, quote):
    assert locate(Page(page), quote) is not None


@pytest.mark.parametrize(
    ("page", "quote"),
    [
        (PAGE, ""),
        (PAGE, " ** "),
        (PAGE, "kept for 3"),
        (PAGE, "kept for 31 days"),
        (PAGE, "Backups are not kept"),
        (PAGE, "holds 102 objects"),
        (PAGE, "down to 5 °C"),
        (PAGE, "example.org/faq"),
        ("It is unsupported.", "supported"),
        ("It holds 150,000 rows.", "50,000 rows"),
        ("It holds 50,000 rows.", "holds 50"),
        ("Wait 1-2 days.", "Wait 12 days."),
        ("It draws 5 MW.", "It draws 5 mW."),
        ("It takes 2^n steps.", "It takes 2n steps."),
        ("It has 80 m² of floor.", "It has 80 m of floor."),
        ("It has 80 m² of floor.", "It has 80 m3 of floor."),
        ("It is [not] safe.[1]", "It is safe."),
        ("", "anything"),
    ],
)
def test_a_quote_that_says_something_else_is_not(page, quote):
    assert locate(Page(page), quote) is None


def test_a_list_item_is_evidence_as_a_whole():
    assert locate(Page("- Fast. Free. Safe.\n- Other"), "Free").text == "Fast. Free. Safe."


class TestRepeats:
    PAGE = Page(
        "# Help is free\n\n## Solo\n\nAsk Ann. Help is free.\n\n## Crew\n\nHelp is free. Ok."
    )

    @pytest.mark.parametrize(
        ("hint", "occurrence"),
        [
            ({}, 1),
            ({"claim": "Crew has free help."}, 2),
            ({"seen": "Help is **free**. Ok."}, 2),
            ({"seen": "…free. Ok. And more.", "claim": "Help costs nothing."}, 2),
            ({"seen": "Ask Ann. Help is free.", "claim": "Crew has free help."}, 1),
            ({"occurrence": 0}, 0),
        ],
    )
    def test_hints_choose(self, hint, occurrence):
        assert locate(self.PAGE, "Help is free", **hint).occurrence == occurrence

    @pytest.mark.parametrize("occurrence", [-1, 3])
    def test_an_occurrence_out_of_range_is_not_found(self, occurrence):
        assert locate(self.PAGE, "Help is free", occurrence=occurrence) is None

    def test_standing_text_is_preferred_to_struck_text(self):
        assert locate(Page("~~Tea is $2.~~\n\nTea is $3."), "Tea is").text == "Tea is $3."


def test_nearest_gives_the_likest_sentence():
    assert nearest(Page(PAGE), "Backups are stored for 60 days under Retention") == BACKUPS
    assert nearest(Page(PAGE), "hold 50 TB") == "It can hold 40 TB."
    assert nearest(Page(""), "Backups") is None


def test_a_copied_superscript_is_found_but_compared_as_the_page_has_it():
    page, quote = "It has 80 m² of floor.", "80 m2 of floor"
    assert check(page, f"{page}\n\nA footer.", quote).status is Status.INTACT
    assert check(page, page.replace("²", "2"), quote).status is Status.CHANGED
    assert compare_chunk(None, Page(page), quote).status is not Status.INTACT


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("quote", "start"),
    [("about an hour", "Restores"), ("$30", "Crew |"), ("workers", "workers"), ("Osaka", "Osaka")],
)
def test_evidence_knows_where_it_starts_in_the_markdown(quote, start, line_end):
    markdown = PAGE.replace("30 days", "[**30** days](/days)").replace("\n", line_end)
    assert locate(Page(markdown), quote).offset == markdown.index(start)

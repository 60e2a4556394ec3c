import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from caesar_agent._text.values import Relation, best_relation, relation, values

CASES = {
    Relation.EQUAL: """
        5k | 5,000; fifty thousand | 50 000; two hundred and six | 206; twenty-one | 21
        a dozen | 12; $2.5m | 2,500,000 dollars; 1.5 billion | 1500 million; 3万 | 30,000
        one year | 365 days; 12 months | a period of 1 year; for a year | 365 days
        two weeks | a 14-day trial; within half an hour | 30 min; one second | 1000 ms
        5 pm | 17:00; 5:30 p.m. | 17:30; noon | 12 pm; 1 km | 1,000 metres
        20% | twenty per cent; €3,50 | EUR 3.50; $8.00 | 8 USD; third | 3rd; −5 °C | -5°C
        2027-03-15 | March 15, 2027; 15th of March 2027 | 15/03/2027; 15.03.2027 | 2027年3月15日
        15. März 2027 | Mar. 15, 2027; May 2027 | 2027-05; 2000 users | 2,000 users; v1.2.3 | 1.2.3
        $8 a month | $8/mo; up to 50 | no more than 50; 1.000.000 | a million""",
    Relation.COMPATIBLE: """
        over 30 | 31; under 100 | 99; 30+ | 31; about 5,000 | 4,950; 2.4 million | 2,412,000
        2027 | 3 May 2027; May 2027 | 2027-05-03; in May | 3 May 2027; the 1990s | 1994
        one month | 30 days; 10 miles | 16 km; 1 GB | 1024 MB; 50 | up to 50; $30 | 30
        March 4, 2027 | 03/04/2027; 5:30 | 17:30; 4.2 | 4.2.1; over a year | 400 days""",
    Relation.CONFLICT: """
        30 | 31; over 30 | 29; at least 50 | up to 50; up to 100 | up to 50; 30 days | 30 months
        at least 8 | at least 12; $30 | €30; $8 a year | $8 per user per month; 3.10 | 3.1
        5 am | 17:00; May 2027 | June 2027; May 2027 | May 2028; 1994 | 1995; 5 | -5
        3 May 2027 | 4 May 2027; about 5,000 | 3,000; 2 million | 2.4 million; 1.2.3 | 1.2.4
        12345678901234567890 | 12345678901234567891; the 1980s | 1994; 20% | 25%""",
    Relation.UNRELATED: """
        $5 | 5 days; 3 May 2027 | 2027; 31 | over 30; 4,950 | about 5,000; 1994 | 31 stops
        $96 a year | $8 a month; $30 | €28; 5 pm | 5 km; 1994 | the 1990s""",
}


@pytest.mark.parametrize(
    ("pair", "expected"),
    [
        (pair.strip(), expected)
        for expected, text in CASES.items()
        for pair in text.strip().replace("\n", ";").split(";")
    ],
)
def test_relation(pair, expected):
    (claimed,), (stated,) = map(values, pair.split(" | "))
    assert relation(claimed, stated) is expected
    if expected is Relation.EQUAL:
        assert claimed.key == stated.key


def test_values_have_their_spans_and_neighbours():
    text = "Since 3 May 2027, line 4 has over 30 stops and costs $2.50 until 5 pm."
    found = values(text)
    assert [text[v.start : v.end] for v in found] == ["3 May 2027", "4", "30", "$2.50", "5 pm"]
    assert (found[1].label, found[2].noun, found[2].bound) == ("line", "stops", "over")


def test_both_ends_of_a_range_have_its_unit():
    stated = values("28 to 35 days")
    assert best_relation(values("four weeks")[0], stated) == (Relation.EQUAL, stated[0])
    assert best_relation(values("30 days")[0], stated) == (Relation.UNRELATED, None)
    assert best_relation(values("28-32 days")[1], stated)[0] is Relation.CONFLICT


def test_words_that_only_look_like_values():
    assert values("May I? No one may march, as one of us said.[3]") == []
    assert [value.is_doubtful for value in values("One reason: one day.")] == [True, False]


PIECES = "1 2027 05 . , - / : $ € % k m pm May one hundred a year to ſix İ ² ٣ 年 月 ^ for second"


@settings(max_examples=200, deadline=None)
@given(st.lists(st.sampled_from([*PIECES.split(), " ", " "]), max_size=14).map("".join))
def test_any_text_gives_values_that_equal_themselves_and_do_not_overlap(text):
    position = 0
    for value in values(text):
        assert position <= value.start < value.end
        assert text[value.start : value.end] == value.text
        assert relation(value, value) is Relation.EQUAL
        position = value.end

"""Strike-outs, stamps and the values of forms are seen."""

import pytest

from tests.engine.formats.pdfs import FONTS, at, blocks, lines, rule, stream

CLAUSE = "Tenants may keep one dog."
PAGE = lines(CLAUSE) + lines("Rent is due on the first day of each month, in advance.", top=690)
AREA = "/Rect[72 717 207 730]"
WIDGET = "/Subtype/Widget/T(a)/Rect[200 715 300 732]"


@pytest.mark.parametrize(
    ("drawn", "annotation"),
    [
        (rule(72, 723.5, 207, 723.5), ""),
        ("72 723 135 0.8 re f", ""),
        ("q 2 0 0 2 0 0 cm 36 361.7 m 104 361.7 l 36 10 m 50 10 l S Q", ""),
        ("", f"/Subtype/StrikeOut{AREA}/QuadPoints[72 730 207 730 72 717 207 717]"),
        ("", f"/Subtype/StrikeOut{AREA}"),
        ("", f"/Subtype/Line{AREA}/L[72 723 207 724]"),
        ("", f"/Subtype/Ink{AREA}/InkList[[72 723 140 724 207 723]]"),
    ],
    ids=range(7),
)
def test_struck_text(drawn, annotation):
    found = blocks(PAGE + drawn, annotations=[annotation] * bool(annotation))
    assert found == [f"~~{CLAUSE}~~", blocks(PAGE)[1]]


def test_one_struck_word():
    assert blocks(PAGE + rule(165, 723.5, 183, 723.5))[0] == "Tenants may keep ~~one~~ dog."


@pytest.mark.parametrize(
    ("drawn", "annotation"),
    [
        (rule(72, 718.5, 207, 718.5), ""),
        ("q 1 1 0 rg 72 717 135 13 re f Q 70 716 140 15 re S", ""),
        ("", f"/Subtype/Highlight{AREA}"),
        ("", f"/Subtype/Underline{AREA}"),
    ],
    ids=range(4),
)
def test_underlines_boxes_and_highlights_strike_nothing(drawn, annotation):
    assert blocks(drawn + PAGE, annotations=[annotation] * bool(annotation)) == blocks(PAGE)


@pytest.mark.parametrize(
    ("drawn", "stamp"),
    [
        ("BT /B 60 Tf .7 .7 -.7 .7 130 200 Tm (RETRACTED ARTICLE) Tj ET", "RETRACTED ARTICLE"),
        ("BT /B 40 Tf 0 1 -1 0 50 200 Tm (UNGÜLTIG) Tj ET", "UNGÜLTIG"),
        ("0.8 g " + at(100, 400, "Old copy", 60), "Old copy"),
        (at(80, 685, "Nicht mehr", 40), "Nicht mehr"),
        ("1 0 0 rg " + at(400, 720, "SUPERSEDED", 18), "SUPERSEDED"),
        (at(72, 770, "Withdrawn on 3 May", 9), "Withdrawn on 3 May"),
    ],
    ids=range(6),
)
def test_a_stamp_comes_first_and_leaves_the_text_whole(drawn, stamp):
    assert blocks(PAGE + drawn) == [f"> Stamp: {stamp}", *blocks(PAGE)]


@pytest.mark.parametrize(
    ("annotation", "stamp"),
    [
        ("/Subtype/Stamp/Name/SBNotApproved", "Not Approved"),
        ("/Subtype/Stamp/Name/#23a1b2/AP<</N 4 0 R>>", "VOID"),
        ("/Subtype/FreeText/Contents(Superseded by issue 4)", "Superseded by issue 4"),
    ],
)
def test_a_stamp_that_is_an_annotation(annotation, stamp):
    look = stream(at(2, 2, "VOID"), f"/Subtype/Form/BBox[0 0 60 14]/Resources<<{FONTS}>>")
    found = blocks(PAGE, annotations=[f"{annotation}/Rect[300 400 360 414]"], objects=[look])
    assert found == [f"> Stamp: {stamp}", *blocks(PAGE)]


def test_text_up_the_margin_is_kept_apart():
    margin = "BT /F 9 Tf 0 1 -1 0 30 650 Tm (Downloaded on 3 May) Tj ET"
    assert blocks(PAGE + margin) == [*blocks(PAGE), "Downloaded on 3 May"]


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("/FT/Tx/V(950)", "950"),
        ("/FT/Ch/Ff 131072/Opt[[(a)(Low)][(b)(High)]]/V(b)", "High"),
        ("/FT/Btn/V/Yes/AS/Yes/AP<</N<</Yes 4 0 R>>>>", "[x]"),
        ("/FT/Btn/V/Off/AS/Off/AP<</N<</Yes 4 0 R>>>>", "[ ]"),
    ],
)
def test_a_form_value_stands_beside_its_label(field, value):
    page = lines("Monthly rent in euros:") + lines("Signed in May.", top=690)
    found = blocks(page, annotations=[WIDGET + field], objects=[stream("")])
    assert found == [f"Monthly rent in euros: {value}", "Signed in May."]

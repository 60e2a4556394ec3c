"""The quoted words stay, and the page changes around them."""

import pytest

from caesar_agent.drift import Page, compare, locate
from caesar_agent.engine.extract import extract
from tests.drift.layouts import STALE, STANDING


def through_the_engine(html):
    return extract(html.encode(), name="page.html").text


def through_another_converter(html):
    return pytest.importorskip("markdownify").markdownify(html, heading_style="ATX")


# A bare line above the evidence may be its label, so replacing it is refused.
REFUSED_IN_DOUBT = {
    ("feature is added before it", through_the_engine),
    ("picture's caption", through_another_converter),
}


def compared(layout, convert):
    old, new = Page(convert(layout.before)), Page(convert(layout.after))
    claim = layout.claim or layout.quote
    evidence = locate(old, layout.quote, claim=claim)
    return compare(old, new, evidence.quote, evidence.occurrence, claim=claim)


@pytest.fixture(params=[through_the_engine, through_another_converter])
def convert(request):
    return request.param


@pytest.mark.parametrize("name", STALE)
def test_a_change_of_meaning_stops_the_claim(name, convert):
    assert not compared(STALE[name], convert).status.reusable


@pytest.mark.parametrize("name", STANDING)
def test_any_other_change_does_not(name, convert, request):
    if (name, convert) in REFUSED_IN_DOUBT:
        request.applymarker(pytest.mark.xfail(strict=True, reason="a known false alarm"))
    found = compared(STANDING[name], convert)
    assert found.status.reusable, found.reason

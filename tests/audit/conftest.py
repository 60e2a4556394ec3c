import pytest

from caesar_agent import CitationTracker
from tests.support.hosted import Hosted

PRICING, SUPPORT = "https://example.org/pricing", "https://example.org/support"
PRICE, DATE = "The Team plan costs $12 a seat.", "Version 4 is supported until May 2027."


@pytest.fixture
def hosted():
    hosted = Hosted()
    hosted.pages[PRICING] = f"# Pricing\n\n{PRICE}\n\nWe take all major cards.\n"
    hosted.pages[SUPPORT] = f"# Support\n\n{DATE}\n\nWrite to us for help.\n"
    return hosted


@pytest.fixture
def tracker(hosted):
    with CitationTracker(hosted.client(), ":memory:") as tracker:
        yield tracker


def edit(hosted, url, old, new):
    assert old in hosted.pages[url]
    hosted.pages[url] = hosted.pages[url].replace(old, new)

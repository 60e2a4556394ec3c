import pytest

from caesar_agent import CitationTracker
from tests.support.hosted import Hosted


@pytest.fixture
def hosted():
    return Hosted()


@pytest.fixture
def tracker(hosted):
    with CitationTracker(hosted.client(), ":memory:") as tracker:
        yield tracker


@pytest.fixture
def citation(hosted, tracker):
    url = "https://example.org/support"
    hosted.pages[url] = "# Support\n\nVersion 4 is out. It is supported until May 2027.\n"
    return tracker.cite("Support ends in May 2027.", url, "It is supported until May 2027.")

"""Page numbers, which the engine gives only to a client that asks for them."""

import pytest

from caesar_agent import Caesar
from caesar_agent.engine import serve
from caesar_agent.engine.search._passages import outline


@pytest.fixture
def deck(index, docs):
    pptx = pytest.importorskip("pptx")
    deck = pptx.Presentation()
    for title, text in (("Berths", "A berth costs 12 euros."), ("Cranes", "A crane costs 40.")):
        slide = deck.slides.add_slide(deck.slide_layouts[1])
        slide.shapes.title.text, slide.placeholders[1].text = title, text
    deck.save(docs / "fees.pptx")
    assert index.add(docs).added
    return docs / "fees.pptx"


def test_snapshots_and_passages_know_their_pages_in_process_and_over_http(deck, index):
    with serve(index.directory) as server:
        for base_url in (index.base_url, server.url):
            with Caesar(base_url=base_url) as client:
                snapshot = client.snapshot(deck)
                first, second = snapshot.page_starts
                assert first == 0 < snapshot.text.index("12") < second < snapshot.text.index("40")
                assert client.search("crane").results[0].passages[0].page == 2
                assert [each.page for each in client.read(deck).passages] == [1, 2]


def test_other_clients_get_only_the_fields_of_the_specification(deck, wire):
    assert "page_starts" not in wire.read(deck)["doc"]
    assert "page" not in wire.search("crane")["results"][0]["passages"][0]


def test_a_passage_ends_with_its_page():
    text = "One.\n\nTwo.\n\nThree."
    _, passages = outline(text, (0, text.index("Three")))
    assert [text[each.start : each.end] for each in passages] == ["One.\n\nTwo.", "Three."]

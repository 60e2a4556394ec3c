"""Nodes that other readers and parsers made."""

import logging

import pytest
from llama_index.core import Document, SimpleDirectoryReader
from llama_index.core.node_parser import MarkdownElementNodeParser
from llama_index.core.node_parser.relational.base_element import TableOutput
from llama_index.core.schema import TextNode

from caesar_agent import Caesar
from caesar_agent.engine import LocalIndex
from llama_index.postprocessor.caesar import DriftPostprocessor
from llama_index.readers.caesar import CaesarReader
from tests.llamaindex.parts import (
    GUIDE,
    PRICE,
    PRICES,
    guide,
    index_of,
    nodes_in,
    prices,
    scored,
    splitter,
    text_of,
)

TABLE = """# Plans

Our plans.

| Plan | Price | Seats |
|---|---|---|
| Team | 4.50 | |
| Pro | 9 | 5 |
"""


def scraped(url, markdown):
    text = "Home | Blog\n" + markdown.replace("#", "").replace("\n\n", "\n")
    return Document(text=text, metadata={"url": url})


async def test_files_from_simple_directory_reader_are_checked(tmp_path):
    (folder := tmp_path / "docs").mkdir()
    (folder / "guide.md").write_text(guide())
    (folder / "prices.txt").write_text(PRICE)
    nodes = scored(splitter(256)(SimpleDirectoryReader(folder).load_data()))
    client = Caesar(base_url=f"local:{tmp_path / 'index'}")
    check = DriftPostprocessor(client=client, other_sources="check", max_age=0)
    assert check.postprocess_nodes(nodes) == []

    LocalIndex(tmp_path / "index").add(folder)
    assert check.postprocess_nodes(nodes) == nodes
    (folder / "prices.txt").write_text(PRICE.replace("40", "45"))
    (folder / "guide.md").write_text(guide() + "\n\nA new footer.")
    assert await check.apostprocess_nodes(nodes) == nodes[:-1]


def test_unchecked_nodes_are_logged_once_unless_that_was_chosen(tracker, caplog):
    nodes = scored([TextNode(text=PRICE, metadata={"url": PRICES})])
    assert DriftPostprocessor(tracker, other_sources="pass").postprocess_nodes(nodes) == nodes
    assert not caplog.records
    check = DriftPostprocessor(tracker)
    assert check.postprocess_nodes(nodes) == check.postprocess_nodes(nodes) == nodes
    [record] = caplog.records
    assert record.levelno == logging.WARNING
    assert "other_sources='check'" in record.getMessage()


def test_the_source_may_be_the_documents_id_or_come_from_a_function(tracker, hosted):
    by_id = scored(splitter()([Document(text=PRICE, id_=PRICES)]))
    unnamed = scored([TextNode(text=PRICE)])
    check = DriftPostprocessor(tracker, other_sources="check")
    assert check.postprocess_nodes([*by_id, *unnamed]) == by_id
    check = DriftPostprocessor(tracker, source_of=lambda _: PRICES, on_stale="replace", max_age=0)
    assert check.postprocess_nodes(unnamed) == unnamed
    hosted.put(PRICES, prices().replace("40", "45"))
    assert text_of(check.postprocess_nodes(unnamed)) == PRICE.replace("40", "45")


@pytest.mark.parametrize("loader", ["with a baseline", "without", "another"])
def test_a_table_node_outlives_an_edit_elsewhere(tracker, client, hosted, llm, monkeypatch, loader):
    def summarize(_parser, elements):
        for each in elements:
            each.table_output = TableOutput(summary="Prices of 2 plans", columns=[])

    monkeypatch.setattr(MarkdownElementNodeParser, "extract_table_summaries", summarize)
    hosted.put(PRICES, TABLE)
    reader = CaesarReader(client=client, tracker=tracker if loader == "with a baseline" else None)
    documents = reader.load_data(urls=[PRICES])
    if loader == "another":
        documents = [Document(text=TABLE, metadata={"url": PRICES})]
    parser = MarkdownElementNodeParser(llm=llm)
    texts, [summary] = parser.get_nodes_and_objects(parser.get_nodes_from_documents(documents))
    nodes = scored([*texts, summary, summary.obj])
    check = DriftPostprocessor(tracker, max_age=0, other_sources="check").postprocess_nodes

    hosted.put(PRICES, TABLE + "\nA new footer.\n")
    assert check(nodes) == nodes
    hosted.put(PRICES, TABLE.replace("4.50", "4.55"))
    assert check(nodes) == nodes[:-2]


@pytest.mark.parametrize(
    ("page", "reason"),
    [
        (prices().replace("40", "45"), "40 became 45"),
        (prices() + "\nPrices rise in May.\n", '"Prices rise in May." is not in the index'),
        (None, "the page is no longer at its URL"),
    ],
    ids=["edited", "longer", "gone"],
)
def test_refresh_says_which_pages_changed(reader, hosted, model, store, page, reason):
    index = index_of([scraped(GUIDE, guide()), scraped(PRICES, prices())], model, store)
    before = {each.text for each in nodes_in(index)}
    assert sorted(reader.refresh(index).unchanged) == [GUIDE, PRICES]
    if page:
        hosted.put(PRICES, page)
    else:
        del hosted.pages[PRICES]
    report = reader.refresh(index)
    assert (report.unchanged, report.changed) == ([GUIDE], {PRICES: reason})
    assert "1 changed" in repr(report)
    assert ({each.text for each in nodes_in(index)}, model.embedded) == (before, [])


async def test_refresh_accounts_for_nodes_that_it_cannot_check(reader, hosted, model):
    notes = Document(text="Ask Kim about the keys.", id_="notes")
    index = index_of([notes, scraped(PRICES, "Otters sleep while holding hands.")], model)
    report = await reader.arefresh(index)
    assert "names no URL" in report.unchecked["notes"]
    assert "cannot be matched" in report.unchecked[PRICES]
    assert repr(report).endswith("0 unreachable, 2 unchecked)")

    hosted.requests.clear()
    assert len(reader.refresh(index, other_sources="pass").unchecked) == 2
    assert not hosted.requests
    hosted.put(GUIDE, notes.text)
    assert reader.refresh(index, source_of=lambda n: n.metadata.get("url", GUIDE)).unchanged == [
        GUIDE
    ]


def test_refresh_takes_the_documents_of_one_file_together(reader, model):
    first, word, rest = prices().partition("Invoices")
    parts = [scraped(PRICES, first), scraped(PRICES, word + rest)]
    assert reader.refresh(index_of(parts, model)).unchanged == [PRICES]

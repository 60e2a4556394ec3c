"""Each format and each style of citing gives the same claims and sources."""

import json

import pytest

from caesar_agent import InvalidArgumentError
from caesar_agent.audit import document_of
from caesar_agent.audit._claims import mentions
from tests.audit.conftest import DATE, PRICE, PRICING, SUPPORT
from tests.support import word

BOTH = [(PRICE, (PRICING,)), (DATE, (SUPPORT,))]
P, D = PRICE[:-1], DATE[:-1]


def cited(name, content):
    return [(each.claim, each.urls) for each in mentions(document_of(name, content))]


def places(name, content):
    document = document_of(name, content)
    return [document.location(each.start) for each in mentions(document)]


@pytest.mark.parametrize(
    "text",
    [
        f"{P} ([pricing]({PRICING})). {D} ([support]({SUPPORT})).",
        f"{P} ({PRICING}). {D} <{SUPPORT}>.",
        f"The Team plan costs [$12 a seat]({PRICING}). [Version 4][v]{DATE[9:]}\n\n[v]: {SUPPORT}",
        f"{PRICE}[^a] {DATE}[^b]\n\n[^a]: Pricing, {PRICING}\n[^b]: [Support]({SUPPORT})",
        f"{P} [1]. {D} [2].\n\n## References\n\n1. Pricing. {PRICING}\n2. Support. {SUPPORT}",
        f"---\nurl: https://example.org/me\n---\n- {P} ({PRICING}).\r\n- {D} ({SUPPORT}).",
        f'<p>{P} (<a href="{PRICING}">pricing</a>).</p><p>{D} ({SUPPORT}).</p>',
        f'<html><p>{PRICE}<sup><a href="#n1">1</a></sup> {DATE}<sup><a href="#n2">[2]</a></sup>'
        f'<ol><li id="n1"><a href="{PRICING}">Pricing</a><li id="n2">Support, {SUPPORT}</ol>',
        f"<html><p>{PRICE}<sup>1</sup> {DATE}<sup>2</sup><h2>Sources</h2>"
        f"<ol><li>{PRICING}<li>{SUPPORT}</ol>",
        f"<html><article><p>{P} [1]. {D} [2].</article><aside><div class=sidebar><h2>Sources</h2>"
        f'<ol><li><a href="{PRICING}">Prices of all plans</a><li><a href="{SUPPORT}">The policy on '
        "support, in all its detail and length</a></ol></div></aside>",
        # As Google Docs exports a research report.
        f"{PRICE}1 {DATE}2\n\n#### **Works cited**\n\n1. Pricing, {PRICING}\n2. Help, {SUPPORT}",
        # As pandoc writes footnotes.
        f'<html><p>{PRICE}<a href="#fn1" id="r1" role="doc-noteref"><sup>1</sup></a> {D} '
        f'({SUPPORT}).<section class="footnotes" role="doc-endnotes"><ol><li id="fn1"><p>'
        f'<a href="{PRICING}">Pricing</a><a href="#r1" role="doc-backlink">↩︎</a></ol></section>',
    ],
)
def test_styles_of_citing(text):
    assert cited("stdin", text.encode()) == BOTH


@pytest.mark.parametrize(
    ("text", "claims"),
    [
        (f"{PRICE} {DATE}\n\nSource: {PRICING}", [PRICE, DATE]),
        (f"It has these terms ([Terms]({PRICING})):\n\n- {PRICE}", ["It has these terms", PRICE]),
        (f"The [new plugin]({PRICING}) adds:\n\n- {PRICE}", ["The new plugin adds"]),
        (f"- {PRICE}\n- {D} ({PRICING}).", [DATE]),
        (f"{PRICE}\n\nSee [here]({PRICING}).", [None]),
        (f"Website: {PRICING}", [None]),
    ],
)
def test_what_a_link_speaks_for(text, claims):
    assert cited("a.md", text) == [(claim, (PRICING,)) for claim in claims]


def test_code_cites_nothing():
    assert cited("a.md", f"Run `curl {PRICING}` first.\n\n```\nget {SUPPORT}\n```\n") == []


def test_a_saved_page_names_its_own_address():
    html = f'<base href="https://example.org/a"><p>{P} (<a href="pricing">pricing</a>).</p>'
    assert cited("saved.html", html) == BOTH[:1]


def test_a_notebook_with_its_references_in_the_last_cell():
    shown = {"output_type": "display_data", "data": {"text/markdown": [f"{D} [2]."]}}
    cells = [
        {"cell_type": "markdown", "source": ["# Log\n", "\n", f"{P} [1].\n", "```"]},
        {"cell_type": "code", "source": "get('https://example.org/api')", "outputs": [shown]},
        {"cell_type": "markdown", "source": f"[1]: {PRICING}\n[2]: {SUPPORT}"},
    ]
    notebook = json.dumps({"nbformat": 4, "cells": cells})
    assert cited("log.ipynb", notebook) == cited("stdin", notebook) == BOTH
    assert places("a.ipynb", notebook) == [
        "a.ipynb:cell 1, line 3",
        "a.ipynb:cell 2, output line 1",
    ]


def docx():
    price = word.run("The Team plan costs ") + word.link("$12 a seat", 1) + word.run(".")
    paragraphs = [word.run("Memo"), price, word.run(DATE) + word.footnote(1)]
    return word.docx(paragraphs, {1: PRICING}, [word.run(f"Support, {SUPPORT}")])


def test_a_word_document_with_a_link_and_a_footnote():
    document = document_of("memo.docx", docx())
    assert [(document.location(e.start), e.claim, e.urls) for e in mentions(document)] == [
        ("memo.docx:paragraph 2", *BOTH[0]),
        ("memo.docx:paragraph 3", *BOTH[1]),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(encoding):
    text = f"The café costs €12 ({PRICING})."
    for name, content in (("a.md", text), ("a.html", f"<p>{text}</p>")):
        assert cited(name, content.encode(encoding)) == [("The café costs €12.", (PRICING,))]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.pdf", b"%PDF-1.7", "reads Markdown"),
        ("a.docx", docx()[:200], "cannot be read"),
        ("a.docx", b"", "not a Word document"),
        ("a.ipynb", b"{", "JSON is broken"),
    ],
    ids=["pdf", "cut docx", "empty docx", "notebook"],
)
def test_a_file_that_cannot_be_read_does_not_pass_for_one_without_links(name, content, cause):
    with pytest.raises(InvalidArgumentError, match=cause):
        document_of(name, content)


@pytest.mark.parametrize("target", ["fees.pdf", "./fees.pdf 'Fees'", "<fees.pdf>"])
def test_a_link_definition_may_name_a_path(target):
    text = f"{P} [1]. {DATE}[^a]\n\n[1]: {target}\n[^a]: Ibid.\n"
    document = document_of("memo.md", text, base="https://example.org/memos/memo.md")
    found = [(each.claim, each.urls) for each in mentions(document)]
    assert found == [(PRICE, ("https://example.org/memos/fees.pdf",))]

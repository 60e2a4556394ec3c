"""JSON, notebooks, feeds and reStructuredText."""

import json

import pytest

from caesar_agent.engine._errors import UnreadableError
from tests.engine.formats.verdicts import stands, text_of

PLANS = {"plans": [{"name": "Basic", "price": 20}, {"name": "Team", "price": 80}], "vat": 1.10}


def test_json_gives_each_value_under_its_path():
    assert text_of("a.json", '{"b": {"c": [1, 2], "d": null}, "a": 1.10}') == (
        "- a: 1.10\n- b > c: [1, 2]\n- b > d: null\n"
    )


def test_order_and_spacing_are_no_change_in_json():
    turned = {"vat": 1.1, "plans": [dict(reversed(plan.items())) for plan in PLANS["plans"][::-1]]}
    assert stands("a.json", json.dumps(PLANS), json.dumps(turned, indent=4), '"price": 80')


@pytest.mark.parametrize(
    ("old", "new", "is_reusable"),
    [("20", "25", True), ("80", "800", False), ("Team", "Firm", False), ("plans", "old", False)],
)
def test_a_json_value_stands_with_its_path(old, new, is_reusable):
    before = json.dumps(PLANS)
    assert stands("a.json", before, before.replace(old, new), '"price": 80') == is_reusable


def test_the_path_governs_each_sentence_of_a_long_value():
    before = json.dumps({"terms": {"eu": "Read this. Returns are free."}})
    assert not stands("a.json", before, before.replace('"eu"', '"us"'), "Returns are free.")


def test_json_lines_are_an_array_and_broken_json_names_its_line():
    assert text_of("a.jsonl", '{"id": "a", "n": 1}\n{"id": "b", "n": 2}\n').endswith("- b > n: 2\n")
    with pytest.raises(UnreadableError, match="line 2"):
        text_of("a.json", '{"a": 1,\n"b": }')


def notebook(count, *outputs):
    prose = {"cell_type": "markdown", "id": f"p{count}", "source": ["# Fit\n", "It is **good**."]}
    code = {"cell_type": "code", "execution_count": count, "source": "fit()", "outputs": outputs}
    return json.dumps({"cells": [prose, code], "nbformat": 4})


def printed(text):
    return {"output_type": "stream", "name": "stdout", "text": text}


def test_running_a_notebook_again_gives_the_same_text():
    def result(address):
        return {"output_type": "execute_result", "data": {"text/plain": f"<Model at {address}>"}}

    first = notebook(1, printed("10%\r100%\nerror "), printed("0.12\n"), result("0x7f00aa11"))
    second = notebook(7, printed("50%\r100%\n\x1b[1merror 0.12\x1b[0m\n"), result("0x7f99bb22"))
    assert text_of("a.ipynb", first) == text_of("a.ipynb", second)
    assert text_of("a.ipynb", first).startswith("# Fit\nIt is **good**.\n\n```\nfit()\n```")
    assert not stands("a.ipynb", first, second.replace("0.12", "0.21"), "error 0.12")


def rss(*items):
    marked = (
        f"<item><title>{title}</title><description>{text}</description></item>"
        for title, text in items
    )
    return f'<rss version="2.0"><channel><title>Port</title>{"".join(marked)}</channel></rss>'


def test_each_item_of_a_feed_is_a_section():
    lock = ("Lock", "Shut until &lt;b&gt;3 March&lt;/b&gt;.")
    assert text_of("a.xml", rss(lock)) == "# Port\n\n## Lock\n\nShut until **3 March**.\n"
    assert stands("a.xml", rss(lock), rss(("Crane", "It has come."), lock), "Shut until 3 March.")
    atom = (
        '<feed xmlns="http://www.w3.org/2005/Atom"><title>Port</title><entry><title>Lock</title>'
        f'<content type="html">{lock[1]}</content></entry></feed>'
    )
    assert text_of("a.atom", atom) == text_of("a.xml", rss(lock))


def test_half_a_feed_is_not_taken_for_one_that_lost_items():
    with pytest.raises(UnreadableError, match="not a whole"):
        text_of("a.rss", rss(("Lock", "Shut."))[:-20])


def test_rst_is_read_as_sphinx_shows_it():
    source = (
        "Client\n======\n\nRetries\n~~~~~~~\n\nA :class:`~http.Session` retries\n*twice*.\n\n"
        ".. deprecated:: 2.0\n   Use :ref:`limits <l>`.\n\n.. code-block:: python\n\n   get(url)\n"
    )
    assert text_of("a.rst", source).strip().split("\n\n") == [
        "# Client",
        "## Retries",
        "A Session retries *twice*.",
        "> Deprecated since version 2.0: Use limits.",
        "```\nget(url)\n```",
    ]


@pytest.mark.parametrize(
    "directive",
    [
        "include:: {}",
        "literalinclude:: {}",
        "raw:: html\n   :file: {}",
        "raw:: html\n   :url: file://{}",
        "csv-table::\n   :file: {}",
        "image:: {}\n   :loading: embed",
    ],
)
def test_no_directive_reads_another_file(directive, tmp_path):
    (tmp_path / "other.svg").write_text("<svg><text>Elsewhere</text></svg>")
    text = text_of("a.rst", f"Here.\n\n.. {directive.format(tmp_path / 'other.svg')}\n")
    assert text.startswith("Here.")
    assert "Elsewhere" not in text

"""Writes an answer that has labels such as `[S1]` in the ways in which documents cite."""

import json
import re
from functools import partial
from html import escape

from markdown_it import MarkdownIt

from tests.support.word import docx, footnote, link, run

LABELS = re.compile(r"(?: ?\[S\d+\])+")
_WITH_STOP = re.compile(rf"({LABELS.pattern})([.,]?)")
_WITH_WORDS = re.compile(rf"((?<!\S)(?:[\w-]+ ){{0,2}}[\w-]+)?({LABELS.pattern})")
_html = MarkdownIt().render


def numbers(text):
    return list(dict.fromkeys(map(int, re.findall(r"\[S(\d+)\]", text))))


def _marked(answer, urls, mark, joint="", around="{}{stop}"):
    def replaced(found):
        marks = joint.join(mark.format(n=n, url=urls[n]) for n in numbers(found[1]))
        return around.format(marks, stop=found[2])

    return _WITH_STOP.sub(replaced, answer)


def _listed(answer, urls, entry):
    """A numbered list must have every source, or its numbers would shift."""
    cited = urls if entry.startswith("{n}.") else sorted(numbers(answer))
    return "\n".join(entry.format(n=n, url=urls[n]) for n in cited)


def _markdown(answer, urls, *, title="", entry="", **marking):
    ending = f"\n\n{title}{_listed(answer, urls, entry)}" if entry else ""
    return "reply.md", _marked(answer, urls, **marking) + ending


def _linked_words(answer, urls):
    def replaced(found):
        cited = numbers(found[2])
        words = f"[{found[1]}]({urls[cited.pop(0)]})" if found[1] else ""
        return words + "".join(f" ([Page {n}]({urls[n]}))" for n in cited)

    return "reply.md", _WITH_WORDS.sub(replaced, answer)


_inline = partial(_markdown, mark="[Page {n}]({url})", joint=", ", around=" ({}){stop}")
_numbered = partial(
    _markdown, mark="[{n}]", around=" {}{stop}", title="References\n\n", entry="[{n}] Page. {url}"
)


def _notebook(answer, urls):
    parts = _numbered(answer, urls)[1].split("\n\n")
    cells = [{"cell_type": "markdown", "source": part.splitlines(True)} for part in parts]
    return "reply.ipynb", json.dumps({"nbformat": 4, "cells": cells})


def _html_links(answer, urls):
    return "reply.html", _html(_inline(answer, urls)[1])


def _html_notes(answer, urls):
    mark = '<sup><a href="#note{n}">{n}</a></sup>'
    notes = _listed(answer, urls, '<li id="note{n}"><a href="{url}">Page {n}</a></li>')
    body = _html(_marked(escape(answer, quote=False), urls, mark, around="{stop}{}"))
    return "reply.html", f"{body}<hr><ol>{notes}</ol>"


def _word(answer, urls, *, as_notes):
    notes = []

    def cite(number):
        if not as_notes:
            return run(" (") + link(f"Page {number}", number) + run(")")
        notes.append(run(f"Page {number}, {urls[number]}"))
        return footnote(len(notes))

    def paragraph(line):
        pieces = re.split(f"({LABELS.pattern})", line)
        return "".join("".join(map(cite, numbers(each))) or run(each) for each in pieces)

    paragraphs = [paragraph(line) for line in answer.splitlines() if line.strip()]
    return "reply.docx", docx(paragraphs, urls, notes)


STYLES = {
    "inline link": _inline,
    "link on words": _linked_words,
    "link after the stop": partial(
        _markdown, mark="[example.org]({url})", joint=" ", around="{stop} {}"
    ),
    "linked number": partial(_markdown, mark="[[{n}]]({url})"),
    "reference link": partial(
        _markdown, mark="[Page {n}][{n}]", joint=", ", around=" ({}){stop}", entry="[{n}]: {url}"
    ),
    "bare URL": partial(_markdown, mark="{url}", joint=" ", around=" {}{stop}"),
    "URL in brackets": partial(_markdown, mark="{url}", joint=", ", around=" ({}){stop}"),
    "footnote": partial(_markdown, mark="[^{n}]", around="{stop}{}", entry="[^{n}]: Page, {url}"),
    "[1] and references": _numbered,
    "[1, 2] and a numbered list": partial(
        _markdown,
        mark="{n}",
        joint=", ",
        around=" [{}]{stop}",
        title="## Sources\n\n",
        entry="{n}. [Page {n}]({url})",
    ),
    "notebook": _notebook,
    "HTML links": _html_links,
    "HTML footnotes": _html_notes,
    "DOCX links": partial(_word, as_notes=False),
    "DOCX footnotes": partial(_word, as_notes=True),
}

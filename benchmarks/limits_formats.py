"""The cases of `benchmarks.limits` for Office files, data files, reStructuredText and feeds."""

import io
import json
import zipfile

import openpyxl

from benchmarks.limits_files import DRIFT, FACT, MIB, added, followed, prose
from tests.engine.formats.office import deck, docx, paragraph, saved, workbook, zipped

ADDED = "1 added"
# Past a limit on size, time or memory, whichever comes first.
REFUSED = "limit of"
# Each entity is ten of the one before, so the last would be a gigabyte.
ENTITIES = '<!ENTITY e0 "a">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


def paragraphs(size):
    return prose(size).split("\n\n")


def sheet(rows, columns):
    book = openpyxl.Workbook(write_only=True)
    cells = book.create_sheet()
    for row in range(rows):
        cells.append([row * columns + column for column in range(columns)])
    return saved(book)


def far_cell():
    book = workbook(["Plan", "Price"], ["Solo", 8])
    book.active["XFD1048576"] = "The end"
    return saved(book)


def slides(count):
    """A deck that lists one slide many times, which is far quicker to make."""
    with zipfile.ZipFile(io.BytesIO(saved(deck(("Support", FACT))))) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    listing = parts["ppt/presentation.xml"]
    entry = listing[listing.index(b"<p:sldId ") : listing.index(b"</p:sldIdLst>")]
    return zipped(parts | {"ppt/presentation.xml": listing.replace(entry, entry * count)})


def table(rows, columns):
    header = ",".join(f"Column {number}" for number in range(columns))
    lines = (",".join([str(row)] * columns) for row in range(rows))
    return "\n".join([header, *lines])


def notebook(image_bytes):
    picture = {"output_type": "display_data", "data": {"image/png": "A" * image_bytes}}
    cells = [{"cell_type": "markdown", "source": FACT}, {"cell_type": "code", "outputs": [picture]}]
    return json.dumps({"cells": cells, "nbformat": 4})


def feed(texts, doctype=""):
    items = "".join(f"<item><description>{text}</description></item>" for text in texts)
    return f'<?xml version="1.0"?>{doctype}<rss version="2.0"><channel>{items}</channel></rss>'


CASES = [
    (
        "format: DOCX with 5 MiB of text",
        added("a.docx", lambda: docx("".join(map(paragraph, paragraphs(5 * MIB))))),
        ADDED,
    ),
    (
        "format: DOCX that unpacks to 300 MiB",
        added("a.docx", lambda: docx(" " * 300 * MIB)),
        REFUSED,
    ),
    (
        "format: DOCX with 3 million paragraphs",
        added("a.docx", lambda: docx(paragraph("A") * 2_000_000 + "<w:p/>" * 1_000_000)),
        REFUSED,
    ),
    (
        "format: DOCX with nested entities",
        added(
            "a.docx",
            lambda: zipped(
                {
                    "[Content_Types].xml": "",
                    "word/document.xml": f"<!DOCTYPE a [{ENTITIES}]><a>&e9;</a>",
                }
            ),
        ),
        "XML entities",
    ),
    ("format: PPTX of 5,000 slides", added("a.pptx", lambda: slides(5_000)), ADDED),
    ("format: PPTX over 5,000 slides", added("a.pptx", lambda: slides(5_001)), "5,000 slides"),
    ("format: XLSX of 500,000 cells", added("a.xlsx", lambda: sheet(24_990, 20)), ADDED),
    ("format: XLSX over 500,000 cells", added("a.xlsx", lambda: sheet(25_100, 20)), "cells"),
    ("format: XLSX with a cell in the far corner", added("a.xlsx", far_cell), ADDED),
    ("format: CSV of 500,000 cells", added("a.csv", lambda: table(24_990, 20)), ADDED),
    ("format: CSV over 500,000 cells", added("a.csv", lambda: table(25_100, 20)), "cells"),
    (
        "format: JSON of 8 MiB",
        followed("a.json", lambda: json.dumps({"fact": FACT, "log": paragraphs(8 * MIB)})),
        DRIFT,
    ),
    ("format: JSON a million deep", added("a.json", lambda: "[" * 10**6 + "]" * 10**6), "deeply"),
    ("format: a notebook of 50 MiB", followed("a.ipynb", lambda: notebook(49 * MIB)), DRIFT),
    ("format: a notebook over 50 MiB", added("a.ipynb", lambda: notebook(51 * MIB)), REFUSED),
    ("format: reStructuredText of 5 MiB", followed("a.rst", lambda: prose(5 * MIB) + FACT), DRIFT),
    (
        "format: reStructuredText 2,000 deep",
        added("a.rst", lambda: "".join(f"{' ' * depth}Text.\n\n" for depth in range(2_000))),
        "deeply",
    ),
    (
        "format: a feed of 5 MiB",
        followed("a.rss", lambda: feed([FACT, *paragraphs(5 * MIB)])),
        DRIFT,
    ),
    (
        "format: a feed with nested entities",
        added("a.rss", lambda: feed(["&e9;", FACT], f"<!DOCTYPE rss [{ENTITIES}]>")),
        ADDED,
    ),
]

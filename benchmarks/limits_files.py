"""The cases of `benchmarks.limits` that are files: a name, the commands, and what they must say."""

import json
import random
from itertools import product

from caesar_agent.tracker._page_texts import text_key
from tests.engine.support import line, pdf

MIB = 2**20
FACT = "Kestrel is supported until May 2027."
DRIFT = "2027 became 2026"
WORDS = ["".join(each) for each in product("bdgklmnprst", "aeiou", "dklmnrst", "aeiou", "lnrs")]


def prose(size, paragraph="{}\n\n"):
    """Paragraphs that all differ, just short of `size` characters."""
    choices, parts = random.Random(0).choices, []
    while size > 1_000:
        sentences = (" ".join(choices(WORDS, k=12)).capitalize() + "." for _ in range(4))
        parts.append(paragraph.format(" ".join(sentences)))
        size -= len(parts[-1])
    return "".join(parts)


def write(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())


def added(name, content):
    def commands(folder):
        write(folder / name, content())
        yield ["add", name]

    return commands


def followed(name, content):
    """A document that holds the fact is added, searched, cited, edited and verified."""

    def commands(folder):
        yield from added(name, content)(folder)
        yield ["search", "kestrel"]
        yield ["cite", FACT, name, "--quote", FACT]
        write(folder / name, (folder / name).read_bytes().replace(b"May 2027", b"May 2026"))
        yield ["verify"]

    return commands


def checked(name, content):
    def commands(folder):
        write(folder / "a.md", FACT)
        yield ["add", "a.md"]
        yield ["cite", FACT, "a.md"]
        write(folder / name, content())
        yield ["check", name]

    return commands


def large_folder(folder):
    """Enough small files to start reading ahead, and then more large ones than are read ahead."""
    (folder / "all").mkdir()
    for number in range(40):
        write(folder / "all" / f"a{number}.md", f"Page {number}.")
    text = prose(10 * MIB - 100)
    for number in range(20):
        write(folder / "all" / f"b{number}.md", f"Page {number}.\n\n{text}")
    yield ["add", "all"]


def large_export(folder):
    """A real export, with the texts of 300 more large pages."""
    yield from followed("a.md", lambda: FACT)(folder)
    yield ["export", "--out", "small.jsonl"]
    header, *rest = (folder / "small.jsonl").read_text().splitlines(keepends=True)
    with (folder / "large.jsonl").open("w") as file:
        file.write(header)
        for number in range(300):
            text = f"{number} {FACT}\n" * 260_000
            print(json.dumps({"type": "text", "key": text_key(text), "text": text}), file=file)
        file.writelines(rest)
    yield ["--store", "other.db", "import", "large.jsonl"]


def imported(content):
    def commands(folder):
        write(folder / "a.jsonl", content())
        yield ["import", "a.jsonl"]

    return commands


def long_query(folder):
    yield from added("a.md", lambda: f"{FACT}\n\n{prose(MIB)}")(folder)
    yield ["search", " ".join(["kestrel", *WORDS]), "--mode", "research"]


def notebook(**output):
    cells = [{"cell_type": "code", "outputs": [output]}, {"cell_type": "markdown", "source": NOTE}]
    return json.dumps({"nbformat": 4, "cells": cells})


def pages(count, padding=0):
    filler = (line(f"Page {number} of the log.", 700) + " " * padding for number in range(1, count))
    return pdf(line(FACT, 700), *filler)


NOTE = "A claim.[^c123456789abcdef]\n"
FOUND = "c123456789abcdef"
HTML = f"<p>{FACT}</p>"
MD = f"{FACT}\n\n"

CASES = [
    ("Markdown of 10 MiB", followed("a.md", lambda: prose(10 * MIB) + MD), DRIFT),
    (
        "Markdown of 10 MiB in one paragraph",
        followed("a.md", lambda: prose(10 * MIB, "{} ") + MD),
        DRIFT,
    ),
    ("Markdown over 10 MiB", added("a.md", lambda: prose(11 * MIB)), "limit of 10"),
    ("Text of 10 MiB in one word", followed("a.txt", lambda: MD + "a" * (10 * MIB - 99)), DRIFT),
    ("HTML of 10 MiB", followed("a.html", lambda: HTML + prose(10 * MIB, "<p>{}</p>")), DRIFT),
    ("A million lines", followed("a.md", lambda: MD + "- an item\n" * 999_990), DRIFT),
    ("Over a million lines", added("a.md", lambda: "a\n" * 1_000_001), "1,000,000 lines"),
    (
        "50,000 passages",
        followed("a.md", lambda: MD + "".join(f"# Part {n}\n\nText.\n\n" for n in range(49_990))),
        DRIFT,
    ),
    (
        "Over 50,000 passages",
        added("a.md", lambda: "# Part\n\nText.\n\n" * 50_001),
        "50,000 passages",
    ),
    (
        "Markdown lists 3,000 deep",
        followed(
            "a.md",
            lambda: (
                "".join(f"{'  ' * n}- Item\n" for n in range(3_000)) + f"{'  ' * 3_000}- {FACT}"
            ),
        ),
        DRIFT,
    ),
    (
        "Markdown quotes a million deep",
        followed("a.md", lambda: ">" * 1_000_000 + f" {FACT}"),
        DRIFT,
    ),
    (
        "Markdown with a million open brackets",
        followed("a.md", lambda: "[*a " * 1_000_000 + FACT),
        DRIFT,
    ),
    ("A quote with 100,000 copies", followed("a.md", lambda: MD * 100_000), "Reusable: 0 of 1"),
    (
        "500,000 tags",
        followed("a.html", lambda: HTML + "<p>Some <b>words</b></p>" * 124_990),
        DRIFT,
    ),
    ("Over 500,000 tags", added("a.html", lambda: "<p>a</p>" * 250_001), "500,000 tags"),
    ("Tags 2,000 deep", followed("a.html", lambda: "<div>" * 1_999 + HTML), DRIFT),
    ("Tags 100,000 deep", added("a.html", lambda: "<div>" * 100_000 + HTML), "deeper than"),
    (
        "Style tags reopened 2 million times",
        followed(
            "a.html",
            lambda: (
                HTML + "<p>" + "".join(f"<font size={n}>" for n in range(100)) + "<p>a" * 19_000
            ),
        ),
        DRIFT,
    ),
    (
        "Style tags reopened more often",
        added("a.html", lambda: "<b>" * 1_000 + "<p>a" * 100_000),
        "style tags",
    ),
    (
        "A table of 500,000 cells",
        followed("a.html", lambda: HTML + "<table>" + ("<tr>" + "<td>1" * 100) * 4_900),
        DRIFT,
    ),
    (
        "A table that spans more cells",
        added("a.html", lambda: "<table>" + "<tr><td colspan=1000>a<td>b" * 9_000),
        "cells",
    ),
    (
        "A link of 5 MiB",
        followed("a.html", lambda: f"<a href='/{'a' * 5 * MIB}'>Home</a>{HTML}"),
        DRIFT,
    ),
    ("A PDF of 5,000 pages and 50 MiB", followed("a.pdf", lambda: pages(5_000, 10_000)), DRIFT),
    ("A PDF over 5,000 pages", added("a.pdf", lambda: pages(5_001)), "5,000 pages"),
    ("A PDF over 50 MiB", added("a.pdf", lambda: pages(52, MIB)), "limit of 5"),
    (
        "A PDF that needs over 1 GiB",
        added("a.pdf", lambda: pdf("BT /F 1 Tf " + "(a)Tj " * 8_000_000 + "ET")),
        "more memory|longer to parse",
    ),
    ("A folder with 20 files of 10 MiB", large_folder, "60"),
    ("A query of 8,800 words", long_query, "a.md"),
    ("check: Markdown of 200 MiB", checked("b.md", lambda: prose(10 * MIB) * 20 + NOTE), FOUND),
    (
        "check: a notebook of 200 MiB",
        checked("b.ipynb", lambda: notebook(data={"image/png": "A" * 199 * MIB})),
        FOUND,
    ),
    ("check: over 200 MiB", checked("b.ipynb", lambda: notebook(text="A" * 200 * MIB)), "200 MiB"),
    ("check: JSON a million deep", checked("b.ipynb", lambda: "[" * 1_000_000), "not a notebook"),
    ("check: a million list items", checked("b.md", lambda: "- `a`\n" * 1_000_000 + NOTE), FOUND),
    (
        "check: an output of 20 million lines",
        checked("b.ipynb", lambda: notebook(text="- 1\n" * 20_000_000)),
        FOUND,
    ),
    ("import: an export of 3 GB", large_export, "Imported 1"),
    ("import: JSON a million deep", imported(lambda: "[" * 1_000_000), "not a JSON object"),
]

import json
import textwrap
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from caesar_agent import InvalidArgumentError
from caesar_agent.report import find_footnotes


@pytest.fixture
def find(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def find(content, name="notes.md"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return find_footnotes(name)

    return find


def notebook(*cells):
    return json.dumps({"nbformat": 4, "cells": cells}, ensure_ascii=False)


def cell(kind, text, *outputs):
    return {"cell_type": kind, "source": text.splitlines(keepends=True), "outputs": outputs}


def test_a_footnote_is_found_once_with_its_line(find, citation):
    (found,) = find(f"# Notes\n\nIt ends.[^{citation.id}]\n\n[^1]: Mine.\n{citation.footnote()}\n")
    assert (found.id, found.location) == (citation.id, "notes.md:6")
    assert found.objection(citation) is None


@pytest.mark.parametrize(
    "change",
    [
        lambda note: "[^7]" + note[note.index(":") :],
        lambda note: textwrap.fill(note, 30, break_long_words=False, subsequent_indent="    "),
        lambda note: note.replace('"It', "“It").replace('.",', ".”,").replace("May ", "May\xa0"),
        lambda note: note.replace("[example.org/support]", "[The vendor]"),
        lambda note: note.replace(" (caesar:", " See also page 3. (caesar:"),
        lambda note: f"> {note}",
        lambda note: f"- {note}",
        lambda note: f"It ends. {note}",
        lambda note: f"!!! note\n\n    {note}",
        lambda note: f"<details>\n{note}\n</details>",
        lambda note: f"A stray ` mark.\n{note}\n[^2]: And ` another.",
        lambda note: f"<!-- never closed\n\n{note}",
    ],
)
def test_formatting_does_not_matter(find, citation, change):
    (found,) = find(change(citation.footnote()))
    assert found.id == citation.id
    assert found.objection(citation) is None


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda note: note.replace("ends in May 2027", "ends in May 2030"), "claim or the quote"),
        (lambda note: note.replace(": Support", ": It is false that Support"), "claim or the"),
        (lambda note: note.replace("is supported", "is not supported"), "claim or the quote"),
        (lambda note: note.replace("(https://example.org", "(https://example.com"), "another page"),
        (lambda note: note[:60], "lost its link"),
        (lambda note: note.replace("](", "] ("), "lost its link"),
        (lambda note: note.replace("]: ", "] ", 1), "lost its label"),
        (lambda note: note.replace("[^", "[", 1), "lost its label"),
        (lambda note: note.partition(": ")[2], "lost its label"),
        (lambda note: note.replace("[^c", "[^c0", 1), "label is another id"),
        (lambda note: f"It ends.{note.partition(':')[0]}", "is missing"),
        (lambda note: f"```python\nprint()\n\n{note}\n", "fence on line 1 is never closed"),
        (lambda note: f"```python\nprint()\n\n{note}", "fence on line 1 is never closed"),
    ],
)
def test_damage_and_edits_are_objected_to(find, citation, change, cause):
    (found,) = find(change(citation.footnote()))
    assert found.id == citation.id
    assert cause in found.objection(citation)
    assert found.objection(citation).endswith(citation.footnote())


def test_typography_as_pandoc_spells_it(find, citation):
    cited = replace(citation, claim="It lasts 3–5 years — or so…")
    (found,) = find(cited.footnote().replace("–", "--").replace("—", "---").replace("…", "..."))
    assert found.objection(cited) is None


@pytest.mark.parametrize("typo", ["c0123456789abcd", "C0123456789ABCDE", "oops", "no-such-id"])
def test_a_mistyped_id_is_still_found(find, citation, typo):
    assert [each.id for each in find(citation.footnote().replace(citation.id, typo))] == [typo]


def test_no_lost_character_lets_a_footnote_go_unseen(find, citation):
    note = citation.footnote()
    assert all(find(note[:at] + note[at + 1 :]) for at in range(len(note)))


def test_a_renewed_claim_outdates_its_footnote(find, hosted, tracker, citation):
    (found,) = find(citation.footnote())
    url = citation.canonical_url
    hosted.pages[url] += "\nA new footer.\n"
    assert found.objection(tracker.renew(citation)) is None
    hosted.pages[url] = hosted.pages[url].replace("2027", "2026")
    assert "ends in May 2026" in found.objection(
        tracker.renew(citation, "Support ends in May 2026.")
    )


@pytest.mark.parametrize(
    "example",
    [
        "```markdown\n{}\n```",
        "~~~\n{}\n~~~\n",
        "````\n```\n{}\n```\n````",
        "1. Write:\n\n   ```\n   {}\n   ```",
        "> ```\n> {}\n> ```",
        "!!! example\n\n    ```\n    {}\n    ```",
        "Write `{}` at the end.",
        "<!--\n{}\n-->",
        "<pre>\n{}\n</pre>",
    ],
)
def test_examples_are_not_citations(find, citation, example):
    assert find(example.format(citation.footnote())) == []


def test_the_authors_own_footnotes_are_not_citations(find):
    text = "Run caesar:latest.[^caesar][^cambridge2019a]\n\n[^caesar]: Caesar: a life.\n"
    assert find(text + "[^cambridge2019a]: A book.\n[^3f786850e387550f]: A commit.") == []


@settings(max_examples=150, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    st.lists(
        st.sampled_from([*'\\`*_[]()<>!&#^:~$"\n', "](", "<!--", "-->", "(caesar:x)", "&amp;"])
        | st.text(max_size=3),
        max_size=12,
    ).map("".join)
)
def test_any_text_survives_the_round_trip(find, citation, text):
    cited = replace(citation, claim=text, quote=text, evidence=text, title=text)
    found = find(f"{cited.footnote()}\n{cited.footnote()}\n")
    assert [(each.id, each.objection(cited)) for each in found] == [(cited.id, None)] * 2


def test_a_notebook_is_read_by_cell(find, citation):
    note = citation.footnote()
    found = find(
        notebook(
            cell("markdown", f"It ends.[^{citation.id}]"),
            cell("code", f"example = '''\n{note}\n'''"),
            cell("markdown", f"## Sources\n\n{note}"),
            cell("code", "", {"data": {"text/markdown": note}}, {"text": ["\n", note]}),
        ),
        "log.ipynb",
    )
    assert [each.location for each in found] == [
        "log.ipynb:cell 3, line 3",
        "log.ipynb:cell 4, output line 1",
        "log.ipynb:cell 4, output line 2",
    ]
    assert not any(each.objection(citation) for each in found)


@pytest.mark.parametrize("name", ["LOG.IPYNB", "log.ipynb.txt", "mon résumé.ipynb"])
def test_a_notebook_under_another_name(find, citation, name):
    (found,) = find(notebook(cell("markdown", citation.footnote())), name)
    assert found.location == f"{name}:cell 1, line 1"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_any_encoding_and_line_ending(find, citation, encoding, ending):
    cited = replace(citation, claim="Le café coûte 3 € – “déjà”.")
    (found,) = find(f"Été\n\n{cited.footnote()}\n".replace("\n", ending).encode(encoding))
    assert (found.location, found.objection(cited)) == ("notes.md:3", None)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.ipynb", "", "is empty"),
        ("a.ipynb", '{"cells": [\n<<<<<<< HEAD', "JSON is broken.*line 2"),
        ("a.ipynb", "[" * 100_000, "JSON is broken"),
        ("a.ipynb", '{"nbformat": 3, "worksheets": []}', "format 4"),
        ("a.ipynb", '{"cells": [{"cell_type": "markdown", "source": 1}]}', "format 4"),
        ("a.docx", b"PK\x03\x04text", "not text"),
        ("a.pdf", b"%PDF-1.7", "not text"),
        ("a.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        ("a.md", "version https://git-lfs.github.com/spec/v1", "git lfs pull"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_a_file_that_cannot_be_read_is_an_error(find, name, content, cause):
    with pytest.raises(InvalidArgumentError, match=f"{name}.*{cause}"):
        find(content, name)


def test_a_missing_file_a_folder_and_a_huge_file(find, tmp_path, monkeypatch):
    with pytest.raises(InvalidArgumentError, match="cannot be read"):
        find_footnotes("absent.md")
    with pytest.raises(InvalidArgumentError, match="is a folder"):
        find_footnotes(tmp_path)
    monkeypatch.setattr("caesar_agent.audit._files.MAX_BYTES", 5)
    with pytest.raises(InvalidArgumentError, match="is larger than"):
        find("123456")

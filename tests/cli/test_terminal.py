import csv
import io
import json
import re
from pathlib import Path

import pytest

from caesar_agent.cli.terminal._csv import csv_bytes
from caesar_agent.cli.terminal._stream import Line, Terminal
from caesar_agent.cli.terminal._verdicts import detail, diff_spans
from caesar_agent.drift import word_diff
from tests.cli.conftest import edit

CODES = "\x1b]0;title\x07 \x1b[2J \x9b31m \u202e"
MARKUP = "[bold red]x[/] [/nope] :smile:"
OUR_STYLES = re.compile(r"\x1b\[[0-9;]*m")


@pytest.fixture(params=[False, True], ids=["pipe", "terminal"])
def _either_stream(request, monkeypatch):
    if request.param:
        monkeypatch.setenv("FORCE_COLOR", "1")
        monkeypatch.setenv("TERM", "xterm")
        monkeypatch.setenv("COLUMNS", "200")


def obeyed(ran):
    return re.findall("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]", OUR_STYLES.sub("", ran.out + ran.err))


@pytest.mark.usefixtures("_either_stream")
def test_a_servers_text_stays_text(cli, api):
    text = f"{CODES} {MARKUP}"
    doc = {"doc_id": "d", "canonical_url": f"http://127.0.0.1/{text}", "title": text}
    api.body = {
        "results": [{"rank": 1, "snippet": text, **doc}],
        "warnings": [{"code": "w", "message": text}],
        "doc": doc,
        "content": {"text": text},
    }
    for words in (["search", "q"], ["read", "http://127.0.0.1/a"]):
        ran = cli(*words, "--base-url", api.url)
        assert (ran.code, obeyed(ran)) == (0, [])
        assert MARKUP in ran.out
        ran = cli(*words, "--base-url", api.url, "--json")
        assert obeyed(ran) == []
        assert json.dumps(text) in ran.out


@pytest.mark.usefixtures("_either_stream")
def test_a_claim_stays_text_in_every_view(cli, tracker):
    claim = f"{CODES} {MARKUP} \udc80\n✓ unchanged"
    citation = tracker.cite(claim, "docs/support.md", "until May 2027")
    Path("a.md").write_text(citation.footnote(), encoding="utf-8", errors="replace")
    edit("docs/support.md", "May", "June")
    id_ = citation.id
    for words in (["verify"], ["list"], ["check", "a.md"], ["history", id_], ["forget", id_]):
        ran = cli(*words)
        assert (ran.code < 2, obeyed(ran)) == (True, [])
        assert f"{MARKUP} \ufffd ✓ unchanged" in ran.out


def test_a_terminal_wraps_prose_and_leaves_commands_whole(monkeypatch):
    for name, value in {"FORCE_COLOR": "1", "COLUMNS": "40", "TERM": "xterm"}.items():
        monkeypatch.setenv(name, value)
    stream, words = io.StringIO(), "one two three four five six seven eight"
    Terminal(stream).show([detail("a", words), Line(), detail("b", words, wrap=False)])
    assert OUR_STYLES.sub("", stream.getvalue()).splitlines() == [
        "    a           one two three four five",
        "                six seven eight",
        "",
        "    b           one two three four five six seven eight",
    ]


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [("ascii", rb'+ "caf\xe9" \u65e5...'), ("latin-1", b'+ "caf\xe9" \\u65e5...')],
)
def test_what_an_encoding_lacks_is_spelled_out(encoding, expected):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding, newline="\n")
    Terminal(stream).say("✓ “café” 日…")
    assert stream.buffer.getvalue() == expected + b"\n"


def test_a_long_diff_keeps_the_words_around_the_change():
    same = " ".join(f"w{number}" for number in range(100))
    spans = diff_spans(word_diff(f"{same} old", f"{same} new"))
    text = "".join(span if isinstance(span, str) else span[0] for span in spans)
    assert text == "w0 w1 w2 w3 w4 w5 w6 w7 … w93 w94 w95 w96 w97 w98 w99 [-old-]{+new+}"


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-1", "'-1"),
        ("@A1", "'@A1"),
        ("＝1", "'＝1"),
        (" \t=1", " \t'=1"),
        ("a;=1", "a;'=1"),
        ('a;"=1', "a;'\"=1"),
        ("a\r\n=1", "a\n'=1"),
        ("a\x1b\udc80", "a\ufffd\ufffd"),
        ('1 + 1 = 2; "so" it is', '1 + 1 = 2; "so" it is'),
        (None, ""),
    ],
)
def test_no_csv_cell_is_a_formula(value, cell):
    text = csv_bytes(["a", "b"], [{"a": value, "b": True}]).decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(text, newline=""))) == [["a", "b"], [cell, "true"]]

import html

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from caesar_agent.engine._errors import RefusedError, UnreadableError
from caesar_agent.engine.extract import extract

MENU = '<ul><li><a href="/">Home</a></li><li><a href="/b">Blog</a></li></ul>'


def page(source):
    return extract(source.encode(), name="page.html")


def markdown(source):
    return page(source).text.strip()


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("10<sup>2</sup> m", "10^2 m"),
        ("10<sup>-3</sup>", "10^-3"),
        ("2<sup>n - 1</sup>", "2^(n - 1)"),
        ("10<sup>2</sup>5", "10^(2)5"),
        ("1<sup>st</sup> Acme<sup>®</sup>", "1st Acme®"),
        ('true.<sup><a href="#n1">[1]</a></sup>', "true.[1]"),
        ("H<sub>2</sub>O and 101<sub>2</sub>", "H2O and 101_2"),
        ("<code>2<sup>8</sup></code>", "`2`^`8`"),
        ("<math><msup><mi>x</mi><mn>2</mn></msup><mo>+</mo><mn>1</mn></math>", "x^2 + 1"),
        ("costs <del>$10</del> <ins>$8</ins>", "costs ~~$10~~ $8"),
        ("<s>10%</s>8%", "~~10%~~ 8%"),
        ('<span style="text-decoration: line-through">old</span> new', "~~old~~ new"),
        ("<del><p>One.</p><ul><li>Two.</li></ul></del>", "~~One.~~\n\n- ~~Two.~~"),
        ("<del><pre>rm x</pre></del>", "~~`rm x`~~"),
        ("<b>bold </b>and <i>slanted</i>", "**bold** and *slanted*"),
        ("<b>Note:</b>this", "Note:this"),
        ("2*3*4 _x_ max_size", r"2\*3\*4 \_x\_ max_size"),
        ("<p>1. Not a list</p><p># nor a heading</p>", "1\\. Not a list\n\n\\# nor a heading"),
        ("<code>a*b</code><code>`c</code>", "`` a*b`c ``"),
        ('<a href="a b.html">See [1]</a>', r"[See \[1\]](a%20b.html)"),
        ('<img alt="A chart" src="c.png"><img src="d.png">', "![A chart](c.png)"),
        ("one<br>two<br><br>three", "one  \ntwo\n\nthree"),
        ("<div>10</div><div>20</div>", "10\n\n20"),
        ("co&shy;operate&nbsp; now&#27;", "cooperate now"),
        ('<h2>1. Use <code>x</code><a href="#x">¶</a></h2>', "## 1. Use `x`"),
        ('<ol start="9"><li>a<ul><li>b</li></ul></li><li>c</li></ol>', "9. a\n   - b\n10. c"),
        ("<ul><li>a</li><ul><li>b</li></ul></ul>", "- a\n  - b"),
        ('<ul><li><input type="checkbox" checked>done</ul>', "- [x] done"),
        ("<dl><dt>-v<dt>--verbose<dd>Says more.</dl>", "- -v  \n  --verbose\n\n  Says more."),
        ("<blockquote><p>a</p><p>b</p></blockquote>", "> a\n>\n> b"),
        ('<pre><code class="language-py">if a:\n  ```</code></pre>', "````py\nif a:\n  ```\n````"),
        ("<pre>10<sup>2</sup> <del>x</del></pre>", "```\n10^2 ~~x~~\n```"),
        (
            '<div class="warning"><h3>Warning</h3><p>Hot.</p></div><p>After.</p>',
            "> **Warning**\n>\n> Hot.\n\nAfter.",
        ),
        ('<div class="note"><h1>Title</h1><p>Text.</p></div>', "# Title\n\nText."),
    ],
)
def test_meaning_is_kept(source, expected):
    assert markdown(source) == expected


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("<tr><th>Plan<th>Price<tr><td>A|B<td><p>1<p>2", ["Plan | Price", r"A\|B | 1 <br> 2"]),
        ("<tr><td>Plan<td>Price<tr><td>A<td>1", ["Plan | Price", "A | 1"]),
        ("<tr><td>Home<td>Oslo<tr><td>Role<td>Cook", [" | ", "Home | Oslo", "Role | Cook"]),
        ("<tr><th>Born<td>1900<tr><th>Died<td>1980", [" | ", "Born | 1900", "Died | 1980"]),
        ("<tr><th>a<th>b<tr><td rowspan=2>x<td>1<tr><td>2", ["a | b", "x | 1", "x | 2"]),
        (
            "<thead><tr><th colspan=2>Price<tr><th>EU<th>US<tbody><tr><td>1<td>2",
            ["Price EU | Price US", "1 | 2"],
        ),
        ('<tr><th>a<th>b<tr class="strike"><td>x<td>1', ["a | b", "~~x~~ | ~~1~~"]),
        ('<tr><th>a<th>b<tr><td>x<td><svg aria-label="Yes"></svg>', ["a | b", "x | Yes"]),
    ],
)
def test_each_row_of_a_table_stands_under_its_header(rows, expected):
    header, *body = expected
    lines = [f"| {row} |" for row in (header, "--- | ---", *body)]
    assert markdown(f"<table>{rows}</table>").split("\n") == lines


@pytest.mark.parametrize("rows", [1, 200])
def test_a_captioned_table_has_one_shape_at_any_size(rows):
    table = "<table><tr><th>Plan<th>Price" + "<tr><td>Solo<td>$8" * rows + "</table>"
    text = markdown(f"<h1>Fees</h1><p>See below.</p><div><p><b>Table 1. Plans</b></p>{table}</div>")
    assert "\n\n**Table 1. Plans**\n\n| Plan | Price |\n" in text


def test_a_table_that_only_lays_out_the_page_is_not_a_table():
    source = "<table><tr><td><h1>Title</h1><p>Text.</td><td>Aside.</td></table>"
    assert markdown(source) == "# Title\n\nText.\n\nAside."


@pytest.mark.parametrize(
    "chrome",
    [
        f"<nav><h2>Menu</h2>{MENU}</nav>",
        f'<div role="navigation">{MENU}</div>',
        '<div class="navheader"><table><tr><th>Chapter 2<td><a href="p">Prev</a></table></div>',
        '<div class="navfooter">Next chapter</div>',
        '<a class="skip-link" href="#main">Skip</a><ul role="menu"><li>Dark</ul>',
        f"<header>{MENU}</header>",
        f'<div class="sidebar"><div>{MENU}</div></div>',
        f"<footer>{MENU}</footer>",
        '<nav><a href="d">Deprecated APIs</a></nav>',
        "<script>var a</script><style>p {}</style><!-- x -->",
        '<p hidden>Unseen.</p><p style="display: none">Unseen.</p>',
    ],
)
def test_navigation_and_unseen_markup_go(chrome):
    assert markdown(f"<body>{chrome}<p>Text.</p>") == "Text."


@pytest.mark.parametrize("region", ["header", "aside", "footer", "nav"])
@pytest.mark.parametrize(
    "notice",
    [
        '<div role="alert">Withdrawn. <a href="/new">Read the new guide instead</a></div>',
        '<div class="version-banner"><a href="/new">Withdrawn</a></div>',
        "<p>Withdrawn as of May.</p>",
    ],
)
def test_a_notice_stays_wherever_it_is(region, notice):
    text = markdown(f"<{region}>{MENU * 9}{notice}</{region}><main><p>Text.</p></main>")
    assert "Withdrawn" in text
    assert "Blog" not in text


def test_content_in_a_wrapper_named_like_navigation_stays():
    assert markdown("<nav><main><p>Text.</p></main>") == "Text."
    assert markdown('<div class="menu"><p>Soup, 4 €</p></div>') == "Soup, 4 €"
    assert markdown('<header><h1><a href="/p">Post</a></h1></header>') == "# [Post](/p)"


@settings(max_examples=150, deadline=None)
@given(st.text("ab1 *_`~\\[]()<>&#;.-+=|!:", min_size=1, max_size=14).filter(str.strip))
def test_any_text_reads_back_as_it_was_written(text):
    reader = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    rendered = reader.render(markdown(f"<p>{html.escape(text)}</p>"))
    assert rendered == f"<p>{html.escape(' '.join(text.split()))}</p>\n"


@pytest.mark.parametrize(
    "dated",
    [
        '<meta property="article:published_time" content="2025-03-04T01:00:00+01:00">',
        '<meta name="date" content="March 4, 2025">',
        '<meta name="citation_publication_date" content="2025/03/04">',
        '<script type="application/ld+json">{"datePublished": "2025-03-04"}</script>',
        '<time datetime="2025-03-04">Tuesday</time>',
    ],
)
def test_a_page_tells_its_date(dated):
    assert page(f"{dated}<p>Text.").published_at == "2025-03-04T00:00:00Z"


def test_metadata_and_links():
    found = page(
        '<html lang="pt_BR"><title> The\ntitle </title><meta name="description" content="About.">'
        f'<meta name="date" content="01/02/2024"><nav>{MENU}</nav><a href="/b#top">Text</a>'
    )
    assert (found.title, found.description, found.language) == ("The title", "About.", "pt-br")
    assert found.published_at is None
    assert found.links == ("/", "/b")


def test_deep_nesting_keeps_its_words():
    assert "deep down" in markdown("<ul><li><blockquote>" * 300 + "<p>deep</p><p>down</p>")


def test_a_long_script_is_not_taken_for_tags():
    assert markdown(f"<script>{'if(a<b){}' * 5000}</script><p>Text.") == "Text."


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("<div>" * 2001, "nest deeper"),
        ("<p>" * 500_001, "500,000 tags"),
        ("<p>" + "".join(f"<b id={n}>" for n in range(900)) + "<p>x" * 3000, "unclosed style"),
        ("<table><tr><td colspan=999 rowspan=0>x<td>" + "<tr><td>y" * 600, "cells"),
        (f"<table><tr><td colspan=999>{'x' * 20_000}<td>y", "larger than the limit"),
    ],
    ids=range(5),
)
def test_a_page_that_would_explode_is_refused(source, cause):
    with pytest.raises(RefusedError, match=cause):
        page(source)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ('<div id="app"></div><noscript>Turn it on.</noscript><script src="a"></script>', "script"),
        (f"<nav>{MENU}</nav>", "empty"),
    ],
)
def test_a_page_with_no_text_names_the_cause(source, cause):
    with pytest.raises(UnreadableError, match=cause):
        page(source)

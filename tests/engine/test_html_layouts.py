"""What a page says by its layout: regions, cards, tabs, styles, and what scripts would place."""

import json

import pytest

from caesar_agent import Caesar, CitationTracker
from caesar_agent.engine.extract import extract

ARTICLE = "The north pier reopens to walkers on 3 June, after a year of repairs to its deck."
TICK = '<svg><path d="M5 13l4 4L19 7"/></svg>'
CROSS = '<svg><path d="M6 18L18 6M6 6l12 12"/></svg>'


def page(html):
    return extract(html.encode(), name="page.html")


def lines(html):
    return [line.rstrip() for line in page(html).text.splitlines() if line.strip("> ")]


def test_furniture_follows_the_article_and_lends_it_no_heading():
    assert lines(
        "<header><p>Gazette</p></header><dialog><h2>Sign in</h2></dialog>"
        "<main><h1>Pier</h1><aside><h2>Tides</h2><p>High at 6.</p></aside>"
        f"<div class=newsletter-box><h2>Our letter</h2></div><p>{ARTICLE}</p></main>"
        "<footer><p>Printed here</p></footer>"
    ) == [
        *("# Pier", "> **Tides**", "> High at 6.", ARTICLE, "---"),
        *("> Gazette", "> **Sign in**", "> **Our letter**", "> Printed here"),
    ]


@pytest.mark.parametrize("box", ["header", "aside", "footer", "div class=sidebar"])
def test_a_notice_stays_with_the_article_wherever_it_stands(box):
    notice = f"<{box}><p>This page has been archived.</p></{box.split()[0]}>"
    article = f"<main><h1>Pier</h1><p>{ARTICLE}</p></main>"
    for html in (notice + article, article + notice):
        assert "> This page has been archived." in lines(html)
        assert "---" not in lines(html)


@pytest.mark.parametrize("name", ["has-sidebar", "SidebarLayout_main", "tag-social"])
def test_a_class_that_only_mentions_a_widget(name):
    assert "---" not in lines(f"<h1>Pier</h1><p>{ARTICLE}</p><div class={name}><p>Open.</p></div>")


@pytest.mark.parametrize(
    ("html", "expected"),
    [
        (
            "<div class=grid><div class=a><p>Skiff</p><p>For one.</p><p>$9</p></div>"
            "<div class=b><span class=badge>New</span><p>Ketch</p><p>For two.</p></div></div>",
            ["- Skiff", "  For one.", "  $9", "- Ketch", "  New", "  For two."],
        ),
        (
            "<div class=card><h4>Skiff</h4><h1>$9/mo</h1></div>"
            "<div class=card><p>$19</p><h4>Ketch</h4></div>",
            ["#### Skiff", "$9/mo", "#### Ketch", "$19"],
        ),
        (
            "<div><div>37</div><div>berths free</div></div><div><div>2</div><div>tugs</div></div>",
            ["- 37 berths free", "- 2 tugs"],
        ),
        ("<dl><div><dd>37</dd><dt>berths</dt></div></dl>", ["- berths", "  37"]),
        (
            "<div><span>API</span><span title=Help>?</span><span>Operational</span></div>",
            ["API Operational"],
        ),
        ("<details><summary>Boots?</summary>Yes.</details>", ["- Boots?", "  Yes."]),
        (
            "<button>Can I cancel?</button><div class=hidden>Yes, at any time at all.</div>",
            ["Can I cancel?", "Yes, at any time at all."],
        ),
        (
            "<nav><a role=tab href=#b>Chile</a><a role=tab href=#a>Peru</a></nav>"
            "<div id=a>Free.</div><div id=b hidden>$4.</div>",
            ["- Peru", "  Free.", "- Chile", "  $4."],
        ),
        ("<input type=radio><label>Linux</label><div>Use apt.</div>", ["- Linux", "  Use apt."]),
        (
            "<div class=grid-cols-3><div></div><div>Skiff</div><div>Ketch</div>"
            f"<div>Radio</div><div>{CROSS}</div><div>{TICK}</div></div>",
            ["|  | Skiff | Ketch |", "| --- | --- | --- |", "| Radio | ✗ | ✓ |"],
        ),
        (
            "<div role=table><div role=row><b role=columnheader>Fee</b></div>"
            "<div role=row><i role=cell>$4</i></div></div>",
            ["| Fee |", "| --- |", "| $4 |"],
        ),
        (
            "<table><tr><td>Tug<td>$40<tr><td>Pilot<td>$70</table>",
            ["|  |  |", "| --- | --- |", "| Tug | $40 |", "| Pilot | $70 |"],
        ),
        ('<ul><li><i class="fa fa-check"></i>SSO<li class=no>VPN</ul>', ["- ✓ SSO", "- ✗ VPN"]),
        (f"<button>{CROSS} Close</button>", ["Close"]),
        ("<p><span class=price--old>$48</span> $39", ["~~$48~~ $39"]),
        ("<style>.x{text-decoration:line-through}</style><p><u class=x>$48</u>", ["~~$48~~"]),
        ("<p>Flour<span class=sr-only>▢</span> <span class=hidden>or rye</span>", ["Flour"]),
        (f'<p class="hidden md:block">{ARTICLE}', [ARTICLE]),
        (
            f"<p>Open.<p class=d-none>{ARTICLE}",
            ["Open.", "---", "## Not shown on the page", ARTICLE],
        ),
        (f"<p>{ARTICLE}<p class=d-none>{ARTICLE}", [ARTICLE]),
        (f"<p>Menu{f'<p class=hide>{ARTICLE}' * 20}", ["Menu", *[ARTICLE] * 20]),
        ("<noscript><p>Open at 9.</noscript><p>Shut at 5.", ["Open at 9.", "Shut at 5."]),
        ("<noscript><iframe src=x /></noscript><p>Open.", ["Open."]),
        ("<noscript>Please enable JavaScript.</noscript><p>Open.", ["Open."]),
        (
            '<p>One.</p><!--$?--><template id="B:0"></template><p>Loading</p><!--/$--><p>Four.</p>'
            '<div hidden id="S:0"><p>Two.</p><template id="P:1"></template></div>'
            '<div hidden id="S:1"><p>Three.</p></div>',
            ["One.", "Two.", "Three.", "Four."],
        ),
    ],
)
def test_layouts(html, expected):
    assert lines(f"<body>{html}") == expected


@pytest.mark.parametrize(
    ("head", "title"),
    [
        ("<title>Fees | Harbour Office</title>", "Fees"),
        ("<title>Harbour - Fees</title><meta property=og:site_name content=Harbour>", "Fees"),
        ("<title>Release notes - version 2</title>", "Release notes - version 2"),
        ("<title>Tugs - a guide</title><h1>Tugs - a guide</h1>", "Tugs - a guide"),
        ("<title>Cheap berths</title><meta property=og:title content=Fees><h1>Fees</h1>", "Fees"),
    ],
)
def test_a_title_loses_the_name_of_its_site(head, title):
    assert page(f"{head}<p>Text.").title == title


def json_ld(data):
    return f'<script type="application/ld+json">{data}</script>'


@pytest.mark.parametrize(
    "head",
    [
        json_ld(
            json.dumps(
                {
                    "@graph": [
                        {"@type": "Comment", "datePublished": "2030-01-01"},
                        {"@type": ["Article"], "datePublished": "2026-03-04"},
                    ]
                }
            )
        ),
        json_ld('{"datePublished": "2026-03-04", }'),
        '<meta name="article:published_time" value="2026-03-04">',
        '<link rel=canonical href="https://example.org/2026/03/04/pier">',
    ],
)
def test_dates(head):
    assert page(f"{head}<p>Text.").published_at == "2026-03-04T00:00:00Z"


PLAN = "<div class=card><h4>{}</h4><h1>{}</h1><ul><li>{} Radio</li></ul></div>"
PLANS = PLAN.format("Skiff", "$9", "") + PLAN.format("Ketch", "$19", TICK)


@pytest.mark.parametrize(
    ("before", "after", "quote"),
    [
        (PLANS, PLAN.format("Skiff", "$19", "") + PLAN.format("Ketch", "$29", TICK), "$19"),
        (f"<ul><li>{TICK} Radio</ul>", f"<ul><li>{CROSS} Radio</ul>", "Radio"),
        (f"<p>{ARTICLE}", f"<p class=hidden>{ARTICLE}", ARTICLE),
        (f"<p id=a>{ARTICLE}", f"<style>#a {{display: none}}</style><p id=a>{ARTICLE}", ARTICLE),
        ("<p><span>$48</span>", "<p><span class=was-price>$48</span> $39", "$48"),
    ],
)
def test_a_change_of_layout_alone_stops_a_claim(add, index, tmp_path, before, after, quote):
    path = add({"page.html": f"<h1>Harbour</h1><p>Welcome.</p>{before}"})
    with (
        Caesar(base_url=index.base_url) as client,
        CitationTracker(client, tmp_path / "s") as tracker,
    ):
        citation = tracker.cite(quote, path, quote=quote)
        path.write_text(f"<h1>Harbour</h1><p>Welcome.</p>{after}", "utf-8")
        assert not tracker.verify(citation.id).reusable

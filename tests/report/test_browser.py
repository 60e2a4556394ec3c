"""The report, the notebook views and citations' links, in a real browser."""

from dataclasses import replace

import pytest

from caesar_agent import Caesar, CitationTracker, audit_text
from caesar_agent.engine import LocalIndex
from caesar_agent.report import audit_report, html_report
from tests.report.browser import EXECUTABLE, chromium
from tests.report.samples import MARKUP, all_markup, every_status

pytestmark = pytest.mark.skipif(EXECUTABLE is None, reason="Chromium is not on the PATH")

# The lowest contrast of any text, as WCAG defines it, against all that is painted behind it.
LOWEST_CONTRAST = """() => {
  const rgba = (colour) => [...colour.match(/[\\d.]+/g).map(Number), 1];
  const behind = (element) => {
    if (!element) return [255, 255, 255];
    const own = rgba(getComputedStyle(element).backgroundColor);
    return behind(element.parentElement).map((under, i) => own[i] * own[3] + under * (1 - own[3]));
  };
  const linear = (c) => (c <= 10 ? c / 3294 : ((c / 255 + 0.055) / 1.055) ** 2.4);
  const light = ([r, g, b]) => 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b) + 0.05;
  const hasText = (each) => [...each.childNodes].some((n) => n.nodeType === 3 && n.data.trim());
  const texts = [...document.querySelectorAll("body *:not(script)")].filter(hasText);
  return Math.min(...texts.map((each) => {
    const ratio = light(rgba(getComputedStyle(each).color)) / light(behind(each));
    return Math.max(ratio, 1 / ratio);
  }));
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def sample():
    return every_status()


@pytest.fixture
def page(browser):
    errors = []
    with browser.new_page() as page:
        page.on("pageerror", lambda error: errors.append(error))
        yield page
    assert errors == []


def badges(page):
    return page.locator("article:visible .badge").all_inner_texts()


def test_the_report_is_one_file_with_counts_diffs_and_timelines(page, sample, tmp_path):
    file, requests = tmp_path / "report.html", []
    file.write_text(html_report(*sample), encoding="utf-8")
    page.on("request", lambda request: requests.append(request.url))
    page.goto(file.as_uri())
    assert requests == [file.as_uri()]
    assert page.inner_text("h1") == "5 of 8 claims need attention"
    assert page.locator("#statuses button").all_inner_texts()[:2] == ["2 changed", "1 removed"]
    assert badges(page)[:5] == ["changed", "changed", "removed", "gone", "unverifiable"]

    first, citation = page.locator("article").first, sample[0][3].citation
    assert first.locator("del, ins").all_inner_texts() == ["40", "55"]
    assert first.locator("a").get_attribute("href") == citation.link
    assert first.locator(".timeline b").all_inner_texts() == ["cited", "changed"]
    assert first.locator("code").all_inner_texts() == [
        f"caesar-agent renew {citation.id}",
        f"caesar-agent forget {citation.id}",
    ]
    assert page.locator(".action").count() == 5


def test_filtering_by_text_and_status(page, sample):
    page.set_content(html_report(*sample))
    page.fill("#filter", "ENTERPRÍSE plan")
    assert (badges(page), page.inner_text("#shown")) == (["changed"], "1 claim")
    page.fill("#filter", "")
    page.click("button[value=gone]")
    page.click("button[value=intact]")
    assert badges(page) == ["gone", "intact"]
    page.fill("#filter", "no such words")
    assert (badges(page), page.inner_text("#shown")) == ([], "0 claims")


def test_a_long_report_lays_out_few_claims_and_filters_all(page, sample):
    verdict = sample[0][0]
    many = [
        replace(verdict, citation=replace(verdict.citation, id=f"c{n}", claim=f"R&D's <no{n}>"))
        for n in range(120)
    ]
    page.set_content(html_report(many, {}))
    assert (len(badges(page)), page.inner_text("#shown")) == (50, "50 of 120 claims")
    page.click("#more")
    assert len(badges(page)) == 100
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert len(badges(page)) == 120
    page.fill("#filter", "r&d's <no119>")
    assert page.locator("article:visible h2").all_inner_texts() == ["R&D's <no119>"]
    assert page.is_hidden("#more")


def test_without_scripts_every_claim_is_shown(browser, sample):
    with browser.new_page(java_script_enabled=False) as page:
        page.set_content(html_report(sample[0] * 7, {}))
        assert len(badges(page)) == 56


def test_an_empty_report(page):
    page.set_content(html_report([], {}))
    assert page.inner_text("h1") == "No claims"


@pytest.mark.parametrize("url", ["javascript:window.ran=1", f'https://example.org/"{MARKUP}'])
def test_markup_stays_text(page, url):
    verdicts, histories = all_markup(url)
    for html in (verdicts._repr_html_(), html_report(verdicts, histories)):
        page.set_content(html)
        assert page.evaluate("window.ran") is None
        assert page.locator("img, [onerror], a:not([href^='https://example.org/'])").count() == 0
        assert page.inner_text("body").count(MARKUP) >= 4


def test_markup_stays_text_past_the_first_claims(page):
    verdicts, histories = all_markup()
    page.set_content(html_report(verdicts * 60, histories))
    page.click("#more")
    assert page.locator("article h2").all_inner_texts() == [MARKUP] * 60
    assert page.locator("img").count() == 0


def test_nothing_overflows_on_a_phone(page, sample):
    long = "x" * 300
    verdict = sample[0][3]
    citation = replace(verdict.citation, claim=long, title=long, collection=long, evidence=long)
    page.set_viewport_size({"width": 320, "height": 640})
    page.set_content(html_report([*sample[0], replace(verdict, citation=citation)], sample[1]))
    assert page.evaluate("document.documentElement.scrollWidth") == 320


@pytest.mark.parametrize(
    ("scheme", "theme"),
    [("light", "background:#fff;color:#212121"), ("dark", "background:#111;color:#e0e0e0")],
)
def test_text_is_readable_in_both_themes(page, sample, scheme, theme):
    page.emulate_media(color_scheme=scheme)
    for html in (f'<body style="{theme}">{sample[0]._repr_html_()}', html_report(*sample)):
        page.set_content(html)
        assert page.evaluate(LOWEST_CONTRAST) >= 4.5


@pytest.mark.parametrize(
    ("html", "quote"),
    [
        ("<p>R&amp;D is <b>up-to-date</b>, and “free”.</p>", 'R&D is **up-to-date**, and "free"'),
        ("<table><tr><th>Plan<th>Cost<tr><td>Team<td>$40</table>", "Team $40"),
        ("<ul><li>Backups are daily<li>Logs are kept</ul>", "Backups are daily Logs are kept"),
        ("<p>It takes 10<sup>6</sup> rows a day.</p>", "rows a day"),
        ("<p>技術支援は2027年5月に終了します。</p>", "2027年5月に終了"),
    ],
)
def test_a_link_opens_the_page_at_the_quote(page, site, tmp_path, html, quote):
    filler = "<p style='height:3000px'>An introduction that is long enough to scroll past.</p>"
    url = site.put("/page.html", f"<!doctype html><h1>Title</h1>{filler}{html}")
    with LocalIndex(tmp_path) as index:
        index.add(url)
    with Caesar(base_url=f"local:{tmp_path}") as client:
        citation = CitationTracker(client, ":memory:").cite("A claim.", url, quote)
    page.goto(citation.link)
    assert page.wait_for_function("scrollY > 2000", timeout=10_000).json_value()


@pytest.fixture
def audited(hosted, tracker):
    url = "https://example.org/plans"
    hosted.pages[url] = (
        "# Plans\n\nThe Team plan costs $40 a month.\n\nBackups are kept for 35 days.\n\n"
        f"The Solo plan includes 50 GB. {MARKUP}\n"
    )
    text = (
        f"# Memo\n\nWe like it. **The Team plan costs $35 a month.** ([Plans]({url})) "
        f"Backups are [kept for *35 days*]({url}).\n\n"
        f"| Plan | Storage |\n|---|---|\n| The Solo plan | 50 GB[^1] |\n\n[^1]: {url}\n\n"
        f"A claim {MARKUP} [here](javascript:ran=1) &#x2e04;99&#x2e04; {'x' * 300} ({url}/old).\n\n"
        f"![chart]({url})\n"
    )
    return audit_report(audit_text(text, tracker, name=MARKUP, pause=0))


@pytest.mark.parametrize("width", [320, 1280])
def test_an_audit_shows_the_text_with_evidence_one_click_away(page, audited, width):
    page.set_viewport_size({"width": width, "height": 700})
    page.set_content(audited)
    assert page.locator("aside:visible").count() == 0
    assert page.locator("#failures .badge").all_inner_texts() == ["contradicted", "gone"]
    marked = "".join(page.locator("mark").all_text_contents())
    assert ("We like it." in page.inner_text("main"), "We like" in marked) == (True, False)
    assert "Backups are kept for 35 days.The Solo plan50 GB" in marked

    sentence = page.locator("strong mark.contradicted")
    sentence.click()
    evidence = page.locator("aside:visible")
    assert evidence.locator("blockquote").all_inner_texts() == ["The Team plan costs $40 a month."]
    box = evidence.bounding_box()
    assert 0 <= box["x"] <= box["x"] + box["width"] <= width
    assert page.evaluate("document.documentElement.scrollWidth") == width
    page.keyboard.press("Escape")
    assert evidence.count() == 0


def test_an_audit_opens_its_evidence_without_scripts(browser, audited):
    with browser.new_page(java_script_enabled=False) as page:
        page.set_content(audited)
        page.locator(".sign.confirmed").first.click()
        assert "Backups are kept for 35 days." in page.inner_text("aside:visible blockquote")


def test_an_audited_document_runs_and_loads_nothing(page, audited):
    page.set_content(audited)
    assert page.evaluate("window.ran") is None
    assert page.locator("img, [onerror], a:not([href^='https://example.org/'])").count() == 0
    assert '<img src=x onerror="ran=1">' in page.inner_text("main")

"""An HTML page: its metadata, its links, and its body as Markdown."""

import re

from selectolax.lexbor import LexborHTMLParser

from caesar_agent.engine._errors import UnreadableError
from caesar_agent.engine.extract._result import Page, first_date, language_tag, one_line, printable
from caesar_agent.engine.extract.html._blocks import to_markdown
from caesar_agent.engine.extract.html._boilerplate import strip_boilerplate
from caesar_agent.engine.extract.html._bounds import check_bounds
from caesar_agent.engine.search._passages import headings

_DATE_NAMES = (
    *("article:published_time", "og:published_time", "datepublished", "citation_publication_date"),
    *("dcterms.issued", "dc.date.issued", "dc.date", "dcterms.date", "pubdate", "publish_date"),
    *("publication_date", "date"),
)
_JSON_LD_DATE = re.compile(r'"datePublished"\s*:\s*"([^"]+)"')


def from_html(html: str) -> Page:
    check_bounds(html)
    tree = LexborHTMLParser(html)
    meta = _meta_tags(tree)
    title = one_line(_text_of(tree, "title:not(svg title)") or meta.get("og:title"))
    published_at = _published_at(tree, meta)
    language = _attribute_of(tree, "html", "lang") or meta.get("content-language")
    links = _links(tree)
    has_script = tree.css_first("script") is not None
    asks_for_password = tree.css_first("input[type=password i]") is not None

    strip_boilerplate(tree)
    text = printable(to_markdown(tree.body)) if tree.body else ""
    text = text.replace("\u00ad", "").replace("\u200b", "")  # Hints for breaking lines.
    if not text.strip() and has_script:
        raise UnreadableError(
            "the page is only a script, with no text until JavaScript runs; "
            "save it from a browser and add that file"
        )
    if not text.strip():
        raise UnreadableError("the page is empty: it has no text besides navigation")
    return Page(
        text,
        title=title or one_line(next(headings(text), None)),
        description=one_line(meta.get("description") or meta.get("og:description")),
        published_at=published_at,
        language=language_tag(language or meta.get("og:locale")),
        links=links,
        asks_for_password=asks_for_password,
    )


def _meta_tags(tree: LexborHTMLParser) -> dict[str, str]:
    found: dict[str, str] = {}
    for node in tree.css("meta[content]"):
        attributes = node.attributes
        for key in ("name", "property", "itemprop", "http-equiv"):
            if name := attributes.get(key):
                found.setdefault(name.lower(), attributes["content"] or "")
    return found


def _published_at(tree: LexborHTMLParser, meta: dict[str, str]) -> str | None:
    scripts = tree.css('script[type="application/ld+json"]')
    times = tree.css("time[datetime]")
    marked = "time[pubdate], time[itemprop=datePublished], time.published, time.dt-published"
    return first_date(
        *map(meta.get, _DATE_NAMES),
        *(date for script in scripts for date in _JSON_LD_DATE.findall(script.text())),
        _attribute_of(tree, marked, "datetime"),
        _attribute_of(tree, "header time[datetime]", "datetime"),
        times[0].attributes["datetime"] if len(times) == 1 else None,
    )


def _links(tree: LexborHTMLParser) -> tuple[str, ...]:
    targets = [node.attrs.sget("href") for node in tree.css("a[href], area[href]")]
    pages = (printable(target).partition("#")[0].strip() for target in targets)
    return tuple(dict.fromkeys(filter(None, pages)))


def _text_of(tree: LexborHTMLParser, selector: str) -> str | None:
    node = tree.css_first(selector)
    return node.text() if node else None


def _attribute_of(tree: LexborHTMLParser, selector: str, name: str) -> str | None:
    node = tree.css_first(selector)
    return node.attributes.get(name) if node else None

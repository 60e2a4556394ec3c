"""What an HTML page says about itself: its title, date, language and links."""

import html
import json
import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import urljoin, urlsplit

from selectolax.lexbor import LexborHTMLParser

from caesar_agent.engine.extract._result import Page, first_date, language_tag, one_line, printable

_DATE_NAMES = (
    *("article:published_time", "og:published_time", "datepublished", "citation_publication_date"),
    *("dcterms.issued", "dc.date.issued", "dc.date", "dcterms.date", "pubdate", "publish_date"),
    *("publication_date", "date", "parsely-pub-date", "sailthru.date", "citation_date"),
    *("article:published", "article.published", "publish-date", "govuk:first-published-at"),
)
_MARKED_TIMES = "time[pubdate], [itemprop~=datePublished], time.published, time.dt-published"
_DAY_IN_URL = re.compile(r"/((?:19|20)\d\d)[/-](\d\d)[/-](\d\d)[/-]")
_JSON_LD_DATE = re.compile(r'"datePublished"\s*:\s*"([^"]+)"')
# These have dates of their own, which are not the page's.
_OTHER_THINGS = ("Comment", "Review", "ImageObject", "VideoObject", "WebSite", "Person")
_SEPARATOR = re.compile(r"\s+(?:[-–—|·•»«/]|::|--)\s+|\s*[|｜]\s*")
_LONGEST_SITE_NAME = 4  # In words.


def describe(tree: LexborHTMLParser) -> Page:
    """A page with all but its text."""
    meta, things = _meta_tags(tree), list(_json_ld(tree))
    language = _attribute_of(tree, "html", "lang") or meta.get("content-language")
    return Page(
        "",
        title=_title(tree, meta),
        description=one_line(meta.get("description") or meta.get("og:description")),
        published_at=_published_at(tree, meta, things),
        language=language_tag(language or meta.get("og:locale")),
        links=_links(tree),
        asks_for_password=tree.css_first("input[type=password i]") is not None,
    )


def apply_base(tree: LexborHTMLParser) -> None:
    """Rewrite addresses by `<base href>`, so that they can be resolved against the page's URL."""
    base = (_attribute_of(tree, "base[href]", "href") or "").strip()
    if not base or len(base) > 500 or re.match(r"(?!https?:)[a-z]+:", base, re.I):
        return
    for name, selector in (("href", "a[href], area[href]"), ("src", "img[src]")):
        for node in tree.css(selector):
            target = node.attrs.sget(name).strip()
            if target and not target.startswith("#"):
                node.attrs[name] = _joined(base, target)


def _joined(base: str, target: str) -> str:
    try:
        if base.startswith("/") or urlsplit(base).scheme:
            return urljoin(base, target)
        is_absolute = target.startswith("/") or urlsplit(target).scheme
    except ValueError:
        return target
    folder = base + "/" if base in (".", "..") else base[: base.rfind("/") + 1]
    return target if is_absolute else folder + target  # `urljoin` would lose a leading `../`.


def _title(tree: LexborHTMLParser, meta: dict[str, str]) -> str | None:
    """The `<title>` without the site's name: "Fees | Harbour Office" is "Fees"."""
    shared = one_line(html.unescape(meta.get("og:title", "")))
    node = tree.css_first("title:not(svg title)")
    title = one_line(node.text() if node else None) or shared
    site = _letters(meta.get("og:site_name") or meta.get("application-name") or "")
    stated = {_letters(node.text()) for node in tree.css("h1")[:5]} - {site, ""}
    cuts = list(_SEPARATOR.finditer(title or ""))
    # A `<title>` is often for search engines, while the heading and `og:title` agree on another.
    is_suffix = cuts and title and _letters(title[cuts[-1].end() :]) == _letters(shared or "")
    if _letters(shared or "") in stated and not is_suffix:
        return shared
    if not title or not cuts or _letters(title) in stated:
        return title
    starts = [title[: cut.start()] for cut in reversed(cuts) if cut.start()]
    for names in (stated, {_letters(shared or "")} - {site}):
        if start := next((each for each in starts if _letters(each) in names), None):
            return start
    if site and _letters(title[: cuts[0].start()]) == site:
        return title[cuts[0].end() :] or title
    suffix = title[cuts[-1].end() :]
    if _letters(suffix) in stated and not site and len(suffix) > cuts[-1].start():
        return suffix
    # A dash also parts a title from its subtitle, as in "Release notes - version 2".
    is_name = len(suffix.split()) <= _LONGEST_SITE_NAME and not re.search(r"\b\d|^[a-z]+ ", suffix)
    if site and (site in _letters(suffix) or _letters(suffix) in site):
        is_name = True
    return starts[0] if starts and (is_name or "|" in cuts[-1][0]) else title


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text[:500])).casefold()


def _meta_tags(tree: LexborHTMLParser) -> dict[str, str]:
    found: dict[str, str] = {}
    for node in tree.css("meta[content], meta[value]"):
        attributes = node.attributes
        for key in ("name", "property", "itemprop", "http-equiv"):
            if name := attributes.get(key):
                found.setdefault(
                    name.lower(), attributes.get("content") or attributes.get("value") or ""
                )
    return found


def _json_ld(tree: LexborHTMLParser) -> Iterator[dict[str, Any]]:
    """The things that the page's JSON-LD describes, without those that they only mention."""
    for script in tree.css('script[type*="ld+json" i]'):
        try:
            waiting = [json.loads(script.text(), strict=False)]
        except (ValueError, RecursionError):  # Much JSON-LD is written by hand.
            waiting = [{"datePublished": date} for date in _JSON_LD_DATE.findall(script.text())]
        for each in waiting:
            if isinstance(each, list):
                waiting += each
            elif isinstance(each, dict) and each.get("@type") not in _OTHER_THINGS:
                waiting += [each.get("@graph"), each.get("mainEntity")]
                yield each


def _published_at(
    tree: LexborHTMLParser, meta: dict[str, str], things: list[dict[str, Any]]
) -> str | None:
    def stated(*keys: str) -> Iterator[str]:
        return (str(thing[key]) for key in keys for thing in things if thing.get(key))

    times = tree.css("time[datetime]")
    address = _attribute_of(tree, "link[rel=canonical]", "href") or meta.get("og:url")
    return first_date(
        *map(meta.get, _DATE_NAMES[:3]),
        *stated("datePublished"),
        *map(meta.get, _DATE_NAMES[3:]),
        *stated("dateCreated", "datePosted", "uploadDate"),
        _attribute_of(tree, _MARKED_TIMES, "datetime"),
        _attribute_of(tree, _MARKED_TIMES, "content"),
        _attribute_of(tree, "header time[datetime]", "datetime"),
        times[0].attributes["datetime"] if len(times) == 1 else None,
        "-".join(day.groups()) if (day := _DAY_IN_URL.search(address or "")) else None,
        _attribute_of(tree, "article:has(h1) time[datetime]", "datetime"),
    )


def _links(tree: LexborHTMLParser) -> tuple[str, ...]:
    targets = [node.attrs.sget("href") for node in tree.css("a[href], area[href]")]
    pages = (printable(target).partition("#")[0].strip() for target in targets)
    return tuple(dict.fromkeys(filter(None, pages)))


def _attribute_of(tree: LexborHTMLParser, selector: str, name: str) -> str | None:
    node = tree.css_first(selector)
    return node.attributes.get(name) if node else None

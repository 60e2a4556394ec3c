"""Finds a site's pages: in the links of other pages, and in sitemaps."""

import html
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from urllib.parse import urljoin, urlsplit

from caesar_agent._core.decoding import decode
from caesar_agent._core.urls import canonical_url, normalize_url
from caesar_agent.engine._errors import UnreadableError
from caesar_agent.engine.fetch._addresses import origin_of
from caesar_agent.engine.fetch._bodies import unpacked

_ASSET = re.compile(
    r"\.(7z|atom|avi|avif|bz2|css|csv|deb|dmg|docx?|epub|exe|gif|gz|ico|iso|jar|jpe?g|js|json|mov"
    r"|mp[34]|msi|png|pptx?|rpm|rss|svg|tar|tgz|ttf|wav|web[mp]|whl|woff2?|xlsx?|xml|xz|zip)$",
    re.I,
)
# A pattern, not an XML parser: it expands no entities, and forgives the errors that sitemaps have.
_LOCATION = re.compile(r"<(?!image:|video:)(?:\w+:)?loc>\s*+(?:<!\[CDATA\[([^\]<]*)|([^<]*))")
_ROOT = re.compile(r"<(?:\w+:)?(sitemapindex|urlset)\b")


class Sitemap(NamedTuple):
    urls: Iterable[str]
    is_index: bool  # Its URLs are those of further sitemaps.


def web_urls(base: str, targets: Iterable[str]) -> Iterator[str]:
    """The targets that are web URLs, made absolute and normalised."""
    for target in targets:
        try:
            url = normalize_url(urljoin(base, target.strip())).partition("#")[0]
        except ValueError:
            continue
        if url.startswith("http") and "@" not in urlsplit(url).netloc:
            yield url


def scope_of(url: str) -> str:
    """What a crawl from this URL stays under: the folder that its page is in."""
    return origin_of(url) + urlsplit(url).path.rpartition("/")[0]


def is_page_under(url: str, scope: str) -> bool:
    """Whether the URL is within the scope, and not plainly an image, an archive or the like."""
    folder, parent = (canonical_url(each).partition("?")[0].rstrip("/") for each in (url, scope))
    return f"{folder}/".startswith(f"{parent}/") and not is_asset(urlsplit(url).path)


def is_asset(name: str) -> bool:
    return _ASSET.search(name) is not None


def names_sitemap(url: str) -> bool:
    path = urlsplit(url).path.lower()
    return path.endswith((".xml", ".xml.gz", ".txt")) or "sitemap" in path


def parse_sitemap(url: str, data: bytes) -> Sitemap:
    """Read a sitemap in XML or as a list of lines, packed with gzip or not."""
    if data.startswith(b"\x1f\x8b"):
        data = unpacked([data], "gzip")
    text = decode(data)
    if root := _ROOT.search(text):
        targets = [raw or html.unescape(escaped) for raw, escaped in _LOCATION.findall(text)]
        return Sitemap(web_urls(url, targets), root[1] == "sitemapindex")
    lines = text.split()
    if not lines or not all(line.startswith(("http://", "https://")) for line in lines):
        raise UnreadableError("it is not a sitemap")
    return Sitemap(web_urls(url, lines), is_index=False)

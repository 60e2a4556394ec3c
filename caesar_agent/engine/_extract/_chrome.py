"""Takes navigation and unseen markup out of a page, and leaves every notice in.

A header, a sidebar or a footer is where a site says "this page is out of date", so these lose
only their menus.
"""

import re
from functools import lru_cache

from selectolax.lexbor import LexborHTMLParser, LexborNode

_UNSEEN = """
    script, style, template, noscript, iframe, object, embed, canvas, audio, video, select,
    datalist, textarea, title, rp, .katex-html, .mw-editsection, a.headerlink, a.hash-link,
    [hidden]:not([role=tabpanel], [hidden=until-found], body),
    [style*="display:none" i]:not([role=tabpanel], body),
    [style*="display: none" i]:not([role=tabpanel], body),
    #onetrust-consent-sdk, #CybotCookiebotDialog, #cookie-banner, .cookie-banner,
    #cookie-consent, .cookie-consent
"""
_NAVIGATION = """
    nav, [role=navigation], [role=search], [role=menubar], .navheader, .navfooter,
    .breadcrumb, .breadcrumbs, .skip-link, .skip-to-content
"""
# Sites give these names to content too, so they go only if they are mostly links.
_MAYBE_NAVIGATION = """
    header, footer, aside, [role=banner], [role=contentinfo], [role=complementary],
    .nav, #nav, .navbar, #navbar, .navigation, #navigation, .menu, #menu, .sidebar, #sidebar,
    .sphinxsidebar, .related, .pagination, .pager, .header, #header, .footer, #footer
"""
_MENUS = "ul, ol, menu, div, p, table"
_CONTENT = "main, article, h1, [role=main]"
_NOTICE_NAME = re.compile(
    r"(?<![a-z])(admonition|alert|callout|notice|note|tip|important|warning|caution|danger"
    r"|deprecated|deprecation|outdated|obsolete|archived|retracted|retraction|correction"
    r"|announcement|banner|ambox)(?![a-z])"
)
_NOTICE_ROLES = ("alert", "status", "note", "doc-notice", "doc-errata", "doc-tip")
_STATUS_WORD = re.compile(
    r"\b(deprecated|retracted|withdrawn|superseded|obsolete|outdated|out of date|no longer"
    r"|unsupported version|has been (archived|corrected)|correction)\b",
    re.I,
)
_WORD_CHARACTER = re.compile(r"\w")


def is_notice(node: LexborNode) -> bool:
    """Whether the markup sets this element apart as a note, a warning or a banner."""
    attributes = node.attributes
    return attributes.get("role") in _NOTICE_ROLES or _names_notice(attributes.get("class") or "")


@lru_cache(maxsize=1024)
def _names_notice(classes: str) -> bool:
    return _NOTICE_NAME.search(classes.lower()) is not None


def strip_chrome(tree: LexborHTMLParser) -> None:
    for node in tree.css(_UNSEEN):
        _detach(node)
    for node in tree.css(_NAVIGATION):
        if not node.css_first("main, article"):  # An unclosed <nav> swallows the page.
            _drop_but_notices(node)
    for node in tree.css(_MAYBE_NAVIGATION):
        if node.tag not in ("html", "body") and not node.css_first("main, article"):
            _drop_menus(node)


def _drop_menus(region: LexborNode) -> None:
    for node in [region, *region.css(_MENUS)]:
        if _is_menu(node):
            _drop_but_notices(node)


def _is_menu(node: LexborNode) -> bool:
    links = node.css("a[href]")
    if not links or node.css_first(_CONTENT):
        return False
    linked = sum(_length(link) for link in links)
    return linked >= _length(node) * (0.8 if len(links) > 1 else 1) and not _in_notice(node)


def _in_notice(node: LexborNode) -> bool:
    parent = node.parent
    return parent is not None and parent.tag != "body" and _says_notice(parent)


def _says_notice(node: LexborNode) -> bool:
    return is_notice(node) and len(node.css("a[href]")) <= 3


def _length(node: LexborNode) -> int:
    return len(_WORD_CHARACTER.findall(node.text()))


def _drop_but_notices(root: LexborNode) -> None:
    """Empty an element of all but the notices in it."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        if node.is_text_node:
            _detach(node)
        elif node.is_element_node and not _says_notice(node) and not _states_status(node):
            if node.first_child is None or node.tag == "a":
                _detach(node)
            else:
                waiting.extend(node.iter(include_text=True))


def _states_status(node: LexborNode) -> bool:
    """A link named "Deprecated APIs" is navigation; such words outside a link are a notice."""
    own_text = node.text(deep=False)
    return node.tag != "a" and len(own_text.split()) > 2 and bool(_STATUS_WORD.search(own_text))


def _detach(node: LexborNode) -> None:
    # Not recursive: nodes inside this one may still be waiting in a list of matches.
    node.decompose(recursive=False)

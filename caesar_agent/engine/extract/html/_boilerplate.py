"""Takes navigation and unseen markup out of a page, and leaves every notice in.

A header, a sidebar or a footer is where a site says "this page is out of date", so these lose
only their menus. The first extractor shares these rules, so they must not change.
"""

import re
from collections.abc import Iterator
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
    nav, [role=navigation], [role=search], [role=menu], [role=menubar], .navheader, .navfooter,
    .breadcrumb, .breadcrumbs, a[href^="#"][class*=skip]
"""
# Sites give these names to content too, so they go only if they are mostly links.
_MAYBE_NAVIGATION = """
    header, footer, aside, [role=banner], [role=contentinfo], [role=complementary],
    .nav, #nav, .navbar, #navbar, .navigation, #navigation, .menu, #menu, .sidebar, #sidebar,
    .sphinxsidebar, .related, .pagination, .pager, .header, #header, .footer, #footer
"""
_MENU_TAGS = ("ul", "ol", "menu", "div", "p", "table", "section")
_MENU_DEPTH = 10  # How far into a header or a sidebar menus are looked for.
_NOTICE_NAME = re.compile(
    r"(?<![a-z])(admonition|alert|callout|notice|note|tip|important|warning|caution|danger"
    r"|deprecated|deprecation|outdated|obsolete|archived|retracted|retraction|correction"
    r"|announcement|banner|ambox)(?![a-z])"
)
_NOTICE_ROLES = ("alert", "status", "note", "doc-notice", "doc-errata", "doc-tip")
STATUS_WORD = re.compile(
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


def strip_boilerplate(tree: LexborHTMLParser) -> None:
    for node in tree.css(_UNSEEN):
        detach(node)
    # An unclosed <nav> swallows the page, and a wrapper may be named for its sidebar.
    wrappers = holders(tree.css("body, main, article, [role=main]"))
    for node in _outermost(tree, _NAVIGATION, wrappers):
        _drop_but_notices(node)
    titled = holders(tree.css("h1"))
    for node in _outermost(tree, _MAYBE_NAVIGATION, wrappers):
        _drop_menus(node, titled, _MENU_DEPTH)


def holders(nodes: list[LexborNode]) -> set[int]:
    """The identities of the nodes and of all that contains them."""
    found: set[int] = set()
    for start in nodes:
        node: LexborNode | None = start
        while node is not None and node.mem_id not in found:
            found.add(node.mem_id)
            node = node.parent
    return found


def _outermost(tree: LexborHTMLParser, selector: str, but: set[int]) -> Iterator[LexborNode]:
    passed = set(but)
    for node in tree.css(selector):
        if node.mem_id not in passed:
            passed.update(inner.mem_id for inner in node.css(selector))
            yield node


def _drop_menus(node: LexborNode, titled: set[int], depth: int) -> None:
    if _says_notice(node):
        return
    may_be_menu = depth == _MENU_DEPTH or node.tag in _MENU_TAGS
    if may_be_menu and node.mem_id not in titled and _is_mostly_links(node):
        _drop_but_notices(node)
    elif depth:
        for child in list(node.iter()):
            if child.is_element_node:
                _drop_menus(child, titled, depth - 1)


def _is_mostly_links(node: LexborNode) -> bool:
    links = node.css("a[href]")
    share = 0.8 if len(links) > 1 else 1
    return bool(links) and sum(map(_length, links)) >= share * _length(node)


def _says_notice(node: LexborNode) -> bool:
    """A whole header may be named "banner"; a notice has few links."""
    return is_notice(node) and len(node.css("a[href]")) <= 3


def _length(node: LexborNode) -> int:
    return len(_WORD_CHARACTER.findall(node.text()))


def _drop_but_notices(root: LexborNode) -> None:
    """Empty an element of all but the notices in it."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        if node.is_text_node:
            detach(node)
        elif node.is_element_node and not _says_notice(node) and not _states_status(node):
            if node.first_child is None or node.tag == "a":
                detach(node)
            else:
                waiting.extend(node.iter(include_text=True))


def _states_status(node: LexborNode) -> bool:
    """A link named "Deprecated APIs" is navigation; a sentence with such a word is a notice."""
    is_link = node.tag == "a"
    text = node.text(deep=is_link)
    return len(text.split()) > (4 if is_link else 2) and bool(STATUS_WORD.search(text))


def detach(node: LexborNode) -> None:
    # Not recursive: nodes inside this one may still be waiting in a list of matches.
    node.decompose(recursive=False)

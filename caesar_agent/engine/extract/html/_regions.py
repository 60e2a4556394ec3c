"""Tells a page's article from its furniture: the header, sidebars, footer and widgets.

Furniture is moved and never dropped, so a wrong guess costs no text.
"""

from collections.abc import Iterator

from selectolax.lexbor import LexborNode

from caesar_agent.engine.extract.html import _tables
from caesar_agent.engine.extract.html._boilerplate import holders, is_notice
from caesar_agent.engine.extract.html._layout import (
    Layout,
    Role,
    classes,
    has_own_text,
    inside,
    name_parts,
)

_CONTAINERS = "div, section, aside, header, footer, form, dialog, ul, ol, figure"
_DIALOG_ROLES = ("dialog", "alertdialog")
# Words in the class or id of a box that is no part of the text around it.
_WIDGETS = {
    *("ad", "ads", "advert", "advertisement", "comments", "consent", "disqus", "feedback"),
    *(
        "modal",
        "newsletter",
        "outbrain",
        "popup",
        "promo",
        "recirc",
        "commentlist",
        "related",
        "share",
    ),
    *("sharedaddy", "sharing", "sidebar", "signup", "social", "subscribe", "taboola", "trending"),
}
# `has-sidebar` and `tag-social` describe an article; they do not name a widget.
_DESCRIBES = ("has", "no", "with", "without", "is", "tag", "category", "js-has")
_LARGEST_SHARE = 0.4  # Of the page's text. A larger box is the article, whatever it is called.


def mark_regions(body: LexborNode, layout: Layout) -> None:
    total = _size(body)
    boxed = inside(body, "aside, dialog, [role=dialog], [role=alertdialog], [role=complementary]")
    title = next((node for node in body.css("h1") if node.mem_id not in boxed), None)
    article = _article(body, title, total)
    if article:
        title = next((node for node in article.css("h1") if node.mem_id not in boxed), title)
    essential = holders([node for node in (article, title) if node])
    within = inside(body, "article, main, section, blockquote, figure, [role=main]")

    taken: set[int] = set()

    def mark(node: LexborNode, role: Role) -> None:
        layout.roles.setdefault(node.mem_id, role)
        taken.update(inner.mem_id for inner in node.traverse())

    if anchor := article or title:
        for node, is_above in _around(anchor, body, skip_nearest=article is None):
            is_outside = is_above or article is not None
            if is_outside and node.mem_id not in essential and _size(node) < total * _LARGEST_SHARE:
                is_masthead = is_above and node.mem_id not in boxed and not _is_widget(node)
                mark(node, Role.MASTHEAD if is_masthead else Role.FURNITURE)
    for node in body.css("table[class]"):  # A wiki's notices are tables.
        if is_notice(node) and _tables.is_layout(node) and node.mem_id not in essential:
            layout.roles.setdefault(node.mem_id, Role.ASIDE)
    for node in body.css(_CONTAINERS):
        if node.mem_id in taken or node.mem_id in essential:
            continue
        role = _role(node, in_article=node.mem_id in within)
        is_certain = node.tag in ("dialog", "figure") or node.mem_id in boxed
        if (
            role
            and (size := _size(node)) < total * (0.9 if is_certain else _LARGEST_SHARE)
            and size
        ):
            mark(node, role)


def _article(body: LexborNode, title: LexborNode | None, total: int) -> LexborNode | None:
    """The innermost `<article>` or `<main>` that has most of the text, or `<main>` with a title."""
    titled = holders([title] if title else [])
    mains = body.css("main, [role=main]") or body.css("div#main, div#main-content")
    articles = [node for node in body.css("article") if node.mem_id in titled]
    large = (node for node in (*articles[-3:][::-1], *mains[:3]) if _size(node) >= total / 2)
    return next(large, None) or next((node for node in mains if node.mem_id in titled), None)


def _around(
    anchor: LexborNode, body: LexborNode, *, skip_nearest: bool
) -> Iterator[tuple[LexborNode, bool]]:
    """The elements beside the anchor and beside each of its ancestors, and whether above it."""
    node = anchor.parent if skip_nearest else anchor
    while node and node.mem_id != body.mem_id and (parent := node.parent):
        is_above = True
        for sibling in () if has_own_text(parent) else parent.iter():
            if sibling.mem_id == node.mem_id:
                is_above = False
            elif sibling.is_element_node and (sibling.tag != node.tag or node.tag != "article"):
                yield sibling, is_above
        node = parent


def _role(node: LexborNode, *, in_article: bool) -> Role | None:
    role = node.attrs.sget("role")
    if node.tag == "dialog" or role in _DIALOG_ROLES:
        return Role.FURNITURE
    if _is_widget(node) and not is_notice(node):
        return Role.FURNITURE
    if node.tag == "aside" or role == "complementary":
        return Role.ASIDE if in_article else Role.FURNITURE
    if node.tag == "figure":  # The caption of a table or a listing says what that means.
        return None if node.css_first("table, pre, ul, ol, dl, blockquote") else Role.ASIDE
    if role == "contentinfo" or (not in_article and "footer" in (node.tag, node.id)):
        return Role.FURNITURE
    return None


def _is_widget(node: LexborNode) -> bool:
    # An id may be made from a section's heading, as in `related-work` or `data-sharing`.
    if node.id in ("comments", "sidebar", "disqus_thread") and node.tag != "section":
        return True
    names = classes(node)
    return not _WIDGETS.isdisjoint(name_parts(names)) and any(
        not _WIDGETS.isdisjoint(name_parts(name))
        and name.split("-")[0] not in _DESCRIBES
        and name_parts(name).isdisjoint(("layout", "main"))
        for name in names.split()
        if "[" not in name and ":" not in name
    )


def _size(node: LexborNode) -> int:
    return len(node.text(strip=True))

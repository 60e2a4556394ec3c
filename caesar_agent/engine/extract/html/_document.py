"""An HTML page: its metadata, its links, and its body as Markdown."""

from dataclasses import replace

from selectolax.lexbor import LexborHTMLParser, LexborNode

from caesar_agent.engine._errors import UnreadableError
from caesar_agent.engine.extract._result import Page, one_line, printable
from caesar_agent.engine.extract.html import (
    _cards,
    _icons,
    _metadata,
    _regions,
    _scripted,
    _styling,
)
from caesar_agent.engine.extract.html._blocks import to_markdown
from caesar_agent.engine.extract.html._boilerplate import strip_boilerplate
from caesar_agent.engine.extract.html._bounds import check_bounds
from caesar_agent.engine.extract.html._layout import Layout
from caesar_agent.engine.search._passages import headings


def from_html(html: str) -> Page:
    check_bounds(html)
    tree = LexborHTMLParser(_scripted.unwrap_noscript(html))
    if tree.body:
        _scripted.place_streamed_segments(tree.body)
    _metadata.apply_base(tree)
    page = _metadata.describe(tree)
    has_script = tree.css_first("script") is not None

    text = printable(_markdown(tree, tree.body)) if tree.body else ""
    text = text.replace("\u00ad", "").replace("\u200b", "")  # Hints for breaking lines.
    if not text.strip() and has_script:
        raise UnreadableError(
            "the page is only a script, with no text until JavaScript runs; "
            "save it from a browser and add that file"
        )
    if not text.strip():
        raise UnreadableError("the page is empty: it has no text besides navigation")
    return replace(page, text=text, title=page.title or one_line(next(headings(text), None)))


def _markdown(tree: LexborHTMLParser, body: LexborNode) -> str:
    """First the tree is edited, then the layout is read from it, and then it is written."""
    sheet = _styling.Sheet.of(tree.root or body)
    tree.strip_tags(["script", "style"])
    _icons.write_icons(body)
    _styling.tidy_screen_reader_text(body)
    _cards.put_terms_first(body)
    layout = Layout(labels=_cards.name_panels(body))
    strip_boilerplate(tree)
    _styling.set_hidden_apart(body, sheet, layout)
    _styling.part_spans(body)

    _regions.mark_regions(body, layout)
    _cards.mark_cards(body, layout)
    _styling.mark_styled(body, sheet, layout)
    return to_markdown(body, layout)

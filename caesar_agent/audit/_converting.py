"""HTML and DOCX as Markdown that keeps their links and footnotes."""

import re
from collections.abc import Iterator
from functools import partial
from urllib.parse import unquote

from caesar_agent._core.errors import CaesarError, InvalidArgumentError, MissingExtraError
from caesar_agent._core.extras import needs_extra
from caesar_agent.answers.markdown import SOURCES_TITLE

with needs_extra("local", "Auditing HTML or DOCX"):
    from selectolax.lexbor import LexborHTMLParser, LexborNode

    from caesar_agent.engine.extract import extract, needs_isolation
    from caesar_agent.engine.ingest._workers import Workers

# The extractor drops links within a page, and would escape `[^1]:`. So footnotes pass through it
# as these characters for private use, around their number.
_MARKER, _NOTE, _END = "\ue000", "\ue001", "\ue002"
_MARKER_TEXT = re.compile(r"\W*(?:\d{1,4}|[a-z]|[ivx]{1,5}|[*†‡]+)\W*|.{2,60}\b\d{4}[a-z]?\)?")
_NOTE_TAGS = ("li", "p", "dd", "aside", "div", "tr")
_LONGEST_NOTE = 2_000
# A raised number after a word or a stop is a reference, unlike that in `10^3` or `m^2`.
_RAISED_NUMBERS = re.compile(
    r"""(?:(?<=[.,;:!?"”’%])|(?<=[^\W\d]{3}))\^(?:(\d{1,3})\b|\((\d[\d,–\- ]*)\))"""
)


def from_html(name: str, html: str, base: str | None) -> tuple[str, str | None]:
    """The Markdown, and the URL that relative links start from: a saved page names its own."""
    plain = _extracted(name, html.encode(errors="replace"), "page.html")  # It checks the limits.
    tree = LexborHTMLParser(re.sub(f"[{_MARKER}-{_END}]", "", html))
    origin = tree.css_first("base[href]") or tree.css_first("link[rel=canonical][href]")
    if origin and re.match(r"https?://", href := origin.attributes["href"] or ""):
        base = href
    has_list = _keep_references(tree)
    if not (_mark_footnotes(tree) or has_list):
        return plain, base
    markdown = _extracted(name, (tree.html or "").encode(errors="replace"), "page.html")
    markdown = re.sub(rf"^.*?{_NOTE}(\d+){_END} ?", r"\n[^\1]: ", markdown, flags=re.MULTILINE)
    return re.sub(rf"{_MARKER}(\d+){_END}", r"[^\1]", markdown), base


def from_docx(name: str, data: bytes) -> str:
    return _extracted(name, data, "document.docx")


def _extracted(name: str, data: bytes, kind: str) -> str:
    charset = "text/html; charset=utf-8" if kind.endswith(".html") else ""
    try:
        read = partial(extract, data, name=kind, content_type=charset)
        with Workers() as workers:  # A stranger's file gets the engine's limits on time and memory.
            markdown = (workers.call(read) if needs_isolation(data, name=kind) else read()).text
    except MissingExtraError:
        raise
    except CaesarError as error:
        raise InvalidArgumentError(f"{name} cannot be read: {error}.") from error
    return _RAISED_NUMBERS.sub(lambda found: f"[{found[1] or found[2]}]", markdown)


def _keep_references(tree: LexborHTMLParser) -> bool:
    """The extractor would drop a list of sources in a sidebar or a footer, as it does a menu."""
    headings = tree.css("h1, h2, h3, h4, h5, h6, summary")
    titles = [each for each in headings if SOURCES_TITLE.fullmatch(each.text().strip())]
    for node in {each.mem_id: each for title in titles for each in _ancestors(title)}.values():
        if node.tag in ("aside", "footer"):
            node.unwrap()
        elif node.tag in ("div", "section"):
            for name in node.attributes.keys() & {"class", "id", "role", "hidden"}:
                del node.attrs[name]
    return bool(titles)


def _mark_footnotes(tree: LexborHTMLParser) -> bool:
    """Mark each link to a note that holds a URL, and that note. Returns whether there was one."""
    targets = {
        value: node
        for node in tree.css("[id], a[name]")
        for value in (node.attributes.get("id"), node.attributes.get("name"))
    }
    notes: dict[int, tuple[int, LexborNode]] = {}
    markers = []
    for link in tree.css('a[href^="#"]'):
        target = targets.get(unquote((link.attributes["href"] or "")[1:]))
        note = _note(target) if target and _MARKER_TEXT.fullmatch(link.text().strip()) else None
        # A note's link back to the text leads to a paragraph that may hold a URL too.
        if note and not any(each.mem_id in notes for each in _ancestors(link)):
            markers.append((link, notes.setdefault(note.mem_id, (len(notes) + 1, note))[0]))
    for link, number in markers:
        raised = next((each for each in _ancestors(link) if each.tag == "sup"), None)
        # Out of its `sup`, where the commas between several markers mean nothing.
        (raised or link).insert_before(f"{_MARKER}{number}{_END}")
    for link, _ in markers:
        raised = next((each for each in _ancestors(link) if each.tag == "sup"), None)
        (raised or link).decompose(recursive=False)
    for number, note in notes.values():
        if first := (note.css_first("p") or note).first_child:
            first.insert_before(f"{_NOTE}{number}{_END}")
    return bool(notes)


def _note(target: LexborNode) -> LexborNode | None:
    """The block that a link within the page leads to, if it is short and names a source."""
    block = next((n for n in (target, *_ancestors(target)) if n.tag in _NOTE_TAGS), None)
    if block is None or len(text := block.text()) > _LONGEST_NOTE:
        return None
    return block if "://" in text or block.css_first('a[href]:not([href^="#"])') else None


def _ancestors(node: LexborNode) -> Iterator[LexborNode]:
    while (parent := node.parent) is not None:
        yield (node := parent)

"""The first extractor, which release 0.1.0 had. Its results must never change.

A citation holds the Markdown that it was made on. To tell whether the page has changed since,
today's bytes are read in the same way, so a better extractor is never taken for an edit.
"""

import re
from email.message import Message
from pathlib import PurePosixPath

from caesar_agent._core.decoding import decode, python_codec
from caesar_agent._core.extras import needs_extra
from caesar_agent.engine._errors import UnreadableError, too_large
from caesar_agent.engine._limits import MAX_TEXT_CHARS
from caesar_agent.engine.extract._result import Page, printable

__all__ = ["extract"]

_HTML_TYPES = ("text/html", "application/xhtml+xml")
_HTML_SUFFIXES = (".html", ".htm", ".xhtml")
_TEXT_TYPES = ("text/markdown", "text/x-markdown")
_TEXT_SUFFIXES = (".md", ".markdown", ".mdx", ".txt", ".text", ".rst")
_DECLARED_CHARSET = re.compile(
    rb"<(?:meta\s[^<>]{0,200}?charset|\?xml\s[^<>]{0,50}?encoding)\s*=\s*[\"']?\s*([\w:.-]+)", re.I
)
_STARTS_AS_HTML = re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)\b", re.I)
_BINARY = re.compile("[\x00-\x08\x0e-\x1a]")


def extract(data: bytes, name: str, content_type: str) -> Page:
    """The Markdown of a PDF or an HTML page. Any other text stays as it is."""
    if data[:1024].lstrip(b"\xef\xbb\xbf \r\n").startswith(b"%PDF-"):
        with needs_extra("local", "Reading PDF"):
            from caesar_agent.engine.extract.first._pdf import from_pdf
        page = Page(from_pdf(data))
    else:
        page = _from_characters(data, PurePosixPath(name).suffix.lower(), content_type)
    if not page.text.strip():
        raise UnreadableError("it is empty, or has no text that can be read")
    if len(page.text) > MAX_TEXT_CHARS:
        raise too_large("its text", MAX_TEXT_CHARS)
    return page


def _from_characters(data: bytes, suffix: str, content_type: str) -> Page:
    header = Message()
    header["Content-Type"] = content_type
    media_type, charset = header.get_content_type(), header.get_content_charset()
    is_text = media_type in _TEXT_TYPES or (
        media_type not in _HTML_TYPES and suffix in _TEXT_SUFFIXES
    )
    if not (charset or is_text) and (tag := _DECLARED_CHARSET.search(data[:65_536])):
        charset = tag[1].decode()
    text = decode(data, declared=python_codec(charset))
    sample = text[:4096]
    if len(_BINARY.findall(sample)) > max(2, len(sample) // 100):
        raise UnreadableError("it is binary data")
    is_html = media_type in _HTML_TYPES or suffix in _HTML_SUFFIXES or _STARTS_AS_HTML.match(sample)
    return _from_html(printable(text)) if is_html and not is_text else Page(printable(text))


def _from_html(html: str) -> Page:
    with needs_extra("local", "Reading HTML"):
        from selectolax.lexbor import LexborHTMLParser

        from caesar_agent.engine.extract.html import _blocks, _boilerplate, _bounds

    _bounds.check_bounds(html)
    tree = LexborHTMLParser(html)
    asks_for_password = tree.css_first("input[type=password i]") is not None
    _boilerplate.strip_boilerplate(tree)
    text = printable(_blocks.to_markdown(tree.body)) if tree.body else ""
    text = text.replace("\u00ad", "").replace("\u200b", "")
    return Page(text, asks_for_password=asks_for_password)

"""A page's bytes in, its Markdown out.

The digest hashes that Markdown, so extraction depends on nothing but the bytes, and prefers
keeping noise to losing a word that might govern a claim.
"""

import re
from email.message import Message
from pathlib import PurePosixPath

from caesar_agent._core.decoding import decode
from caesar_agent._core.extras import needs_extra
from caesar_agent.engine._errors import RefusedError, UnreadableError, too_large
from caesar_agent.engine._limits import MAX_LINES, MAX_PAGE_BYTES, MAX_PDF_BYTES, MAX_TEXT_CHARS
from caesar_agent.engine.extract._plain import from_markdown, from_text
from caesar_agent.engine.extract._result import Page, printable

__all__ = ["VERSION", "Page", "byte_limit", "extract", "is_pdf", "kind_of_name"]

# Raise this when the same bytes would give another text; stored pages are then read again.
VERSION = 2

_KINDS_BY_SUFFIX = {
    **dict.fromkeys((".html", ".htm", ".xhtml"), "html"),
    **dict.fromkeys((".md", ".markdown", ".mdx"), "markdown"),
    **dict.fromkeys((".txt", ".text", ".rst"), "text"),
    ".pdf": "pdf",
}
_KINDS_BY_TYPE = {
    "text/html": "html",
    "application/xhtml+xml": "html",
    "text/markdown": "markdown",
    "text/x-markdown": "markdown",
    "application/pdf": "pdf",
}
_DECLARED_CHARSET = re.compile(
    rb"<(?:meta\s[^<>]{0,200}?charset|\?xml\s[^<>]{0,50}?encoding)\s*=\s*[\"']?\s*([\w:.-]+)", re.I
)
_STARTS_AS_HTML = re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)\b", re.I)
_BINARY = re.compile("[\x00-\x08\x0e-\x1a]")
_FORMATS = "only HTML, Markdown, text and PDF can be read"


def kind_of_name(name: str) -> str | None:
    """The format that a file's name promises, if it is one that can be read."""
    return _KINDS_BY_SUFFIX.get(PurePosixPath(name).suffix.lower())


def byte_limit(start: bytes) -> int:
    """How long a document that begins with these bytes may be."""
    return MAX_PDF_BYTES if is_pdf(start) else MAX_PAGE_BYTES


def extract(data: bytes, *, name: str, content_type: str = "") -> Page:
    """Read a document. Raises `UnreadableError` or `RefusedError` with the cause."""
    header = Message()
    header["Content-Type"] = content_type
    media_type = header.get_content_type()
    kind = _KINDS_BY_TYPE.get(media_type) or kind_of_name(name)
    if media_type.startswith(("image/", "audio/", "video/", "font/")):
        raise UnreadableError(f"it is {media_type}, and {_FORMATS}")
    if is_pdf(data):
        with needs_extra("local", "Reading PDF"):
            from caesar_agent.engine.extract.pdf._paragraphs import from_pdf
        page = from_pdf(data)
    elif data and kind == "pdf":
        raise UnreadableError("it is a damaged PDF, or no PDF at all")
    else:
        page = _from_characters(data, kind, header.get_content_charset())
    if len(page.text) > MAX_TEXT_CHARS:
        raise too_large("its text", MAX_TEXT_CHARS)
    return page


def is_pdf(data: bytes) -> bool:
    return data[:1024].lstrip(b"\xef\xbb\xbf \r\n").startswith(b"%PDF-")


def _from_characters(data: bytes, kind: str | None, charset: str | None) -> Page:
    if not charset and kind in ("html", None) and (tag := _DECLARED_CHARSET.search(data[:65_536])):
        charset = tag[1].decode()
    text = decode(data, declared=charset)
    sample = text[:4096]
    if len(_BINARY.findall(sample)) > max(2, len(sample) // 100):
        raise UnreadableError(f"it is binary data, and {_FORMATS}")
    text = printable(text)
    if not text.strip():
        raise UnreadableError("it is empty")
    if text.count("\n") > MAX_LINES:
        raise RefusedError(f"it has more than the limit of {MAX_LINES:,} lines; split it")
    if kind == "html" or (kind is None and _STARTS_AS_HTML.match(sample)):
        with needs_extra("local", "Reading HTML"):
            from caesar_agent.engine.extract.html._document import from_html
        return from_html(text)
    return from_text(text) if kind == "text" else from_markdown(text)

"""A document's bytes in, its Markdown out.

The digest hashes that Markdown, so extraction depends on nothing but the bytes, and prefers
keeping noise to losing a word that might govern a claim.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from email.message import Message

from caesar_agent._core.decoding import decode
from caesar_agent._core.errors import CaesarError, MissingExtraError
from caesar_agent._core.extras import needs_extra
from caesar_agent.engine._errors import RefusedError, UnreadableError, too_large
from caesar_agent.engine._limits import (
    ISOLATED_BYTES,
    MAX_FILE_BYTES,
    MAX_LINES,
    MAX_PAGE_BYTES,
    MAX_TEXT_CHARS,
)
from caesar_agent.engine.extract import _formats
from caesar_agent.engine.extract._formats import Kind, is_feed, kind_of_name, refusal_of_name
from caesar_agent.engine.extract._plain import from_markdown, from_text
from caesar_agent.engine.extract._result import Page, printable

__all__ = [
    "VERSION",
    "Page",
    "byte_limit",
    "extract",
    "is_feed",
    "kind_of_name",
    "needs_isolation",
    "refusal_of_name",
]

# Raise this when the same bytes would give another text; stored pages are then read again.
VERSION = 2

_DECLARED_CHARSET = re.compile(
    rb"<(?:meta\s[^<>]{0,200}?charset|\?xml\s[^<>]{0,50}?encoding)\s*=\s*[\"']?\s*([\w:.-]+)", re.I
)
_STARTS_AS_HTML = re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)\b", re.I)
_BINARY = re.compile("[\x00-\x08\x0e-\x1a]")


def byte_limit(start: bytes) -> int:
    """How long a document that begins with these bytes may be."""
    holds_images = _formats.is_pdf(start) or _formats.is_zip(start) or _formats.is_notebook(start)
    return MAX_FILE_BYTES if holds_images else MAX_PAGE_BYTES


def needs_isolation(data: bytes, *, name: str, content_type: str = "") -> bool:
    """Whether to parse this document in another process, under the limits on time and memory.

    A small PDF, ZIP, feed or reStructuredText file can expand without bound. Also, PDFium is not
    thread-safe, and docutils keeps its directives in globals.
    """
    if len(data) > ISOLATED_BYTES or _formats.is_zip(data):
        return True
    try:
        kind = _formats.identify(data, name, _header(content_type).get_content_type())
    except UnreadableError:
        return False
    return kind in ("pdf", "feed", "rst")


def extract(data: bytes, *, name: str, content_type: str = "") -> Page:
    """Read a document. Raises `UnreadableError` or `RefusedError` with the cause."""
    if not data:
        raise UnreadableError("it is empty")
    header = _header(content_type)
    kind = _formats.identify(data, name, header.get_content_type())
    if kind == "pdf":
        page = _from_pdf(data)
    elif kind in ("docx", "pptx", "xlsx"):
        page = _from_office(data, kind)
    else:
        page = _from_characters(data, kind, header.get_content_charset())
    if len(page.text) > MAX_TEXT_CHARS:
        raise too_large("its text", MAX_TEXT_CHARS)
    if not page.text.strip():
        raise UnreadableError("it is empty: it has no text")
    _check_lines(page.text)
    return page


def _header(content_type: str) -> Message:
    header = Message()
    header["Content-Type"] = content_type
    return header


def _from_pdf(data: bytes) -> Page:
    if not _formats.is_pdf(data):
        raise UnreadableError("it is a damaged PDF, or no PDF at all")
    with needs_extra("local", "Reading PDF"):
        from caesar_agent.engine.extract.pdf._document import from_pdf
    return from_pdf(data)


def _from_office(data: bytes, kind: Kind) -> Page:
    with _reading(kind.upper(), extra="office"):
        if kind == "docx":
            from caesar_agent.engine.extract.office._docx import from_docx

            return from_docx(data)
        if kind == "pptx":
            from caesar_agent.engine.extract.office._pptx import from_pptx

            return from_pptx(data)
        from caesar_agent.engine.extract.office._xlsx import from_xlsx

        return from_xlsx(data)


def _from_characters(data: bytes, kind: Kind | None, charset: str | None) -> Page:
    declares = kind in ("html", "feed", None)
    if not charset and declares and (tag := _DECLARED_CHARSET.search(data[:65_536])):
        charset = tag[1].decode()
    text = decode(data, declared=charset)
    sample = text[:4096]
    if len(_BINARY.findall(sample)) > max(2, len(sample) // 100):
        raise UnreadableError(f"it is binary data, and only {_formats.READABLE} can be read")
    text = printable(text)
    if not text.strip():
        raise UnreadableError("it is empty")
    _check_lines(text)
    if kind == "html" or (kind not in ("markdown", "text") and _STARTS_AS_HTML.match(sample)):
        with needs_extra("local", "Reading HTML"):
            from caesar_agent.engine.extract.html._document import from_html
        return from_html(text)
    return _from_text(text, kind)


def _from_text(text: str, kind: Kind | None) -> Page:
    if kind == "csv":
        from caesar_agent.engine.extract.data._csv import from_csv

        return from_csv(text)
    if kind in ("json", "notebook") or (kind is None and text.lstrip().startswith(("{", "["))):
        with _reading("notebook" if kind == "notebook" else "JSON", extra="local"):
            from caesar_agent.engine.extract.data._json import from_json

            return from_json(text, required=kind is not None) or from_markdown(text)
    if kind == "feed":
        with _reading("RSS or Atom", extra="local"):
            from caesar_agent.engine.extract.data._feed import from_feed

            return from_feed(text)
    if kind == "rst":
        with _reading("reStructuredText", extra="local"):
            from caesar_agent.engine.extract._rst import from_rst

            return from_rst(text)
    return from_text(text) if kind == "text" else from_markdown(text)


@contextmanager
def _reading(name: str, *, extra: str) -> Iterator[None]:
    """Make a missing library, or whatever a library raises, the failure of this one file."""
    try:
        with needs_extra(extra, f"reading {name}"):
            yield
    except MissingExtraError as error:
        raise UnreadableError(str(error)) from None
    except (CaesarError, MemoryError):
        raise
    except RecursionError:
        raise RefusedError(f"the {name} file is nested too deeply to be read") from None
    except Exception as error:
        raise UnreadableError(
            f"it is a damaged {name} file ({printable(str(error))[:100]}); save it again"
        ) from None


def _check_lines(text: str) -> None:
    if text.count("\n") > MAX_LINES:
        raise RefusedError(f"it has more than the limit of {MAX_LINES:,} lines; split it")

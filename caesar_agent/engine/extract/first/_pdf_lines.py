"""The lines of a PDF's pages, each with its size and place, as the first extractor saw them."""

import ctypes
import math
import sys
from collections import Counter
from itertools import groupby
from typing import Any, NamedTuple

import pypdfium2 as pdfium  # type: ignore[import-untyped]

from caesar_agent.engine import _limits
from caesar_agent.engine._errors import RefusedError, UnreadableError, too_large

_BROKEN_WORD = "\x02"  # How PDFium reports a hyphen at the end of a line.
_LOCKED = (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY)


class Line(NamedTuple):
    text: str
    size: float
    baseline: float


class _Glyph(NamedTuple):
    character: str
    size: float
    baseline: float


def read_lines(data: bytes) -> list[list[Line]]:
    try:
        with pdfium.PdfDocument(data) as document:
            return _pages(document)
    except (pdfium.PdfiumError, UnicodeError) as error:
        if getattr(error, "err_code", None) in _LOCKED:
            raise UnreadableError(
                "the PDF is encrypted; save a copy without the password and add that"
            ) from None
        raise UnreadableError("it is a damaged PDF") from None


def _pages(document: Any) -> list[list[Line]]:
    if len(document) > _limits.MAX_PAGES:
        raise RefusedError(f"it has more than the limit of {_limits.MAX_PAGES:,} pages; split it")
    pages, characters = [], 0
    for page in document:
        text = page.get_textpage()
        characters += text.count_chars()
        if characters > _limits.MAX_TEXT_CHARS:
            raise too_large("its text", _limits.MAX_TEXT_CHARS)
        lines = groupby(_glyphs(text.raw), lambda glyph: glyph.character in "\r\n")
        pages.append([_line(list(line)) for is_break, line in lines if not is_break])
        page.close()
    return pages


def _glyphs(text: Any) -> list[_Glyph]:
    api = pdfium.raw
    x, y, matrix = ctypes.c_double(), ctypes.c_double(), api.FS_MATRIX()
    glyphs = []
    for index in range(api.FPDFText_CountChars(text)):
        api.FPDFText_GetCharOrigin(text, index, x, y)
        api.FPDFText_GetMatrix(text, index, matrix)
        size = api.FPDFText_GetFontSize(text, index) * math.hypot(matrix.c, matrix.d)
        code = min(api.FPDFText_GetUnicode(text, index), sys.maxunicode)
        glyphs.append(_Glyph(chr(code), round(size, 1), y.value))
    return glyphs


def _line(glyphs: list[_Glyph]) -> Line:
    """The line's text, its usual size and its last baseline. Raised digits get a `^`."""
    inked = [glyph for glyph in glyphs if not glyph.character.isspace()] or glyphs
    size = Counter(glyph.size for glyph in inked).most_common(1)[0][0]
    text, previous = [], glyphs[0]
    for glyph in glyphs:
        raised = glyph.size < 0.9 * previous.size and glyph.baseline > previous.baseline + size / 5
        if raised and previous.character.isalnum() and glyph.character in "-−0123456789":
            text.append("^")
        if glyph.character != _BROKEN_WORD:
            text.append(glyph.character)
        previous = glyph
    return Line("".join(text), size, next(g.baseline for g in reversed(inked) if g.size == size))

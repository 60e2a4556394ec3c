"""A script: a PDF on standard input, its lines as JSON on standard output.

It imports nothing of this package, so that it starts quickly.
"""

import ctypes
import json
import math
import sys
from collections import Counter
from itertools import groupby
from typing import Any, NamedTuple

import pypdfium2 as pdfium  # type: ignore[import-untyped]

_BROKEN_WORD = "\x02"  # How PDFium reports a hyphen at the end of a line.


class _Glyph(NamedTuple):
    character: str
    size: float
    baseline: float


def main(max_pages: int, max_chars: int) -> dict[str, Any]:
    try:
        document = pdfium.PdfDocument(sys.stdin.buffer.read())
    except pdfium.PdfiumError as error:
        locked = error.err_code in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY)
        return {"problem": "encrypted" if locked else "damaged"}
    pages = []
    for page in document:
        text = page.get_textpage()
        max_chars -= text.count_chars()
        if max_chars < 0 or len(document) > max_pages:
            return {"problem": "too_long"}
        glyphs = _glyphs(text.raw)
        lines = groupby(glyphs, lambda glyph: glyph.character in "\r\n")
        pages.append([_line(list(line)) for is_break, line in lines if not is_break])
        page.close()
    title, created = map(document.get_metadata_value, ("Title", "CreationDate"))
    return {"pages": pages, "title": title, "created": created}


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


def _line(glyphs: list[_Glyph]) -> tuple[str, float, float]:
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
    return "".join(text), size, next(g.baseline for g in reversed(inked) if g.size == size)


if __name__ == "__main__":
    json.dump(main(*map(int, sys.argv[1:])), sys.stdout)

"""A page's words, from PDFium's characters.

Calls into PDFium take most of the time, so only each word's first and last character are measured.
"""

import ctypes
import math
import re
import sys
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from pypdfium2 import raw as api  # type: ignore[import-untyped]

from caesar_agent.engine.extract._result import printable
from caesar_agent.engine.extract.pdf._model import LINE_END_HYPHEN, Word

_WORD = re.compile(rf"[^\s{LINE_END_HYPHEN}]+{LINE_END_HYPHEN}?")
_BOLD_FONT = re.compile(rb"bold|black|heavy|demi|-medi(?!um)|cmbx|sfbx|cmb10|[.-]bd?\b", re.I)
_CODE_FONT = re.compile(rb"mono|courier|consol|code", re.I)  # Bold there marks no heading.
_ACCENTS = dict(
    zip(
        "`´ˆ^˜~¯˘˙¨˚˝ˇ¸˛",
        "\u0300\u0301\u0302\u0302\u0303\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328",
        strict=True,
    )
)
_ACCENT = re.compile(f"[{re.escape(''.join(_ACCENTS))}]")
_PLAIN = str.maketrans(
    {"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl", "ﬅ": "st", "ﬆ": "st"}
    | dict.fromkeys("\u00ad\u200b\ufeff\ufffe\uffff", "")
)
_JOINED = "\ufffe"  # In place of an accent that has joined its letter.


class _Style(NamedTuple):
    size: float
    angle: int  # In degrees, anticlockwise.
    bold: bool
    pale: bool


def turn(x: float, y: float, angle: int) -> tuple[float, float]:
    """A point of the PDF as the reader of text at this angle sees it: rightwards, and downwards."""
    if not angle:
        return x, -y
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return x * cos + y * sin, x * sin - y * cos


def read_words(text_page: Any) -> dict[int, list[Word]]:
    """The words in the order of drawing, by the angle at which they run."""
    return _Reader(text_page).read()


class _Reader:
    def __init__(self, text_page: Any) -> None:
        self._page = text_page
        self._styles: dict[bytes, _Style] = {}
        self._bold_fonts: dict[bytes, bool] = {}
        self._box, self._x, self._y = api.FS_RECTF(), ctypes.c_double(), ctypes.c_double()
        codes = (
            api.FPDFText_GetUnicode(text_page, index)
            for index in range(api.FPDFText_CountChars(text_page))
        )
        self._text = self._with_accents([chr(min(code, sys.maxunicode)) for code in codes])

    def read(self) -> dict[int, list[Word]]:
        words: dict[int, list[Word]] = defaultdict(list)
        for found in _WORD.finditer(self._text):
            for angle, word in self._pieces(found.start(), found.end()):
                if word.text:
                    if word.spaced and (before := words[angle][-1:]):
                        word.spaced = self._is_spaced(before[0], word, angle)
                    words[angle].append(word)
        return words

    def _is_spaced(self, before: Word, word: Word, angle: int) -> bool:
        """PDFium adds spaces of its own, also before a raised mark or a slanted letter."""
        gap = max(word.left - before.right, before.left - word.right)
        is_close = gap < (0.35 if angle % 90 else 0.08) * word.size
        return not (is_close and api.FPDFText_IsGenerated(self._page, word.order - 1) == 1)

    def _pieces(self, start: int, end: int) -> Iterator[tuple[int, Word]]:
        """The characters from `start`, cut where the style changes or a gap opens."""
        key = self._style_key(start)
        if end - start == 1 or key == self._style_key(end - 1):
            angle, word = self._word(start, end, key)
            if end - start == 1 or word.right - word.left < word.size * 0.75 * (end - start + 1):
                yield angle, word
                return
        first, (angle, last) = start, self._word(start, start + 1, key)
        for index in range(start + 1, end):
            other = self._style_key(index)
            _, glyph = self._word(index, index + 1, other)
            if (
                self._styles[other] != self._styles[key]
                or glyph.left - last.right > glyph.size / 2
                or (other != key and abs(glyph.y - last.y) > glyph.size / 10)
                or (other != key and glyph.right < last.left - glyph.size)
            ):
                yield self._word(first, index, key)
                first = index
            key, last = other, glyph
        yield self._word(first, end, key)

    def _word(self, start: int, end: int, key: bytes) -> tuple[int, Word]:
        size, angle, bold, pale = self._styles[key]
        api.FPDFText_GetCharOrigin(self._page, start, self._x, self._y)
        x, y = self._x.value, self._y.value
        left, right, top, bottom = self._edges(start, end - 1)
        if not angle and top - bottom > 2.5 * size and right - left < 1.5 * size < y - bottom:
            angle = 270  # Upright letters that run downwards, as in Japanese.
        if angle % 90:
            api.FPDFText_GetCharOrigin(self._page, end - 1, self._x, self._y)
            left, right = turn(x, y, angle)[0], turn(self._x.value, self._y.value, angle)[0]
            right += 0.65 * size
        elif angle:
            left, right = sorted((turn(left, bottom, angle)[0], turn(right, top, angle)[0]))
        spaced = self._text[start - 1 : start] in (LINE_END_HYPHEN, "") or (
            self._text[start - 1].isspace()
        )
        text = _clean(self._text[start:end])
        return angle, Word(text, left, right, turn(x, y, angle)[1], size, start, spaced, bold, pale)

    def _edges(self, first: int, last: int) -> tuple[float, float, float, float]:
        box = self._box
        api.FPDFText_GetLooseCharBox(self._page, first, box)
        left, right, top, bottom = box.left, box.right, box.top, box.bottom
        if first == last:
            return left, right, top, bottom
        api.FPDFText_GetLooseCharBox(self._page, last, box)
        return (
            min(left, box.left),
            max(right, box.right),
            max(top, box.top),
            min(bottom, box.bottom),
        )

    def _style_key(self, index: int) -> bytes:
        """The address of the character's text object, whose characters all have one style."""
        drawn = api.FPDFText_GetTextObject(self._page, index)
        key = bytes(drawn)
        if key not in self._styles:
            self._styles[key] = self._style(index, drawn)
        return key

    def _style(self, index: int, drawn: Any) -> _Style:
        matrix = api.FS_MATRIX()
        api.FPDFText_GetMatrix(self._page, index, matrix)
        stated = api.FPDFText_GetFontSize(self._page, index)
        size = abs(stated) * math.hypot(matrix.c, matrix.d)
        if not 0 < size < math.inf:
            return _Style(1.0, 0, bold=False, pale=False)
        angle = math.degrees(math.atan2(matrix.b, matrix.a)) + (180 if stated < 0 else 0)
        upright = 90 * round(angle / 90)
        angle = upright if abs(angle - upright) < 5 else angle  # A scan is never quite straight.
        is_bold = bool(drawn) and self._is_bold(api.FPDFTextObj_GetFont(drawn))
        is_pale = size > 16 and self._is_pale(index)  # Only a watermark's colour matters.
        return _Style(max(round(size, 1), 0.1), round(angle) % 360, is_bold, is_pale)

    def _is_bold(self, font: Any) -> bool:
        if (key := bytes(font)) not in self._bold_fonts:
            name = ctypes.create_string_buffer(128)
            api.FPDFFont_GetBaseFontName(font, name, len(name))
            is_code = _CODE_FONT.search(name.value.replace(b"Unicode", b""))
            self._bold_fonts[key] = bool(_BOLD_FONT.search(name.value) and not is_code)
        return self._bold_fonts[key]

    def _is_pale(self, index: int) -> bool:
        red, green, blue, alpha = colour = [ctypes.c_uint() for _ in range(4)]
        api.FPDFText_GetFillColor(self._page, index, *colour)
        return 0 < alpha.value < 200 or 150 < min(red.value, green.value, blue.value) < 250

    def _with_accents(self, characters: list[str]) -> str:
        """Join each accent to the letter that it is printed over, keeping every index."""
        for found in _ACCENT.finditer("".join(characters)):
            at = found.start()
            left, right, top, bottom = self._edges(at, at)
            for index in (at + 1, at - 1, at + 2, at - 2, at + 3, at - 3):
                if not (0 <= index < len(characters) and characters[index].isalpha()):
                    continue
                start, end, above, below = self._edges(index, index)
                letter = characters[index].replace("ı", "i") + _ACCENTS[found[0]]
                joined = unicodedata.normalize("NFC", letter)
                is_over = start < (left + right) / 2 < end and below < top and bottom < above
                if is_over and len(joined) == 1:
                    characters[index], characters[at] = joined, _JOINED
                    break
        return "".join(characters)


def _clean(text: str) -> str:
    if text.isascii() and text.isprintable():
        return text
    hyphen = LINE_END_HYPHEN * text.endswith((LINE_END_HYPHEN, "\u00ad"))
    # On Linux too, PDFium gives a character beyond U+FFFF as its two halves.
    whole = text.encode("utf-16", "surrogatepass").decode("utf-16", "ignore")
    return printable(whole).translate(_PLAIN) + hyphen

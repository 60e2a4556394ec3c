"""Opens a PDF, and reads each page's words, lines and annotations."""

from typing import Any, NamedTuple

import pypdfium2 as pdfium  # type: ignore[import-untyped]

from caesar_agent.engine import _limits
from caesar_agent.engine._errors import RefusedError, UnreadableError, too_large
from caesar_agent.engine.extract.pdf import _drawings
from caesar_agent.engine.extract.pdf._annotations import read_annotations
from caesar_agent.engine.extract.pdf._drawings import Stroke
from caesar_agent.engine.extract.pdf._model import Sheet, Word
from caesar_agent.engine.extract.pdf._words import read_words, turn

_LOCKED = (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY)


class Contents(NamedTuple):
    sheets: list[Sheet]
    title: str
    created: str


def read_pdf(data: bytes) -> Contents:
    try:
        with pdfium.PdfDocument(data) as document:
            title, created = map(document.get_metadata_value, ("Title", "CreationDate"))
            return Contents(_sheets(document), title, created)
    except (pdfium.PdfiumError, UnicodeError) as error:
        if getattr(error, "err_code", None) in _LOCKED:
            raise UnreadableError(
                "the PDF is encrypted; save a copy without the password and add that"
            ) from None
        raise UnreadableError("it is a damaged PDF") from None


def _sheets(document: Any) -> list[Sheet]:
    if len(document) > _limits.MAX_PAGES:
        raise RefusedError(f"it has more than the limit of {_limits.MAX_PAGES:,} pages; split it")
    document.init_forms()
    sheets, characters = [], 0
    for index, page in enumerate(document):
        text = page.get_textpage()
        characters += text.count_chars()
        if characters > _limits.MAX_TEXT_CHARS:
            raise too_large("its text", _limits.MAX_TEXT_CHARS)
        sheets.append(_sheet(document, page, index, read_words(text.raw)))
        page.close()
    return sheets


def _sheet(document: Any, page: Any, index: int, words: dict[int, list[Word]]) -> Sheet:
    upright = [angle for angle in words if not angle % 90]
    angle = max(upright, key=lambda each: sum(len(word.text) for word in words[each]), default=0)
    left, bottom, right, top = page.get_bbox()
    head, foot = sorted(turn(x, y, angle)[1] for x, y in ((left, bottom), (right, top)))
    found = read_annotations(page.raw, document.formenv and document.formenv.raw)
    sheet = Sheet(index + 1, head, foot, stamps=found.stamps, comments=found.comments)
    sheet.words, sheet.turned = words.pop(angle, []), words
    strokes = list(_drawings.read_strokes(page.raw))
    sheet.across, sheet.down = _drawings.rules(strokes, angle)
    marked = _drawings.rules(strokes + found.strokes, angle)[0] if found.strokes else sheet.across
    _drawings.strike_out(sheet.words, marked)
    if found.draws_text:
        sheet.stamps.append(_stamped_text(document, page, index, sheet))
    sheet.words += [_value_word(*value, angle, sheet.words) for value in found.values]
    return sheet


def _value_word(text: str, box: Stroke, angle: int, words: list[Word]) -> Word:
    """A field's value, on the line of the nearest label beside it and in that label's size."""
    xs, ys = zip(*(turn(*corner, angle) for corner in box), strict=True)
    left, top, bottom = min(xs), min(ys), max(ys)
    beside = [word for word in words if top < word.y - word.size / 3 < bottom]
    label = min(
        beside or words,
        key=lambda word: abs(word.right - left) + 3 * abs(word.y - bottom),
        default=Word("", left, left, bottom, 10, 0),
    )
    y = label.y if beside else min(top + label.size, bottom)
    right = min(max(xs), left + len(text) * label.size / 2)
    return Word(text, left, right, y, label.size, label.order)


def _stamped_text(document: Any, page: Any, index: int, sheet: Sheet) -> str:
    """The words that the page gains when its stamps are drawn into it. The file is not changed."""
    api = pdfium.raw
    for position in reversed(range(api.FPDFPage_GetAnnotCount(page.raw))):
        annotation = api.FPDFPage_GetAnnot(page.raw, position)
        kind = api.FPDFAnnot_GetSubtype(annotation)
        api.FPDFPage_CloseAnnot(annotation)
        if kind not in (api.FPDF_ANNOT_STAMP, api.FPDF_ANNOT_WATERMARK):
            api.FPDFPage_RemoveAnnot(page.raw, position)
    api.FPDFPage_Flatten(page.raw, api.FLAT_NORMALDISPLAY)
    known = {
        (word.text, round(word.left), round(word.y))
        for words in (sheet.words, *sheet.turned.values())
        for word in words
    }
    flattened = document[index]
    text = flattened.get_textpage()  # PDFium frees it as soon as nothing refers to it.
    gained = [
        " " * word.spaced + word.text
        for words in read_words(text.raw).values()
        for word in words
        if (word.text, round(word.left), round(word.y)) not in known
    ]
    flattened.close()
    return "".join(gained).strip()

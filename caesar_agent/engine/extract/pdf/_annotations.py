"""What is laid over a page: the values of a form, strike-outs, stamps and text boxes."""

import ctypes
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Any

from pypdfium2 import raw as api  # type: ignore[import-untyped]

from caesar_agent.engine.extract._result import printable
from caesar_agent.engine.extract.pdf._drawings import Point, Stroke

_UNSHOWN = api.FPDF_ANNOT_FLAG_HIDDEN | api.FPDF_ANNOT_FLAG_NOVIEW
_BOXES = (api.FPDF_FORMFIELD_CHECKBOX, api.FPDF_FORMFIELD_RADIOBUTTON)
_CHOICES = (api.FPDF_FORMFIELD_COMBOBOX, api.FPDF_FORMFIELD_LISTBOX)
_WORD_START = re.compile(r"^SB(?=[A-Z])|(?<=[a-z])(?=[A-Z])")  # As in `SBNotApproved`.


@dataclass
class Annotations:
    values: list[tuple[str, Stroke]] = field(default_factory=list)  # Each with its box's corners.
    strokes: list[Stroke] = field(default_factory=list)
    stamps: list[str] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    draws_text: bool = False  # Whether a stamp's appearance may hold words that nothing names.


def read_annotations(page: Any, form: Any) -> Annotations:
    found = Annotations()
    for index in range(api.FPDFPage_GetAnnotCount(page)):
        annotation = api.FPDFPage_GetAnnot(page, index)
        try:
            if annotation and not api.FPDFAnnot_GetFlags(annotation) & _UNSHOWN:
                _read(annotation, form, found)
        finally:
            api.FPDFPage_CloseAnnot(annotation)
    return found


def _read(annotation: Any, form: Any, found: Annotations) -> None:
    kind = api.FPDFAnnot_GetSubtype(annotation)
    if kind == api.FPDF_ANNOT_WIDGET:
        if value := _value(annotation, form):
            found.values.append((value, _corners(annotation)))
    elif kind in (api.FPDF_ANNOT_STRIKEOUT, api.FPDF_ANNOT_REDACT):
        found.strokes.extend(_strikes(annotation))
    elif kind in (api.FPDF_ANNOT_LINE, api.FPDF_ANNOT_INK):
        found.strokes.extend(_drawn(annotation))
    elif kind in (api.FPDF_ANNOT_STAMP, api.FPDF_ANNOT_WATERMARK):
        name = _WORD_START.sub(" ", _entry(annotation, b"Name"))
        name = name if name.replace(" ", "").isalpha() else ""  # A custom stamp has a random id.
        found.stamps.append(f"{name} {_entry(annotation, b'Contents')}".strip())
        found.draws_text |= bool(api.FPDFAnnot_HasKey(annotation, b"AP"))
    elif kind == api.FPDF_ANNOT_FREETEXT:
        found.comments.append(_entry(annotation, b"Contents"))


def _value(widget: Any, form: Any) -> str:
    kind = api.FPDFAnnot_GetFormFieldType(form, widget) if form else -1
    if kind in _BOXES:
        return "[x]" if api.FPDFAnnot_IsChecked(form, widget) else "[ ]"
    if kind in (api.FPDF_FORMFIELD_PUSHBUTTON, api.FPDF_FORMFIELD_SIGNATURE):
        return ""
    if kind < 0:  # The document does not list the field, as happens after merging files.
        return _entry(widget, b"V")
    chosen = [
        _string(partial(api.FPDFAnnot_GetOptionLabel, form, widget, index))
        for index in range(api.FPDFAnnot_GetOptionCount(form, widget) if kind in _CHOICES else 0)
        if api.FPDFAnnot_IsOptionSelected(form, widget, index)
    ]
    return ", ".join(chosen) or _string(partial(api.FPDFAnnot_GetFormFieldValue, form, widget))


def _strikes(annotation: Any) -> Iterator[Stroke]:
    """A line through the middle of each area that the annotation covers."""
    areas = []
    quad = api.FS_QUADPOINTSF()
    for index in range(api.FPDFAnnot_CountAttachmentPoints(annotation)):
        api.FPDFAnnot_GetAttachmentPoints(annotation, index, quad)
        xs, ys = (quad.x1, quad.x2, quad.x3, quad.x4), (quad.y1, quad.y2, quad.y3, quad.y4)
        areas.append(((min(xs), min(ys)), (max(xs), max(ys))))
    for (left, bottom), (right, top) in areas or [_corners(annotation)]:
        for share in (0.4, 0.5, 0.6):  # Programs differ in how far the area reaches below the text.
            y = bottom + share * (top - bottom)
            yield (left, y), (right, y)


def _drawn(annotation: Any) -> Iterator[Stroke]:
    start, end = api.FS_POINTF(), api.FS_POINTF()
    if api.FPDFAnnot_GetLine(annotation, start, end):
        yield (start.x, start.y), (end.x, end.y)
    for index in range(api.FPDFAnnot_GetInkListCount(annotation)):
        count = api.FPDFAnnot_GetInkListPath(annotation, index, None, 0)
        points = (api.FS_POINTF * count)()
        api.FPDFAnnot_GetInkListPath(annotation, index, points, count)
        yield from pairwise((point.x, point.y) for point in points)


def _corners(annotation: Any) -> tuple[Point, Point]:
    box = api.FS_RECTF()
    api.FPDFAnnot_GetRect(annotation, box)
    return (box.left, box.bottom), (box.right, box.top)


def _entry(annotation: Any, key: bytes) -> str:
    return _string(partial(api.FPDFAnnot_GetStringValue, annotation, key))


def _string(fill: Callable[[Any, int], int]) -> str:
    """Call a PDFium function that gives a string's length first, and then the string."""
    length = fill(None, 0)
    buffer = (api.FPDF_WCHAR * (length // 2))()
    fill(buffer, ctypes.sizeof(buffer))
    return " ".join(printable(bytes(buffer).decode("utf-16-le", "ignore")).split())

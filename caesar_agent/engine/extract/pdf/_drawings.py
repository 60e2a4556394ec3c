"""The straight lines that a page draws. They rule tables, and strike text out."""

import ctypes
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Any, TypeAlias

from pypdfium2 import PdfMatrix  # type: ignore[import-untyped]
from pypdfium2 import raw as api

from caesar_agent.engine.extract.pdf._model import Rule, Word
from caesar_agent.engine.extract.pdf._words import turn

Point: TypeAlias = tuple[float, float]
Stroke: TypeAlias = tuple[Point, Point]

_THICKEST = 3.5  # A filled box that is thinner than this is a line.
_MOST_SEGMENTS = 2_000  # A path with more is a picture.
_DEEPEST_FORM = 10


def read_strokes(page: Any) -> Iterator[Stroke]:
    count = api.FPDFPage_CountObjects(page)
    return _strokes((api.FPDFPage_GetObject(page, n) for n in range(count)), PdfMatrix(), 0)


def rules(strokes: list[Stroke], angle: int) -> tuple[list[Rule], list[Rule]]:
    """The horizontal and the vertical lines, each in order, with pieces that touch made one."""
    across, down = [], []
    for start, end in strokes:
        (x1, y1), (x2, y2) = turn(*start, angle), turn(*end, angle)
        width, height = abs(x2 - x1), abs(y2 - y1)
        if width > height and height <= _THICKEST + width / 50:
            across.append(Rule((y1 + y2) / 2, min(x1, x2), max(x1, x2)))
        elif height > width and width <= _THICKEST:
            down.append(Rule((x1 + x2) / 2, min(y1, y2), max(y1, y2)))
    return _merged(across), _merged(down)


def strike_out(words: list[Word], across: list[Rule]) -> None:
    """Mark each word that a line passes through. An underline is at the baseline or below it."""
    heights = [rule.at for rule in across]
    for word in words if across else ():
        first = bisect_left(heights, word.y - 0.55 * word.size)
        for rule in across[first : bisect_right(heights, word.y - 0.12 * word.size)]:
            covered = min(rule.end, word.right) - max(rule.start, word.left)
            word.struck |= covered > min(0.35 * word.size, 0.6 * (word.right - word.left))


def _merged(pieces: list[Rule]) -> list[Rule]:
    levels: list[list[Rule]] = []
    for piece in sorted(pieces):
        if not levels or piece.at - levels[-1][0].at > 1:
            levels.append([])
        levels[-1].append(piece)
    merged: list[Rule] = []
    for level in levels:
        at = level[0].at
        for piece in sorted(level, key=lambda piece: piece.start):
            if merged and merged[-1].at == at and piece.start - merged[-1].end < 2:
                merged[-1] = Rule(at, merged[-1].start, max(merged[-1].end, piece.end))
            else:
                merged.append(Rule(at, piece.start, piece.end))
    return merged


def _strokes(objects: Iterator[Any], outer: PdfMatrix, depth: int) -> Iterator[Stroke]:
    for drawn in objects:
        kind = api.FPDFPageObj_GetType(drawn)
        if kind == api.FPDF_PAGEOBJ_PATH:
            yield from _path_strokes(drawn, outer)
        elif kind == api.FPDF_PAGEOBJ_FORM and depth < _DEEPEST_FORM:
            count = api.FPDFFormObj_CountObjects(drawn)
            inner = [api.FPDFFormObj_GetObject(drawn, n) for n in range(count)]
            yield from _strokes(iter(inner), _matrix(drawn, outer), depth + 1)


def _path_strokes(path: Any, outer: PdfMatrix) -> Iterator[Stroke]:
    left, bottom, right, top = bounds = [ctypes.c_float() for _ in range(4)]
    api.FPDFPageObj_GetBounds(path, *bounds)
    start, end = outer.on_point(left.value, bottom.value), outer.on_point(right.value, top.value)
    thickness, length = sorted((abs(end[0] - start[0]), abs(end[1] - start[1])))
    if thickness <= _THICKEST:
        if length > 2 * thickness:
            yield start, end
        return
    filled, stroked = ctypes.c_int(), ctypes.c_int()
    api.FPDFPath_GetDrawMode(path, filled, stroked)
    count = api.FPDFPath_CountSegments(path)
    if count > _MOST_SEGMENTS or not (stroked.value or count > 5):  # A shaded box has no lines.
        return
    for points in _outlines(path, count, _matrix(path, outer)):
        if stroked.value:
            yield from pairwise(points)
        elif len(points) > 3:
            xs, ys = zip(*islice(points, 5), strict=True)
            yield (min(xs), min(ys)), (max(xs), max(ys))


def _outlines(path: Any, count: int, matrix: PdfMatrix) -> list[list[Point]]:
    """The corners of each run of straight segments."""
    outlines: list[list[Point]] = [[]]
    x, y = ctypes.c_float(), ctypes.c_float()
    for index in range(count):
        segment = api.FPDFPath_GetPathSegment(path, index)
        if api.FPDFPathSegment_GetType(segment) != api.FPDF_SEGMENT_LINETO:
            outlines.append([])
        api.FPDFPathSegment_GetPoint(segment, x, y)
        outlines[-1].append(matrix.on_point(x.value, y.value))
    return outlines


def _matrix(drawn: Any, outer: PdfMatrix) -> PdfMatrix:
    matrix = api.FS_MATRIX()
    api.FPDFPageObj_GetMatrix(drawn, matrix)
    return PdfMatrix.from_raw(matrix).multiply(outer)

"""A PowerPoint deck, with a section for each slide. A slide is a page."""

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate
from typing import Any
from xml.etree import ElementTree

from pptx import Presentation
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.shapes.group import GroupShape

from caesar_agent.engine import _limits
from caesar_agent.engine._errors import RefusedError
from caesar_agent.engine.extract import _inline, _writing
from caesar_agent.engine.extract._inline import Mark, Span
from caesar_agent.engine.extract._plain import from_text
from caesar_agent.engine.extract._result import Page, printable
from caesar_agent.engine.extract.office._package import open_package, with_properties

_NOT_CONTENT = (PP_PLACEHOLDER.SLIDE_NUMBER, PP_PLACEHOLDER.DATE)
_BULLETED = (PP_PLACEHOLDER.BODY, PP_PLACEHOLDER.OBJECT)


def from_pptx(data: bytes) -> Page:
    package = open_package(data)
    slides = Presentation(io.BytesIO(data)).slides
    if len(slides) > _limits.MAX_PAGES:
        raise RefusedError(f"it has more than the limit of {_limits.MAX_PAGES:,} slides; split it")
    sections = [_writing.document(_slide(slide)) for slide in slides]
    starts = accumulate((len(section) + 1 for section in sections[:-1]), initial=0)
    page = replace(from_text("\n".join(sections)), page_starts=tuple(starts))
    return with_properties(page, package)


def _slide(slide: Any) -> Iterator[str]:
    """The heading has no slide number, so that moving a slide changes nothing in it."""
    title = slide.shapes.title
    name = _line(title.text_frame) if title is not None and title.has_text_frame else ""
    hidden = " (hidden)" if slide.element.get("show") in ("0", "false") else ""
    yield _writing.heading(1, (name or "Untitled slide") + hidden)
    yield from _shapes(shape for shape in slide.shapes if shape != title)
    for relation in slide.part.rels.values():
        if relation.reltype.endswith("/diagramData"):  # SmartArt.
            yield _diagram(relation.target_part.blob)
    notes = slide.notes_slide.notes_text_frame if slide.has_notes_slide else None
    if notes is not None and notes.text.strip():
        yield _writing.heading(2, "Notes")
        yield from _text(notes, bulleted=False)


def _shapes(shapes: Iterable[Any]) -> Iterator[str]:
    """In the order of reading, which is not the order of drawing."""
    for shape in sorted(shapes, key=lambda shape: (shape.top or 0, shape.left or 0)):
        role = shape.placeholder_format.type if shape.is_placeholder else None
        if isinstance(shape, GroupShape):
            yield from _shapes(shape.shapes)
        elif shape.has_text_frame and role not in _NOT_CONTENT:
            yield from _text(shape.text_frame, bulleted=role in _BULLETED)
        elif getattr(shape, "has_table", False):
            yield _table(shape.table)
        elif getattr(shape, "has_chart", False):
            yield from _chart(shape.chart)


def _text(frame: Any, *, bulleted: bool) -> Iterator[str]:
    items: list[str] = []
    levels: list[int] = []  # Those of the items that are open.
    for paragraph in frame.paragraphs:
        if not (text := _inline.guard_line_start(_paragraph(paragraph))):
            continue
        bullets = {node.tag.rpartition("}")[2] for node in paragraph._p.iterfind("{*}pPr/*")}
        if "buNone" not in bullets and (bulleted or bullets & {"buChar", "buAutoNum"}):
            levels = [*(level for level in levels if level < paragraph.level), paragraph.level]
            items.append(f"{'  ' * (len(levels) - 1)}- {text}")
        else:
            yield "\n".join(items)
            yield text
            items, levels = [], []
    yield "\n".join(items)


def _line(frame: Any) -> str:
    return " ".join(filter(None, map(_paragraph, frame.paragraphs)))


def _paragraph(paragraph: Any) -> str:
    """Read from the XML, because python-pptx leaves out fields, strikes and raised text."""
    spans = []
    for node in paragraph._p.iterfind("*"):
        text = " " if node.tag.endswith("}br") else node.findtext("{*}t")
        if text:
            marks = _marks(node.find("{*}rPr"), paragraph)
            spans.append(Span(re.sub(r"\s+", " ", printable(text)), marks))
    return " ".join(_inline.paragraphs(spans, in_cell=True))


def _marks(properties: Any, paragraph: Any) -> tuple[Mark, ...]:
    if properties is None:
        return ()
    marks = []
    if properties.get("strike", "noStrike") != "noStrike":
        marks.append(Mark("struck"))
    link, part = properties.hlinkClick, getattr(paragraph, "part", None)  # None in a chart.
    if part and link is not None and link.rId and part.rels[link.rId].is_external:
        marks.append(Mark("link", _inline.link_target(printable(part.target_ref(link.rId)))))
    if offset := float(properties.get("baseline", "0").rstrip("%")):
        marks.append(Mark("sup" if offset > 0 else "sub"))
    return tuple(marks)


def _table(table: Any) -> str:
    cells = [list(row.cells) for row in table.rows]
    rows = [[_line(cell.text_frame) for cell in row] for row in cells]
    for top, row in enumerate(cells):
        for left, cell in enumerate(row):
            if cell.is_merge_origin:  # It speaks for each row and column that it covers.
                for covered in rows[top : top + cell.span_height]:
                    width = len(covered[left : left + cell.span_width])
                    covered[left : left + width] = [rows[top][left]] * width
    rows = [row for row in rows if any(row)]
    return _writing.table(rows) if rows else ""


def _chart(chart: Any) -> Iterator[str]:
    """A chart's title, and its values as a table with a column for each series."""
    if chart.has_title and chart.chart_title.has_text_frame:
        yield _inline.guard_line_start(_line(chart.chart_title.text_frame))
    try:
        plots = [
            [["", *plot.categories], *([series.name, *series.values] for series in plot.series)]
            for plot in chart.plots
        ]
    except (NotImplementedError, ValueError):  # A kind of chart that python-pptx does not know.
        return
    for columns in plots:
        yield _writing.table([list(map(_value, row)) for row in zip(*columns, strict=False)])


def _value(value: str | float | None) -> str:
    return f"{value:.15g}" if isinstance(value, float) else _writing.words(value or "")


def _diagram(xml: bytes) -> str:
    paragraphs = ElementTree.fromstring(xml).iterfind(".//{*}p")
    lines = (_writing.words("".join(each.itertext())) for each in paragraphs)
    return "\n".join(f"- {_inline.guard_line_start(line)}" for line in lines if line)

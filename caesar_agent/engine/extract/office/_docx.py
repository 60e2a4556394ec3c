"""A Word document, which mammoth reads and the HTML writer turns into Markdown."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

import mammoth

from caesar_agent.engine.extract import _inline, _writing
from caesar_agent.engine.extract._plain import from_text
from caesar_agent.engine.extract._result import Page
from caesar_agent.engine.extract.office._package import is_xml, open_package, with_properties
from caesar_agent.engine.extract.office._word_markup import Styles, prepare

_BODY_PART = re.compile(r"word/(document\d*|footnotes|endnotes)\.xml")
_MARGIN_PART = re.compile(r"word/(header|footer)\d*\.xml")
_STYLE_MAP = "\n".join(f"p.Outline{level} => h{level}:fresh" for level in range(1, 7))
# How mammoth writes a note's mark, the note, and the link back from it.
_NOTE_MARK = re.compile(
    r'(?:<sup>)*<a href="#((?:foot|end)note-[^"]+)" id="[^"]+">\[(\d+)\]</a>(?:</sup>)*'
)
_NOTE = re.compile(r'<li id="((?:foot|end)note-[^"]+)">')
_BACK_LINK = re.compile(r'<a href="#(?:foot|end)note-ref-[^"]+">↑</a>')


def from_docx(data: bytes) -> Page:
    package = open_package(data)
    html = mammoth.convert_to_html(
        _prepared(package),
        style_map=_STYLE_MAP,
        include_embedded_style_map=False,
        convert_image=_image,
    ).value
    numbers = dict(_NOTE_MARK.findall(html))
    body, *notes = _NOTE.split(_NOTE_MARK.sub(r"[^\2]", _BACK_LINK.sub("", html)))
    margins = [
        ElementTree.fromstring(package.read(name))
        for name in sorted(filter(_MARGIN_PART.fullmatch, package.namelist()))
    ]
    blocks = [
        *dict.fromkeys(_watermarks(margins)),
        _writing.html_as_markdown(body),
        *dict.fromkeys(_running_lines(margins)),
        *(
            f"[^{numbers[note]}]: {' '.join(_writing.html_as_markdown(text).split())}"
            for note, text in zip(notes[::2], notes[1::2], strict=True)
        ),
    ]
    return with_properties(from_text(_writing.document(blocks)), package)


def _prepared(package: zipfile.ZipFile) -> io.BytesIO:
    """A copy without images, in which mammoth sees what Word shows."""
    names = package.namelist()
    styles = Styles(package.read("word/styles.xml") if "word/styles.xml" in names else b"<none/>")
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        for name in filter(is_xml, dict.fromkeys(names)):
            part = package.read(name)
            target.writestr(name, prepare(part, styles) if _BODY_PART.fullmatch(name) else part)
    return copy


def _image(image: Any) -> list[Any]:
    return [mammoth.html.element("img", {"alt": image.alt_text or ""})]


def _watermarks(margins: list[ElementTree.Element]) -> Iterator[str]:
    """Word keeps a watermark in the header, as text along a path."""
    for margin in margins:
        for path in margin.iterfind(".//{*}textpath[@string]"):
            if path.attrib["string"].strip():
                yield _writing.stamp(path.attrib["string"])
        for line in _lines(margin):
            if _writing.names_status(line):
                yield _writing.stamp(line)


def _running_lines(margins: list[ElementTree.Element]) -> Iterator[str]:
    for margin in margins:
        for line in _lines(margin):
            if not _writing.names_status(line):
                yield _inline.guard_line_start(_writing.words(line))


def _lines(margin: ElementTree.Element) -> Iterator[str]:
    """The paragraphs of a header or footer that are more than a page number."""
    for paragraph in margin.iterfind(".//{*}p"):
        parts = paragraph.iterfind(".//{*}r/*")
        text = "".join(
            (part.text or "") if part.tag.endswith("}t") else " " * part.tag.endswith("}tab")
            for part in parts
        )
        if re.sub(r"(?i)\b(page|of)\b|[\W\d]", "", text):
            yield text

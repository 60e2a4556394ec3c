"""Small Word, PowerPoint and Excel files."""

import io
import zipfile

import openpyxl
from pptx import Presentation

_SCHEMAS = "http://schemas.openxmlformats.org"
_NAMESPACES = (
    f'xmlns:w="{_SCHEMAS}/wordprocessingml/2006/main" xmlns:v="urn:schemas-microsoft-com:vml" '
    f'xmlns:m="{_SCHEMAS}/officeDocument/2006/math"'
)
_ROOTS = {"header1": "hdr", "footer1": "ftr"}


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as package:
        for name, content in parts.items():
            package.writestr(name, content)
    return data.getvalue()


def docx(body, **parts):
    """A document with this body. `parts` are the contents of `styles`, `footnotes` and so on."""
    parts = {"document": f"<w:body>{body}</w:body>", **parts}
    roots = {name: _ROOTS.get(name, name) for name in parts}
    return zipped(
        {"[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"/>'}
        | {
            f"word/{name}.xml": f"<w:{roots[name]} {_NAMESPACES}>{content}</w:{roots[name]}>"
            for name, content in parts.items()
        }
    )


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def paragraph(*runs, properties=""):
    marked = (each if each.startswith("<") else run(each) for each in runs)
    return f"<w:p><w:pPr>{properties}</w:pPr>{''.join(marked)}</w:p>"


def word_table(*rows):
    cells = ("".join(f"<w:tc>{paragraph(cell)}</w:tc>" for cell in row) for row in rows)
    return "<w:tbl>" + "".join(f"<w:tr>{row}</w:tr>" for row in cells) + "</w:tbl>"


def saved(document):
    data = io.BytesIO()
    document.save(data)
    return data.getvalue()


def deck(*slides):
    """Each slide is a title, a body, and perhaps notes."""
    presentation = Presentation()
    for title, body, *notes in slides:
        slide = presentation.slides.add_slide(presentation.slide_layouts[1])
        slide.shapes.title.text, slide.placeholders[1].text = title, body
        if notes:
            slide.notes_slide.notes_text_frame.text = notes[0]
    return presentation


def workbook(*rows):
    book = openpyxl.Workbook()
    book.active.title = "Prices"
    for row in rows:
        book.active.append(row)
    return book

"""The smallest Word document that has links and footnotes."""

import io
import zipfile
from html import escape

_W = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
_KINDS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"


def run(text):
    return f'<w:r><w:t xml:space="preserve">{escape(text)}</w:t></w:r>'


def link(text, key):
    return f'<w:hyperlink r:id="link{key}">{run(text)}</w:hyperlink>'


def footnote(number):
    return f'<w:r><w:footnoteReference w:id="{number}"/></w:r>'


def docx(paragraphs, urls, notes):
    """`urls` has the target for each key of a `link`. `notes` are numbered from 1."""
    body = "".join(f"<w:p>{each}</w:p>" for each in paragraphs)
    footnotes = "".join(
        f'<w:footnote w:id="{number}"><w:p>{each}</w:p></w:footnote>'
        for number, each in enumerate(notes, 1)
    )
    targets = "".join(
        f'<Relationship Id="link{key}" Type="{_KINDS}/hyperlink" Target="{escape(url)}" '
        'TargetMode="External"/>'
        for key, url in urls.items()
    )
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types"/>',
        "word/document.xml": f'<w:document {_W} xmlns:r="{_KINDS}"><w:body>{body}</w:body>'
        "</w:document>",
        "word/footnotes.xml": f"<w:footnotes {_W}>{footnotes}</w:footnotes>",
        "word/_rels/document.xml.rels": f'<Relationships xmlns="{_PACKAGE}/relationships">'
        f"{targets}</Relationships>",
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return file.getvalue()

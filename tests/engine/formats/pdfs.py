"""Small PDFs, written operator by operator. `y` is measured from the foot of a Letter page."""

from caesar_agent.engine.extract import extract

_FONT = "<</Type/Font/Subtype/Type1/BaseFont/{}/Encoding/WinAnsiEncoding>>"
FONTS = f"/Font<</F {_FONT.format('Helvetica')}/B {_FONT.format('Helvetica-Bold')}>>"


def pdf(*pages, annotations=(), objects=()):
    """The annotations go on the first page, and are objects 3 and up. The `objects` follow."""
    marks = " ".join(f"{3 + number} 0 R" for number in range(len(annotations)))
    form = f"/AcroForm<</Fields[{marks}]>>" if "/Widget" in "".join(annotations) else ""
    first = 3 + len(annotations) + len(objects)
    kids = " ".join(f"{first + 2 * number} 0 R" for number in range(len(pages)))
    parts = [
        f"<</Type/Catalog/Pages 2 0 R{form}>>",
        f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>",
        *(f"<</Type/Annot/F 4{annotation}>>" for annotation in annotations),
        *objects,
    ]
    for number, content in enumerate(pages):
        parts.append(
            f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents {len(parts) + 2} 0 R"
            f"/Resources<<{FONTS}>>/Annots[{'' if number else marks}]>>"
        )
        parts.append(stream(content))
    body, offsets = "%PDF-1.7\n", ""
    for number, part in enumerate(parts, 1):
        offsets += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{part}\nendobj\n"
    size = len(parts) + 1
    return (
        f"{body}xref\n0 {size}\n0000000000 65535 f \n{offsets}"
        f"trailer\n<</Size {size}/Root 1 0 R>>\nstartxref\n{len(body)}\n%%EOF\n"
    ).encode("cp1252")


def stream(content, entries=""):
    return f"<<{entries}/Length {len(content)}>>\nstream\n{content}\nendstream"


def at(x, y, text, size=11, font="F"):
    escaped = text.replace("(", "\\(").replace(")", "\\)")
    return f"BT /{font} {size} Tf {x} {y} Td ({escaped}) Tj ET\n"


def lines(*texts, x=72, top=720, leading=14, size=11):
    return "".join(at(x, top - n * leading, text, size) for n, text in enumerate(texts))


def raised(before, mark, after, y=720):
    return (
        f"BT /F 11 Tf 72 {y} Td ({before}) Tj /F 7 Tf 4 Ts ({mark}) Tj "
        f"/F 11 Tf 0 Ts ({after}) Tj ET\n"
    )


def cells(*rows, top=700, leading=16, width=130):
    """The operators of each cell, row by row. A line break in a cell wraps it."""
    drawn = []
    for row in rows:
        drawn += [
            lines(*cell.split("\n"), x=72 + width * n, top=top, leading=13)
            for n, cell in enumerate(row)
            if cell
        ]
        top -= leading + 13 * max(cell.count("\n") for cell in row)
    return "".join(drawn)


def rule(x1, y1, x2, y2):
    return f"0.6 w {x1} {y1} m {x2} {y2} l S\n"


def blocks(*pages, **options):
    return extract(pdf(*pages, **options), name="a.pdf").text.strip().split("\n\n")

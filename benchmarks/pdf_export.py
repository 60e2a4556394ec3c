"""Exports one Markdown document as PDF in several layouts, with LibreOffice."""

import subprocess
from dataclasses import dataclass
from html import escape
from itertools import pairwise

from markdown_it import MarkdownIt


@dataclass(frozen=True)
class Layout:
    name: str
    paper: tuple[float, float] = (21.0, 29.7)  # In centimetres.
    font: str = "Liberation Serif"
    size: float = 11
    spacing: int = 100  # In per cent.
    columns: int = 1
    justified: bool = False  # And hyphenated, if LibreOffice has an English dictionary.
    indented: bool = False  # First lines are indented, and paragraphs have no space between them.
    running_heads: bool = False
    line_numbers: bool = False
    ruled: bool = True


LAYOUTS = (
    Layout("A4"),
    Layout("Letter, running heads", (21.59, 27.94), "Liberation Sans", running_heads=True),
    Layout("Double spacing, line numbers", size=12, spacing=200, line_numbers=True, ruled=False),
    Layout("Two columns, hyphenated", size=10, columns=2, justified=True, running_heads=True),
    Layout("A5, indented", (14.8, 21.0), spacing=115, indented=True, running_heads=True),
    Layout("Three columns", (29.7, 21.0), "Liberation Sans", 9, columns=3, ruled=False),
)

_PARSER = MarkdownIt("commonmark").enable("table")
_NAMESPACES = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for prefix, name in {
        "office": "office",
        "style": "style",
        "text": "text",
        "table": "table",
        "fo": "xsl-fo-compatible",
    }.items()
)


def export(documents, folder):
    """Write `NAME.pdf` for each name, Markdown and layout."""
    sources = []
    for name, markdown, layout in documents:
        sources.append(folder / f"{name}.fodt")
        sources[-1].write_text(_flat_document(markdown, layout), "utf-8")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", folder]
    subprocess.run([*command, *sources], check=True, capture_output=True)


def _flat_document(markdown, layout):
    width, height = layout.paper
    head = (
        '<style:header><text:p text:style-name="Margin">Operations Handbook, 4th edition</text:p>'
        '</style:header><style:footer><text:p text:style-name="Margin">For staff only | Page '
        "<text:page-number/> of <text:page-count/></text:p></style:footer>"
    )
    border = "0.5pt solid #000000" if layout.ruled else "none"
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<office:document {_NAMESPACES} office:version="1.3"
 office:mimetype="application/vnd.oasis.opendocument.text">
<office:styles>{_styles(layout)}</office:styles>
<office:automatic-styles>
<style:style style:name="Box" style:family="table-cell">
<style:table-cell-properties fo:padding="0.15cm" fo:border="{border}"/></style:style>
<style:page-layout style:name="Paper"><style:page-layout-properties fo:page-width="{width}cm"
 fo:page-height="{height}cm" fo:margin="2cm">
<style:columns fo:column-count="{layout.columns}" fo:column-gap="0.6cm"/>
</style:page-layout-properties>
<style:header-style><style:header-footer-properties fo:margin-bottom="0.5cm"/></style:header-style>
<style:footer-style><style:header-footer-properties fo:margin-top="0.5cm"/></style:footer-style>
</style:page-layout></office:automatic-styles>
<office:master-styles><style:master-page style:name="Standard" style:page-layout-name="Paper">
{head * layout.running_heads}</style:master-page></office:master-styles>
<office:body><office:text>{"".join(_body(markdown))}</office:text></office:body>
</office:document>"""


def _styles(layout):
    def style(name, paragraph, scale=1.0, text=""):
        return (
            f'<style:style style:name="{name}" style:family="paragraph">'
            f"<style:paragraph-properties {paragraph}/><style:text-properties {text} "
            f'fo:font-family="{layout.font}" fo:font-size="{layout.size * scale:.1f}pt" '
            'fo:language="en" fo:country="US"/></style:style>'
        )

    def list_style(name, level):
        return (
            f'<text:list-style style:name="{name}"><text:list-level-style-{level} text:level="1">'
            '<style:list-level-properties text:space-before="0.3cm" text:min-label-width="0.6cm"/>'
            f"</text:list-level-style-{level.split()[0]}></text:list-style>"
        )

    bold = 'fo:font-weight="bold"'
    flow = (
        f'fo:line-height="{layout.spacing}%" '
        f'fo:text-align="{"justify" if layout.justified else "start"}" '
    )
    apart = 'fo:text-indent="0.6cm"' if layout.indented else 'fo:margin-bottom="0.25cm"'
    hyphens = f'fo:hyphenate="{str(layout.justified).lower()}"'
    above = 'fo:margin-top="0.45cm" fo:margin-bottom="0.2cm" fo:keep-with-next="always"'
    numbers = '<text:linenumbering-configuration text:offset="0.5cm" text:increment="1"/>'
    return "".join(
        [
            style("Body", flow + apart + ' text:number-lines="true"', text=hyphens),
            style("Item", flow + 'text:number-lines="true"', text=hyphens),
            style("td", ""),
            style("th", "", text=bold),
            style("Margin", 'fo:text-align="center"', 0.85),
            *(style(f"h{n}", above, s, bold) for n, s in enumerate((1.7, 1.35, 1.1, 1, 1, 1), 1)),
            list_style("ul", 'bullet text:bullet-char="•"'),
            list_style("ol", 'number style:num-format="1" style:num-suffix="."'),
            numbers * layout.line_numbers,
        ]
    )


def _body(markdown):
    elements = {
        "ul": 'text:list text:style-name="ul"',
        "ol": 'text:list text:style-name="ol"',
        "li": "text:list-item",
        "table": "table:table",
        "thead": "table:table-header-rows",
        "tr": "table:table-row",
        "th": 'table:table-cell table:style-name="Box"',
        "td": 'table:table-cell table:style-name="Box"',
    }
    tokens = _PARSER.parse(markdown)
    for position, token in enumerate(tokens):
        if token.type == "inline":
            outer = tokens[position - 1]
            style = outer.tag if outer.tag != "p" else "Item" if outer.level else "Body"
            yield f'<text:p text:style-name="{style}">{escape(text_of(token))}</text:p>'
        elif element := elements.get(token.tag):
            yield f"<{element}>" if token.nesting > 0 else f"</{element.split()[0]}>"
        if token.type == "table_open":
            header = tokens[
                position : position + [t.type for t in tokens[position:]].index("tr_close")
            ]
            yield "<table:table-column/>" * sum(each.type == "th_open" for each in header)


def text_of(token):
    return "".join(" " if "break" in child.type else child.content for child in token.children)


def blocks_of(markdown):
    """The kind and text of each paragraph and list item (`p`) and of each table row (`tr`)."""
    tokens, cells = _PARSER.parse(markdown), []
    for outer, token in pairwise(tokens):
        if token.type == "inline" and outer.tag == "p":
            yield "p", text_of(token)
        elif token.type == "inline" and outer.tag == "td":
            cells.append(text_of(token))
        elif token.type == "tr_close" and cells:
            yield "tr", " ".join(filter(None, cells))
            cells = []

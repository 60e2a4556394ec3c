import pytest

from tests.engine.formats.office import docx, paragraph, run, word_table
from tests.engine.formats.verdicts import stands, text_of

RULE = "Hotels are refunded up to 140 euros."
DELETED = "<w:del><w:r><w:delText>{}</w:delText></w:r></w:del>"


def blocks(body, **parts):
    return text_of("a.docx", docx(body, **parts)).strip().split("\n\n")


def test_headings_lists_and_tables():
    styles = (
        '<w:style w:type="paragraph" w:styleId="Kop"><w:name w:val="Kapitel"/>'
        '<w:pPr><w:outlineLvl w:val="1"/></w:pPr></w:style>'
    )
    numbering = (
        '<w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:numFmt w:val="bullet"/></w:lvl>'
        '</w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>'
    )
    item = '<w:numPr><w:ilvl w:val="0"/><w:numId w:val="1"/></w:numPr>'
    body = (
        paragraph("Travel", properties='<w:pStyle w:val="Heading1"/>')
        + paragraph("Hotels", properties='<w:pStyle w:val="Kop"/>')
        + paragraph("Keep receipts.", properties=item)
        + paragraph("Book early.", properties=item)
        + word_table(("City", "Limit"), ("Oslo", "140"))
    )
    assert blocks(body, styles=styles, numbering=numbering) == [
        "# Travel",
        "## Hotels",
        "- Keep receipts.\n- Book early.",
        "| City | Limit |\n| --- | --- |\n| Oslo | 140 |",
    ]


@pytest.mark.parametrize(
    ("markup", "shown"),
    [
        (DELETED.format("140") + f"<w:ins>{run('90')}</w:ins>", "~~140~~ 90"),
        (run("140", "<w:dstrike/>"), "~~140~~"),
        (f"<w:moveFrom>{run('140')}</w:moveFrom>", "~~140~~"),
        (f"<w:moveTo>{run('140')}</w:moveTo>", "140"),
        (run("1", "<w:vanish/>") + run("40"), "40"),
        (f'<w:fldSimple w:instr="REF limit">{run("140")}</w:fldSimple>', "140"),
        (f"<w:sdt><w:sdtContent>{run('140')}</w:sdtContent></w:sdt>", "140"),
        (f"<w:customXml>{run('140')}</w:customXml>", "140"),
        (f'<w:dir w:val="ltr">{run("140")}</w:dir>', "140"),
        (run("10") + run("2", '<w:vertAlign w:val="superscript"/>'), "10^2"),
        (
            "<m:oMath><m:f><m:num><m:t>1</m:t></m:num><m:den><m:t>2</m:t></m:den></m:f></m:oMath>",
            "(1)/(2)",
        ),
    ],
    ids=range(11),
)
def test_a_run_is_read_as_word_shows_it(markup, shown):
    assert blocks(paragraph("Up to ", markup, " euros.")) == [f"Up to {shown} euros."]


def test_a_tracked_deletion_stops_the_claim():
    assert not stands("a.docx", docx(paragraph(RULE)), docx(paragraph(DELETED.format(RULE))), RULE)


def test_a_footnote_governs_its_sentence_and_may_be_renumbered():
    def policy(note, earlier=""):
        mark = '<w:r><w:footnoteReference w:id="{}"/></w:r>'
        notes = "".join(
            f'<w:footnote w:id="{number}">{paragraph(text)}</w:footnote>'
            for number, text in ((1, "By bus."), (2, note))
        )
        body = paragraph("Travel cheaply.", earlier and mark.format(1)) + paragraph(
            RULE, mark.format(2)
        )
        return docx(body, footnotes=notes)

    assert text_of("a.docx", policy("In Oslo.")).endswith(f"{RULE}[^1]\n\n[^1]: In Oslo.\n")
    assert not stands("a.docx", policy("In Oslo."), policy("In Bergen."), RULE)
    assert stands("a.docx", policy("In Oslo."), policy("In Oslo.", "earlier"), RULE)


def test_a_watermark_stops_the_claim_and_a_header_does_not():
    plain = docx(paragraph(RULE))
    mark = '<w:r><w:pict><v:shape><v:textpath string="SUPERSEDED"/></v:shape></w:pict></w:r>'
    assert not stands("a.docx", plain, docx(paragraph(RULE), header1=paragraph(mark)), RULE)
    assert stands("a.docx", plain, docx(paragraph(RULE), header1=paragraph("Travel policy")), RULE)

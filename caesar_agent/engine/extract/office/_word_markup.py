"""Rewrites the Word markup that mammoth would drop or misread, as markup that it keeps.

That is tracked deletions, fields, double strikes, hidden text, formulas, and what styles say about
striking out and headings.
"""

from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

_LONGEST_INHERITANCE = 20
# mammoth drops each of these with its text. It reads an insertion as the plain runs in it.
_READ_AS = {"delText": "t", "cr": "br", "ptab": "tab"} | dict.fromkeys(
    ("del", "moveFrom", "fldSimple", "dir", "bdo", "ruby", "rubyBase"), "ins"
)
_MATH = {"num": "({})", "den": "/({})", "sup": "^({})", "sub": "_({})", "rad": "√({})", "d": "({})"}


class Styles:
    """A document's styles, each with what it inherits."""

    def __init__(self, xml: bytes) -> None:
        styles = ElementTree.fromstring(xml).iterfind("{*}style")
        self._by_id = {_attribute(style, "styleId"): style for style in styles}

    def value(self, reference: Element | None, path: str) -> str | None:
        """The value of a property in the style that `reference` names."""
        for style in self._ancestry(reference):
            if (found := style.find(path)) is not None:
                return _attribute(found, "val") or "true"
        return None

    def _ancestry(self, reference: Element | None) -> Iterator[Element]:
        for _ in range(_LONGEST_INHERITANCE):
            if (
                reference is None
                or (style := self._by_id.get(_attribute(reference, "val"))) is None
            ):
                return
            yield style
            reference = style.find("{*}basedOn")


def prepare(xml: bytes, styles: Styles) -> bytes:
    root = ElementTree.fromstring(xml)
    w = root.tag.partition("}")[0] + "}"  # Strict files have a namespace of their own.
    for row in root.iter(f"{w}tr"):
        if row.find(f"{w}trPr/{w}del") is not None:
            _strike_all(row, w)
    for element in list(root.iter()):
        name = element.tag.removeprefix(w)
        if name in ("del", "moveFrom"):
            _strike_all(element, w)
        if name in _READ_AS:
            element.tag = w + _READ_AS[name]
    for formula in [*root.iterfind(".//{*}oMathPara"), *root.iterfind(".//{*}oMath")]:
        shown = _linear(formula)
        formula.clear()
        formula.tag = f"{w}r"
        ElementTree.SubElement(formula, f"{w}t").text = shown
    for paragraph in root.iter(f"{w}p"):
        _apply_styles(paragraph, styles, w)
    prepared: bytes = ElementTree.tostring(root, "utf-8")
    return prepared


def _apply_styles(paragraph: Element, styles: Styles, w: str) -> None:
    style = paragraph.find(f"{w}pPr/{w}pStyle")
    for run in list(paragraph.iter(f"{w}r")):
        if _is_on(run, "vanish", style, styles, w):
            run.clear()
        elif _is_on(run, "strike", style, styles, w) or _is_on(run, "dstrike", style, styles, w):
            _strike_all(run, w)
    if style is None:
        return
    level = styles.value(style, f"{w}pPr/{w}outlineLvl") or ""
    if (styles.value(style, f"{w}name") or "").lower() == "title":
        level = "0"
    if level in set("012345"):
        style.set(f"{w}val", f"Outline{int(level) + 1}")


def _is_on(run: Element, name: str, style: Element | None, styles: Styles, w: str) -> bool:
    path = f"{w}rPr/{w}{name}"
    if (own := run.find(path)) is not None:
        value = own.get(f"{w}val", "true")
    else:
        inherited = styles.value(run.find(f"{w}rPr/{w}rStyle"), path) or styles.value(style, path)
        value = inherited or "false"
    return value not in ("false", "0", "off")


def _strike_all(element: Element, w: str) -> None:
    for run in list(element.iter(f"{w}r")):
        properties = run.find(f"{w}rPr")
        if properties is None:
            properties = ElementTree.SubElement(run, f"{w}rPr")
        properties.insert(0, Element(f"{w}strike"))


def _linear(node: Element) -> str:
    """A formula on one line: a half is `(1)/(2)`, and ten squared is `10^(2)`."""
    name = node.tag.rpartition("}")[2]
    text = (node.text or "") if name == "t" else "".join(map(_linear, node))
    return _MATH.get(name, "{}").format(text) if text else ""


def _attribute(element: Element, name: str) -> str | None:
    return element.get(element.tag.partition("}")[0] + "}" + name)

"""Writes the ticks and crosses that a page draws as icons, as the characters ✓ and ✗."""

import math
import re

from selectolax.lexbor import LexborNode

from caesar_agent.engine.extract.html._layout import classes, inside, name_parts, words

TICK, CROSS = "✓", "✗"

_TICKS = {"check", "checkmark", "tick", "yes", "done", "ok", "included", "available", "supported"}
_CROSSES = {
    *("cross", "x", "xmark", "times", "close", "cancel", "clear", "no", "not", "minus", "dash"),
    *("ban", "remove", "excluded", "unavailable", "unsupported"),
}
# Utility classes such as `space-x-2`, `no-wrap` and `form-check` draw nothing.
_NO_ICON = re.compile(r"\S*(?:[a-z]-x-\d|overflow|translate|[:\[]|form-|no-(?!icon)|clearfix)\S*")
_ITEM_CLASSES = {
    **dict.fromkeys(("yes", "check", "tick", "included", "available"), TICK),
    **dict.fromkeys(("no", "cross", "excluded", "not-included", "unavailable", "disabled"), CROSS),
}
_ICON_FONTS = "[class*=material-icons], [class*=material-symbols]"
_PATH_STEP = re.compile(r"([MmLl]?)[\s,]*(-?\d*\.?\d++)[\s,]*(-?\d*\.?\d++)")
_STRAIGHT_PATH = re.compile(r"[MmLl\d\s,.-]{1,120}")
_LONGEST_LABEL = 30

_Point = tuple[float, float]


def write_icons(body: LexborNode) -> None:
    """Icons on links and buttons are skipped: they are controls, as the cross of "close" is."""
    skipped = inside(body, "a[href], button, pre, label, svg svg")
    marked: set[int] = set()
    for node in dict.fromkeys(body.css(f"svg, i, img, span:empty, div:empty, {_ICON_FONTS}")):
        if node.mem_id not in skipped and (sign := _sign(node)):
            marked.update(each.mem_id for each in _nearest(node))
            node.replace_with(f" {sign} ")
    for node in body.css("li[class], td[class]"):
        names = (re.sub(r"^(?:is|feature)-+|.*--", "", name) for name in classes(node).split())
        sign = next(filter(None, map(_ITEM_CLASSES.get, names)), None)
        if sign and node.mem_id not in marked and not node.css_first("a[href]"):
            if first := node.first_child:
                first.insert_before(f"{sign} ")
            else:
                node.insert_child(sign)


def _nearest(node: LexborNode) -> list[LexborNode]:
    parent = node.parent
    return [each for each in (parent, parent and parent.parent) if each]


def _sign(node: LexborNode) -> str | None:
    attributes = node.attributes
    names = _NO_ICON.sub("", attributes.get("class") or "")
    if node.tag != "svg" and (text := words(node)):  # An icon font draws the word "check".
        return _named(text) if "material-" in names else None
    title = node.css_first("title") if node.tag == "svg" else None
    label = attributes.get("aria-label") or attributes.get("title") or attributes.get("alt")
    label = " ".join((label or (title.text() if title else "")).split())
    if len(label) > _LONGEST_LABEL:
        return None
    if node.tag == "img":
        stem = (attributes.get("src") or "")[-100:].rpartition("/")[2].rpartition(".")[0]
        return _named(label or stem, exactly=True)
    if label and node.parent and node.parent.tag == "td":
        return label
    use = node.css_first("use") if node.tag == "svg" else None
    symbols = (
        value or "" for key, value in (use.attributes if use else {}).items() if "href" in key
    )
    others = (attributes.get(key) or "" for key in ("data-icon", "data-lucide", "data-testid"))
    is_icon = (
        node.tag in ("svg", "i") or len(names.split()) == 1 or "icon" in names or "fa-" in names
    )
    named = _named(label) or _named(" ".join([names * is_icon, *symbols, *others]))
    if not named and label and not name_parts(names).isdisjoint(("status", "indicator", "state")):
        return label  # A coloured dot whose title says "Operational".
    return named or (_drawn(node) if node.tag == "svg" else None)


def _named(names: str, *, exactly: bool = False) -> str | None:
    parts = name_parts(names)
    if exactly and parts - _TICKS - _CROSSES - {"icon", "mark", "green", "red", "circle", "svg"}:
        return None
    if "twitter" in parts or (exactly and parts == {"x"}):
        return None
    return CROSS if parts & _CROSSES else TICK if parts & _TICKS else None


def _drawn(svg: LexborNode) -> str | None:
    """An icon with no name, by its strokes: a short and a long one that meet, or two diagonals."""
    shapes = [
        node.attrs.sget("d") or node.attrs.sget("points") for node in svg.css("path, polyline")
    ]
    if not 0 < len(shapes) <= 2 or not all(map(_STRAIGHT_PATH.fullmatch, shapes)):
        return None
    strokes = [stroke for shape in shapes for stroke in _strokes(shape)]
    if [len(stroke) for stroke in strokes] == [3]:
        left, corner, right = sorted(strokes[0])
        is_lowest = corner == strokes[0][1] and corner[1] > max(left[1], right[1])
        return (
            TICK if is_lowest and math.dist(corner, right) > 1.3 * math.dist(corner, left) else None
        )
    if [len(stroke) for stroke in strokes] == [2, 2]:
        (a, b), (c, d) = map(sorted, strokes)
        return CROSS if (b[1] - a[1]) * (d[1] - c[1]) < 0 and abs(a[1] - d[1]) < 1 else None
    return None


def _strokes(path: str) -> list[list[_Point]]:
    strokes: list[list[_Point]] = []
    x = y = 0.0
    is_relative = False
    for command, dx, dy in _PATH_STEP.findall(path):
        is_relative = command.islower() if command else is_relative
        x, y = float(dx) + x * is_relative, float(dy) + y * is_relative
        if command in ("M", "m") or not strokes:
            strokes.append([])
        strokes[-1].append((x, y))
    return strokes

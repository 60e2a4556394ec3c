"""Elements that are not prose: code listings, formulas and icons."""

import re

from selectolax.lexbor import LexborNode

from caesar_agent.engine.extract import _inline

_LANGUAGE = re.compile(r"\blang(?:uage)?-([\w+#-]+)")
_SIGNIFICANT = "br, div, p, del, s, strike, sup, sub"
_MATH_SIGNS = {"msup": "^", "msub": "_", "mfrac": "/"}


def fenced(pre: LexborNode, code: str) -> str:
    named = pre.css_first("[class*=lang]")
    language = _LANGUAGE.search(named.attrs.sget("class")) if named else None
    fence = _inline.backticks(code, 3)
    return f"{fence}{language[1] if language else ''}\n{code}\n{fence}"


def listing(pre: LexborNode, struck: set[int], depth: int) -> str:
    """The text of a <pre> with its own spacing. `struck` has the nodes that a style strikes."""
    plain = not struck and pre.css_first(_SIGNIFICANT) is None
    return (pre.text() if plain else _listing(pre, struck, depth)).rstrip().lstrip("\n")


def _listing(node: LexborNode, struck: set[int], depth: int) -> str:
    if not node.is_element_node or depth <= 0:
        return "" if node.is_comment_node else node.text()
    text = "".join(_listing(child, struck, depth - 1) for child in node.iter(include_text=True))
    if text.strip() and (node.tag in ("del", "s", "strike") or node.mem_id in struck):
        return f"~~{text}~~"
    if text.strip() and node.tag in ("sup", "sub"):
        return _inline.script(node.tag, text, "0", "")
    return text + "\n" if node.tag in ("br", "div", "p") and not text.endswith("\n") else text


def formula(node: LexborNode, depth: int) -> str:
    """MathML on one line."""
    children = [child for child in node.iter() if child.is_element_node]
    if not children or depth <= 0:
        return node.text().strip()
    parts = [formula(child, depth - 1) for child in children if child.tag != "annotation"]
    if sign := _MATH_SIGNS.get(node.tag or ""):
        return sign.join(part if part.isalnum() else f"({part})" for part in parts)
    return f"√({' '.join(parts)})" if node.tag == "msqrt" else " ".join(parts)


def icon_label(cell: LexborNode) -> str:
    """A tick or a cross in a table often has no text but its label."""
    icon = cell.css_first("[aria-label], [title]") if cell.first_child else None
    label = (icon.attrs.sget("aria-label") or icon.attrs.sget("title")) if icon else ""
    return _inline.escape(" ".join(label.split()))

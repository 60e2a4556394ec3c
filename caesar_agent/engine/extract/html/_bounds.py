"""Refuses HTML that would take a parser too much memory or time, before it is parsed."""

import re
from collections import Counter

from caesar_agent.engine._errors import RefusedError
from caesar_agent.engine._limits import MAX_HTML_DEPTH, MAX_HTML_REOPENED, MAX_HTML_TAGS

_NOT_MARKUP = re.compile(r"<(?:!--.*?(?:-->|\Z)|(script|style)\b.*?(?:</\1|\Z))", re.S)
_TAG = re.compile(r"<(/?)([a-z][^\s/<>]*)")
# These have no end tag, or may leave it out, so they do not pile up.
_NEVER_NESTED = {
    *("a", "area", "base", "br", "col", "colgroup", "dd", "dt", "embed", "hr", "img", "input"),
    *("li", "link", "meta", "option", "p", "param", "source", "tbody", "td", "tfoot", "th"),
    *("thead", "tr", "track", "wbr"),
    *("circle", "ellipse", "line", "path", "polygon", "polyline", "rect", "stop", "use"),
}
# While these are left open, the parser makes a copy of each in every block that follows.
_REOPENED = {"b", "big", "code", "em", "font", "i", "s", "small", "strike", "strong", "tt", "u"}


def check_bounds(html: str) -> None:
    if html.count("<") <= MAX_HTML_DEPTH:
        return
    markup = _NOT_MARKUP.sub("", html.lower())
    if markup.count("<") > MAX_HTML_TAGS:
        raise RefusedError(f"it has more than the limit of {MAX_HTML_TAGS:,} tags; split the page")
    unclosed: Counter[str] = Counter()
    depth = styles = copies = 0
    for closing, name in _TAG.findall(markup):
        if not closing:
            copies += styles
        if name not in _NEVER_NESTED and (unclosed[name] or not closing):
            step = -1 if closing else 1
            unclosed[name] += step
            depth += step
            styles += step * (name in _REOPENED)
            if depth > MAX_HTML_DEPTH:
                raise RefusedError(f"its tags nest deeper than the limit of {MAX_HTML_DEPTH:,}")
    if copies > MAX_HTML_REOPENED:
        raise RefusedError(
            f"its unclosed style tags would be repeated over the limit of {MAX_HTML_REOPENED:,} "
            "times; close them"
        )

"""Finds the instant `<meta http-equiv="refresh">` that a static site leaves where a page was."""

import html
import re

from caesar_agent._core.decoding import decode

_LARGEST_STUB = 200_000  # In bytes, with the site's template.
# A page with more text than this is the page itself, whatever it tells a browser to do.
_LONGEST_TEXT = 1_000
_LONGEST_DELAY = 1  # In seconds. A longer one is time to read the page.

_MENTIONS_REFRESH = re.compile(rb"refresh", re.I)
_INERT = re.compile(
    r"<!--.*?(?:-->|\Z)|<(script|style|template|textarea|nav|footer)\b.*?(?:</\1|\Z)", re.S | re.I
)
_TAG = re.compile(r"<[^<>]*>")
_META = re.compile(r"<meta\s[^<>]*>", re.I)
_ATTRIBUTE = re.compile(r"""(?<![\w-])([\w-]++)\s*+=\s*+(?:"([^"]*)"|'([^']*)'|([^\s>]*))""")
# The HTML Standard's "shared declarative refresh steps": `0; url='/new'`, or just `0, /new`.
_DIRECTIVE = re.compile(
    r"""\s*(\d{1,9})[\d.]*[\s;,]+(?:url\s*=\s*)?(?:"([^"]*)|'([^']*)|(.*))""", re.S | re.I
)


def refresh_target(headers: dict[str, str], body: bytes) -> str | None:
    """Where a page of little text sends a browser at once, by a tag or the `Refresh` header."""
    if "html" not in headers.get("content-type", "html").lower() or len(body) > _LARGEST_STUB:
        return None
    if "refresh" not in headers and not _MENTIONS_REFRESH.search(body):
        return None
    markup = _INERT.sub("", decode(body))
    directive = _DIRECTIVE.match(headers.get("refresh") or _meta_refresh(markup))
    if not directive or int(directive[1]) > _LONGEST_DELAY:
        return None
    if len("".join(_TAG.sub("", markup).split())) > _LONGEST_TEXT:
        return None
    return (directive[2] or directive[3] or directive[4] or "").strip() or None


def _meta_refresh(markup: str) -> str:
    for tag in _META.findall(markup):
        attributes = {name.lower(): "".join(value) for name, *value in _ATTRIBUTE.findall(tag)}
        if attributes.get("http-equiv", "").strip().lower() == "refresh":
            return html.unescape(attributes.get("content", ""))
    return ""

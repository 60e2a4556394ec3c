"""Takes the markup out of a chunk, which may be plain text, Markdown or HTML, cut anywhere.

A parser would not do: a chunk can begin inside a tag or end inside a link's target.
"""

import html
import re
from collections.abc import Iterator

from caesar_agent.drift.words._letters import LINK_END, LINK_START

_TITLE = r'(?:\s+"(?:[^"\\]|\\.){0,500}?")?'
_ADDRESS = r"(?:\\.|[^\s()\\]|\([^\s()]{0,200}\)|(?<=-)\n){0,2000}+"
_TARGET = rf"\((?:<[^<>]{{0,2000}}>|{_ADDRESS}){_TITLE}\)"
_LABEL = r"((?:\\.|[^\[\]\\]|\[[^\[\]]{0,200}\]){0,1000}+)"

IMAGE = re.compile(rf"!\[{_LABEL}\]{_TARGET}", re.S)
_LINK = re.compile(rf"\[{_LABEL}\]{_TARGET}", re.S)
_LINK_WITHOUT_START = re.compile(rf"\]{_TARGET}", re.S)
_TARGET_WITHOUT_END = re.compile(rf'\](?:\({_ADDRESS}(?:\s+"[^"]{{0,500}}"?)?)?\s*\Z', re.S)
_TARGET_WITHOUT_START = re.compile(
    rf'\A(?:[^\s()]{{0,300}}[/#.][^\s()]{{0,300}}\)|[^"\[\]]{{0,300}}"\)|[^\s()"]{{0,300}}{_TITLE}(?<=")\))'
)
_LINE_MARKS = re.compile(
    r"^[ \t]*(?:(?:> ?)+|\+ |: |(?:```|~~~).*|\[[^\]\n]{1,200}\]: +\S+.*|={3,}$"
    r"|[|: \t]*+-[-|: \t]*$)",
    re.M,
)

_IS_HTML = re.compile(r"</[a-z][a-z0-9]*>|<(?:br|hr|img|p|li)\b[^<>]{0,500}>", re.I)
_UNSEEN = re.compile(
    r"<!--.*?(?:-->|\Z)|<(head|script|style|nav|svg|noscript|template)\b.*?(?:</\1>|\Z)",
    re.S | re.I,
)
_UNSEEN_WITHOUT_START = re.compile(r"\A.*</(?:head|script|style|nav|svg)>", re.S | re.I)
_TAG = re.compile(r"<(/?)([a-z!?][a-z0-9]*)[^<>]*>|\A[^<>]*>|<[^<>]*\Z", re.I)
_BLOCK_TAG = re.compile(r"h[1-6r]|p|div|[uod]l|li|d[td]|t[rdh]|br|pre|header|footer|title", re.I)

# UTF-8 that was read as Latin-1, as `requests` does when a server names no charset: é as "Ã©".
_TRAILING_BYTE = "[\x80-\xbf€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]"
_MISREAD = re.compile(
    rf"[Â-ß]{_TRAILING_BYTE}|[à-ï]{_TRAILING_BYTE}{{2}}|ð{_TRAILING_BYTE}{{3}}|[ÂÃ](?![^\W_])"
)

# The mark of left-out text in a search passage. In code, as in `f(a, ...)`, it is part of the text.
ELLIPSIS = re.compile(r"[\[(] ?(?:\.\.\.|…) ?[\])]|(?<![,\[(.])(?<![,\[(] )(?:\.{3,4}|…)(?![\]).])")


def readings(chunk: str) -> Iterator[str]:
    """The chunk's text if it is Markdown, if it is HTML, and if it is neither; each only once."""
    seen = set()
    for decoded in dict.fromkeys((_MISREAD.sub(_as_utf8, chunk), chunk)):
        for read in (_from_markdown, str, _from_html, _from_both):
            if (text := read(decoded)) not in seen:
                seen.add(text)
                yield text


def _as_utf8(misread: re.Match[str]) -> str:
    if len(misread[0]) == 1:  # The second byte was a no-break space, and became a plain one.
        return " " if misread[0] == "Â" else "à"
    try:
        return b"".join(
            each.encode("latin-1" if each <= "\xff" else "cp1252") for each in misread[0]
        ).decode()
    except UnicodeError:
        return misread[0]


def _from_markdown(text: str) -> str:
    text = _LINK.sub(rf"{LINK_START}\1{LINK_END}", IMAGE.sub("", text))
    text = _LINK_WITHOUT_START.sub(LINK_END, text)
    text = _TARGET_WITHOUT_END.sub("", _TARGET_WITHOUT_START.sub("", text))
    return _LINE_MARKS.sub("", text)


def _from_html(text: str) -> str:
    if _IS_HTML.search(text):
        text = _TAG.sub(_text_of_tag, _UNSEEN_WITHOUT_START.sub("", _UNSEEN.sub("\n", text)))
    return html.unescape(text)


def _from_both(text: str) -> str:
    return _from_html(_from_markdown(text))


def _text_of_tag(tag: re.Match[str]) -> str:
    name = tag[2] or ""
    if name.lower() == "a":
        return LINK_END if tag[1] else LINK_START if "href" in tag[0] else ""
    return "\n" if _BLOCK_TAG.fullmatch(name) else ""

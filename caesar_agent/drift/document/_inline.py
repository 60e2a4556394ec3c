"""Turns the Markdown inside one block into the text that a reader sees.

Emphasis and link targets go. What carries meaning stays visible: `~~` around struck-out text and
`^` before raised text.
"""

import re
from collections.abc import Iterator

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markdown_it.utils import EnvType

from caesar_agent._text.sentences import sentences

STRUCK = "~~"
LINE_BREAK = "\u2028"
HARD_BREAK = re.compile(r"(?:(?<! ) {2,}|\\)\n|<br ?/?>\n?")

_PARSER = MarkdownIt("commonmark").enable("strikethrough")
_MARK = re.compile(r"[\\`*\[<&~_](?<![^\W_]_)")
_FAILED_BOLD = re.compile(r"(?<!\d)\*\*([^*\d\s][^*]*)\*\*")
_TAG_NAME = re.compile(r"</?([a-z][a-z0-9]*)[\s/>]")
_STRIKING_TAGS = {"s", "del", "strike"}
_BREAKING_TAGS = {"br", "hr", "p", "div", "li", "ul", "ol", "img"}
# Anything else in angle brackets is text, as in `List<String>`.
_SILENT_TAGS = {
    *("a", "abbr", "b", "big", "cite", "code", "em", "font", "i", "ins", "kbd", "mark", "q"),
    *("samp", "small", "span", "strong", "sub", "sup", "time", "tt", "u", "var", "wbr"),
}
_STRIKE_EDGE = "\0"  # The parser replaces this character in its input.
# The parser is quadratic in places, so long blocks are fed to it in pieces.
_PIECE = 8_000
_MOST_MARKS = 1_500


def render(source: str, env: EnvType) -> str:
    """The text of `source`, with `LINE_BREAK` at each hard break.

    `env` holds the page's link definitions.
    """
    if any(mark in source for mark in "\\`*_[<&~"):
        source = "".join(_render_piece(piece, env) for piece in _pieces(source))
    if source.isprintable():
        return one_line(source)
    return LINE_BREAK.join(map(one_line, source.replace("  \n", LINE_BREAK).split(LINE_BREAK)))


def one_line(text: str) -> str:
    """`text` with single spaces between its words."""
    return " ".join(text.split()) if "  " in text or not text.isprintable() else text.strip()


def _pieces(source: str) -> Iterator[str]:
    start = 0
    while len(source) - start > _PIECE:
        end = source.rfind(". ", start, start + _PIECE) + 1 or start + _PIECE
        yield source[start:end]
        start = end
    yield source[start:]


def _render_piece(source: str, env: EnvType) -> str:
    if not 0 < len(_MARK.findall(source)) <= _MOST_MARKS:
        return source
    parsed: list[Token] = []
    _PARSER.inline.parse(source, _PARSER, env, parsed)
    parts = [_text_of(token) for token in parsed]
    if "*" in source:
        _restore_products(parsed, parts)
        _drop_failed_bold(parsed, parts)
    stretches = "".join(parts).split(_STRIKE_EDGE)
    stretches[1::2] = map(strike, stretches[1::2])
    return "".join(stretches)


def _text_of(token: Token) -> str:
    match token.type:
        case "softbreak":
            return " "
        case "hardbreak":
            return LINE_BREAK
        case "s_open" | "s_close":
            return _STRIKE_EDGE
        case "image":
            return "".join(map(_text_of, token.children or ()))
        case "html_inline":
            return _text_of_tag(token.content)
        case _:
            return token.content


def _text_of_tag(tag: str) -> str:
    if tag.startswith("<!--"):
        return ""
    name = found[1] if (found := _TAG_NAME.match(tag)) else None
    if name in _STRIKING_TAGS:
        return _STRIKE_EDGE
    if name in _BREAKING_TAGS:
        return LINE_BREAK if name == "br" else " "
    if tag.startswith("<sup"):
        return "^"
    return "" if name in _SILENT_TAGS else tag


def _restore_products(parsed: list[Token], parts: list[str]) -> None:
    """Put back the stars of `2*3*4`, which Markdown takes for emphasis."""
    for index in range(1, len(parsed) - 1):
        between_digits = parts[index - 1][-1:].isdigit() and parts[index + 1][:1].isdigit()
        if between_digits and parsed[index].tag == "em":
            parts[index] = parsed[index].markup


def _drop_failed_bold(parsed: list[Token], parts: list[str]) -> None:
    """Drop pairs of `**` that Markdown's rules leave as text, as in `**Note: **this`."""
    for index, token in enumerate(parsed):
        if token.type == "text" and "**" in token.content:
            parts[index] = _FAILED_BOLD.sub(r"\1", parts[index])


def strike(text: str) -> str:
    """Mark each sentence, so that one in the middle of a struck passage differs too."""
    marked = " ".join(f"{STRUCK}{sentence}{STRUCK}" for sentence in sentences(text))
    return text.replace(text.strip(), marked, 1)

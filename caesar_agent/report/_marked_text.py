"""A document as HTML in which each cited sentence is marked. Its own HTML stays text.

markdown-it keeps no offsets within a block. So a pair of signs is put around each sentence in the
Markdown, and the text between them is marked once it has been parsed.
"""

import re
from collections.abc import Iterator, Sequence
from html import escape

from markdown_it import MarkdownIt
from markdown_it.token import Token

from caesar_agent._core.display import is_openable
from caesar_agent.audit import Document
from caesar_agent.report._audits import Sentence
from caesar_agent.report._views import stands
from caesar_agent.support import Support
from caesar_agent.tracker import Status

# The signs are punctuation, so that `**bold.**` beside one is still bold.
_START, _END = "\u2e04", "\u2e05"
_SIGN = re.compile(rf"{_START}(\d+){_START}|{_END}")
_NOTE_MARK = re.compile(r"\[\^([^\[\]\s]+)\]:?")
# A footnote would pass for a link's definition, and lines of references would run together.
_NOTE = re.compile(r"^( {0,3})(\[\^[^\[\]\s]+\]:|\[\d+\] )", re.MULTILINE)
_COMMENT = re.compile(r"<!--.{0,2000}?-->", re.DOTALL)
_ROW = re.compile(r"(\|?\s*)(.*?)(\s*(?<!\\)\|)?", re.DOTALL)

_PARSER = MarkdownIt("js-default", {"maxNesting": 40}).disable("code")


def marked_html(document: Document, sentences: Sequence[Sentence]) -> str:
    """Each sentence is followed by a button that opens the element with its id."""
    claims = sorted((each for each in sentences if each.findings[0].claim), key=lambda s: s.span)
    tokens = _PARSER.parse(_NOTE.sub(r"\n\1\\\2", _signed(document.markdown, claims)))
    marker = _Marker(claims)
    for token in tokens:
        if token.type == "inline":
            token.children = [_raw("".join(marker.inline(token.children or [])))]
        elif token.type == "fence":
            token.content, token.info = _SIGN.sub("", token.content), ""
        elif token.type in ("heading_open", "heading_close"):
            token.tag = f"h{min(int(token.tag[1]) + 1, 6)}"  # The report has the `h1`.
        elif token.type in ("paragraph_close", "tr_close"):
            marker.current = None
        if token.nesting > 0 and token.tag in ("p", "li", "td", "th"):
            token.attrSet("dir", "auto")
    html: str = _PARSER.renderer.render(tokens, _PARSER.options, {})
    return html


def _signed(markdown: str, claims: Sequence[Sentence]) -> str:
    text = re.sub(f"[{_START}{_END}]", "\ufffd", markdown)
    pieces, done = [], 0
    for number, sentence in enumerate(claims):
        start, end = sentence.span
        row = _ROW.fullmatch(text, start, end)  # A row's signs go inside its outer cells.
        assert row is not None
        pieces += [text[done : row.start(2)], f"{_START}{number}{_START}{row[2]}{_END}"]
        done = row.end(2)
    return "".join([*pieces, text[done:]])


class _Marker:
    """Writes inline tokens. A sentence may run through emphasis, links and a row's cells."""

    def __init__(self, claims: Sequence[Sentence]) -> None:
        self._claims = claims
        self.current: Sentence | None = None

    def inline(self, tokens: Sequence[Token]) -> Iterator[str]:
        closers = []
        for token in tokens:
            if token.type == "link_open":
                url = str(token.attrs["href"])
                closers.append("</a>" if is_openable(url) else "")
                yield f'<a href="{escape(url)}">' if is_openable(url) else ""
            elif token.type == "link_close":
                yield closers.pop()
            elif token.nesting:
                yield f"<{'' if token.nesting > 0 else '/'}{token.tag}>"
            elif token.type == "hardbreak":
                yield "<br>"
            elif token.type == "code_inline":
                yield f"<code>{''.join(self._text(token.content))}</code>"
            else:  # An image shows as its description: the report loads nothing.
                text = " " if token.type == "softbreak" else _COMMENT.sub("", token.content)
                yield from self._text(text)

    def _text(self, text: str) -> Iterator[str]:
        done = 0
        for sign in _SIGN.finditer(text):
            yield self._marked(text[done : sign.start()])
            if self.current:
                yield _button(self.current)
            # An entity such as `&#x2e04;` can spell a sign, with any number.
            is_start = sign[1] and len(sign[1]) < 10 and int(sign[1]) < len(self._claims)
            self.current = self._claims[int(sign[1])] if is_start else None
            done = sign.end()
        yield self._marked(text[done:])

    def _marked(self, text: str) -> str:
        html = _NOTE_MARK.sub(r"<sup>\1</sup>", escape(text))
        if not (self.current and text):
            return html
        return f'<mark class="{self.current.state}" data-for="{self.current.id}">{html}</mark>'


def _button(sentence: Sentence) -> str:
    """Its sign tells the state to those who cannot tell the colours apart."""
    state = sentence.state
    is_open = state in (Support.UNCONFIRMED, Status.UNVERIFIABLE)
    sign = "✓" if stands(state) else "?" if is_open else "✗"
    return (
        f'<button class="sign {state}" popovertarget="{sentence.id}" title="{state}" '
        f'aria-label="{state}: show the evidence">{sign}</button>'
    )


def _raw(html: str) -> Token:
    return Token("html_inline", "", 0, content=html)

"""A citation as text for a document: a link to its quote, a footnote, and a BibTeX entry."""

import re
import unicodedata
from datetime import UTC
from typing import TYPE_CHECKING
from urllib.parse import quote as percent_encode

from caesar_agent.drift import plain

if TYPE_CHECKING:
    from caesar_agent.tracker._models import Citation

_OPENABLE = re.compile(r"(?:https?|file)://", re.IGNORECASE)
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")

# A browser matches each term of a text fragment within one block, and only on whole words.
_BLOCK_EDGE = re.compile(r"\n+|(?:^| )\|(?: |$)")
_OUR_MARKS = re.compile(r"~~|(?<=\S)\^(?=\S)")
_WORD_EDGE_BEFORE, _WORD_EDGE_AFTER = re.compile(r"\S*\Z"), re.compile(r"[\w'’]*(?:[.,]\d+)*")
_LONGEST_TERM = 300
_END_WORDS = 6
_DISTINCT_WORDS = 3

_MARKDOWN = re.compile(
    r"[\\`*\[\]<~$]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;)|^[#>+-]|(?<=^\d)[.)](?= )"
)
_TEX = {
    **{each: "\\" + each for each in "#$%&_"},
    # BibTeX counts braces even behind a backslash, so a lone one would end the field.
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


def is_openable(url: str) -> bool:
    """Whether a URL may become a link. One like `javascript:` would run, not open."""
    return _OPENABLE.match(url) is not None


def link(url: str, quote: str, evidence: str) -> str:
    """`url`, with a text fragment that makes a browser scroll to the quote and mark it."""
    address = _in_a_link(url.partition("#")[0])
    directive = _text_directive(quote, evidence)
    return f"{address}#:~:text={directive}" if directive else address


def footnote(citation: "Citation") -> str:
    """One line of Markdown. The id is in the text too, since tools renumber labels.

    Documents keep these for years, and `check` compares all that precedes the link with what
    this function writes. That part must not change.
    """
    name = _markdown(citation.title or citation.canonical_url)
    source = f"[{name}]({citation.link})" if is_openable(citation.canonical_url) else name
    return (
        f'[^{citation.id}]: {_markdown(citation.claim)} Source: "{_markdown(citation.quote)}", '
        f"{source}, captured {_day(citation)}. (caesar:{citation.id})"
    )


def bibtex(citation: "Citation") -> str:
    """A `@misc` entry, which both BibTeX and biblatex read."""
    title = _tex(citation.title or citation.canonical_url)
    fields = {
        "title": f"{{{title}}}",  # The inner braces keep its capitals.
        "url": citation.link if is_openable(citation.canonical_url) else None,
        "urldate": _day(citation),
        "note": f"``{_tex(citation.quote)}'' (captured {_day(citation)})",
        "key": title,  # What BibTeX sorts by when there is no author.
    }
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
    return f"@misc{{{citation.id},\n{lines}}}"


def _text_directive(quote: str, evidence: str) -> str:
    return _term(_one_line(quote))


def _term(text: str) -> str:
    return percent_encode(text, safe="").replace("-", "%2D")


def _in_a_link(url: str) -> str:
    """Escape whatever would end a URL in Markdown, HTML or BibTeX."""
    return percent_encode(url, safe="%/:?@!$&*+,;=[]", errors="replace")


def _one_line(text: str) -> str:
    return " ".join(_CONTROL.sub(" ", text).split())


def _markdown(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", _one_line(text))


def _tex(text: str) -> str:
    return "".join(_TEX.get(each, each) for each in unicodedata.normalize("NFC", _one_line(text)))


def _day(citation: "Citation") -> str:
    return f"{(citation.capture_time or citation.cited_at).astimezone(UTC):%Y-%m-%d}"

"""A citation as text for a document: a link to its quote, a footnote, and a BibTeX entry."""

import re
import unicodedata
from datetime import UTC
from typing import TYPE_CHECKING
from urllib.parse import quote as percent_encode

from caesar_agent._core.display import is_openable
from caesar_agent._text.markdown_escapes import escape_text, escape_url
from caesar_agent.drift import plain

if TYPE_CHECKING:
    from caesar_agent.tracker._models import Citation

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")

# A browser matches each term of a text fragment within one block or cell. Where the evidence
# has `10^2`, the page may have that or a raised 2, so no term includes such a word.
_TERM_EDGE = re.compile(r"\n|(?<!\S)\|(?!\S)|(?<!\S)\S*\^\S*")
_REST_OF_WORD = re.compile(r"(?:\w|[.,'’:](?=\w))*")
_LONGEST_TERM = 300
_END_CHARS = 50
_DISTINCT_CHARS = 16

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


def link(citation: "Citation") -> str:
    """The page's URL, with a fragment that makes a browser show the passages."""
    return _link(citation.canonical_url, citation.page, _directives(citation))


def links(citation: "Citation") -> tuple[str, ...]:
    """A link for each passage."""
    places = zip(citation.passage_pages, _directives(citation), strict=True)
    return tuple(_link(citation.canonical_url, page, [directive]) for page, directive in places)


def footnote(citation: "Citation") -> str:
    """One line of Markdown. The id is in the text too, since tools renumber labels.

    Documents keep these for years, and `check` compares all that precedes the link with what
    this function writes. That part must not change.
    """
    # With its scheme, a URL inside a link would be made a link of its own.
    name = _markdown(citation.title or citation.canonical_url.split("://", 1)[-1])
    source = f"[{name}]({citation.link})" if is_openable(citation.canonical_url) else name
    quotes = ", ".join(f'"{_markdown(each)}"' for each in _quotes(citation))
    grade = "" if citation.support.proven else f" ({citation.support.value})"
    return (
        f"[^{citation.id}]: {_markdown(citation.claim)} Source{grade}: {quotes}, "
        f"{source}, {_when_and_where(citation)}. (caesar:{citation.id})"
    )


def bibtex(citation: "Citation") -> str:
    """A `@misc` entry, which both BibTeX and biblatex read."""
    title = _tex(citation.title or citation.canonical_url)
    quotes = ", ".join(f"``{_tex(each)}''" for each in _quotes(citation))
    grade = "" if citation.support.proven else f"; {citation.support.value}"
    fields = {
        "title": f"{{{title}}}",  # The inner braces keep its capitals.
        # The standard styles ignore `url`, and `\url` would need a package.
        "howpublished": _tex_address(citation.canonical_url),
        "url": citation.link if is_openable(citation.canonical_url) else None,
        "urldate": _day(citation),
        "note": f"{quotes} ({_when_and_where(citation)}{grade})",
        "key": title,  # What BibTeX sorts by when there is no author.
    }
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
    return f"@misc{{{citation.id},\n{lines}}}"


def _quotes(citation: "Citation") -> tuple[str, ...]:
    return citation.passages if len(citation.passages) > 1 else (citation.quote,)


def _when_and_where(citation: "Citation") -> str:
    """Such as "pp. 2, 7, captured 2026-05-01"."""
    pages = list(dict.fromkeys(str(each) for each in citation.passage_pages if each))
    where = f"{'pp' if len(pages) > 1 else 'p'}. {', '.join(pages)}, " if pages else ""
    return f"{where}captured {_day(citation)}"


def _link(address: str, page: int | None, directives: list[str]) -> str:
    url = escape_url(address)
    if page:
        return f"{url.partition('#')[0]}#page={page}"
    fragment = "&".join(f"text={each}" for each in directives if each)
    return f"{url}{'' if '#' in url else '#'}:~:{fragment}" if fragment else url


def _directives(citation: "Citation") -> list[str]:
    pairs = zip(_quotes(citation), citation.passages, strict=True)
    return [_text_directive(quote, passage.replace("~~", "")) for quote, passage in pairs]


def _text_directive(quote: str, evidence: str) -> str:
    """The quote as the page spells it: whole if it can be, and otherwise its two ends."""
    start, end = _span(quote, evidence)
    start, end = _word_start(evidence, start), _word_end(evidence, end)
    if end - start < _DISTINCT_CHARS:  # A word or two may well occur earlier on the page too.
        start, end = 0, len(evidence)
    terms = [term for each in _TERM_EDGE.split(evidence[start:end]) if (term := _one_line(each))]
    if len(terms) > 1 or (terms and len(terms[0]) > _LONGEST_TERM):
        first, last = terms[0], terms[-1]
        tail = _word_start(last, max(0, len(last) - _END_CHARS))
        terms = [first[: _word_end(first, _END_CHARS)], last[tail:]]
    return ",".join(percent_encode(each.strip(), safe="").replace("-", "%2D") for each in terms)


def _span(quote: str, evidence: str) -> tuple[int, int]:
    """Where the evidence has the quote; all of it if that cannot be told."""
    if (start := evidence.find(quote)) >= 0:
        return start, start + len(quote)
    # Only letters and digits count now: the quote carries Markdown, or a PDF's typography.
    letters = [(at, each) for at, character in enumerate(evidence) for each in _letters(character)]
    stream = "".join(each for _, each in letters)
    for wanted in (_letters(quote), _letters(plain(quote))):
        if wanted and (found := stream.find(wanted)) >= 0:
            return letters[found][0], letters[found + len(wanted) - 1][0] + 1
    return 0, len(evidence)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def _word_start(text: str, at: int) -> int:
    return len(text) - _word_end(text[::-1], len(text) - at)


def _word_end(text: str, at: int) -> int:
    """The end of the word at `at`. A browser does not match a part of a word."""
    rest = _REST_OF_WORD.match(text, at)
    return rest.end() if rest else at


def _one_line(text: str) -> str:
    return " ".join(_CONTROL.sub(" ", text).split())


def _markdown(text: str) -> str:
    return escape_text(_one_line(text))


def _tex(text: str) -> str:
    return "".join(_TEX.get(each, each) for each in unicodedata.normalize("NFC", _one_line(text)))


def _tex_address(url: str) -> str:
    """A URL in a fixed-width font, where a line may break after each slash but the scheme's."""
    breakable = re.sub(r"(?<![:/])/(?=[^/]+/)", lambda _: r"/\allowbreak{}", _tex(url))
    return f"\\texttt{{{breakable}}}"


def _day(citation: "Citation") -> str:
    return f"{(citation.capture_time or citation.cited_at).astimezone(UTC):%Y-%m-%d}"

"""Turns text into what the full-text index matches, the same way for pages and queries.

FTS5 does the case folding and stemming. A query reaches it only as quoted words, so nothing
that a user types is ever read as its syntax.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from caesar_agent._text.scripts import PAIRED_IN_INDEX
from caesar_agent._text.stems import STOP_WORDS
from caesar_agent.engine._limits import MAX_QUERY_CHARS, MAX_QUERY_TERMS

_UNSPACED_CHARACTER = re.compile(f"[{PAIRED_IN_INDEX}]")
_MARKS = "\u0300-\u036f\u0591-\u05bd\u064b-\u065f\u0900-\u0963\u0966-\u0dff"
_WORD = re.compile(f"[{PAIRED_IN_INDEX}]|(?:(?![{PAIRED_IN_INDEX}])[\\w{_MARKS}])+")
# These start with a plain character, which lets the search skip all others quickly.
_PLUS_PLUS = re.compile(r"\+\+(?<=[A-Za-z]..)(?![A-Za-z+])")
_SHARP = re.compile(r"#(?<=\b[A-Za-z]#)(?![A-Za-z#])")
_EDGE_UNDERSCORES = re.compile(r"_(?<!__)(?:(?<!\w_)_*|_*+\b)")
_SEAM = re.compile(r"_|(?<=[a-z])(?=[A-Z])")
_QUOTED = re.compile(r'["“„«]([^"“”„«»]+)["”“»]')
_CAPITALS = re.compile(r"\b(?!AND\b|OR\b)[A-Z]{2,}\b")  # "IT" and "WHO" are no stop words.
_STEM_CHARS = 5


def indexable(text: str) -> str:
    """Text in which FTS5 finds the right words: `C++` is not `C`, and `_word_` is `word`."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("\u00ad", "").replace("\u200b", "")
        text = _UNSPACED_CHARACTER.sub(lambda match: f" {match[0]} ", text)
    text = _SHARP.sub("sharp ", _PLUS_PLUS.sub("plusplus ", text))
    return _EDGE_UNDERSCORES.sub("", text)


def compound_parts(text: str) -> str:
    """The words inside names like `max_size` and `maxSize`, so that "max size" finds them."""
    names = [
        word
        for word in dict.fromkeys(text.split())
        if "_" in word or not (word.islower() or word.istitle() or word.isupper())
    ]
    return _SEAM.sub(" ", " ".join(filter(_SEAM.search, names)))


def words(text: str) -> list[str]:
    return _WORD.findall(indexable(text).lower())


def stems(text: str) -> set[str]:
    """The telling words, cut short: a rough stemmer for comparisons outside FTS5."""
    return {word[:_STEM_CHARS] for word in words(text) if word not in STOP_WORDS}


@dataclass(frozen=True)
class Query:
    """What to look for. Each term or phrase is a few words with spaces between them."""

    text: str
    terms: tuple[str, ...]  # Any of these makes a match.
    phrase: str  # All the words, in order.
    required: tuple[str, ...]  # What stood in quotation marks.
    is_cut: bool  # Whether it was too long. Its two ends stay: a question stands at one of them.

    @classmethod
    def parse(cls, text: str, *, exact: bool = False) -> "Query":
        is_long, half = len(text) > MAX_QUERY_CHARS, MAX_QUERY_CHARS // 2
        if is_long:
            text = f"{text[: half - 1]} {text[-half:]}"
        found = words(text)
        in_quotes = [" ".join(words(part)) for part in _QUOTED.findall(text)]
        required = [" ".join(found)] if exact and not _QUOTED.fullmatch(text.strip()) else in_quotes
        terms = _terms(found)
        ignored = STOP_WORDS - {name.lower() for name in _CAPITALS.findall(text)}
        telling = [term for term in terms if term not in ignored] or terms
        distinct = list(dict.fromkeys(telling))
        has_many = len(distinct) > MAX_QUERY_TERMS
        kept = [*distinct[: MAX_QUERY_TERMS // 2], *dict.fromkeys(reversed(telling))]
        return cls(
            text=text,
            terms=tuple(dict.fromkeys(kept if has_many else distinct))[:MAX_QUERY_TERMS],
            phrase=" ".join(found[:MAX_QUERY_TERMS]),
            required=tuple(filter(None, required)),
            is_cut=is_long or has_many,
        )

    @property
    def expression(self) -> str:
        return " AND ".join([any_of(self.terms), *map(quoted, self.required)])

    @property
    def passage_expression(self) -> str:
        """A passage need not have all that its document must, but the whole phrase counts."""
        return any_of(dict.fromkeys([*self.terms, *self.required, self.phrase]))


def quoted(phrase: str) -> str:
    return f'"{phrase}"'


def any_of(phrases: Iterable[str]) -> str:
    return f"({' OR '.join(map(quoted, phrases))})"


def _terms(found: list[str]) -> list[str]:
    """Words as they are, and characters of unspaced scripts in overlapping pairs."""
    unspaced = [bool(_UNSPACED_CHARACTER.match(word)) for word in found]
    paired = [False, *(a and b for a, b in pairwise(unspaced)), False]
    return [
        f"{word} {found[i + 1]}" if paired[i + 1] else word
        for i, word in enumerate(found)
        if paired[i + 1] or not paired[i]
    ]

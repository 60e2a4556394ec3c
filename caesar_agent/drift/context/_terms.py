"""Reads a heading, a label or a claim as terms, and sorts them by what they can change."""

import re
import unicodedata
from collections.abc import Iterator
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from caesar_agent._text.folding import normalize, tokens
from caesar_agent._text.patterns import word_set
from caesar_agent._text.stems import STOP_WORDS, stem
from caesar_agent._text.values import values
from caesar_agent.drift.context._qualifiers import SCOPES, STATES, qualifiers
from caesar_agent.drift.document._inline import STRUCK
from caesar_agent.drift.document._wording import CROSS, TICK, plain_signs

_LONGEST_READ = 2_000
_CROSS_REFERENCE = re.compile(
    r"\b(?i:(listing|figure|table|example|chapter|section)s?) \d{1,3}(?:[.-]\d{1,3})*\b"
)
_CONTRACTED_NOT = re.compile(r"n't\b|(?<=\bcan)not\b", re.IGNORECASE)
_SIGNS = f"{TICK}{CROSS}%+#<>≤≥⚠⛔🟢🟡🟠🔴"
# These words say what kind of text follows, and nothing about its subject.
_GENERIC = frozenset(
    map(
        stem,
        word_set(
            "overview introduction summary general information info details guide handbook manual "
            "documentation docs reference help support centre center faq faqs frequently asked "
            "questions policy policies notice statement terms conditions agreement rules use "
            "service page home welcome official online website site blog news update latest "
            "article story recipe data list note key main full complete quick easy best please"
        ),
    )
)
_FILLERS = word_set(
    "a an the this that these those it its our your their we you us here there following follows "
    "below is are be has have do does of s as"
)


class Weight(Enum):
    """What it can mean when a term comes or goes."""

    FILLER = auto()
    """Nothing: "the", "following"."""
    MINOR = auto()
    """Something in a sentence, and nothing in a heading: "and", "overview"."""
    WORD = auto()
    SCOPE = auto()
    """For whom or when text holds: "students", "monthly"."""
    VALUE = auto()
    """A number, a date, a version, a sign, or the letter in "Part A"."""
    STATE = auto()
    """Whether text holds at all: "not", "until", "legacy", a cross."""


class Term(NamedTuple):
    key: str
    """The same for every form of a word, and for every spelling of a value."""
    text: str
    weight: Weight

    @property
    def is_content(self) -> bool:
        return self.weight not in (Weight.FILLER, Weight.MINOR)

    @property
    def is_decisive(self) -> bool:
        """Whether its coming or going is never a mere rewording."""
        return self.weight in (Weight.SCOPE, Weight.VALUE, Weight.STATE)


@lru_cache(maxsize=2_048)
def terms(text: str) -> tuple[Term, ...]:
    """The terms of `text`, in order. The number in "see Figure 3" is not among them."""
    found = [Term(text[_LONGEST_READ:], "", Weight.VALUE)] if len(text) > _LONGEST_READ else []
    text = normalize(plain_signs(text[:_LONGEST_READ]))
    text = _CONTRACTED_NOT.sub(" not", _CROSS_REFERENCE.sub(r"\1", text))
    if STRUCK in text:
        found.append(Term(STRUCK, STRUCK, Weight.STATE))
    position = 0
    for value in values(text):
        if not value.is_doubtful:
            found += _words(text[position : value.start], opens=not position)
            found.append(Term(str(value.key), value.text, Weight.VALUE))
            found += [Term(value.bound, value.bound, Weight.SCOPE)] if value.bound else []
            position = value.end
    return (*found, *_words(text[position:], opens=not position))


def keys(text: str) -> frozenset[str]:
    return frozenset(term.key for term in terms(text))


def _words(text: str, *, opens: bool) -> Iterator[Term]:
    for index, token in enumerate(tokens(text)):
        word = token.casefold()
        is_letter = len(token) == 1 and token.isupper() and token != "I"
        if is_letter and (index or not opens or token != "A"):
            yield Term(token, token, Weight.VALUE)
        elif token in _SIGNS or unicodedata.category(token[0]) == "Sc":
            yield Term(token, token, Weight.STATE if token in (TICK, CROSS) else Weight.VALUE)
        elif token[0].isalnum():
            weight = Weight.WORD if token in ("US", "IT") else _weight(word)
            # "Archived" and "archives" have one stem, but only the first withdraws anything.
            yield Term(word if weight is Weight.STATE else stem(word), token, weight)


def _weight(word: str) -> Weight:
    if word in STATES or qualifiers(word):
        return Weight.STATE
    if word in SCOPES:
        return Weight.SCOPE
    if word[0].isdigit():
        return Weight.VALUE
    if word in _FILLERS:
        return Weight.FILLER
    return Weight.MINOR if word in STOP_WORDS or stem(word) in _GENERIC else Weight.WORD

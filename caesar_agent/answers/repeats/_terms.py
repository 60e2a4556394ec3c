"""What a text says, reduced to its values, its topic words and its names; and its clauses."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from caesar_agent._text.folding import tokens
from caesar_agent._text.patterns import word_set
from caesar_agent._text.stems import stem
from caesar_agent._text.units import unit_named
from caesar_agent._text.values import Value, values
from caesar_agent._text.words import FUNCTION_WORDS, negations

_FILLERS = word_set(
    "yes sure ok okay please thanks just only still again already very really quite right "
    "me am d ll m re ve get gets got one much many more most less other own same well too like "
    "said say says told tell earlier page source thing way"
)
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
_DAY_NAMES = {day[:size].title(): day for day in _WEEKDAYS.split() for size in (3, 4, 5, 9)}
_CAMEL_CASE = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_CLAUSE_END = re.compile(
    r"[,;] |[，；]| [—–-] |—|(?= \()|(?<=\)) "
    r"| (?=(?:and|but|so|while|whereas|although|though|because|which|plus)\b)"
)


@dataclass(frozen=True)
class Terms:
    """The terms of one text. No word of a value, such as its unit, is among the `words`."""

    text: str
    values: tuple[Value, ...]
    words: frozenset[str]
    """The stems of the words that say what it is about."""
    names: frozenset[str]
    """Those of the `words` that have a capital letter in mid-sentence, or are weekdays."""
    is_negated: bool


@lru_cache(maxsize=4_096)
def terms(text: str) -> Terms:
    found = tuple(each for each in values(text) if not each.is_doubtful)
    rest = _CAMEL_CASE.sub(" ", _without(text, found))
    words, names = set(), set()
    for index, word in enumerate(tokens(rest)):
        if not word[0].isalpha():
            continue
        lower = _DAY_NAMES.get(word, word.casefold())
        is_name = word in _DAY_NAMES or (index > 0 and not word.islower() and word[0].isascii())
        is_common = lower in FUNCTION_WORDS or lower in _FILLERS or unit_named(lower)
        # "Terminal A" and "Plan M" name something, though "a" and "m" alone do not.
        if not is_common or (is_name and len(word) == 1 and word != "I"):
            words.add(stem(lower))
            if is_name:
                names.add(stem(lower))
    return Terms(text, found, frozenset(words), frozenset(names), negations(text) % 2 == 1)


def clauses(text: str) -> list[Terms]:
    """The clauses of a sentence. No value is cut, as "May 3, 2027" would be at its comma."""
    spans = [(each.start, each.end) for each in terms(text).values]
    cuts = [
        found.end()
        for found in _CLAUSE_END.finditer(text)
        if not any(start <= found.start() < end for start, end in spans)
    ]
    parts = (text[start:end].strip() for start, end in pairwise([0, *cuts, len(text)]))
    return [terms(part) for part in parts if part]


def _without(text: str, found: Iterable[Value]) -> str:
    pieces, position = [], 0
    for value in found:
        pieces.append(text[position : value.start])
        position = value.end
    return " 0 ".join([*pieces, text[position:]])

"""Helpers for the word lists by which the rules read lower-case text."""

import re

from caesar_agent._text.folding import normalize

_DECORATION = re.compile(r"^[\W_]+")
_LONGEST_READ = 600


def any_of(spaced: str, unspaced: str = "(?!)") -> re.Pattern[str]:
    """Match one of the `spaced` alternatives as whole words, or one of `unspaced` anywhere."""
    return re.compile(rf"\b(?:{spaced})\b|{unspaced}")


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def lowered(sentence: str) -> str:
    """The sentence as the word lists read it: plain, in lower case, from its first letter."""
    return _DECORATION.sub("", normalize(sentence[:_LONGEST_READ]).casefold())

"""The words of a sentence that tell whether it says the same as another."""

import re
from typing import NamedTuple, Self

from caesar_agent.drift import numbers

_UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff"  # Thai, kana and Han: a word a character.
_WORD = re.compile(rf"[{_UNSPACED}]|[^\W\d_{_UNSPACED}]+|[$€£¥%]")
_NEGATION = re.compile(r"\b(?:not|no|never|cannot|none|neither|without)\b|n['’]t\b", re.IGNORECASE)
_SUFFIX = re.compile(r"(?<=\w{3})(?:ing|ed|es|e|s)$")
_COMMON = frozenset(
    re.findall(
        r"\w+",
        "a also am an and are as at be been but by can d did do does for from had has have i in is "
        "it its ll m no not now of on or re s so still t that the their there these they this to "
        "until ve was we were which will with would yes you your",
    )
)


class Terms(NamedTuple):
    """`words` are rough roots. `names` are those of them that have a capital in mid-sentence."""

    words: frozenset[str] = frozenset()
    names: frozenset[str] = frozenset()
    numbers: frozenset[str] = frozenset()
    negated: bool = False

    @classmethod
    def of(cls, text: str) -> Self:
        found = _WORD.findall(text)
        words = {_root(word) for word in found if word.lower() not in _COMMON}
        names = {_root(word) for word in found[1:] if word[0].isupper()} & words
        negated = bool(_NEGATION.search(text))
        return cls(frozenset(words), frozenset(names), frozenset(numbers(text)), negated)

    @property
    def all(self) -> frozenset[str]:
        return self.words | self.numbers

    @property
    def values(self) -> frozenset[str]:
        return self.names | self.numbers


def _root(word: str) -> str:
    return _SUFFIX.sub("", word.casefold())

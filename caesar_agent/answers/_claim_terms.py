"""The words of a sentence that tell whether it says the same as another.

The roots are finer than those of the drift rules, which cut long words short and take "May" for a
verb: here a name or a month may be all that tells two claims apart.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple, Self

from caesar_agent._text.numbers import numbers
from caesar_agent._text.scripts import UNSPACED
from caesar_agent._text.words import negations

_WORD = re.compile(rf"[{UNSPACED}]|[^\W\d_{UNSPACED}]+|[$€£¥%]")
_CLAUSE_END = re.compile(r"[,;:] | (?:and|but) ")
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
    """`words` are rough roots. `capitals` have a capital letter, and `names` in mid-sentence."""

    words: frozenset[str]
    capitals: frozenset[str]
    names: frozenset[str]
    numbers: frozenset[str]

    @classmethod
    def of(cls, text: str) -> Self:
        found = _WORD.findall(text)
        return cls(
            words=_roots(found),
            capitals=_roots(word for word in found if word[0].isupper()),
            names=_roots(word for word in found[1:] if word[0].isupper()),
            numbers=frozenset(numbers(text)),
        )

    @property
    def all(self) -> frozenset[str]:
        return self.words | self.numbers

    @property
    def values(self) -> frozenset[str]:
        return self.names | self.numbers


def denies(text: str, topic: Terms) -> bool:
    """Whether the clause of `text` that is most about the topic is negated."""
    clause = max(_CLAUSE_END.split(text), key=lambda each: len(Terms.of(each).all & topic.all))
    return negations(clause) > 0


def _roots(words: Iterable[str]) -> frozenset[str]:
    folded = (word.casefold() for word in words)
    return frozenset(_SUFFIX.sub("", word) for word in folded if word not in _COMMON)

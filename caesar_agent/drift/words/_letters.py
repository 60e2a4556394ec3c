"""Reduces text to the characters that every extractor agrees on.

Spaces go too, since some extractors run cells and blocks together: `<td>Team</td><td>$40</td>`
may come out as "Team$40". Case, punctuation, signs and the minus of a number stay.
"""

import re
from functools import cached_property

from caesar_agent._text.folding import normalize

LINK_START, LINK_END = "\x02", "\x03"
"""They stand around the text of a link, where the markup showed one."""

_IGNORED = re.compile(rf'[\s*_`~|#\\"\[\]^•◦▪‣·●■¶{LINK_START}{LINK_END}]+|-(?!\d)')
# An address in angle brackets, which may also be code, be a link, or be wrapped after a hyphen.
_AUTOLINK = re.compile(
    rf"<([`{LINK_START}]*(?:https?://|mailto:|(?:[\w.+-]|(?<=-)\n){{1,64}}@)"
    r"(?:[^\s<>]|(?<=-)\n){1,2000})>"
)
_REST_OF_NUMBER = re.compile(r"(?<=\d)[.,]?\d|(?<=\d[.,])\d")


def key_of(text: str) -> str:
    """The form in which texts are compared."""
    return Letters(text).key


class Letters:
    """A text, its key, and the way back from a place in the key to the text."""

    def __init__(self, text: str) -> None:
        self.text = _AUTOLINK.sub(r"\1", normalize(text))
        self.key = _IGNORED.sub("", self.text)

    def between(self, start: int, end: int) -> str:
        """The text of `key[start:end]`, with all that is ignored on either side of it."""
        first = self._offsets[start - 1] + 1 if start else 0
        return self.text[first : self._offsets[end]]

    def splits_word(self, at: int) -> bool:
        """Whether `key[at]` goes on with a word, as the b in "ab", but not in "a b" or "aB"."""
        pair = self.text[max(0, self._offsets[at] - 1) : self._offsets[at] + 1]
        return len(pair) == 2 and pair.isalpha() and pair[1].islower()

    def splits_number(self, at: int) -> bool:
        """Whether `key[at]` goes on with a number, as the last 0 of "400" or the ".5" of "4.5"."""
        return bool(_REST_OF_NUMBER.match(self.text, self._offsets[at]))

    @cached_property
    def _offsets(self) -> list[int]:
        blanked = _IGNORED.sub(lambda found: " " * len(found[0]), self.text)
        return [*(at for at, each in enumerate(blanked) if each != " "), len(blanked)]

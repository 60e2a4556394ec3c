"""Finds text that was mangled on its way through a browser, a word processor or a PDF.

Spaces, hyphens in words, Markdown marks, bullets and letter case are ignored. This only serves to
find a quote: the page's own text is what is compared later.
"""

import re
from array import array
from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate

_IGNORED = frozenset('*_`~|#\\"-[]•◦▪‣·●■¶')
# Units whose case is their meaning: 5 mW is not 5 MW, and 5 Mb is not 5 MB.
_UNIT = re.compile(r"m[WVAJ]h?|[KMGT]b(?:ps)?")
# In folded text. The power of a number is not among them: 10² is not 102, and 2ⁿ is not 2n.
_SCRIPT = re.compile(r"(?<!\d )[\^_] (?:\( [^()]{1,40} \) )?")
_SCRIPT_SIGN = re.compile(r"[\^_()]")
_REFERENCE_MARK = re.compile(
    r"(?:\^ )?\[ (?:\^ \w{1,20}|(?:note )?\d{1,3}|[a-z]|citation needed) \] "
    r"|(?<=[.,;] )\^ \d{1,3}(?:,\d{1,3})* "
)
_MARK_LIST = re.compile(r"\[ \d[\d,]{0,30}(?: [,-] \d[\d,]{0,30}){0,9} \] ")


def levelled(stream: str) -> str:
    """`stream` as a browser copies it, with raised and lowered text on the line: m² as m2."""
    return _SCRIPT.sub(lambda script: _SCRIPT_SIGN.sub("*", script[0]), stream)


def unreferenced(stream: str) -> str:
    """The same, from a site whose reference marks cannot be selected."""
    return levelled(_REFERENCE_MARK.sub(lambda mark: "* " * mark[0].count(" "), stream))


def without_mark_lists(stream: str) -> str:
    """The same, without marks that list several references, such as [3,4] and [3-5]."""
    return unreferenced(_MARK_LIST.sub(lambda mark: "* " * mark[0].count(" "), stream))


class LooseIndex:
    """A page's folded text, searchable without the marks that copying adds and drops."""

    def __init__(self, stream: str, read_as: str | None = None) -> None:
        """`read_as` is the stream with a star in place of each further token to ignore."""
        tokens = stream.split()
        forms = _loosen(read_as.split() if read_as else tokens)
        self._text = "".join(forms)
        self._starts = array("q", accumulate(map(len, forms), initial=0))
        self._offsets = array("q", accumulate((len(token) + 1 for token in tokens), initial=1))

    def find(self, tokens: list[str]) -> Iterator[tuple[int, int]]:
        """Each range of the stream that reads as `tokens`, from one token's edge to another's."""
        needle = "".join(_loosen(tokens))
        at = self._text.find(needle) if needle else -1
        while at >= 0:
            end = at + len(needle)
            first, stop = bisect_left(self._starts, at + 1) - 1, bisect_left(self._starts, end)
            whole = self._starts[first] == at and self._starts[stop] == end
            if whole:
                yield self._offsets[first], self._offsets[stop]
            at = self._text.find(needle, end if whole else at + 1)


def _loosen(tokens: list[str]) -> list[str]:
    return [_loosen_token(token) for token in tokens]


def _loosen_token(token: str) -> str:
    if token in _IGNORED:
        return ""
    if token[0].isdigit():
        return f"<{token}>"  # So that "1-2" is not "12".
    return token if _UNIT.fullmatch(token) else token.casefold()

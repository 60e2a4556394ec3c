"""The form in which prose is compared: folded, and without marks that say nothing.

Folding is a stored format, because quotes are counted by it. This form is not, so it can
overlook more.
"""

import re

from caesar_agent._text.folding import fold

TICK, CROSS = "✓", "✗"

_SIGNS = str.maketrans(
    dict.fromkeys("✔✅☑🗸", TICK)
    | dict.fromkeys("✘❌✕✖❎☒🚫", CROSS)
    | dict.fromkeys("▢☐□•◦▪‣►▸🔗", " ")
)
# "re-sign" is not "resign".
_HYPHEN = re.compile(r"(?<=[^\W\d_]{2})(?<!\b[Rr]e)[-‐‑] ?(?=[^\W\d_]{2})")
_MARK = r"\^?\[\d{1,3}(?:[,–-] ?\d{1,3})*\]"
_MARK_AFTER_STOP = re.compile(rf"(?<=[.,;。])(?:{_MARK})+")
_MARK_AFTER_WORD = re.compile(rf"( [^\W\d_]{{3,30}})(?:{_MARK})+(?![\w\[(=])")
_FOOTNOTE_NUMBER = re.compile(r"\[\^\d{1,3}\]")
_NOTE = re.compile(r"^\[\d{1,3}\] \w", re.MULTILINE)


def wording(text: str) -> str:
    """`text` folded, without bullets, hyphens within words, or the numbers of its footnotes."""
    text = plain_signs(text)
    if "[" in text:
        text = _FOOTNOTE_NUMBER.sub("[^]", _MARK_AFTER_STOP.sub(" ", text))
    return fold(_HYPHEN.sub("", text))


def plain_signs(text: str) -> str:
    """`text` with one sign for every kind of tick and one for every cross, and no bullets."""
    return text if text.isascii() else text.translate(_SIGNS)


def without_references(text: str) -> str:
    """`text` without reference marks after words, as in "the trial[3] found"."""
    return _MARK_AFTER_WORD.sub(r"\1", text) if "[" in text else text


def has_references(text: str) -> bool:
    """Whether a page uses reference marks. On another page, "argv[1]" is an index."""
    return bool(_MARK_AFTER_STOP.search(text) or _NOTE.search(text))

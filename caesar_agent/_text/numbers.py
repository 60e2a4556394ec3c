"""Reads the numbers in a text, however they are spelled."""

import re
import unicodedata
from typing import NamedTuple

from caesar_agent._text.folding import MINUS, tokens

_SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen"
)
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_TENS_TEXT = "twenty thirty forty fifty sixty seventy eighty ninety"
_TENS = {word: 10 * value for value, word in enumerate(_TENS_TEXT.split(), 2)}
_SPELLED = (
    {word: value for value, word in enumerate(_SMALL.split())}
    | {word: value for value, word in enumerate(_ORDINALS.split(), 1)}
    | _TENS
)
_ZEROS = {"hundred": 2, "thousand": 3, "k": 3, "million": 6, "billion": 9, "bn": 9, "trillion": 12}
_GROUPED = re.compile(r"\d{1,3}(?:,\d{2,3})*,\d{3}(?:\.\d+)?")
_GROUP_SPACE = re.compile(r"(?<=\d)[\u00a0\u202f\u2009](?=\d{3}\b)")
_NOT_A_COUNT = re.compile(
    r"\b(?:(?:no|the|this|that|any|each|which|another) one|one(?= of| another)"
    r"|(?:per|a|each|every) second|third(?=[- ]part))\b|/second\b",
    re.IGNORECASE,
)


class Quantity(NamedTuple):
    """A number in one spelling, with the lower-case tokens on either side of it."""

    value: str
    before: str
    after: str


def numbers(text: str) -> set[str]:
    """The numbers in `text`, each in one spelling: "50,000" and "fifty thousand" are "50000"."""
    return {quantity.value for quantity in quantities(text)}


def quantities(text: str) -> list[Quantity]:
    """The numbers in `text`, in order."""
    text = _NOT_A_COUNT.sub(" ", _GROUP_SPACE.sub("", text))
    parts = ["", *(token.casefold() for token in tokens(text) if token != "-"), "", ""]
    found = []
    index = 1
    while index < len(parts) - 2:
        value, end = _read(parts, index)
        if value is not None:
            sign = "-" if parts[index - 1] == MINUS else ""
            found.append(Quantity(sign + value, parts[index - 1], parts[end]))
        index = end
    return found


def _read(parts: list[str], index: int) -> tuple[str | None, int]:
    """The number that starts at `index`, if any, and the index after it."""
    word, end = parts[index], index + 1
    if word[0].isdecimal():
        value = _digits(word)
    elif word in _TENS and 0 < _SPELLED.get(parts[end], 0) < 10:
        value, end = str(_TENS[word] + _SPELLED[parts[end]]), end + 1
    elif word in _SPELLED:
        value = str(_SPELLED[word])
    elif word == "a" and parts[end] in _ZEROS:
        value = "1"
    else:
        return None, end
    if parts[end] == "^":
        negative = parts[end + 1] == MINUS
        if (power := parts[end + 1 + negative]).isdecimal():
            return f"{value}^{'-' * negative}{power}", end + 2 + negative
    while parts[end] in _ZEROS:
        value, end = _scaled(value, _ZEROS[parts[end]]), end + 1
    return value, end


def _digits(token: str) -> str:
    if not token.isascii():
        token = "".join(str(unicodedata.decimal(character, character)) for character in token)
    if _GROUPED.fullmatch(token):
        token = token.replace(",", "")
    # Other trailing zeros stay, since version 3.10 is not version 3.1.
    return (token.lstrip("0") or "0") if token.isdigit() else token.removesuffix(".00")


def _scaled(number: str, zeros: int) -> str:
    whole, _, fraction = number.partition(".")
    fraction = fraction.ljust(zeros, "0")
    return f"{whole}{fraction[:zeros]}.{fraction[zeros:]}".rstrip(".").lstrip("0") or "0"

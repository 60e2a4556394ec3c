"""Reads the numbers in a text, in digits or in words. `values` adds their units and bounds."""

import re
import unicodedata
from typing import NamedTuple

from caesar_agent._text.folding import normalize

_SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_RANKS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"
)
_ORDINALS = {word: value for value, word in enumerate(_RANKS.split(), 1)}
_SPELLED = (
    {word: value for value, word in enumerate(_SMALL.split())}
    | {word: 10 * value for value, word in enumerate(_TENS.split(), 2)}
    | _ORDINALS
)
_ZEROS = {"hundred": 2, "thousand": 3, "lakh": 5, "million": 6, "crore": 7, "billion": 9}
_ZEROS |= {"trillion": 12, "k": 3, "m": 6, "mn": 6, "b": 9, "bn": 9, "千": 3, "万": 4, "萬": 4}
_ZEROS |= {"亿": 8, "億": 8}
_SCALE = "hundred|thousand|lakh|million|crore|billion|trillion"
_WORD = "|".join(sorted(_SPELLED, key=len, reverse=True))
NUMBER_WORDS = frozenset((*_SPELLED, *_SCALE.split("|"), "dozen"))
"""Every word that may be part of a spelled number."""

_NUMERAL = re.compile(
    r"(?P<digits>\d{1,3}(?:[\u00a0\u202f\u2009]\d{3}(?!\d))+(?:[.,]\d+)?"
    r"|\d{1,3}(?: \d{3}){0,3} 0\d\d(?!\d)|\d+(?:[.,]\d+)*)"
    r"(?:(?P<power>\^[-−]?\d+|⁻?[⁰¹²³⁴-⁹]+)|(?P<rank>st|nd|rd|th)\b)?"
    rf"|\b(?P<word>{_WORD}|a(?= (?:{_SCALE}|dozen)\b))\b",
    re.IGNORECASE,
)
_MORE_WORDS = re.compile(rf"(?P<and> and)?[ -](?P<word>{_WORD}|{_SCALE}|dozen)\b", re.IGNORECASE)
_SCALED = re.compile(rf"[\s-]?({_SCALE}|bn|mn)\b|(k)\b|([千万萬亿億])", re.IGNORECASE)
_MONEY_SCALED = re.compile(r"([mb])\b", re.IGNORECASE)
_MILLIONS = re.compile(r"([MB])(?= [a-z]+s\b)")  # "5M users", whereas "5m" may be metres.
_SIGN = re.compile(r"(?<![\w)%-])[-−–][$€£¥]?$")
_GROUPED = re.compile(r"\d{1,3}(?:,\d{2,3})*,\d{3}(?:\.\d+)?")
_GROUPED_BY_POINTS = re.compile(r"[1-9]\d{0,2}(?:(?:\.\d{3}){2}|(?:\.\d{3})+,\d+)")
_DECIMAL_COMMA = re.compile(r"\d+,\d{1,2}")
_NOT_A_COUNT = re.compile(
    r"\b(?:(?:no|the|this|that|any|each|which|another) one|one(?= of| another|['’]s)"
    r"|(?:per|a|each|every) second|third(?=[- ]part))\b|/second\b"
    r"|(?<=[\w)\"][.,;。])(?:\^?\[\d{1,3}\])+",
    re.IGNORECASE,
)


class Numeral(NamedTuple):
    """A number in a text, and its one plain spelling: "fifty thousand" has the digits "50000"."""

    digits: str
    start: int
    end: int
    is_ordinal: bool = False
    is_scaled: bool = False
    """It ends in a word such as "million", and so is probably rounded."""


def numbers(text: str) -> set[str]:
    """The numbers in `text`, each in one spelling: "50,000" and "fifty thousand" are "50000"."""
    return {numeral.digits for numeral in numerals(text)}


def numerals(text: str) -> list[Numeral]:
    """The numbers in `text`, in order. Pronouns ("no one") and reference marks are left out."""
    if not _NUMERAL.search(text):
        return []
    text = _NOT_A_COUNT.sub(lambda found: " " * len(found[0]), text)
    read, position = [], 0
    while found := _NUMERAL.search(text, position):
        read.append(_in_digits(text, found) if found["digits"] else _in_words(text, found))
        position = read[-1].end
    return read


def _in_digits(text: str, found: re.Match[str]) -> Numeral:
    digits, (start, end) = _plain(found["digits"]), found.span()
    is_money = text[start - 1 : start] in tuple("$€£¥₹")
    if found["power"]:
        digits += "^" + normalize(found["power"]).lstrip("^")
    elif digits.count(".") < 2 and "," not in digits:
        short = _MONEY_SCALED if is_money else _MILLIONS
        while scale := _SCALED.match(text, end) or short.match(text, end):
            zeros = _ZEROS.get(scale[scale.lastindex or 0].lower(), 0)
            digits, end = _scaled(digits, zeros), scale.end()
    if sign := _SIGN.search(text, max(0, start - 2), start):
        digits, start = f"-{digits}", start if is_money else sign.start()
    return Numeral(digits, start, end, bool(found["rank"]), end > found.end())


def _in_words(text: str, found: re.Match[str]) -> Numeral:
    """Read as many words as make one number: "two hundred and six", but not "two and six"."""
    last, end = found["word"].lower(), found.end()
    total, group = 0, _SPELLED.get(last, 1)
    while last not in _ORDINALS and (more := _MORE_WORDS.match(text, end)):
        word = more["word"].lower()
        follows_scale = last in _ZEROS
        if more["and"] and not (last in ("hundred", "thousand") and word in _SPELLED):
            break
        if word in ("hundred", "dozen") and not follows_scale:
            group *= 100 if word == "hundred" else 12
        elif word in _ZEROS and group:
            total, group = total + group * 10 ** _ZEROS[word], 0
        elif word in _SPELLED and (
            follows_scale or (last in _TENS.split() and 0 < _SPELLED[word] < 10)
        ):
            group += _SPELLED[word]
        else:
            break
        last, end = word, more.end()
    return Numeral(str(total + group), found.start(), end, last in _ORDINALS, last in _ZEROS)


def _plain(token: str) -> str:
    token = "".join(token.split())
    if not token.isascii():
        token = "".join(str(unicodedata.decimal(character, character)) for character in token)
    if _GROUPED.fullmatch(token):
        token = token.replace(",", "")
    elif _GROUPED_BY_POINTS.fullmatch(token) or _DECIMAL_COMMA.fullmatch(token):
        token = token.replace(".", "").replace(",", ".")
    # Other trailing zeros stay, since version 3.10 is not version 3.1.
    return (token.lstrip("0") or "0") if token.isdigit() else token.removesuffix(".00")


def _scaled(number: str, zeros: int) -> str:
    whole, _, fraction = number.partition(".")
    fraction = fraction.ljust(zeros, "0")
    digits = f"{whole}{fraction[:zeros]}.{fraction[zeros:]}"
    return digits.rstrip(".").lstrip("0") or "0"

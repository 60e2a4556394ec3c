"""Reads dates and times of day, in their common formats."""

import re
from collections.abc import Iterator
from typing import NamedTuple

Day = tuple[int | None, int | None, int | None]
"""A year, a month and a day of the month, each of which may be unknown."""

_ENGLISH = "january february march april may june july august september october november december"
_OTHER_LANGUAGES = (
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
)
_MONTHS = {
    name[:size]: number for number, name in enumerate(_ENGLISH.split(), 1) for size in (3, 4, 9)
} | {name: number for names in _OTHER_LANGUAGES for number, name in enumerate(names.split(), 1)}
del _MONTHS["marc"]

_MONTH = rf"(?P<month>{'|'.join(sorted(_MONTHS, key=len, reverse=True))})\b"
_DAY = r"(?P<day>3[01]|[12]\d|0?[1-9])(?:st|nd|rd|th|er)?"
_YEAR = r"(?P<year>[12]\d{3})(?!\d)"
_START = r"(?<![\d.,:/])"
_DATES = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{_START}{_YEAR}([-/.])(?P<month>1[0-2]|0?[1-9])\2{_DAY}(?!\d|\.\d)",
        rf"{_START}(?P<day>\d\d?)([-/.])(?P<month>\d\d?)\2{_YEAR}",
        rf"{_START}{_YEAR}-(?P<month>1[0-2]|0[1-9])(?![\d-])",
        rf"(?:{_YEAR} ?[年년] ?)?(?<!\d)(?P<month>1[0-2]|0?[1-9]) ?[月월](?: ?{_DAY} ?[日일号])?",
        rf"{_START}\b{_DAY}\.?(?: of| de)?[\s-]{_MONTH}(?:\.?,?(?: de)?[\s-]{_YEAR})?",
        rf"\b{_MONTH}\.?\s(?:the )?{_DAY}\b(?![.,:]\d\d?\b|,\d{{3}}\b|%)(?:\s?,?\s?{_YEAR})?",
        rf"\b{_MONTH}\.?,?(?: of| de)?\s{_YEAR}",
    )
]
# Alone, a month needs its capital and a word before it: "May I" and "they march" name none.
_MONTH_ALONE = re.compile(rf"(?<=[a-z,][ -])(?P<month>{'|'.join(_ENGLISH.title().split())})\b")
_MAYBE_DATE = re.compile(r"\d[-/.]\d|[月월]")
_LETTERS = re.compile(r"[^\W\d_]{3,}")
_TIME = re.compile(
    rf"{_START}(?P<hour>2[0-4]|[01]?\d)(?:"
    r"(?:[:.](?P<minute>[0-5]\d))?(?::[0-5]\d)?\s?(?P<half>[ap])(?:\.m\b\.?|m\b)"
    r"|:(?P<minutes>[0-5]\d)(?::[0-5]\d)?(?![\d:])|\s(?:o['’]clock|Uhr)\b)"
    r"|\b(?P<named>noon|midday|midnight)\b",
    re.IGNORECASE,
)


class Date(NamedTuple):
    start: int
    end: int
    readings: tuple[Day, ...]
    """Two for a date such as 03/04/2027, and otherwise one."""


class Time(NamedTuple):
    start: int
    end: int
    readings: tuple[int, ...]
    """Minutes after midnight. "5:30" has two readings; "05:30" and "5:30 pm" have one."""


def dates(text: str) -> list[Date]:
    """The dates in `text` that name a month, in order."""
    if not _MAYBE_DATE.search(text) and _MONTHS.keys().isdisjoint(_LETTERS.findall(text.lower())):
        return []
    found = []
    for pattern in (*_DATES, _MONTH_ALONE):
        pieces, position = [], 0
        for match in pattern.finditer(text):
            if readings := tuple(dict.fromkeys(_readings(match))):
                found.append(Date(*match.span(), readings))
                pieces += [text[position : match.start()], "\0" * len(match[0])]
                position = match.end()
        text = "".join(pieces) + text[position:]  # No later format reads the same words again.
    return sorted(found)


def times(text: str) -> list[Time]:
    """The times of day in `text`, in order."""
    found = []
    for match in _TIME.finditer(text):
        readings: tuple[int, ...]
        if match["named"]:
            readings = (0 if match["named"].lower() == "midnight" else 720,)
        else:
            hour, minute = int(match["hour"]), int(match["minute"] or match["minutes"] or 0)
            if match["half"]:
                hours = [hour % 12 + 12 * (match["half"].lower() == "p")]
            elif 0 < hour <= 12 and not match["hour"].startswith("0"):
                hours = [hour, (hour + 12) % 24]
            else:
                hours = [hour % 24]
            readings = tuple(60 * each + minute for each in hours)
        found.append(Time(*match.span(), readings))
    return found


def _readings(match: re.Match[str]) -> Iterator[Day]:
    parts = match.groupdict()
    year, day = (int(part) if (part := parts.get(name)) else None for name in ("year", "day"))
    name = parts["month"]
    if not name.isdecimal():
        is_verb = name in ("may", "march", "mar", "mars") and not year  # "Only 5 may enter."
        if not is_verb and name.lower() in _MONTHS:
            yield year, _MONTHS[name.lower()], day
        return
    month = int(name)
    if 1 <= month <= 12 and (day is None or 1 <= day <= 31):
        yield year, month, day
    is_year_last = match.re is _DATES[1]
    if is_year_last and "." not in match[0] and day and day <= 12 and 1 <= month <= 31:
        yield year, day, month

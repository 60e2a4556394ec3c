"""Reads numbers, amounts, durations, dates and times as values, and compares them.

>>> claimed, stated = values("over 30 stops")[0], values("It has 31 stops.")[0]
>>> relation(claimed, stated)
<Relation.COMPATIBLE: 2>
"""

import math
import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import product

from caesar_agent._text.dates import Day, dates, times
from caesar_agent._text.numbers import Numeral, numerals
from caesar_agent._text.units import Unit, unit_around, unit_named

_BOUND = re.compile(
    r"(?:\b(?:(?P<at_most>up to|at most|(?:no|not) (?:more|longer) than|max(?:imum)?(?: of)?"
    r"|(?:not|cannot) exceed)"
    r"|(?P<at_least>at least|(?:no|not) (?:less|fewer) than|min(?:imum)?(?: of)?)"
    r"|(?P<over>over|above|(?:more|greater|higher|longer|older) than|exceed(?:s|ing|ed)?"
    r"|in excess of)"
    r"|(?P<under>under|below|(?:less|fewer|lower|shorter|younger) than)"
    r"|(?P<about>about|around|roughly|approx(?:imately|\.)?|nearly|almost|some|circa|close to"
    r"|estimated))\s|(?P<about_sign>[~≈])\s?)$",
    re.IGNORECASE,
)
_DATE_BOUND = re.compile(
    r"\b(?:(?P<over>after|later than)|(?P<under>before|prior to|earlier than)) (?:the year )?$",
    re.IGNORECASE,
)
_OPEN_ENDED = re.compile(
    r"(?P<at_least>\+| or (?:more|over|older))|(?P<at_most> or (?:less|fewer))"
)
_PERIOD = r"second|sec|minute|min|hour|hr|day|night|week|month|mo|year|yr"
_RATE = re.compile(
    rf"(?: [a-z]+)?(?:(?: per |/)[a-z]+,?)??(?:(?: (?:per|an?|each|every) | ?/ ?)({_PERIOD})\b"
    r"| (?:per )?(hour|dai|week|month|year|annu)(?:ly|ally|m)\b)",
    re.IGNORECASE,
)
_PERIOD_NAMES = {"dai": "day", "night": "day", "annu": "year"}
_ONE_PERIOD = re.compile(
    r"(?:\b(?:for|within|after|about|over|than|lasts?|takes?|to|least|nearly) )"
    r"((?:(half )?an?) (minute|hour|day|week|month|year|decade))\b",
    re.IGNORECASE,
)
_RANGE = re.compile(r"\s?(?:[-–—~]|to|and|or|through)\s?", re.IGNORECASE)
_NOUN = re.compile(r"\+?[\s-]?([^\W\d_]+)")
_LABEL = re.compile(r"([^\W\d_]+)[\s-]?$")
_PLURAL = re.compile(r" (?!(?:wa|ha|i|a|thi|it)s\b)(?:[a-z]+s|people)\b")
_DECADE = re.compile(r"['’]?s\b")
_LOOK_BACK = 24
_ROUGHLY = 0.1
_ROUNDED = 0.05
_CONVERTED = 0.025
_UPWARD, _DOWNWARD = ("over", "at_least"), ("under", "at_most")


class Relation(Enum):
    """What a stated value means for a claimed one."""

    EQUAL = auto()
    """The same value, however it is spelled: "5k" and "5,000"."""
    COMPATIBLE = auto()
    """The claimed value follows from it: "over 30" from "31", "2027" from "3 May 2027"."""
    CONFLICT = auto()
    """Both cannot be true of one thing. Whether they are about one thing is for the caller."""
    UNRELATED = auto()
    """It neither gives the claimed value nor excludes it: "$5" and "5 days"."""

    @property
    def agrees(self) -> bool:
        return self in (Relation.EQUAL, Relation.COMPATIBLE)


@dataclass(frozen=True, slots=True)
class Value:
    """A value, and where its text has it. The span has the unit, but not a word like "over"."""

    kind: str
    """"number", "ordinal", "version", "date", "clock", or the dimension of its unit."""
    text: str
    start: int
    end: int
    digits: str = ""
    """The number in its plain spelling, or nothing for a time or a date with a month."""
    amount: float | None = None
    """In the base unit of its dimension."""
    unit: Unit | None = None
    bound: str = ""
    """"over", "at_least", "under", "at_most", "about", or nothing. "After 2010" is "over"."""
    per: str = ""
    """The period of a rate: "month" in "$8 a month"."""
    label: str = ""
    """The word before it, in lower case: "version" in "version 4"."""
    noun: str = ""
    """The word after it, in lower case: "stops" in "31 stops"."""
    days: tuple[Day, ...] = ()
    minutes: tuple[int, ...] = ()
    range: tuple[float, float] | None = None
    """The range of which it is one end. "28 to 35 days" gives two values."""
    is_rounded: bool = False

    @property
    def key(self) -> Hashable:
        """For sets: the same for every spelling of a value. It ignores bounds and rates."""
        if self.days and not self.digits:
            return self.days[0]
        if self.minutes:
            return self.kind, self.minutes[0]
        if self.unit and self.amount is not None:
            currency = self.unit.name if self.kind in ("money", "temperature") else ""
            return self.kind, currency, float(f"{self.amount:.12g}")
        return self.digits.removesuffix(".0")

    @property
    def is_doubtful(self) -> bool:
        """Whether it may be no number at all, as in "one reason" and "at first"."""
        return self.unit is None and self.text.lower() in ("one", "first", "second")


def values(text: str) -> list[Value]:
    """The values in `text`, in order. They never overlap."""
    found = [
        Value("date", text[start:end], start, end, bound=_date_bound(text, start), days=days)
        for start, end, days in dates(text)
    ]
    rest = _blanked(text, found)
    found += [
        Value("clock", text[start:end], start, end, minutes=minutes)
        for start, end, minutes in times(rest)
    ]
    rest = _blanked(text, found)
    found += _periods(rest)
    rest = _blanked(text, found)
    amounts: list[Value] = []
    for numeral in numerals(rest):
        if amounts and numeral.start < amounts[-1].end:  # The unit in "one second".
            continue
        amounts.append(_amount(rest, numeral, amounts[-1].end if amounts else 0))
        if len(amounts) > 1 and _RANGE.fullmatch(rest, amounts[-2].end, amounts[-1].start):
            amounts[-2:] = _as_range(*amounts[-2:])
    return sorted((*found, *amounts), key=lambda value: value.start)


def relation(claimed: Value, stated: Value) -> Relation:
    """What `stated` means for `claimed`. The order matters: "31" gives "over 30", not back."""
    if claimed.days and stated.days:
        return _of_dates(claimed, stated)
    if claimed.minutes and stated.minutes:
        if set(claimed.minutes).isdisjoint(stated.minutes):
            return Relation.CONFLICT
        return Relation.EQUAL if claimed.minutes == stated.minutes else Relation.COMPATIBLE
    if not (claimed.digits and stated.digits):
        is_year = claimed.digits and any(str(day[0]) == claimed.digits for day in stated.days)
        return Relation.COMPATIBLE if is_year else Relation.UNRELATED
    if claimed.kind != stated.kind:
        return _across_kinds(claimed, stated)
    if claimed.amount is None or stated.amount is None:
        if claimed.digits == stated.digits:
            return Relation.EQUAL
        is_series = stated.digits.startswith(f"{claimed.digits}.")
        return Relation.COMPATIBLE if is_series else Relation.CONFLICT
    found = _of_amounts(claimed, stated, claimed.amount, stated.amount)
    is_other_unit = claimed.kind in ("money", "temperature") and claimed.unit != stated.unit
    if is_other_unit or (claimed.per and stated.per and claimed.per != stated.per):
        # "$8 a year" is not "$8 a month", but "$96 a year" may be.
        return Relation.CONFLICT if claimed.digits == stated.digits else Relation.UNRELATED
    return found


def best_relation(claimed: Value, stated: Iterable[Value]) -> tuple[Relation, Value | None]:
    """The stated value that is best for `claimed`: equal, else compatible, else in conflict."""
    related = ((relation(claimed, value), value) for value in stated)
    best, value = min(related, key=lambda pair: pair[0].value, default=(Relation.UNRELATED, None))
    return best, None if best is Relation.UNRELATED else value


def _blanked(text: str, found: list[Value]) -> str:
    pieces, position = [], 0
    for value in sorted(found, key=lambda value: value.start):
        pieces += [text[position : value.start], "\0" * (value.end - value.start)]
        position = value.end
    return "".join(pieces) + text[position:]


def _periods(text: str) -> Iterable[Value]:
    """Durations without a number: "for a year", "within half an hour"."""
    for match in _ONE_PERIOD.finditer(text):
        if unit := unit_named(match[3]):
            count, (start, end) = 0.5 if match[2] else 1, match.span(1)
            bound = _bound(text, start, end)
            yield Value("time", match[1], start, end, str(count), count * unit.size, unit, bound)


def _amount(text: str, numeral: Numeral, floor: int) -> Value:
    unit, start, end = unit_around(text, numeral.start, numeral.end)
    if start < floor:  # The sign in "5 € 6" belongs to the first number.
        unit, start, end = None, numeral.start, numeral.end
    digits, written = numeral.digits, text[numeral.start : numeral.end]
    amount = _float(digits)
    kind = unit.dimension if unit else "number" if amount is not None else "version"
    days: tuple[Day, ...] = ()
    if numeral.is_ordinal:
        kind, unit, start, end = "ordinal", None, numeral.start, numeral.end
    elif len(written) == 4 and written.isdecimal() and 1000 <= int(written) < 2200:
        if (decade := _DECADE.match(text, numeral.end)) and digits.endswith("0"):
            kind, unit, end = "date", None, decade.end()
            days = tuple((int(digits) + year, None, None) for year in range(10))
        elif text[numeral.end : end].strip() == "年" or not (unit or _PLURAL.match(text, end)):
            kind, unit, days = "date", None, ((int(digits), None, None),)
    label = _LABEL.search(text, max(0, start - _LOOK_BACK), start)
    noun, rate = _NOUN.match(text, end), None if days else _RATE.match(text, end)
    period = (rate[1] or rate[2]).lower() if rate else ""
    per = unit_named(_PERIOD_NAMES.get(period, period))
    return Value(
        kind,
        text[start:end],
        start,
        end,
        digits,
        amount * unit.size if unit and amount is not None else amount,
        unit,
        bound=_date_bound(text, start) if days else _bound(text, start, numeral.end, end),
        per=per.name if per else "",
        label=label[1].lower() if label else "",
        noun=noun[1].lower() if noun else "",
        days=days,
        is_rounded=numeral.is_scaled,
    )


def _float(digits: str) -> float | None:
    try:
        amount = float(digits)
    except ValueError:
        return None
    return amount if abs(amount) < 1e15 else None  # A longer number is compared digit by digit.


def _bound(text: str, start: int, *ends: int) -> str:
    found = _BOUND.search(text, max(0, start - _LOOK_BACK), start)
    for end in ends:
        found = found or _OPEN_ENDED.match(text, end)
    return (found.lastgroup or "").removesuffix("_sign") if found else ""


def _date_bound(text: str, start: int) -> str:
    found = _DATE_BOUND.search(text, max(0, start - _LOOK_BACK), start)
    return (found.lastgroup or "") if found else ""


def _as_range(low: Value, high: Value) -> tuple[Value, Value]:
    """Give both ends of "28 to 35 days" and of "$5-10" the unit."""
    if low.amount is None or high.amount is None or low.days or high.days:
        return low, high
    if low.kind == "number" and high.unit:
        low = replace(low, kind=high.kind, unit=high.unit, amount=low.amount * high.unit.size)
    elif low.kind == "money" and high.kind == "number":
        high = replace(high, kind=low.kind, unit=low.unit)
    if low.kind != high.kind or low.amount is None or high.amount is None:
        return low, high
    ends = (low.amount, high.amount) if low.amount < high.amount else None
    return replace(low, range=ends, per=low.per or high.per, noun=high.noun), replace(
        high, range=ends
    )


def _of_dates(claimed: Value, stated: Value) -> Relation:
    if claimed.days == stated.days:
        if claimed.bound and claimed.bound != stated.bound:
            return Relation.CONFLICT if stated.bound else Relation.UNRELATED
        return Relation.EQUAL
    if claimed.bound and not stated.bound:
        parts = list(zip(claimed.days[0], stated.days[0], strict=True))
        if gap := next((b - a for a, b in parts if a and b and a != b), 0):
            is_inside = (gap > 0) == (claimed.bound == "over")
            return Relation.COMPATIBLE if is_inside else Relation.CONFLICT
    found = Relation.CONFLICT
    for ours, theirs in product(claimed.days, stated.days):
        parts = list(zip(ours, theirs, strict=True))
        if all(a is None or b is None or a == b for a, b in parts):
            is_decade = len(stated.days) > 2
            if all(a is None or a == b for a, b in parts) and not is_decade:
                return Relation.COMPATIBLE
            found = Relation.UNRELATED
    return found


def _across_kinds(claimed: Value, stated: Value) -> Relation:
    """A bare number may be any kind of value, as in a table whose header has the unit."""
    if claimed.unit and stated.unit:
        is_pounds = {claimed.unit.name, stated.unit.name} == {"gbp", "lb"}
        is_same = is_pounds and claimed.digits == stated.digits
        return Relation.COMPATIBLE if is_same else Relation.UNRELATED
    if claimed.digits == stated.digits:
        return Relation.COMPATIBLE if claimed.unit or stated.unit else Relation.EQUAL
    if {claimed.kind, stated.kind} == {"number", "version"}:
        is_series = stated.digits.startswith(f"{claimed.digits}.")
        return Relation.COMPATIBLE if is_series else Relation.CONFLICT
    return Relation.UNRELATED


def _of_amounts(claimed: Value, stated: Value, ours: float, theirs: float) -> Relation:
    bounds = claimed.bound, stated.bound
    is_opposed = any(a in _UPWARD and b in _DOWNWARD for a, b in (bounds, bounds[::-1]))
    if math.isclose(ours, theirs, rel_tol=1e-12):
        is_excluded = claimed.bound in ("over", "under") and not stated.bound  # 30 is not over 30.
        if (
            is_opposed
            or is_excluded
            or (claimed.kind == "number" and _is_other_version(claimed, stated))
        ):
            return Relation.CONFLICT
        return Relation.EQUAL if claimed.bound == stated.bound else Relation.COMPATIBLE
    if claimed.bound in (*_UPWARD, "under"):
        is_inside = (theirs > ours) == (claimed.bound in _UPWARD)
        if bounds == ("at_least", "at_least"):  # Two different minimums.
            return Relation.CONFLICT
        if is_inside:
            return Relation.UNRELATED if is_opposed else Relation.COMPATIBLE
        return Relation.CONFLICT
    gap = abs(ours - theirs) / max(abs(ours), abs(theirs))
    if gap <= _tolerance(claimed, stated):
        return Relation.COMPATIBLE
    is_open = (
        (stated.bound == "about" and gap <= _ROUGHLY)
        or (stated.is_rounded and gap <= _ROUNDED and not claimed.is_rounded)
        or (stated.bound == "over" and theirs < ours <= theirs * (1 + _ROUGHLY))
        or (stated.bound == "under" and theirs * (1 - _ROUGHLY) <= ours < theirs)
        or (stated.range and not claimed.range and stated.range[0] < ours < stated.range[1])
    )
    return Relation.UNRELATED if is_open else Relation.CONFLICT


def _tolerance(claimed: Value, stated: Value) -> float:
    """How far the claimed amount may be from the stated one, as a share of the larger."""
    if claimed.bound == "about":
        return _ROUGHLY if stated.bound != "about" or claimed.unit != stated.unit else 0
    if claimed.unit != stated.unit:
        return _CONVERTED
    if claimed.is_rounded and claimed.amount and stated.amount:
        figures = len(claimed.digits.replace(".", "").strip("-0")) or 1
        if float(f"{stated.amount:.{figures}g}") == claimed.amount:  # "2.4 million" for 2,412,000.
            return _ROUNDED
    return 0


def _is_other_version(one: Value, other: Value) -> bool:
    """3.10 is not 3.1, although 4.0 is 4."""
    return "." in one.digits and "." in other.digits and one.digits != other.digits

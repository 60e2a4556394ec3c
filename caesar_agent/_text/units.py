"""Currencies and units of measure, under their common names."""

import re
from typing import NamedTuple


class Unit(NamedTuple):
    dimension: str
    """What it measures, such as "time" or "length". Each currency is "money"."""
    name: str
    size: float = 1.0
    """In the dimension's base unit: seconds, metres, grams, litres, bytes, watts or hertz."""


_DAY = 86_400
_SIZES: dict[str, dict[str, float]] = {
    "percent": {"% ％ percent per_cent pct prozent": 1},
    "money": dict.fromkeys(
        (
            "usd $ us$ dollar us_dollar 美元 ドル",
            "eur € euro 欧元",
            "gbp £ pounds_sterling",
            "jpy ¥ ￥ yen 円",
            "cny rmb yuan 元",
            "inr ₹ rupee rs",
            "chf franc",
            "cad c$ ca$",
            "aud a$ au$",
        ),
        1,
    ),
    "time": {
        "millisecond ms": 0.001,
        "second sec s 秒": 1,
        "minute min 分钟": 60,
        "hour hr h 小时 時間": 3_600,
        "day 天 日間": _DAY,
        "week wk 周 週間": 7 * _DAY,
        "month mo 个月 か月 ヶ月": 365 * _DAY / 12,
        "year yr 年": 365 * _DAY,
        "decade": 3_650 * _DAY,
    },
    "length": {
        "mm millimeter millimetre": 0.001,
        "cm centimeter centimetre": 0.01,
        "m meter metre": 1,
        "km kilometer kilometre": 1_000,
        "inch inches": 0.0254,
        "ft foot feet": 0.3048,
        "yard yd": 0.9144,
        "mile mi": 1_609.344,
    },
    "mass": {
        "mcg µg microgram": 1e-6,
        "mg milligram": 0.001,
        "g gram": 1,
        "kg kilogram kilo": 1_000,
        "tonne ton": 1e6,
        "oz ounce": 28.3495,
        "lb pound": 453.592,
    },
    "volume": {"ml milliliter millilitre": 0.001, "l liter litre": 1, "gallon": 3.78541},
    "data": {
        "bit": 0.125,
        "byte": 1,
        "kb kib kilobyte": 1e3,
        "mb mib megabyte": 1e6,
        "gb gib gigabyte": 1e9,
        "tb tib terabyte": 1e12,
    },
    "speed": {"km/h kph kmh": 1, "mph": 1.609344},
    "power": {"w watt": 1, "kw kilowatt": 1e3, "mw megawatt": 1e6, "gw gigawatt": 1e9},
    "frequency": {"hz hertz": 1, "khz": 1e3, "mhz": 1e6, "ghz": 1e9},
    "temperature": {"°c ℃ °_c degrees_celsius degrees_c": 1, "°f ℉ °_f degrees_fahrenheit": 1},
}
_UNITS = {
    name.replace("_", " "): Unit(dimension, names.split()[0], size)
    for dimension, sizes in _SIZES.items()
    for names, size in sizes.items()
    for name in names.split()
}
_NAMES = "|".join(
    re.escape(name)
    + ("" if not name[-1].isascii() or not name[-1].isalpha() else "s?" * (len(name) > 1) + r"\b")
    for name in sorted(_UNITS, key=len, reverse=True)
)
_AFTER = re.compile(rf"\+?[\s-]?(?:(?:business|working|calendar|full) )?({_NAMES})", re.IGNORECASE)
_BEFORE = re.compile(
    r"((?:\b(?:US|CA?|AU?))?\$|[€£¥￥₹]|\b(?:USD|EUR|GBP|JPY|CNY|RMB|INR|CHF|CAD|AUD|Rs))\.?\s?$"
)
_LONGEST_BEFORE = 5


def unit_named(name: str) -> Unit | None:
    """The unit with this name, in the singular or the plural."""
    name = name.lower()
    return _UNITS.get(name) or (_UNITS.get(name.removesuffix("s")) if len(name) > 2 else None)


def unit_around(text: str, start: int, end: int) -> tuple[Unit | None, int, int]:
    """The unit of the number at `text[start:end]`, and the span of the two together."""
    after = _AFTER.match(text, end)
    following = unit_named(after[1]) if after else None
    if before := _BEFORE.search(text, max(0, start - _LONGEST_BEFORE), start):
        if after and following and following.dimension == "money" and after[1].isalpha():
            return following, before.start(), after.end()  # "$5 CAD"
        return unit_named(before[1]), before.start(), end
    # A capital alone is more often part of a name, as in "5G" and "iPhone 6S".
    if after and following and not (after[1] in "GSHM" and len(after[1]) == 1):
        return following, start, after.end()
    return None, start, end

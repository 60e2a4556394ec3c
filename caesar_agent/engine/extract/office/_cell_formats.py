"""A cell's value as its number format shows it: 0.125 under `0.0%` is `12.5%`.

The format codes are those of ECMA-376, part 1, section 18.8.31, shown as in an English locale.
"""

import math
import operator
import re
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache

from openpyxl.styles.numbers import BUILTIN_FORMATS

_TOKEN = re.compile(
    r'"[^"]*"?|[\\_*].|\[[^\]]*\]|general|am/pm|a/p|e[+-]|y+|m+|d+|h+|s+(?:\.0+)?|.', re.I | re.S
)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt, "<=": operator.le, "=": operator.eq,
    ">": operator.gt, ">=": operator.ge, "<>": operator.ne,
}  # fmt: skip
_DIGITS = ("0", "#", "?")
_MONTHS = "January February March April May June July August September October November December"
_DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
_BUILT_IN = {
    # Excel shows these two in the reader's own locale, so any order of day and month is a guess.
    BUILTIN_FORMATS[14]: "yyyy-mm-dd",
    BUILTIN_FORMATS[22]: "yyyy-mm-dd hh:mm",
    # openpyxl's copies of these two lack their separators.
    BUILTIN_FORMATS[44]: '"$"* #,##0.00;"$"* (#,##0.00);"$"* "-"??;@',
    BUILTIN_FORMATS[47]: "mm:ss.0",
}
_DAY_ZERO = datetime.fromisoformat("1899-12-31")
_EXACT = Context(prec=700, rounding=ROUND_HALF_UP)


def formatted(value: object, code: str) -> str:
    """The value as the sheet shows it, but with all the digits of an unformatted number."""
    sections = _sections(_BUILT_IN.get(code, code))
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, date | time | timedelta):
        return _moment(value, sections[0]).strip()
    if isinstance(value, int | float) and abs(value) < math.inf:
        return " ".join(_number(value, sections).split())
    if len(sections) == 4 or "@" in sections[-1]:
        return "".join(str(value) if token == "@" else _literal(token) for token in sections[-1])
    return str(value)


@lru_cache(256)
def _sections(code: str) -> tuple[tuple[str, ...], ...]:
    """The tokens for positive numbers, negative ones, zero and text, as far as they are given."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255] or "General"):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return tuple(map(tuple, sections))


def _literal(token: str) -> str:
    """What a token shows as text. `[$€-407]` is a currency, and `[Red]` only a colour."""
    if token.startswith("["):
        return token[2:-1].partition("-")[0] if token.startswith("[$") else ""
    if token.startswith('"'):
        return token.strip('"')
    return {"\\": token[1:], "_": " ", "*": " "}.get(token[0], token)


def _number(value: float, sections: tuple[tuple[str, ...], ...]) -> str:
    tokens, is_signed = _section_for(value, sections)
    size = Decimal(abs(value) if isinstance(value, int) else f"{abs(value):.15g}")
    lowered = [token.lower() for token in tokens]
    if not any(token in _DIGITS for token in tokens):
        plain = f"{size:f}" if -10 < size.adjusted() < 21 else f"{size:E}"
        text = "".join(plain if t.lower() in ("general", "@") else _literal(t) for t in tokens)
    elif exponent := next((n for n, t in enumerate(lowered) if t in ("e+", "e-")), 0):
        text = _scientific(size, tokens, exponent)
    elif fraction := re.search(
        r"([0#?] +)?[0#?]+/([0#?]+|[1-9]\d*)", "".join(map(_literal, tokens))
    ):
        text = _fraction(size, fraction)
    else:
        text = _fixed(size, tokens)
    return "-" + text.lstrip() if is_signed and re.search("[1-9]", text) else text


def _section_for(
    value: float, sections: tuple[tuple[str, ...], ...]
) -> tuple[tuple[str, ...], bool]:
    """The section that applies, and whether the minus sign is left for the caller to add."""
    conditions = [_CONDITION.search("".join(section)) for section in sections[:3]]
    if any(conditions):
        for section, condition in zip(sections, conditions, strict=False):
            if not condition or _COMPARISONS[condition[1]](value, float(condition[2])):
                return section, value < 0 and "-" not in section and "(" not in map(
                    _literal, section
                )
        return ("General",), value < 0
    position = 1 if value < 0 else 0 if value else 2
    if position < len(sections) and "@" not in sections[position]:
        return sections[position], False
    return sections[0], value < 0


def _fixed(size: Decimal, tokens: tuple[str, ...]) -> str:
    """A comma between digits groups thousands. One after them divides by a thousand."""
    digits = [position for position, token in enumerate(tokens) if token in _DIGITS]
    point = tokens.index(".") if "." in tokens else digits[-1] + 1
    last_whole = max((position for position in digits if position < point), default=0)
    commas = [position for position, token in enumerate(tokens) if token == ","]
    is_grouped = any(digits[0] < comma < last_whole for comma in commas)
    thousands = sum(comma > last_whole for comma in commas)
    size = size.scaleb(2 * tokens.count("%") - 3 * thousands)
    places = Decimal(1).scaleb(-sum(position > point for position in digits))
    whole, _, decimals = f"{size.quantize(places, context=_EXACT):f}".partition(".")
    head, tail = ([t for t in part if t != ","] for part in (tokens[:point], tokens[point + 1 :]))
    shown = _whole(whole.lstrip("0"), head, is_grouped)
    if "." not in tokens:
        return shown + "".join(map(_literal, (t for t in tokens[point:] if t != ",")))
    rest = list(decimals.rstrip("0"))
    filled = (
        (rest.pop(0) if rest else t.strip("#?")) if t in _DIGITS else _literal(t) for t in tail
    )
    ending = "".join(filled)
    return f"{shown}.{ending}" if ending[:1].isdigit() else shown + ending


def _whole(digits: str, tokens: list[str], is_grouped: bool) -> str:
    """Fill the placeholders from the right. The first takes all the digits that are left."""
    places = [position for position, token in enumerate(tokens) if token in _DIGITS]
    zeros = [position for position in places if tokens[position] == "0"]
    digits = digits.zfill(len(places) - places.index(zeros[0]) if zeros else 0)
    shown = ["" if token in _DIGITS else _literal(token) for token in tokens]
    if is_grouped:
        shown[places[-1]] = re.sub(r"(?<=\d)(?=(?:\d{3})+$)", ",", digits)
        return "".join(shown)
    for position in reversed(places):
        count = len(digits) if position == places[0] else 1
        digits, shown[position] = digits[:-count], digits[-count:]
    return "".join(shown) + digits


def _scientific(size: Decimal, tokens: tuple[str, ...], at: int) -> str:
    """With `##0.0E+0`, the exponent is a multiple of three."""
    mantissa = tokens[:at]
    step = max(1, sum(t in _DIGITS for t in "".join(mantissa).partition(".")[0]))
    places = sum(t in _DIGITS for t in "".join(mantissa).partition(".")[2])
    rounded = Context(places + step, ROUND_HALF_UP).plus(size)
    power = rounded.adjusted() // step * step if size else 0
    sign = "-" if power < 0 else tokens[at][1].strip("-")
    exponent = _whole(str(abs(power)), list(tokens[at + 1 :]), is_grouped=False)
    return f"{_fixed(size.scaleb(-power), mantissa)}E{sign}{exponent}"


def _fraction(size: Decimal, code: re.Match[str]) -> str:
    whole = int(size) if code[1] else 0
    rest = Fraction(size) - whole
    if code[2][0] in _DIGITS:
        top, bottom = rest.limit_denominator(10 ** len(code[2]) - 1).as_integer_ratio()
    else:
        top, bottom = round(rest * int(code[2])), int(code[2])
    if code[1] and top in (0, bottom):
        shown = str(whole + bool(top))
    else:
        shown = f"{whole or ''} {top}/{bottom}"
    return code.string[: code.start()].strip("#?0") + shown + code.string[code.end() :]


def _moment(value: date | time | timedelta, tokens: tuple[str, ...]) -> str:
    if isinstance(value, timedelta):
        sign, moment = "-" * (value.days < 0), _DAY_ZERO + abs(value)
    elif isinstance(value, time):
        sign, moment = "", datetime.combine(_DAY_ZERO, value)
    else:
        sign, moment = "", datetime.fromisoformat(value.isoformat())
    codes = [token.lower() for token in tokens]
    fields = [n for n, code in enumerate(codes) if re.fullmatch(r"\[?([ymdhs])\1*\]?(\.0+)?", code)]
    if not fields:
        return str(value)
    if not any("." in codes[position] for position in fields):
        moment += timedelta(seconds=0.5)
    units = ["", *(codes[position].lstrip("[")[0] for position in fields), ""]
    is_twelve = "am/pm" in codes or "a/p" in codes
    shown = list(map(_literal, tokens))
    for position, before, after in zip(fields, units, units[2:], strict=False):
        code = codes[position]
        if code in ("m", "mm") and (before == "h" or after == "s"):
            code = "n" * len(code)  # Beside hours or seconds, `m` is minutes.
        shown[position] = _field(moment, code, is_twelve)
    for position, code in enumerate(codes):
        if code in ("am/pm", "a/p"):
            shown[position] = code.upper().split("/")[moment.hour >= 12]
    return sign + "".join(shown)


def _field(moment: datetime, code: str, is_twelve: bool) -> str:
    if code.startswith("["):  # Elapsed time, as in `[h]:mm`.
        seconds = int((moment - _DAY_ZERO).total_seconds())
        return str(seconds // {"h": 3600, "m": 60}.get(code[1], 1)).zfill(len(code) - 2)
    code, point, decimals = code.partition(".")
    if code[0] == "y":
        return str(moment.year)[-2 if len(code) <= 2 else 0 :]
    if code[0] in "md" and len(code) > 2:
        is_month = code[0] == "m"
        name = _MONTHS.split()[moment.month - 1] if is_month else _DAYS.split()[moment.weekday()]
        return name[: {3: 3, 5: 1}.get(len(code))]
    hour = (moment.hour - 1) % 12 + 1 if is_twelve else moment.hour
    parts = {"m": moment.month, "d": moment.day, "h": hour, "n": moment.minute, "s": moment.second}
    fraction = f"{moment.microsecond:06}"[: len(decimals)]
    return str(parts[code[0]]).zfill(min(len(code), 2)) + point + fraction

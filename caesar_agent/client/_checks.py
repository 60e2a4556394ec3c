"""Checks of single arguments.

Each returns the value as the wire wants it, or raises `ValueError` with what it must be.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import UTC, date, datetime
from numbers import Integral
from typing import Any, TypeAlias, get_args
from uuid import UUID

from caesar_agent._errors import InvalidArgumentError
from caesar_agent._urls import domain_of

Check: TypeAlias = Callable[[Any], Any]

UUID_PATTERN = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)


def checked(name: str, value: object, check: Check) -> Any:
    """Apply a check, and name the argument if it fails."""
    try:
        return check(value)
    except ValueError as error:
        raise InvalidArgumentError(f"{name} must be {error}, not {value!r:.80}.") from None


def text(value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ValueError("text that is not empty")
    return value


def optional_text(value: object) -> str | None:
    """Forms and models send an empty string for what they leave out."""
    return None if isinstance(value, str) and not value.strip() else text(value)


def flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError("True or False")
    return value


def handle(value: object) -> str:
    return text(str(value) if isinstance(value, UUID) else value)


def uuid(value: object) -> str:
    spelled = str(value).strip().lower()
    if not UUID_PATTERN.fullmatch(spelled):
        raise ValueError("a UUID")
    return spelled


def two_letters(value: object) -> str:
    if not isinstance(value, str) or not re.fullmatch("[A-Za-z]{2}", value):
        raise ValueError("a two-letter code such as 'de'")
    return value.lower()


def domain(value: Any) -> str:
    try:
        host = domain_of(value)
    except InvalidArgumentError:
        host = ""
    if not host:
        raise ValueError("a domain such as 'example.org'")
    return host


def moment(value: object) -> str:
    """The server ignores a date that it cannot parse, so none may reach it."""
    parsed = _date_or_time(value)
    if isinstance(parsed, datetime):
        parsed = parsed if parsed.tzinfo else parsed.replace(tzinfo=UTC)
    return parsed.isoformat().replace("+00:00", "Z")


def window(value: object) -> str:
    if isinstance(value, str) and value in ("pd", "pw", "pm", "py"):
        return value
    ends = value.split("to") if isinstance(value, str) else value
    try:
        first, last = (day[:10] for day in list_of(moment)(ends) or ())
    except ValueError:
        raise ValueError("'pd', 'pw', 'pm', 'py', or a first and a last day") from None
    if first > last:
        raise ValueError("a range whose first day is not after its last")
    return f"{first}to{last}"


def whole_number(least: int, most: int | None = None) -> Check:
    wanted = f"a whole number from {least} " + ("up" if most is None else f"to {most}")
    ceiling = 2**63 - 1 if most is None else most

    def check(value: object) -> int:
        if isinstance(value, bool) or not isinstance(value, Integral):
            raise ValueError(wanted)
        if not least <= int(value) <= ceiling:
            raise ValueError(wanted)
        return int(value)

    return check


def one_of(literal: object) -> Check:
    choices = get_args(literal)

    def check(value: object) -> str:
        if not isinstance(value, str) or value not in choices:
            raise ValueError("one of " + ", ".join(map(repr, choices)))
        return value

    return check


def list_of(each: Check) -> Check:
    """A lone value counts as a list of one, and an empty list as left out."""

    def check(value: Any) -> list[Any] | None:
        lone = isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable)
        items = [value] if lone else value
        try:
            return [each(item) for item in items] or None
        except ValueError as error:
            raise ValueError(f"a list in which each item is {error}") from None

    return check


def _date_or_time(value: object) -> date:
    # By way of text, so that a subclass such as pandas' "not a time" is checked too.
    spelled = value.isoformat() if isinstance(value, date) else value
    if isinstance(spelled, str):
        for kind in (date, datetime):
            try:
                return kind.fromisoformat(spelled.strip().upper())
            except ValueError:
                continue
    raise ValueError("a date, a datetime, or text such as '2026-01-31' or '2026-01-31T09:00:00Z'")

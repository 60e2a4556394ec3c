"""Checks of the options of a request. Each returns its value as the wire wants it."""

import re
from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime
from typing import Any
from uuid import UUID

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.urls import domain_of
from caesar_agent._core.validation import Validator

UUID_PATTERN = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)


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


def list_of(each: Validator) -> Validator:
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

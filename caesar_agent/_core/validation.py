"""Checks of arguments, so that every layer refuses a bad one in the same words."""

from collections.abc import Callable
from datetime import timedelta
from numbers import Integral
from typing import Any, TypeAlias, get_args

from caesar_agent._core.errors import InvalidArgumentError

Validator: TypeAlias = Callable[[Any], Any]
"""Returns the value to use, or raises `ValueError` with what the value must be."""

# As good as for ever, and still safe to subtract from a date.
_LONGEST = timedelta(days=365_000)


def checked(name: str, value: object, check: Validator) -> Any:
    """Apply a check, and name the argument if it fails."""
    try:
        return check(value)
    except ValueError as error:
        raise InvalidArgumentError(f"{name} must be {error}, not {value!r:.80}.") from None


def whole_number(least: int, most: int | None = None) -> Validator:
    wanted = f"a whole number from {least} " + ("up" if most is None else f"to {most}")
    ceiling = 2**63 - 1 if most is None else most

    def check(value: object) -> int:
        if isinstance(value, bool) or not isinstance(value, Integral):
            raise ValueError(wanted)
        if not least <= int(value) <= ceiling:
            raise ValueError(wanted)
        return int(value)

    return check


def one_of(literal: object) -> Validator:
    choices = get_args(literal)

    def check(value: object) -> str:
        if not isinstance(value, str) or value not in choices:
            raise ValueError("one of " + ", ".join(map(repr, choices)))
        return value

    return check


def as_timedelta(name: str, value: float | timedelta) -> timedelta:
    """Check the argument `name`, which is a number of seconds or a timedelta."""
    seconds = value.total_seconds() if isinstance(value, timedelta) else value
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds >= 0:
        raise InvalidArgumentError(
            f"{name} must be a number of seconds or a timedelta, zero or more, not {value!r}."
        )
    return timedelta(seconds=min(seconds, _LONGEST.total_seconds()))


def some_text(name: str, value: object) -> str:
    """Check that the argument `name` is text with something in it, and trim it."""
    if not isinstance(value, str) or not value.strip():
        raise InvalidArgumentError(f"{name} must be some text, not {value!r:.80}.")
    return value.strip()

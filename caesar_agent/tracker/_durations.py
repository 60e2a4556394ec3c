"""Ages, as callers give them."""

from datetime import timedelta
from typing import TypeAlias

from caesar_agent._core.errors import InvalidArgumentError

Duration: TypeAlias = float | timedelta

DEFAULT_MAX_AGE = timedelta(minutes=5)
DEFAULT_MAX_CAPTURE_AGE = timedelta(days=30)

# As good as for ever, and still safe to subtract from a date.
_LONGEST = timedelta(days=365_000)


def as_timedelta(name: str, value: Duration) -> timedelta:
    """Check the argument `name`, which is a number of seconds or a timedelta."""
    seconds = value.total_seconds() if isinstance(value, timedelta) else value
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds >= 0:
        raise InvalidArgumentError(
            f"{name} must be a number of seconds or a timedelta, zero or more, not {value!r}."
        )
    return timedelta(seconds=min(seconds, _LONGEST.total_seconds()))

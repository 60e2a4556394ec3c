"""Ages, as callers give them."""

from datetime import timedelta
from typing import TypeAlias

from caesar_agent._core.validation import as_timedelta

__all__ = ["DEFAULT_MAX_AGE", "DEFAULT_MAX_CAPTURE_AGE", "Duration", "as_timedelta"]

Duration: TypeAlias = float | timedelta

DEFAULT_MAX_AGE = timedelta(minutes=5)
DEFAULT_MAX_CAPTURE_AGE = timedelta(days=30)

"""Turns a failed import of an optional dependency into advice."""

from collections.abc import Iterator
from contextlib import contextmanager

from caesar_agent._core.errors import MissingExtraError


@contextmanager
def needs_extra(extra: str, feature: str) -> Iterator[None]:
    """Wrap the imports that only the extra `extra` provides."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise MissingExtraError(
            f"{feature} needs the '{extra}' extra (no module named {error.name!r}). "
            f'In a checkout of caesar-agent, run: pip install ".[{extra}]"'
        ) from error

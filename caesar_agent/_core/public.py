"""Makes a public class or function report the module that users import it from."""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def public(module: str = "caesar_agent") -> Callable[[T], T]:
    """Set `__module__`, so that tracebacks, `help` and new pickles name the stable path."""

    def rename(definition: T) -> T:
        definition.__module__ = module
        return definition

    return rename

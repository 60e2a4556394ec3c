"""A cached property that every thread sees the same value of."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class shared_cached_property(Generic[T]):  # noqa: N801
    """Like `functools.cached_property`, but when two threads race, the first result wins.

    Blocks and units are compared by identity, so a page must never hand out two sets of them.
    """

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute

    def __get__(self, instance: object, owner: type | None = None) -> T:
        if instance is None:  # Asked of the class, as `help` and `dataclass` do.
            raise AttributeError(self._compute.__name__)
        value: T = vars(instance).setdefault(self._compute.__name__, self._compute(instance))
        return value

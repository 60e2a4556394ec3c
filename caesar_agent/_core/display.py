"""Lets any layer's objects show themselves in a notebook without importing `report`."""

import re
from collections.abc import Callable
from typing import Self, SupportsIndex, TypeVar, overload

T = TypeVar("T")

_MOST_IN_REPR = 50
_OPENABLE = re.compile(r"(?:https?|file)://", re.IGNORECASE)
_renderers: list[Callable[[object], str]] = []


def set_renderer(render: Callable[[object], str]) -> None:
    """Name the function that turns a `Displayable` into HTML. `caesar_agent` does so on import."""
    _renderers[:] = [render]


class Displayable:
    """Answers IPython's request for HTML with the function given to `set_renderer`."""

    __slots__ = ()

    def _repr_html_(self) -> str:
        return _renderers[-1](self)


class DisplayableList(list[T], Displayable):
    """A list whose slices are shown as it is, and whose repr has an item on each line."""

    @overload
    def __getitem__(self, index: SupportsIndex) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> Self: ...
    def __getitem__(self, index: SupportsIndex | slice) -> T | Self:
        if isinstance(index, slice):
            return type(self)(super().__getitem__(index))
        return super().__getitem__(index)

    def __repr__(self) -> str:
        lines = [repr(each) for each in self[:_MOST_IN_REPR]]
        if len(self) > _MOST_IN_REPR:
            lines.append(f"... and {len(self) - _MOST_IN_REPR:,} more")
        return "[" + ",\n ".join(lines) + "]"


def is_openable(url: str) -> bool:
    """Whether a URL may be shown as a link. One like `javascript:` would run, not open."""
    return _OPENABLE.match(url) is not None

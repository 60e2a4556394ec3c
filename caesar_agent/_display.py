"""Lets any layer's objects show themselves in a notebook without importing `report`."""

import re
from importlib import import_module
from typing import Self, SupportsIndex, TypeVar, overload

T = TypeVar("T")

_MOST_IN_REPR = 50
_OPENABLE = re.compile(r"(?:https?|file)://", re.IGNORECASE)


class Displayable:
    """Hands IPython's request for HTML to the report layer, which is loaded only then."""

    __slots__ = ()

    def _repr_html_(self) -> str:
        html: str = import_module("caesar_agent.report").notebook_html(self)
        return html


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

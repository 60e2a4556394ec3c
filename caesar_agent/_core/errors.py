"""The root of the exception tree, and the errors that every layer raises."""

from typing import Any

from caesar_agent._core.public import public


@public()
class CaesarError(Exception):
    """The base of every error that this package raises."""

    def __reduce__(self) -> tuple[Any, ...]:
        # Subclasses take keyword arguments, which the default reduction would drop.
        return _restore, (type(self), self.args), self.__dict__


@public()
class InvalidArgumentError(CaesarError, ValueError):
    """An argument, a setting or an input file cannot be used."""


@public()
class MissingExtraError(CaesarError, ImportError):
    """A feature needs an optional dependency that is not installed."""


def _restore(kind: type[CaesarError], args: tuple[Any, ...]) -> CaesarError:
    error = kind.__new__(kind)
    error.args = args
    return error

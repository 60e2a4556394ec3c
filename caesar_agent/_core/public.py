"""Makes public classes and functions explain themselves to `help` and in tracebacks."""

import inspect
from collections.abc import Callable
from typing import TypeVar, get_args

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., object])


def public(module: str = "caesar_agent") -> Callable[[T], T]:
    """Set `__module__`, so that tracebacks, `help` and new pickles name the stable path."""

    def rename(definition: T) -> T:
        definition.__module__ = module
        return definition

    return rename


def spell_out_options(method: F) -> F:
    """Show each key of `**options: Unpack[Options]` as a keyword, with its description.

    Type checkers read the `TypedDict`, but `help` would show only `**options`. The descriptions
    are the `Attributes` of its docstring, and the method's docstring must end with its `Args`.
    """
    signature = inspect.signature(method)
    *named, options = signature.parameters.values()
    (keys,) = get_args(options.annotation)
    keywords = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=type_)
        for name, type_ in keys.__annotations__.items()
    ]
    vars(method)["__signature__"] = signature.replace(parameters=[*named, *keywords])
    descriptions = inspect.cleandoc(keys.__doc__ or "").partition("Attributes:")[2]
    method.__doc__ = inspect.cleandoc(method.__doc__ or "") + descriptions
    return method


def documented_like(original: type) -> Callable[[type[T]], type[T]]:
    """Give each method whose docstring says "See `Original.method`." that method's docstring."""

    def copy_docstrings(twin: type[T]) -> type[T]:
        for name, method in vars(twin).items():
            if (method.__doc__ or "").startswith(f"See `{original.__name__}.{name}`."):
                method.__doc__ = getattr(original, name).__doc__
        return twin

    return copy_docstrings

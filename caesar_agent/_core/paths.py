"""Paths as users type them, and where the default store and index live."""

import os
from pathlib import Path


def data_dir() -> Path:
    """The user's data folder for this package. It may not exist yet."""
    from platformdirs import user_data_path

    return user_data_path("caesar-agent", appauthor=False)


def user_path(typed: str | os.PathLike[str]) -> Path:
    """An absolute path, with `~` expanded. As in a shell, an unknown `~name` stays as it is."""
    return Path(os.path.expanduser(typed)).absolute()  # noqa: PTH111 - `Path`'s would raise.

"""Where the default store and the default local index live."""

from pathlib import Path


def data_dir() -> Path:
    """The user's data folder for this package. It may not exist yet."""
    from platformdirs import user_data_path

    return user_data_path("caesar-agent", appauthor=False)

"""From the `store` setting to a database."""

import os
import re
from pathlib import Path

import sqlalchemy as sa

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.paths import data_dir, user_path
from caesar_agent.tracker.store._database import Database
from caesar_agent.tracker.store._sqlite import SQLite

_TEMPORARY = ":memory:"
# libpq's other syntax, which would become a file with the password in its name.
_KEYWORD_STRING = re.compile(r"(host|hostaddr|port|dbname|user|password|service) *=")
_FORMS = "Give a file's path, sqlite:///PATH or postgresql://USER:PASSWORD@HOST/DATABASE"


def resolve(store: str | os.PathLike[str] | None) -> str:
    """The store's URL or absolute path, so that a later change of folder does not move it."""
    if store is None:
        store = os.environ.get("CAESAR_STORE", "").strip() or data_dir() / "citations.db"
    location = os.fspath(store).strip() if isinstance(store, str | os.PathLike) else ""
    if not location or "\x00" in location or _KEYWORD_STRING.match(location):
        raise InvalidArgumentError(f"The store is neither a path nor a URL. {_FORMS}.")
    if "://" in location:
        url = _parse(location)
        if url.get_backend_name() != "sqlite":
            return location
        location = url.database or _TEMPORARY
    return location if location == _TEMPORARY else str(user_path(location))


def missing_store(location: str | os.PathLike[str] | None) -> Path | None:
    """The path of a SQLite store that opening would create, or `None` if there is no such path."""
    path = Path(resolve(location))
    try:
        path.stat()
    except FileNotFoundError:
        return path if path.is_absolute() else None
    except OSError:
        pass  # Opening the store names the cause.
    return None


def database_at(location: str) -> Database:
    """The database at a resolved location. It is not opened yet."""
    if location == _TEMPORARY:
        return SQLite.temporary()
    if "://" not in location:
        return SQLite(Path(location))
    from caesar_agent.tracker.store._postgres import Postgres

    return Postgres(_parse(location))


def _parse(location: str) -> sa.URL:
    # No message repeats the URL: a malformed one may have its password anywhere.
    try:
        url = sa.make_url(location)
    except (sa.exc.ArgumentError, ValueError):
        url = None
    if url is None or "@" in f"{url.host}{url.database if url.host else ''}":
        raise InvalidArgumentError(
            f"The store's URL is malformed. {_FORMS}, with the password percent-encoded."
        )
    if url.get_backend_name() not in ("sqlite", "postgres", "postgresql"):
        raise InvalidArgumentError(f"A {url.get_backend_name()} store is not supported. {_FORMS}.")
    return url

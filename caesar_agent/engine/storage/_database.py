"""The index's SQLite file: opening, migrating, transactions, and errors in plain words."""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from caesar_agent.engine._errors import LocalIndexError
from caesar_agent.engine.storage import _schema

FILE_NAME = "index.sqlite3"
_BUSY_SECONDS = 30.0
_CACHE_KIB = 16_000

_UNWRITABLE = "cannot be written; make the folder and its files writable, or copy it elsewhere"
_FOREIGN = "is not a caesar-agent index; move it away, or choose another folder"
_CAUSES = {
    sqlite3.SQLITE_READONLY: f"is read-only and {_UNWRITABLE}",
    sqlite3.SQLITE_CANTOPEN: f"is read-only or out of reach, and {_UNWRITABLE}",
    sqlite3.SQLITE_PERM: f"is read-only and {_UNWRITABLE}",
    sqlite3.SQLITE_FULL: "cannot grow because the disk is full; free some space and try again",
    sqlite3.SQLITE_IOERR: "cannot be read or written; see whether the disk is full or failing",
    sqlite3.SQLITE_NOTADB: _FOREIGN,
    sqlite3.SQLITE_CORRUPT: "is damaged; move it away and add the sources again",
    sqlite3.SQLITE_BUSY: "stays locked by another process; try again when that is done",
}


class Database:
    """One connection, opened on first use and shared by threads in turn.

    Transactions are short and never span a fetch, so other processes get their turn too.
    """

    def __init__(self, directory: Path) -> None:
        self._path = directory / FILE_NAME
        self._lock = threading.RLock()
        self._connection: sqlite3.Connection | None = None

    def reading(self) -> AbstractContextManager[sqlite3.Connection]:
        """See one state of the index throughout, whatever other processes write."""
        return self._transaction("BEGIN")

    def writing(self) -> AbstractContextManager[sqlite3.Connection]:
        """Change the index wholly or not at all."""
        return self._transaction("BEGIN IMMEDIATE")

    def close(self) -> None:
        with self._lock:
            if self._connection is not None:
                self._connection.close()
                self._connection = None

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[sqlite3.Connection]:
        with self._lock, self._explained():
            if self._connection is None:
                self._connection = self._open()
            with self._connection as connection:
                connection.execute(begin)
                yield connection

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            cause = _CAUSES.get(_primary_code(error))
            if cause is None:
                raise
            raise self._error(cause) from error

    def _error(self, cause: str) -> LocalIndexError:
        return LocalIndexError(f"The index file {self._path} {cause}.")

    def _open(self) -> sqlite3.Connection:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            cause = "a file has that name" if isinstance(error, FileExistsError) else error.strerror
            raise LocalIndexError(
                f"The index folder {self._path.parent} cannot be created ({cause}); "
                "choose a writable folder."
            ) from error
        connection = sqlite3.connect(
            self._path, timeout=_BUSY_SECONDS, isolation_level=None, check_same_thread=False
        )
        try:
            self._prepare(connection)
        except BaseException:
            connection.close()
            raise
        return connection

    def _prepare(self, connection: sqlite3.Connection) -> None:
        version = self._version(connection)  # First, so that a stranger's file is left untouched.
        _use_write_ahead_log(connection)
        connection.execute("PRAGMA synchronous = NORMAL")
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
        if version == len(_schema.MIGRATIONS):
            return
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            # Another process may have migrated while this one waited for the lock.
            for migration in _schema.MIGRATIONS[self._version(connection) :]:
                for statement in migration:
                    connection.execute(statement)
            connection.execute(f"PRAGMA application_id = {_schema.APPLICATION_ID}")
            connection.execute(f"PRAGMA user_version = {len(_schema.MIGRATIONS)}")

    def _version(self, connection: sqlite3.Connection) -> int:
        owner, version, tables = connection.execute(
            "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) "
            "FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        if owner != _schema.APPLICATION_ID and (owner or version or tables):
            raise self._error(_FOREIGN)
        if version > len(_schema.MIGRATIONS):
            raise self._error(
                f"was written by a newer release (format {version}; this one reads up to "
                f"{len(_schema.MIGRATIONS)}); upgrade caesar-agent"
            )
        return int(version)


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    """SQLite does not wait for a lock when it changes the journal mode, so wait here."""
    deadline = time.monotonic() + _BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
        except sqlite3.OperationalError as error:
            if _primary_code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.01)
        else:
            return


def _primary_code(error: sqlite3.Error) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF

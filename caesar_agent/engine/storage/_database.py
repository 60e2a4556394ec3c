"""The index's SQLite file: opening, migrating, transactions, and errors in plain words."""

import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from caesar_agent._core.sqlite import DatabaseFile, pending_migrations, set_for_whole_file
from caesar_agent.engine._errors import LocalIndexError
from caesar_agent.engine.storage import _schema

FILE_NAME = "index.sqlite3"
_CACHE_KIB = 16_000


class Database:
    """One connection, opened on first use and shared by threads in turn.

    Transactions are short and never span a fetch, so other processes get their turn too.
    """

    def __init__(self, directory: Path) -> None:
        self._file = DatabaseFile(
            directory / FILE_NAME,
            title="The index file",
            kind="a caesar-agent index",
            if_damaged="Move it away, and add the sources again.",
            error=LocalIndexError,
        )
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
            if cause := self._file.cause_of(error):
                raise self._file.failure(cause) from error
            raise

    def _open(self) -> sqlite3.Connection:
        connection = self._file.connect()
        try:
            self._prepare(connection)
        except BaseException:
            connection.close()
            raise
        return connection

    def _prepare(self, connection: sqlite3.Connection) -> None:
        is_behind = self._pending(connection)  # First, so that another program's file is untouched.
        set_for_whole_file(connection, "journal_mode = WAL")
        connection.execute("PRAGMA synchronous = NORMAL")
        connection.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
        if not is_behind:
            return
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            for migration in self._pending(connection):
                for statement in migration:
                    connection.execute(statement)
            connection.execute(f"PRAGMA application_id = {_schema.APPLICATION_ID}")
            connection.execute(f"PRAGMA user_version = {len(_schema.MIGRATIONS)}")

    def _pending(self, connection: sqlite3.Connection) -> Sequence[Sequence[str]]:
        owner, version, tables = connection.execute(
            "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) "
            "FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        if owner != _schema.APPLICATION_ID and (owner or version or tables):
            raise self._file.failure(self._file.foreign)
        return pending_migrations(_schema.MIGRATIONS, version, self._file.failure)

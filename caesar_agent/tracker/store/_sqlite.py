"""The store in a SQLite file."""

import shutil
import sqlite3
import tempfile
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Self

import sqlalchemy as sa
from sqlalchemy.dialects.sqlite import insert

from caesar_agent.tracker._errors import StoreError
from caesar_agent.tracker.store._database import Database, Write

_BUSY_TIMEOUT = 60.0
_HEADER_BYTES = 100

_NOT_A_STORE = "is not a citation store. Choose another path; the file was not touched."
_NOT_WRITABLE = (
    "cannot be opened for writing: the file or its folder is read-only, or is not a file. "
    "Fix the permissions, or choose another path."
)
_CAUSES = {
    sqlite3.SQLITE_NOTADB: _NOT_A_STORE,
    sqlite3.SQLITE_CANTOPEN: _NOT_WRITABLE,
    sqlite3.SQLITE_READONLY: _NOT_WRITABLE,
    sqlite3.SQLITE_FULL: "cannot grow: the disk is full. Free some space; nothing was lost.",
    sqlite3.SQLITE_IOERR: "cannot be written: the disk is full or failing. Nothing was lost.",
    sqlite3.SQLITE_CORRUPT: "is damaged. Restore it from a backup or an export.",
    sqlite3.SQLITE_BUSY: "is held by another program. Close that program and try again.",
}


class SQLite(Database):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path
        self.name = str(path)
        # Threads queue here, rather than by polling the file's lock, which can starve one.
        self._writing = threading.Lock()

    @classmethod
    def temporary(cls) -> Self:
        """A store that is deleted with this object. Unlike one in memory, threads can share it."""
        folder = tempfile.mkdtemp(prefix="caesar-")
        database = cls(Path(folder, "citations.db"))
        weakref.finalize(database, shutil.rmtree, folder, ignore_errors=True)
        return database

    def insert_new(self, table: sa.Table) -> sa.Insert:
        return insert(table).on_conflict_do_nothing()

    def matching(self, connection: sa.Connection, terms: list[str], limit: int) -> list[int]:
        found = connection.exec_driver_sql(
            "SELECT rowid FROM caesar_recall WHERE caesar_recall MATCH ? "
            "ORDER BY rowid DESC LIMIT ?",
            (" ".join(f'"{term}"' for term in terms), limit),
        )
        return list(found.scalars().all())

    def lock_documents(self, keys: list[str]) -> tuple[list[str], Callable[[], None]]:
        return keys, lambda: None  # SQLite has no row locks.

    def _create_engine(self) -> sa.Engine:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            is_stub = self._path.is_file() and 0 < self._path.stat().st_size < _HEADER_BYTES
        except OSError as error:
            raise StoreError(
                f"The store {self.name} cannot be made there: {error.strerror}. "
                "Choose another path."
            ) from error
        path = self._path
        if is_stub:  # SQLite would take it for an empty database, and overwrite it.
            raise StoreError(f"The store {self.name} {_NOT_A_STORE}")

        def connect() -> sqlite3.Connection:
            connection = sqlite3.connect(path, timeout=_BUSY_TIMEOUT, check_same_thread=False)
            connection.execute("PRAGMA foreign_keys = ON")
            return connection

        return sa.create_engine(
            "sqlite://",
            creator=connect,
            poolclass=sa.QueuePool,
            pool_size=8,
            max_overflow=-1,
            isolation_level="AUTOCOMMIT",
        )

    def _after_fork(self) -> None:
        super()._after_fork()
        self._writing = threading.Lock()

    def _set_up(self, connection: sa.Connection, *, is_new: bool) -> None:
        if not is_new:
            return
        tables = sa.inspect(connection).get_table_names()
        if tables and "caesar_format" not in tables:  # Another process may just have made it.
            raise StoreError(f"The store {self.name} {_NOT_A_STORE}")
        for pragma in ("PRAGMA auto_vacuum = FULL", "PRAGMA journal_mode = WAL"):
            # These need the whole file, and fail at once rather than wait for it.
            self._patiently(partial(connection.exec_driver_sql, pragma)).close()

    @contextmanager
    def _transaction(self, engine: sa.Engine, kind: Write) -> Iterator[sa.Connection]:
        with self._writing, super()._transaction(engine, kind) as connection:
            yield connection

    def _begin(self, connection: sa.Connection, kind: Write) -> None:
        level = "NORMAL" if kind is Write.CHECK else "FULL"
        connection.exec_driver_sql(f"PRAGMA synchronous = {level}")
        connection.exec_driver_sql("BEGIN IMMEDIATE")

    def begin_snapshot(self, connection: sa.Connection) -> None:
        connection.exec_driver_sql("BEGIN")

    def _is_passing(self, error: sa.exc.DBAPIError) -> bool:
        return _code(error) == sqlite3.SQLITE_BUSY

    def _explain(self, error: sa.exc.DBAPIError) -> str:
        return _CAUSES.get(_code(error), f"cannot be used: {error.orig}.")


def _code(error: sa.exc.DBAPIError) -> int:
    """The primary result code, which is the low byte of the extended one."""
    return getattr(error.orig, "sqlite_errorcode", 0) & 0xFF

"""The store in a SQLite file."""

import shutil
import sqlite3
import tempfile
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self, cast

import sqlalchemy as sa
from sqlalchemy.dialects.sqlite import insert

from caesar_agent._core.sqlite import DatabaseFile, is_busy, set_for_whole_file
from caesar_agent.tracker._errors import StoreError
from caesar_agent.tracker.store._database import Database, Write


class SQLite(Database):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self._file = DatabaseFile(
            path,
            title="The store",
            kind="a citation store",
            if_damaged="Restore it from a backup or an export.",
            error=StoreError,
        )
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
        return sa.create_engine(
            "sqlite://",
            creator=self._file.connect,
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
            raise self._file.failure(self._file.foreign)
        driver = cast("sqlite3.Connection", connection.connection.driver_connection)
        try:
            set_for_whole_file(driver, "auto_vacuum = FULL")
            set_for_whole_file(driver, "journal_mode = WAL")
        except sqlite3.Error as error:
            raise self._file.failure(self._cause(error)) from None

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
        return is_busy(error.orig)

    def _explain(self, error: sa.exc.DBAPIError) -> str:
        return self._cause(error.orig)

    def _cause(self, error: BaseException | None) -> str:
        return self._file.cause_of(error) or f"cannot be used: {error}."

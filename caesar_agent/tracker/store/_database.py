"""Connections and transactions: what the store needs of either database."""

import os
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import UTC, datetime, timedelta
from enum import Enum, auto
from typing import TypeVar

import sqlalchemy as sa

from caesar_agent.tracker._errors import StoreError
from caesar_agent.tracker.store._migrations import MIGRATIONS, migrate, stored_version

T = TypeVar("T")

_PATIENCE = 30.0  # Seconds for which a passing fault, such as a restart, is waited out.


class Write(Enum):
    """What a transaction does, which decides how it is locked and flushed."""

    ADD = auto()
    """Adds rows. It is on disk when it returns."""
    FREE = auto()
    """May delete texts, so it waits for writers that may be about to cite them."""
    CHECK = auto()
    """Records checks. It survives a crash, but a power cut may mean checking again."""


class Database(ABC):
    """One database, opened on first use and safe to share between threads."""

    name: str
    """How messages name the store. It holds no password."""

    def __init__(self) -> None:
        self._engine: sa.Engine | None = None
        self._opening = threading.Lock()
        self._pid = os.getpid()
        self._clock_offset = timedelta()

    def now(self) -> datetime:
        """The time by the database's clock, which all machines that share it agree on."""
        return datetime.now(UTC) + self._clock_offset

    def read(self, work: Callable[[sa.Connection], T]) -> T:
        """Run queries outside any transaction."""
        return self._attempt(lambda engine: engine.connect(), work)

    def write(self, kind: Write, work: Callable[[sa.Connection], T]) -> T:
        """Run `work` in one transaction; again, if a passing fault undid it."""
        return self._attempt(lambda engine: self._transaction(engine, kind), work)

    @contextmanager
    def snapshot(self) -> Iterator[sa.Connection]:
        """A connection that sees the store as of one moment, however long it is read."""
        with self._explained(), self.open().connect() as connection:
            self.begin_snapshot(connection)
            yield connection

    def open(self) -> sa.Engine:
        """Connect, and create or upgrade the store, unless that is done."""
        if self._pid != os.getpid():  # Connections must not cross a fork.
            self._pid = os.getpid()
            self._after_fork()
        with self._opening, self._explained():
            if self._engine is None:
                engine = self._create_engine()
                try:
                    self._prepare(engine)
                except BaseException:
                    engine.dispose()
                    raise
                self._engine = engine
            return self._engine

    def close(self) -> None:
        """Close the connections. The next use opens them again."""
        if self._engine is not None:
            self._engine.dispose()

    def _after_fork(self) -> None:
        self._opening = threading.Lock()
        if self._engine is not None:
            self._engine.dispose(close=False)

    def _prepare(self, engine: sa.Engine) -> None:
        with engine.connect() as connection:
            version = stored_version(connection, self.name)
            self._set_up(connection, is_new=version == 0)
        if version < len(MIGRATIONS):
            with self._transaction(engine, Write.FREE) as connection:
                migrate(connection, self.name)

    @contextmanager
    def _transaction(self, engine: sa.Engine, kind: Write) -> Iterator[sa.Connection]:
        # Engines run in autocommit, so that a read is one round trip and BEGIN can be precise.
        # After an error, the pool rolls back.
        with engine.connect() as connection:
            self._begin(connection, kind)
            yield connection
            connection.exec_driver_sql("COMMIT")

    def _attempt(
        self,
        connect: Callable[[sa.Engine], AbstractContextManager[sa.Connection]],
        work: Callable[[sa.Connection], T],
    ) -> T:
        engine = self.open()

        def attempt() -> T:
            with connect(engine) as connection:
                return work(connection)

        with self._explained():
            return self._patiently(attempt)

    def _patiently(self, action: Callable[[], T]) -> T:
        deadline, pause = time.monotonic() + _PATIENCE, 0.01
        while True:
            try:
                return action()
            except sa.exc.DBAPIError as error:
                if not self._is_passing(error) or time.monotonic() > deadline:
                    raise
            time.sleep(pause)
            pause = min(2 * pause, 0.5)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sa.exc.DBAPIError as error:
            # The driver's error is not chained: it may quote the connection string.
            raise StoreError(f"The store {self.name} {self._explain(error)}") from None

    @abstractmethod
    def insert_new(self, table: sa.Table) -> sa.Insert:
        """An INSERT that skips the rows that exist."""

    @abstractmethod
    def matching(self, connection: sa.Connection, terms: list[str], limit: int) -> list[int]:
        """The serials of up to `limit` citations that have all the terms."""

    @abstractmethod
    def lock_documents(self, keys: list[str]) -> tuple[list[str], Callable[[], None]]:
        """Lock those documents that no other sweep holds. Returns them, and how to let go."""

    @abstractmethod
    def _create_engine(self) -> sa.Engine: ...

    @abstractmethod
    def _set_up(self, connection: sa.Connection, *, is_new: bool) -> None: ...

    @abstractmethod
    def _begin(self, connection: sa.Connection, kind: Write) -> None: ...

    @abstractmethod
    def begin_snapshot(self, connection: sa.Connection) -> None: ...

    @abstractmethod
    def _is_passing(self, error: sa.exc.DBAPIError) -> bool: ...

    @abstractmethod
    def _explain(self, error: sa.exc.DBAPIError) -> str:
        """The cause and the way out, as the rest of a sentence about the store."""

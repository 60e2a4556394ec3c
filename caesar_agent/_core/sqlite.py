"""Opening, migrating and explaining the faults of an SQLite file, for the index and the store."""

import sqlite3
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from caesar_agent._core.errors import CaesarError

T = TypeVar("T")

BUSY_SECONDS = 60.0

_HEADER_BYTES = 100
_UNWRITABLE = (
    "cannot be opened for writing: the file or its folder is read-only, or it is not a file. "
    "Fix the permissions, or copy it elsewhere."
)
_CAUSES = {
    sqlite3.SQLITE_BUSY: "stays locked by another program. Try again when that is done.",
    sqlite3.SQLITE_CANTOPEN: _UNWRITABLE,
    sqlite3.SQLITE_FULL: "cannot grow: the disk is full. Free some space; nothing was lost.",
    sqlite3.SQLITE_IOERR: "cannot be used: the disk is full or failing. Nothing was lost.",
    sqlite3.SQLITE_PERM: _UNWRITABLE,
    sqlite3.SQLITE_READONLY: _UNWRITABLE,
}


@dataclass(frozen=True)
class DatabaseFile:
    """An SQLite file, and the words in which its faults are told.

    Attributes:
        path: Where it is, or is to be made.
        title: What starts a sentence about it, such as "The store".
        kind: What it must be, such as "a citation store".
        if_damaged: What the user can do if it is damaged.
        error: The class of its errors.
    """

    path: Path
    title: str
    kind: str
    if_damaged: str
    error: type[CaesarError]

    def connect(self) -> sqlite3.Connection:
        """A connection in autocommit that any thread may use. The folder is made if need be."""
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            is_stub = self.path.is_file() and 0 < self.path.stat().st_size < _HEADER_BYTES
        except OSError as error:
            is_taken = isinstance(error, FileExistsError)
            cause = "its folder is needed, and a file has that name" if is_taken else error.strerror
            raise self.failure(f"cannot be made there: {cause}. Choose another path.") from error
        if is_stub:  # SQLite would take it for an empty database, and overwrite it.
            raise self.failure(self.foreign)
        connection = sqlite3.connect(
            self.path, timeout=BUSY_SECONDS, isolation_level=None, check_same_thread=False
        )
        connection.execute("PRAGMA foreign_keys = ON")
        return connection

    @property
    def foreign(self) -> str:
        """The cause, if the file is another program's."""
        return f"is not {self.kind}. Choose another path; the file was not touched."

    def cause_of(self, error: BaseException | None) -> str | None:
        """The cause and the way out, as the rest of a sentence. None for a fault of the program."""
        own = {
            sqlite3.SQLITE_NOTADB: self.foreign,
            sqlite3.SQLITE_CORRUPT: f"is damaged. {self.if_damaged}",
        }
        return (_CAUSES | own).get(_primary_code(error))

    def failure(self, cause: str) -> CaesarError:
        return self.error(f"{self.title} {self.path} {cause}")


def is_busy(error: BaseException | None) -> bool:
    return _primary_code(error) == sqlite3.SQLITE_BUSY


def set_for_whole_file(connection: sqlite3.Connection, pragma: str) -> None:
    """Run a pragma such as `journal_mode = WAL`, for whose lock SQLite itself does not wait."""
    deadline = time.monotonic() + BUSY_SECONDS
    while True:
        try:
            connection.execute(f"PRAGMA {pragma}").close()
        except sqlite3.OperationalError as error:
            if not is_busy(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.01)
        else:
            return


def pending_migrations(
    migrations: Sequence[T], version: int, failure: Callable[[str], CaesarError]
) -> Sequence[T]:
    """The steps that a database of format `version` lacks. One from a newer release is refused.

    Ask again inside the transaction that runs them: another process may have been first.
    """
    if version > len(migrations):
        raise failure(
            f"has format {version}, from a newer release; this one reads up to format "
            f"{len(migrations)}. Upgrade caesar-agent. Nothing was touched."
        )
    return migrations[version:]


def _primary_code(error: BaseException | None) -> int:
    """The result code, which is the low byte of the extended one."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF

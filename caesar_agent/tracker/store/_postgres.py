"""The store in a PostgreSQL database."""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from datetime import UTC, datetime
from urllib.parse import quote

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from caesar_agent._core.extras import needs_extra
from caesar_agent.tracker.store._database import Database, Write
from caesar_agent.tracker.store._schema import documents

_ADVISORY_LOCK = int.from_bytes(b"caesar")
_BEGIN = {
    Write.ADD: f"SELECT pg_advisory_xact_lock_shared({_ADVISORY_LOCK})",
    Write.FREE: f"SELECT pg_advisory_xact_lock({_ADVISORY_LOCK})",
    Write.CHECK: "SET LOCAL synchronous_commit = off",
}
# SQLSTATE prefixes: a broken connection, a deadlock, a server that is stopping or starting.
_PASSING = ("08", "40", "57P")
_WAYS_OUT = {
    "53100": "The server's disk is full. Free some space; nothing was lost.",
    "25006": "The database is read-only. Connect to the primary server.",
    "42501": "Grant the role the right to create and change tables.",
}


class Postgres(Database):
    def __init__(self, url: sa.URL) -> None:
        super().__init__()
        self._url = url
        # Query parameters may hold passwords too.
        self.name = url.set(query={}).render_as_string(hide_password=True)

    def insert_new(self, table: sa.Table) -> sa.Insert:
        return insert(table).on_conflict_do_nothing()

    def matching(self, connection: sa.Connection, terms: list[str], limit: int) -> list[int]:
        # Given the LIMIT, the planner would bet on a table scan, and lose on every rare term.
        found = connection.exec_driver_sql(
            "WITH found AS MATERIALIZED "
            "(SELECT serial FROM caesar_citations WHERE lexemes @@ %s::tsquery) "
            "SELECT serial FROM found LIMIT %s",
            (" & ".join(f"'{term}'" for term in terms), limit),
        )
        return list(found.scalars().all())

    def lock_documents(self, keys: list[str]) -> tuple[list[str], Callable[[], None]]:
        # The locks last as long as the transaction, so a sweep that dies lets go at once.
        query = sa.select(documents.c.key).where(documents.c.key.in_(keys))
        engine = self.open()

        def lock() -> tuple[list[str], ExitStack]:
            with ExitStack() as stack:
                connection = stack.enter_context(engine.connect())
                connection.exec_driver_sql("BEGIN ISOLATION LEVEL READ COMMITTED")
                locked = set(connection.scalars(query.with_for_update(skip_locked=True)))
                return [key for key in keys if key in locked], stack.pop_all()

        with self._explained():
            locked, stack = self._patiently(lock)

        def release() -> None:
            with suppress(sa.exc.DBAPIError):  # A lost connection has let go already.
                stack.close()

        return locked, release

    def _create_engine(self) -> sa.Engine:
        with needs_extra("postgres", "A PostgreSQL store"):
            import psycopg  # noqa: F401

        defaults = {"connect_timeout": "10", "client_encoding": "utf8"}
        return sa.create_engine(
            self._url.set(drivername="postgresql+psycopg", query=defaults | dict(self._url.query)),
            # Prepared statements would break behind a pooler, and fix one plan for all terms.
            connect_args={"prepare_threshold": None},
            pool_size=8,
            max_overflow=8,
            pool_timeout=None,
            isolation_level="AUTOCOMMIT",
        )

    def _set_up(self, connection: sa.Connection, *, is_new: bool) -> None:
        server_time = connection.exec_driver_sql("SELECT clock_timestamp()").scalar_one()
        self._clock_offset = server_time - datetime.now(UTC)

    def _begin(self, connection: sa.Connection, kind: Write) -> None:
        connection.exec_driver_sql(f"BEGIN ISOLATION LEVEL READ COMMITTED; {_BEGIN[kind]}")

    def begin_snapshot(self, connection: sa.Connection) -> None:
        connection.exec_driver_sql("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")

    def _is_passing(self, error: sa.exc.DBAPIError) -> bool:
        state = getattr(error.orig, "sqlstate", None)
        if state is None:  # The server did not answer.
            return isinstance(error, sa.exc.OperationalError)
        return bool(state.startswith(_PASSING))

    def _explain(self, error: sa.exc.DBAPIError) -> str:
        cause = str(error.orig).partition("\n")[0].rstrip(".")
        if password := self._url.password:
            cause = cause.replace(password, "***").replace(quote(password), "***")
        way_out = _WAYS_OUT.get(
            getattr(error.orig, "sqlstate", None) or "", "Check the URL, and that the server is up."
        )
        return f"cannot be used: {cause}. {way_out}"

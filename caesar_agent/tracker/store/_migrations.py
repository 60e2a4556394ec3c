"""The store's format, as ordered migrations. Append to the list; never edit a released entry."""

from collections.abc import Callable, Iterator

import sqlalchemy as sa

from caesar_agent._core.sqlite import pending_migrations
from caesar_agent.tracker._errors import StoreError


def _first_format(dialect: str) -> Iterator[str]:
    postgres = dialect == "postgresql"
    serial = "BIGINT GENERATED ALWAYS AS IDENTITY" if postgres else "INTEGER"
    moment = "TIMESTAMPTZ" if postgres else "TEXT"
    blob = "BYTEA" if postgres else "BLOB"

    yield "CREATE TABLE caesar_format (version INTEGER NOT NULL)"
    yield "INSERT INTO caesar_format VALUES (0)"
    yield f"CREATE TABLE caesar_texts (key TEXT PRIMARY KEY, body {blob} NOT NULL)"
    yield "CREATE TABLE caesar_documents (key TEXT PRIMARY KEY)"
    yield f"""
        CREATE TABLE caesar_citations (
            serial {serial} PRIMARY KEY,
            id TEXT NOT NULL UNIQUE,
            identity TEXT NOT NULL UNIQUE,
            document TEXT NOT NULL,
            terms TEXT NOT NULL,
            collection TEXT NOT NULL,
            canonical_url TEXT NOT NULL,
            claim TEXT NOT NULL,
            quote TEXT NOT NULL,
            occurrence BIGINT NOT NULL,
            evidence TEXT NOT NULL,
            picked BOOLEAN NOT NULL,
            title TEXT,
            doc_id TEXT NOT NULL,
            capture_id TEXT,
            capture_time {moment},
            content_digest TEXT,
            backend TEXT NOT NULL,
            text_key TEXT NOT NULL REFERENCES caesar_texts,
            cited_at {moment} NOT NULL,
            revision BIGINT NOT NULL,
            event TEXT NOT NULL,
            first_checked_at {moment} NOT NULL,
            checked_at {moment} NOT NULL,
            checks BIGINT NOT NULL,
            status TEXT NOT NULL,
            reason TEXT NOT NULL,
            current_quote TEXT,
            context_before TEXT,
            context_after TEXT,
            basis TEXT,
            seen_capture_id TEXT,
            seen_capture_time {moment},
            seen_digest TEXT
        )"""
    yield "CREATE INDEX caesar_citations_collection ON caesar_citations (collection, serial)"
    yield "CREATE INDEX caesar_citations_document ON caesar_citations (document)"
    yield "CREATE INDEX caesar_citations_text ON caesar_citations (text_key)"
    yield f"""
        CREATE TABLE caesar_history (
            citation_id TEXT NOT NULL REFERENCES caesar_citations (id) ON DELETE CASCADE,
            event TEXT NOT NULL,
            status TEXT NOT NULL,
            reason TEXT NOT NULL,
            claim TEXT NOT NULL,
            quote TEXT NOT NULL,
            current_quote TEXT,
            capture_time {moment},
            first_checked_at {moment} NOT NULL,
            checked_at {moment} NOT NULL,
            checks BIGINT NOT NULL,
            PRIMARY KEY (citation_id, first_checked_at, event, status)
        )"""
    yield f"""
        CREATE TABLE caesar_baselines (
            key TEXT PRIMARY KEY,
            collection TEXT NOT NULL,
            canonical_url TEXT NOT NULL,
            version TEXT NOT NULL,
            backend TEXT NOT NULL,
            text_key TEXT NOT NULL REFERENCES caesar_texts,
            stored_at {moment} NOT NULL
        )"""
    yield "CREATE INDEX caesar_baselines_text ON caesar_baselines (text_key)"
    yield """
        CREATE TABLE caesar_answers (
            collection TEXT NOT NULL,
            key TEXT NOT NULL,
            supports BOOLEAN NOT NULL,
            PRIMARY KEY (collection, key)
        )"""
    if postgres:
        yield """
            ALTER TABLE caesar_citations ADD COLUMN lexemes TSVECTOR
            GENERATED ALWAYS AS (array_to_tsvector(string_to_array(terms, ' '))) STORED"""
        yield "CREATE INDEX caesar_recall ON caesar_citations USING GIN (lexemes)"
        return
    yield """
        CREATE VIRTUAL TABLE caesar_recall USING fts5(
            terms, content=caesar_citations, content_rowid=serial, tokenize=ascii, detail=none
        )"""
    add = "INSERT INTO caesar_recall (rowid, terms) VALUES (new.serial, new.terms);"
    drop = (
        "INSERT INTO caesar_recall (caesar_recall, rowid, terms) "
        "VALUES ('delete', old.serial, old.terms);"
    )
    for name, event, body in [
        ("add", "INSERT", add),
        ("drop", "DELETE", drop),
        ("replace", "UPDATE OF terms", drop + add),
    ]:
        yield (
            f"CREATE TRIGGER caesar_recall_{name} AFTER {event} ON caesar_citations "
            f"BEGIN {body} END"
        )


def _support_and_passages(dialect: str) -> Iterator[str]:
    for column in (
        "support TEXT NOT NULL DEFAULT 'quoted'",
        "support_reason TEXT NOT NULL DEFAULT ''",
        "page BIGINT",
        "anchors TEXT",
        "partners TEXT",
        "current_passages TEXT",
    ):
        yield f"ALTER TABLE caesar_citations ADD COLUMN {column}"
    # Format 1 holds a picked quote only if the claim agreed with it.
    yield "UPDATE caesar_citations SET support = 'confirmed' WHERE picked"
    yield "ALTER TABLE caesar_history ADD COLUMN proven BOOLEAN NOT NULL DEFAULT TRUE"


MIGRATIONS: list[Callable[[str], Iterator[str]]] = [_first_format, _support_and_passages]


def stored_version(connection: sa.Connection, name: str) -> int:
    """The format of the store called `name`: 0 if it is new. One from the future is refused."""
    if not sa.inspect(connection).has_table("caesar_format"):
        return 0
    version: int = connection.exec_driver_sql("SELECT version FROM caesar_format").scalar_one()
    pending_migrations(MIGRATIONS, version, lambda cause: StoreError(f"The store {name} {cause}"))
    return version


def migrate(connection: sa.Connection, name: str) -> None:
    """Bring the store up to date, inside a transaction that shuts out other writers."""
    for migration in MIGRATIONS[stored_version(connection, name) :]:
        for statement in migration(connection.dialect.name):
            connection.exec_driver_sql(statement)
        connection.exec_driver_sql("UPDATE caesar_format SET version = version + 1")

"""Documents, their texts and their captures in the database."""

import json
from collections.abc import Sequence
from datetime import datetime
from sqlite3 import Connection
from typing import NamedTuple

from caesar_agent.engine._limits import CAPTURES_KEPT, DEFAULT_MAX_AGE, RETRY_SECONDS
from caesar_agent.engine.extract import Page
from caesar_agent.engine.search import _fulltext


class Document(NamedTuple):
    """A row of `documents`: all but the text."""

    key: int  # The database assigns it; 0 until then.
    doc_id: str
    canonical_url: str
    source_url: str  # What is asked of the origin.
    final_url: str  # Where its redirects led.
    title: str
    description: str | None
    published_at: str | None
    language: str | None
    content_digest: str
    capture_id: str
    capture_time: str
    first_seen_at: str
    last_seen_at: str
    extracted_at: str
    extractor: int
    fingerprint: str  # Of the bytes, to skip extraction when they are the same.
    etag: str | None
    gone: bool
    failed_at: str | None = None  # When bringing it up to date failed, unless it has since worked.


class Capture(NamedTuple):
    capture_id: str
    capture_time: str
    content_digest: str


COLUMNS = ", ".join(f"documents.{name}" for name in Document._fields)
_UPSERT = (
    f"INSERT INTO documents ({', '.join(Document._fields)}) "
    f"VALUES ({', '.join('?' * len(Document._fields))}) ON CONFLICT (doc_id) DO UPDATE SET "
    + ", ".join(f"{name} = excluded.{name}" for name in Document._fields[2:])
)
# The least of those of the page's sources.
_MAX_AGE = (
    f"coalesce((SELECT min(coalesce(max_age, {DEFAULT_MAX_AGE})) FROM memberships "
    f"JOIN sources ON location = source WHERE document = key), {DEFAULT_MAX_AGE})"
)
_OVERDUE = (
    f"SELECT {COLUMNS} FROM documents WHERE canonical_url LIKE 'http%' AND NOT gone "
    f"AND :now - strftime('%s', last_seen_at) >= {_MAX_AGE}"
)
_RETRY_IS_DUE = (
    f"(failed_at IS NULL OR :now - strftime('%s', failed_at) >= min({_MAX_AGE}, {RETRY_SECONDS}))"
)


def find(db: Connection, doc_id: str) -> Document | None:
    row = db.execute(f"SELECT {COLUMNS} FROM documents WHERE doc_id = ?", (doc_id,)).fetchone()
    return Document(*row) if row else None


def by_key(db: Connection, key: int) -> Document:
    return Document(
        *db.execute(f"SELECT {COLUMNS} FROM documents WHERE key = ?", (key,)).fetchone()
    )


def versions(db: Connection, doc_ids: Sequence[str]) -> list[tuple[object, ...]]:
    """Values that differ whenever one of the documents would be shown differently."""
    return db.execute(
        "SELECT doc_id, fingerprint, capture_id, gone, failed_at IS NULL FROM documents "
        "WHERE doc_id IN (SELECT value FROM json_each(?)) ORDER BY doc_id",
        (json.dumps(doc_ids),),
    ).fetchall()


def overdue(
    db: Connection, now: datetime, doc_ids: Sequence[str], *, only_to_retry: bool
) -> list[Document]:
    """Those of the documents that are web pages, and whose copy is older than their `max_age`.

    `only_to_retry` leaves out those that failed to answer a moment ago.
    """
    retry = _RETRY_IS_DUE if only_to_retry else "1"
    rows = db.execute(
        f"{_OVERDUE} AND {retry} AND doc_id IN (SELECT value FROM json_each(:ids))",
        {"now": now.timestamp(), "ids": json.dumps(doc_ids)},
    )
    return [Document(*row) for row in rows]


def oldest_overdue(db: Connection, now: datetime, count: int) -> list[Document]:
    """The overdue pages of the added sources that have waited longest."""
    rows = db.execute(
        f"{_OVERDUE} AND {_RETRY_IS_DUE} AND {_fulltext.IS_ADDED} "
        "ORDER BY coalesce(failed_at, last_seen_at) LIMIT :count",
        {"now": now.timestamp(), "count": count},
    )
    return [Document(*row) for row in rows]


def mark_failed(db: Connection, document: Document, time: str) -> None:
    db.execute("UPDATE documents SET failed_at = ? WHERE key = ?", (time, document.key))


def any_exist(db: Connection) -> bool:
    return db.execute("SELECT 1 FROM contents LIMIT 1").fetchone() is not None


def markdown(db: Connection, document: Document) -> str:
    return _content(db, document, "markdown")


def headings(db: Connection, document: Document) -> list[str]:
    return list(json.loads(_content(db, document, "headings")))


def links(db: Connection, document: Document) -> list[str]:
    return list(json.loads(_content(db, document, "links") or "[]"))


def page_starts(db: Connection, document: Document) -> list[int]:
    return list(json.loads(_content(db, document, "page_starts") or "[]"))


def first_markdown(db: Connection, document: Document) -> str:
    """The text as the first extractor writes it, or an empty string if that is not stored."""
    return _content(db, document, "first_markdown")


def captures(db: Connection, document: Document) -> list[Capture]:
    """The newest comes first."""
    rows = db.execute(
        "SELECT capture_id, capture_time, content_digest FROM captures "
        "WHERE document = ? ORDER BY position DESC",
        (document.key,),
    )
    return [Capture(*row) for row in rows]


def save(db: Connection, document: Document, *, previous: Document | None) -> Document:
    """Write the row, and add its capture to the history if that is a new one."""
    inserted = db.execute(_UPSERT, (None, *document[1:])).lastrowid
    document = document._replace(key=previous.key if previous else inserted or 0)
    if previous is None or previous.capture_id != document.capture_id:
        db.execute(
            "INSERT OR REPLACE INTO captures (document, capture_id, capture_time, content_digest) "
            "VALUES (?, ?, ?, ?)",
            (document.key, document.capture_id, document.capture_time, document.content_digest),
        )
        db.execute(
            "DELETE FROM captures WHERE position IN (SELECT position FROM captures "
            "WHERE document = ? ORDER BY position DESC LIMIT -1 OFFSET ?)",
            (document.key, CAPTURES_KEPT),
        )
    return document


def save_content(
    db: Connection, document: Document, page: Page, titles: list[str], first_text: str | None
) -> None:
    lists = map(json.dumps, (titles, page.links, page.page_starts))
    db.execute(
        "INSERT OR REPLACE INTO contents "
        "(document, headings, links, page_starts, markdown, first_markdown) "
        "VALUES (?, ?, ?, ?, ?, ?)",
        (document.key, *lists, page.text, first_text),
    )


def mark_gone(db: Connection, document: Document) -> None:
    """Drop the text, and keep the identity and the history: the page may come back."""
    db.execute("UPDATE documents SET gone = 1 WHERE key = ?", (document.key,))
    db.execute("DELETE FROM contents WHERE document = ?", (document.key,))
    _fulltext.delete(db, document.key)


def delete(db: Connection, document: Document) -> None:
    db.execute("DELETE FROM documents WHERE key = ?", (document.key,))
    _fulltext.delete(db, document.key)


def _content(db: Connection, document: Document, column: str) -> str:
    row = db.execute(
        f"SELECT {column} FROM contents WHERE document = ?", (document.key,)
    ).fetchone()
    return str(row[0] or "") if row else ""

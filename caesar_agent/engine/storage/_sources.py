"""What the user added. It is also what the guards allow."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from sqlite3 import Connection
from typing import Literal, TypeAlias

from caesar_agent._core.public import public
from caesar_agent.engine import _times
from caesar_agent.engine.storage import _documents
from caesar_agent.engine.storage._documents import Document

Kind: TypeAlias = Literal["file", "folder", "page", "crawl", "sitemap"]


@public("caesar_agent.engine")
@dataclass(frozen=True)
class Source:
    """A file, folder, page or site that was added, and how many documents it holds now.

    Attributes:
        url: Its canonical URL. That of a file or a folder starts with `file:`.
        kind: `"file"`, `"folder"`, `"page"`, `"crawl"` or `"sitemap"`.
        documents: How many documents it holds.
        added_at: When it was last added.
    """

    url: str
    kind: Kind
    documents: int
    added_at: datetime


def record(
    db: Connection, location: str, kind: Kind, origin: str | None, max_age: float | None
) -> None:
    """Note a source. Adding a crawl's first page again does not make it a mere page.

    With no `max_age`, a source that is added again keeps the one that it has.
    """
    db.execute(
        "INSERT INTO sources (location, kind, origin, added_at, max_age) VALUES (?, ?, ?, ?, ?) "
        "ON CONFLICT (location) DO UPDATE SET added_at = excluded.added_at, "
        "max_age = coalesce(excluded.max_age, max_age), "
        "kind = CASE excluded.kind WHEN 'page' THEN kind ELSE excluded.kind END",
        (location, kind, origin, _times.stamp(_times.now()), max_age),
    )


def listed(db: Connection) -> list[Source]:
    rows = db.execute(
        "SELECT location, kind, added_at, (SELECT count(*) FROM memberships JOIN documents "
        "ON key = document WHERE source = location AND NOT gone) FROM sources ORDER BY location"
    )
    return [Source(url, kind, count, datetime.fromisoformat(at)) for url, kind, at, count in rows]


def file_locations(db: Connection) -> list[str]:
    return [url for (url,) in db.execute("SELECT location FROM sources WHERE origin IS NULL")]


def has_origin(db: Connection, origin: str) -> bool:
    row = db.execute("SELECT 1 FROM sources WHERE origin = ? LIMIT 1", (origin,)).fetchone()
    return row is not None


def first_added(db: Connection, locations: Iterable[str]) -> str | None:
    return next((location for location in locations if kind_of(db, location)), None)


def join(db: Connection, location: str, doc_id: str) -> None:
    db.execute(
        "INSERT OR IGNORE INTO memberships SELECT location, key FROM sources, documents "
        "WHERE location = ? AND doc_id = ?",
        (location, doc_id),
    )


def members(db: Connection, location: str) -> list[Document]:
    rows = db.execute(
        f"SELECT {_documents.COLUMNS} FROM memberships JOIN documents ON key = document "
        "WHERE source = ?",
        (location,),
    )
    return [Document(*row) for row in rows]


def kind_of(db: Connection, location: str) -> Kind | None:
    row = db.execute("SELECT kind FROM sources WHERE location = ?", (location,)).fetchone()
    return row[0] if row else None


def remove(db: Connection, location: str) -> list[Document]:
    """Forget a source, and return the documents that no other source holds.

    With an origin's last source go the pages that were only read from that origin.
    """
    (origin,) = db.execute("SELECT origin FROM sources WHERE location = ?", (location,)).fetchone()
    loose = members(db, location)
    db.execute("DELETE FROM sources WHERE location = ?", (location,))
    if origin and not has_origin(db, origin):
        at_origin = f"SELECT {_documents.COLUMNS} FROM documents WHERE instr(canonical_url, ?) = 1"
        loose += map(Document._make, db.execute(at_origin, (f"{origin}/",)))
    still_held = "SELECT 1 FROM memberships WHERE document = ?"
    return [each for each in loose if not db.execute(still_held, (each.key,)).fetchone()]

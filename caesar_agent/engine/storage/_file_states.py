"""The state that each file had when it was last read, whether or not it gave a document."""

from collections.abc import Mapping
from sqlite3 import Connection

from caesar_agent.engine.fetch._scanning import FileState


def find(db: Connection, url: str) -> FileState | None:
    row = db.execute("SELECT signature, settled FROM file_states WHERE url = ?", (url,)).fetchone()
    return FileState(row[0], bool(row[1])) if row else None


def urls(db: Connection) -> list[str]:
    """Every file that the index knows of. One from format 1 has a document and no state."""
    rows = db.execute(
        "SELECT url FROM file_states UNION "
        "SELECT canonical_url FROM documents WHERE canonical_url LIKE 'file:%' AND NOT gone"
    )
    return [url for (url,) in rows]


def save(db: Connection, states: Mapping[str, FileState | None]) -> None:
    """Write the states by URL. None stands for a file that is no longer there."""
    db.executemany(
        "INSERT OR REPLACE INTO file_states (url, signature, settled) VALUES (?, ?, ?)",
        [(url, *state) for url, state in states.items() if state],
    )
    db.executemany(
        "DELETE FROM file_states WHERE url = ?",
        [(url,) for url, state in states.items() if state is None],
    )

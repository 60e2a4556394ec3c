"""Reading and writing rows on a connection. The callers own the transactions."""

import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

import sqlalchemy as sa

from caesar_agent.tracker._models import HistoryEntry
from caesar_agent.tracker._records import Baseline, Record, key_of
from caesar_agent.tracker.store._database import Database
from caesar_agent.tracker.store._recall import indexed_terms
from caesar_agent.tracker.store._schema import (
    baselines,
    citations,
    documents,
    history,
    select,
    texts,
    values,
)

T = TypeVar("T")

BATCH = 500  # Keys in one IN list, and rows in memory at once.

RECORDS = select(citations, Record)
UPDATE_BY_ID = sa.update(citations).where(citations.c.id == sa.bindparam("target"))


def batches(items: Sequence[T]) -> Iterator[Sequence[T]]:
    return (items[start : start + BATCH] for start in range(0, len(items), BATCH))


def records(connection: sa.Connection, query: sa.Select[Any], **params: object) -> list[Record]:
    result = connection.execute(query, params)
    # Python matches a keyword by identity first, which is several times faster than by its text.
    names = tuple(map(sys.intern, map(str, result.keys())))
    return [Record(**dict(zip(names, row, strict=True))) for row in result]


def histories(connection: sa.Connection, ids: Sequence[str]) -> dict[str, list[HistoryEntry]]:
    """The finished runs of each citation, oldest first."""
    query = (
        select(history, HistoryEntry)
        .add_columns(history.c.citation_id)
        .where(history.c.citation_id.in_(ids))
        .order_by(history.c.first_checked_at)
    )
    found = defaultdict(list)
    for row in connection.execute(query):
        cells = row._asdict()
        citation_id = cells.pop("citation_id")
        found[citation_id].append(HistoryEntry(**cells))
    return found


def row_of(record: Record) -> dict[str, Any]:
    """A record with the columns that are derived from it."""
    derived = {
        "identity": record.identity,
        "document": record.document,
        "terms": indexed_terms(record),
    }
    return values(record) | derived


def baseline_key(collection: str, url: str, version: str) -> str:
    return key_of(collection, url, version)


class Writer:
    """The writes that several transactions have in common."""

    def __init__(self, database: Database, connection: sa.Connection) -> None:
        self._database = database
        self._connection = connection

    def add(self, table: sa.Table, rows: Sequence[dict[str, Any]]) -> None:
        """Insert those of the rows that do not exist."""
        if rows:
            self._connection.execute(self._database.insert_new(table), rows)

    def add_text(self, key: str, text: str) -> None:
        if not self._connection.scalar(sa.select(texts.c.key).where(texts.c.key == key)):
            self.add(texts, [{"key": key, "body": text}])

    def add_records(self, new: Sequence[Record]) -> None:
        self._add_documents(new)
        self.add(citations, [row_of(each) for each in new])

    def add_runs(self, runs: Iterable[tuple[str, HistoryEntry]]) -> None:
        self.add(history, [values(run) | {"citation_id": id_} for id_, run in runs])

    def add_baseline(self, baseline: Baseline) -> None:
        key = baseline_key(baseline.collection, baseline.canonical_url, baseline.version)
        self.add(baselines, [values(baseline) | {"key": key}])

    def replace(self, old: Record, new: Record) -> None:
        """Put a later revision in a citation's place. Its history stays."""
        self._add_documents([new])
        self.add_runs([(old.id, old.run)])
        self._connection.execute(UPDATE_BY_ID, row_of(new) | {"target": old.id})

    def free(self, gone: Record) -> None:
        """Delete the text and the document of a record, unless others still use them."""
        self.free_text(gone.text_key)
        unused = sa.select(documents.c.key).where(
            documents.c.key == gone.document,
            ~sa.exists().where(citations.c.document == gone.document),
        )
        # A sweep may hold the row; leaving a key behind is better than waiting for it.
        unlocked = unused.with_for_update(skip_locked=True).correlate(None)
        self._connection.execute(sa.delete(documents).where(documents.c.key.in_(unlocked)))

    def free_text(self, key: str) -> None:
        self._connection.execute(
            sa.delete(texts).where(
                texts.c.key == key,
                ~sa.exists().where(citations.c.text_key == key),
                ~sa.exists().where(baselines.c.text_key == key),
            )
        )

    def _add_documents(self, new: Sequence[Record]) -> None:
        self.add(documents, [{"key": key} for key in {each.document for each in new}])

"""The store's operations, each one transaction. All of them block."""

import os
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from datetime import datetime
from functools import partial
from heapq import nlargest
from pathlib import Path
from typing import Any, Self

import sqlalchemy as sa

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent.support import Support
from caesar_agent.tracker._errors import StoreError
from caesar_agent.tracker._models import HistoryEntry
from caesar_agent.tracker._records import (
    Baseline,
    FinishedCheck,
    JudgeAnswer,
    Record,
    StatusChange,
    document_key,
    key_of,
)
from caesar_agent.tracker.store._database import Write
from caesar_agent.tracker.store._group_commit import GroupCommit
from caesar_agent.tracker.store._location import database_at, resolve
from caesar_agent.tracker.store._recall import best_matches, scopes
from caesar_agent.tracker.store._rows import (
    RECORDS,
    UPDATE_BY_ID,
    Writer,
    baseline_key,
    batches,
    histories,
    records,
)
from caesar_agent.tracker.store._schema import answers, baselines, citations, select, texts, values

# Built once: making a statement costs more than running it.
_BY_ID = RECORDS.where(citations.c.id == sa.bindparam("id"))
_BY_IDS = RECORDS.where(citations.c.id.in_(sa.bindparam("ids", expanding=True)))
_BY_IDENTITY = RECORDS.where(citations.c.identity == sa.bindparam("identity"))
_BY_CLAIM = RECORDS.where(
    citations.c.document == sa.bindparam("document"), citations.c.claim == sa.bindparam("claim")
).order_by(citations.c.serial)
_VERSIONS = sa.select(
    *citations.c["serial", "id", "document", "content_digest", "seen_digest", "status"]
).where(citations.c.document.in_(sa.bindparam("documents", expanding=True)))
_LOCKED = _BY_IDS.order_by(citations.c.serial).with_for_update()
_STAMPS = _LOCKED.with_only_columns(*citations.c["id", "checked_at", "checks", "revision"])

_FIELDS = [each.name for each in fields(Record)]
_CHECK_FIELDS = _FIELDS[_FIELDS.index("event") :]


class Store:
    """Citations, their texts and their histories."""

    def __init__(self, location: str | os.PathLike[str] | None) -> None:
        self._location = resolve(location)
        self.database = database_at(self._location)
        self._group_commit = GroupCommit()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._location,)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self

    @property
    def name(self) -> str:
        """How messages name the store. It holds no password."""
        return self.database.name

    def open(self) -> None:
        self.database.open()

    def close(self) -> None:
        self.database.close()

    def now(self) -> datetime:
        return self.database.now()

    def is_at(self, path: Path) -> bool:
        return Path(self._location).resolve() == path

    # Citations

    def find(self, collection: str, ids: Sequence[str]) -> dict[str, Record]:
        """Those of the citations that the collection has."""

        def read(connection: sa.Connection) -> Iterator[Record]:
            if len(ids) == 1:
                yield from records(connection, _BY_ID, id=ids[0])
                return
            for batch in batches(ids):
                yield from records(connection, _BY_IDS, ids=batch)

        found = self.database.read(lambda connection: list(read(connection)))
        return {each.id: each for each in found if each.collection == collection}

    def of_claim(self, collection: str, url: str, claim: str) -> list[Record]:
        """The citations of one claim on one page, in the order of citing."""
        wanted = {"document": document_key(collection, url), "claim": claim}
        return self.database.read(lambda connection: records(connection, _BY_CLAIM, **wanted))

    def unsettled(
        self, collection: str, digests: Mapping[str, str | None], limit: int
    ) -> list[str]:
        """The newest ids on these URLs, but for those known to stand on the given digest."""
        by_key = {document_key(collection, url): digest for url, digest in digests.items()}

        def read(connection: sa.Connection) -> list[tuple[int, str]]:
            return [
                (row.serial, row.id)
                for batch in batches(list(by_key))
                for row in connection.execute(_VERSIONS, {"documents": batch})
                if (digest := by_key[row.document]) is None
                or not (
                    digest == row.content_digest
                    or (digest == row.seen_digest and row.status.reusable)
                )
            ]

        return [id_ for _, id_ in nlargest(limit, self.database.read(read))]

    def ids(self, collection: str, prefix: str = "") -> list[str]:
        """The collection's ids that start with `prefix`, in the order of citing."""
        query = sa.select(citations.c.id).where(citations.c.collection == collection)
        if prefix:
            query = query.where(citations.c.id.startswith(prefix, autoescape=True))
        return self._scalars(query.order_by(citations.c.serial))

    def everything(self, collection: str, include_unconfirmed: bool) -> list[Record]:
        query = RECORDS.where(citations.c.collection == collection, _graded(include_unconfirmed))
        query = query.order_by(citations.c.serial)
        return self.database.read(lambda connection: records(connection, query))

    def collections(self) -> list[str]:
        return sorted(self._scalars(sa.select(citations.c.collection).distinct()))

    def search(
        self, collection: str, query: str, limit: int, include_unconfirmed: bool
    ) -> list[Record]:
        def read(connection: sa.Connection) -> list[Record]:
            matching = partial(self.database.matching, connection)
            serials = best_matches(query, scopes(collection, include_unconfirmed), limit, matching)
            if not serials:
                return []
            rank = sa.case({each: n for n, each in enumerate(serials)}, value=citations.c.serial)
            found = records(
                connection, RECORDS.where(citations.c.serial.in_(serials)).order_by(rank)
            )
            return [each for each in found if each.collection == collection]

        return self.database.read(read)

    def histories(self, collection: str, ids: Sequence[str]) -> dict[str, list[HistoryEntry]]:
        """Every run of each citation, oldest first."""

        def read(connection: sa.Connection) -> dict[str, list[HistoryEntry]]:
            self.database.begin_snapshot(connection)
            found = {}
            for batch in batches(ids):
                finished = histories(connection, batch)
                for each in records(connection, _BY_IDS, ids=batch):
                    if each.collection == collection:
                        found[each.id] = [*finished[each.id], each.run]
            return found

        return self.database.read(read)

    def add(self, record: Record, text: str) -> tuple[Record, bool]:
        """Store a citation unless it exists. Returns the stored one, and whether it is new.

        The id follows from the identity, so the same citation has the same id in every store.
        """

        def write(connection: sa.Connection) -> tuple[Record, bool]:
            writer, seed = Writer(self.database, connection), record.identity
            while not (stored := records(connection, _BY_IDENTITY, identity=record.identity)):
                writer.add_text(record.text_key, text)
                writer.add_records([replace(record, id="c" + seed[:15])])
                seed = key_of(seed)  # In case a renewed citation has kept that id.
            return stored[0], replace(stored[0], id=record.id) == record

        return self.database.write(Write.ADD, write)

    def renew(self, renewed: Record, text: str) -> StatusChange | None:
        """Give a citation a new baseline. Returns `None` if it has been forgotten."""

        def write(connection: sa.Connection) -> StatusChange | None:
            stored = records(connection, _LOCKED, ids=[renewed.id])
            if not stored:
                return None
            for other in records(connection, _BY_IDENTITY, identity=renewed.identity):
                if other.id != renewed.id:
                    raise InvalidArgumentError(
                        f"That claim and quote are already cited as {other.id}. "
                        f"Use that citation, and forget {renewed.id}."
                    )
            old, writer = stored[0], Writer(self.database, connection)
            new = replace(renewed, revision=old.revision + 1)
            writer.add_text(new.text_key, text)
            writer.replace(old, new)
            writer.free(old)
            return StatusChange(new, old.status)

        return self.database.write(Write.FREE, write)

    def forget(self, record: Record) -> None:
        def write(connection: sa.Connection) -> None:
            for stored in records(connection, _LOCKED, ids=[record.id]):
                connection.execute(sa.delete(citations).where(citations.c.id == stored.id))
                Writer(self.database, connection).free(stored)

        self.database.write(Write.FREE, write)

    # Checks

    def record(self, checks: Sequence[FinishedCheck]) -> list[StatusChange]:
        """Store checks. One that a later check or a renewal has overtaken yields to it."""
        return self._group_commit.submit(checks, self._write_checks)

    def _write_checks(self, checks: Sequence[FinishedCheck]) -> list[StatusChange]:
        # One transaction for all, so that a failure leaves no other thread's checks half stored.
        def write(connection: sa.Connection) -> list[StatusChange]:
            return [each for batch in batches(checks) for each in self._record(batch, connection)]

        return self.database.write(Write.CHECK, write)

    def _record(
        self, checks: Sequence[FinishedCheck], connection: sa.Connection
    ) -> list[StatusChange]:
        stored = _lock(connection, [check.record for check in checks])
        results, finished = [], []
        updates: defaultdict[tuple[str, ...], list[dict[str, Any]]] = defaultdict(list)
        for cited, found, capture, started_at in checks:
            old = stored.get(cited.id)
            if old is None:  # Forgotten meanwhile.
                results.append(
                    StatusChange(cited.checked(found, capture, started_at), found.status)
                )
            elif _overtaken(cited, old, started_at):
                results.append(StatusChange(old, old.status))
            else:
                new = old.checked(found, capture, started_at)
                results.append(StatusChange(new, old.status))
                # Usually only the time and the count differ, and each value has its price.
                changed = tuple(n for n in _CHECK_FIELDS if getattr(new, n) != getattr(old, n))
                updates[changed].append({n: getattr(new, n) for n in changed} | {"target": new.id})
                if new.checks == 1:
                    finished.append((old.id, old.run))
        for changed, rows in updates.items():
            if changed:
                connection.execute(UPDATE_BY_ID, rows)
        Writer(self.database, connection).add_runs(finished)
        return results

    def due(
        self, collection: str, before: datetime | None, include_unconfirmed: bool
    ) -> dict[str, int]:
        """How many citations of each document were last checked by then, oldest first."""
        query = (
            sa.select(citations.c.document, sa.func.count())
            .where(citations.c.collection == collection, _checked_by(before))
            .where(_graded(include_unconfirmed))
            .group_by(citations.c.document)
            .order_by(sa.func.min(citations.c.checked_at))
        )
        return self.database.read(lambda connection: dict(connection.execute(query).all()))

    def on_documents(
        self, keys: Sequence[str], before: datetime | None, include_unconfirmed: bool
    ) -> list[Record]:
        query = RECORDS.where(
            citations.c.document.in_(keys), _checked_by(before), _graded(include_unconfirmed)
        )
        query = query.order_by(citations.c.checked_at, citations.c.serial)
        return self.database.read(lambda connection: records(connection, query))

    def lock_documents(self, keys: list[str]) -> tuple[list[str], Callable[[], None]]:
        return self.database.lock_documents(keys)

    # Texts, baselines and judges' answers

    def text(self, key: str) -> str | None:
        """A page's text, or `None` if it has been freed since its key was read."""
        try:
            found: list[str] = self._scalars(sa.select(texts.c.body).where(texts.c.key == key))
        except zlib.error as error:
            raise StoreError(
                f"The store {self.database.name} is damaged. Restore it from a backup or an export."
            ) from error
        return found[0] if found else None

    def baseline(self, collection: str, url: str, version: str) -> Baseline | None:
        key = baseline_key(collection, url, version)
        query = select(baselines, Baseline).where(baselines.c.key == key)
        row = self.database.read(lambda connection: connection.execute(query).first())
        return None if row is None else Baseline(**row._asdict())

    def add_baseline(self, baseline: Baseline, text: str) -> None:
        if self.baseline(baseline.collection, baseline.canonical_url, baseline.version):
            return

        def write(connection: sa.Connection) -> None:
            writer = Writer(self.database, connection)
            writer.add_text(baseline.text_key, text)
            writer.add_baseline(baseline)

        self.database.write(Write.ADD, write)

    def drop_baseline(self, collection: str, url: str, version: str) -> None:
        key = baseline_key(collection, url, version)
        delete = sa.delete(baselines).where(baselines.c.key == key).returning(baselines.c.text_key)

        def write(connection: sa.Connection) -> None:
            for text_key in connection.scalars(delete).all():
                Writer(self.database, connection).free_text(text_key)

        self.database.write(Write.FREE, write)

    def answer(self, collection: str, key: str) -> bool | None:
        mine = (answers.c.collection == collection) & (answers.c.key == key)
        found: list[bool] = self._scalars(sa.select(answers.c.supports).where(mine))
        return found[0] if found else None

    def add_answer(self, answer: JudgeAnswer) -> None:
        self.database.write(
            Write.ADD, lambda c: Writer(self.database, c).add(answers, [values(answer)])
        )

    def _scalars(self, query: sa.Select[Any]) -> list[Any]:
        return self.database.read(lambda connection: list(connection.scalars(query)))


def _lock(connection: sa.Connection, read: list[Record]) -> dict[str, Record]:
    """Lock the rows that were read, and return them as they are now. Few will have changed."""
    by_id = {each.id: each for each in read}
    stored, written = {}, []
    for id_, *stamp in connection.execute(_STAMPS, {"ids": list(by_id)}):
        record = by_id[id_]
        if stamp == [record.checked_at, record.checks, record.revision]:
            stored[id_] = record
        else:
            written.append(id_)
    if written:
        stored |= {each.id: each for each in records(connection, _BY_IDS, ids=written)}
    return stored


def _checked_by(moment: datetime | None) -> sa.ColumnElement[bool]:
    return sa.true() if moment is None else citations.c.checked_at <= moment


def _graded(include_unconfirmed: bool) -> sa.ColumnElement[bool]:
    proven = [each for each in Support if each.proven]
    return sa.true() if include_unconfirmed else citations.c.support.in_(proven)


def _overtaken(cited: Record, stored: Record, started_at: datetime) -> bool:
    if (stored.revision, stored.cited_at) != (cited.revision, cited.cited_at):
        return True
    # If the row is as it was read, nothing came between, whatever the clocks say.
    return stored.checked_at != cited.checked_at and stored.checked_at > started_at

"""Moving a store's whole content out and in, as a stream of items."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import sqlalchemy as sa

from caesar_agent.tracker._models import HistoryEntry
from caesar_agent.tracker._records import Baseline, JudgeAnswer, Record
from caesar_agent.tracker.store._database import Write
from caesar_agent.tracker.store._rows import BATCH, RECORDS, Writer, batches, histories, records
from caesar_agent.tracker.store._schema import answers, baselines, citations, select, texts, values
from caesar_agent.tracker.store._store import Store


@dataclass(frozen=True, slots=True, kw_only=True)
class Text:
    key: str
    text: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    citation: Record
    history: list[HistoryEntry]


Item: TypeAlias = Text | Entry | Baseline | JudgeAnswer


def dump(store: Store, collection: str | None) -> Iterator[Item]:
    """All that one collection holds, or all of them. Texts come before what refers to them."""

    def mine(table: sa.Table) -> sa.ColumnElement[bool]:
        return sa.true() if collection is None else table.c.collection == collection

    with store.database.snapshot() as connection:
        used = sa.union(
            sa.select(citations.c.text_key).where(mine(citations)),
            sa.select(baselines.c.text_key).where(mine(baselines)),
        )
        for key in sorted(connection.scalars(used)):
            body = sa.select(texts.c.body).where(texts.c.key == key)
            yield Text(key=key, text=connection.execute(body).scalar_one())

        serials = sa.select(citations.c.serial).where(mine(citations)).order_by(citations.c.serial)
        for batch in batches(connection.scalars(serials).all()):
            query = RECORDS.where(citations.c.serial.in_(batch)).order_by(citations.c.serial)
            found = records(connection, query)
            finished = histories(connection, [each.id for each in found])
            yield from (Entry(citation=each, history=finished[each.id]) for each in found)

        for table, kind in ((baselines, Baseline), (answers, JudgeAnswer)):
            rows = connection.execute(select(table, kind).where(mine(table)).order_by(table.c.key))
            yield from (kind(**row._asdict()) for row in rows)


def load(store: Store, items: Callable[[], Iterable[Item]]) -> int:
    """Add the items, all or none. Returns how many citations were added or brought up to date."""

    def write(connection: sa.Connection) -> int:
        writer, changed = Writer(store.database, connection), 0
        text_keys: set[str] = set()
        waiting: list[Entry] = []
        for item in items():
            match item:
                case Text():
                    writer.add_text(item.key, item.text)
                    text_keys.add(item.key)
                case Entry():
                    waiting.append(item)
                case Baseline():
                    writer.add_baseline(item)
                case _:
                    writer.add(answers, [values(item)])
            if len(waiting) == BATCH:
                changed += _merge(connection, writer, waiting, text_keys)
                waiting.clear()
        changed += _merge(connection, writer, waiting, text_keys)
        for key in text_keys:
            writer.free_text(key)
        return changed

    return store.database.write(Write.FREE, write)


def _merge(
    connection: sa.Connection, writer: Writer, entries: list[Entry], text_keys: set[str]
) -> int:
    """Add the citations that are new, and take over those that were renewed elsewhere.

    Any other citation keeps its baseline and history, as it would if it were cited again.
    """
    ids = [each.citation.id for each in entries]
    identities = [each.citation.identity for each in entries]
    clashing = citations.c.id.in_(ids) | citations.c.identity.in_(identities)
    stored = records(connection, RECORDS.where(clashing).with_for_update())
    by_id = {each.id: each for each in stored}
    owners = {each.identity: each.id for each in stored}
    new, taken = [], []
    for entry in entries:
        theirs = entry.citation
        ours = by_id.get(theirs.id)
        if owners.setdefault(theirs.identity, theirs.id) != theirs.id:
            continue
        if ours is None:
            new.append(theirs)
        elif theirs.revision > ours.revision and theirs.collection == ours.collection:
            writer.add_runs((theirs.id, run) for run in entry.history)
            writer.replace(ours, theirs)
            text_keys.add(ours.text_key)
            del owners[ours.identity]
            owners[theirs.identity] = theirs.id
        else:
            continue
        taken.append(entry)
    writer.add_records(new)
    writer.add_runs((each.citation.id, run) for each in taken for run in each.history)
    return len(taken)

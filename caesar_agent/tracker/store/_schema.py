"""The tables as queries see them. `_migrations` creates them."""

import json
import re
import zlib
from dataclasses import asdict, fields
from datetime import UTC, datetime
from enum import StrEnum
from typing import Any, get_args, get_origin

import sqlalchemy as sa

from caesar_agent.drift import Status
from caesar_agent.support import Support
from caesar_agent.tracker._models import HistoryEntry
from caesar_agent.tracker._records import Anchor, Baseline, JudgeAnswer, Record

_UNSTORABLE = re.compile("[\x00\ud800-\udfff\uffff]")
_ESCAPED = re.compile("\uffff([0-9a-f]{4})")


class _AnyText(sa.TypeDecorator[str]):
    """Text that may hold NUL or lone surrogates, which the databases refuse.

    Each is stored as the non-character U+FFFF and four hex digits, and comes back as it was.
    """

    impl = sa.Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: sa.Dialect) -> str | None:
        return value and _UNSTORABLE.sub(lambda found: f"\uffff{ord(found[0]):04x}", value)

    def process_result_value(self, value: str | None, dialect: sa.Dialect) -> str | None:
        if value is None or "\uffff" not in value:
            return value
        return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), value)


class _Moment(sa.TypeDecorator[datetime]):
    """A time in UTC. SQLite keeps no zone, and PostgreSQL answers in the session's."""

    impl = sa.DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


class _Compressed(sa.TypeDecorator[str]):
    impl = sa.LargeBinary
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: sa.Dialect) -> bytes | None:
        return None if value is None else zlib.compress(value.encode("utf-8", "surrogatepass"))

    def process_result_value(self, value: bytes | None, dialect: sa.Dialect) -> str | None:
        return None if value is None else zlib.decompress(value).decode("utf-8", "surrogatepass")


class _Tuple(sa.TypeDecorator[tuple[Any, ...]]):
    """A tuple of texts or of anchors, as JSON in ASCII. The usual, empty one is NULL."""

    impl = sa.Text
    cache_ok = True

    def process_bind_param(self, value: tuple[Any, ...] | None, dialect: sa.Dialect) -> str | None:
        return json.dumps(value, default=asdict) if value else None

    def process_result_value(self, value: str | None, dialect: sa.Dialect) -> tuple[Any, ...]:
        return tuple(json.loads(value, object_hook=lambda each: Anchor(**each))) if value else ()


def _by_value(kind: type[StrEnum]) -> sa.Enum:
    return sa.Enum(kind, native_enum=False, values_callable=lambda kind: list(map(str, kind)))


_TYPES: dict[object, sa.types.TypeEngine[Any]] = {
    bool: sa.Boolean(),
    int: sa.BigInteger(),
    datetime: _Moment(),
    Status: _by_value(Status),
    Support: _by_value(Support),
    tuple: _Tuple(),
}


def _columns(kind: type) -> list[sa.Column[Any]]:
    """A column for each field of a dataclass; `X | None` is stored as `X` is."""
    return [sa.Column(each.name, _column_type(each.type)) for each in fields(kind)]


def _column_type(annotation: object) -> sa.types.TypeEngine[Any]:
    candidates = (get_origin(annotation), *get_args(annotation)[:1], annotation)
    return next((_TYPES[each] for each in candidates if each in _TYPES), _AnyText())


_metadata = sa.MetaData()

citations = sa.Table(
    "caesar_citations",
    _metadata,
    sa.Column("serial", sa.Integer, primary_key=True),
    sa.Column("identity", sa.Text),
    sa.Column("document", sa.Text),
    sa.Column("terms", sa.Text),
    *_columns(Record),
)
# Finished runs only: the current run is part of the citation's row.
history = sa.Table(
    "caesar_history", _metadata, sa.Column("citation_id", _AnyText), *_columns(HistoryEntry)
)
# One row for each cited page of a collection. Sweeps lock these rows to share their work.
documents = sa.Table("caesar_documents", _metadata, sa.Column("key", sa.Text))
texts = sa.Table(
    "caesar_texts", _metadata, sa.Column("key", sa.Text), sa.Column("body", _Compressed)
)
baselines = sa.Table("caesar_baselines", _metadata, sa.Column("key", sa.Text), *_columns(Baseline))
answers = sa.Table("caesar_answers", _metadata, *_columns(JudgeAnswer))


def select(table: sa.Table, kind: type) -> sa.Select[Any]:
    """Select the columns that make up the dataclass `kind`."""
    return sa.select(*(table.c[each.name] for each in fields(kind)))


def values(item: Any) -> dict[str, Any]:
    """A dataclass as a row."""
    return {name: getattr(item, name) for name in item.__dataclass_fields__}

"""The embedded engine's ids for documents and captures, which the tracker must recognise too.

A capture's id tells which extractor wrote its text. The first extractor, of release 0.1.0, has
UUIDs of version 5. Later ones have version 8, with the extractor's number in the last byte.
"""

import uuid
from datetime import UTC, datetime

FIRST_EXTRACTOR = 1

_VERSION_BITS = 0xF << 76
_LAST_BYTE = 0xFF


def doc_id(canonical_url: str) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_URL, canonical_url))


def capture_id(doc_id: str, time: datetime, digest: str, extractor: int) -> str:
    """An id that is new on each UTC day and with each edit, so that a pinned range goes stale."""
    derived = uuid.uuid5(uuid.UUID(doc_id), f"{time.astimezone(UTC):%Y-%m-%d} {digest}")
    if extractor == FIRST_EXTRACTOR:
        return str(derived)
    return str(uuid.UUID(int=derived.int & ~(_VERSION_BITS | _LAST_BYTE) | 8 << 76 | extractor))


def names_first_extractor(capture_id: str | None) -> bool:
    """Whether an id has the form that the engine gives to the first extractor's captures."""
    try:
        return uuid.UUID(capture_id or "").version == 5
    except ValueError:
        return False

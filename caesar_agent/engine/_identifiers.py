"""Identifiers that follow from content, so that every index derives the same ones."""

import hashlib
import uuid


def doc_id(canonical_url: str) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_URL, canonical_url))


def content_digest(text: str) -> str:
    return f"sha256:{hashlib.sha256(text.encode()).hexdigest()}"


def capture_id(doc_id: str, time: str, digest: str) -> str:
    """New on each UTC day, and with each edit: a range pinned before an edit must go stale."""
    day = time.partition("T")[0]
    return str(uuid.uuid5(uuid.UUID(doc_id), f"{day} {digest}"))


def passage_id(doc_id: str, capture_id: str, ordinal: int, text: str) -> str:
    return str(uuid.uuid5(uuid.UUID(doc_id), f"{capture_id} {ordinal} {content_digest(text)}"))


def fresh() -> str:
    return str(uuid.uuid4())

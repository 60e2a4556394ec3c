"""Identifiers that follow from content, so that every index derives the same ones."""

import hashlib
import uuid

from caesar_agent._core.captures import capture_id, doc_id

__all__ = ["capture_id", "content_digest", "doc_id", "fresh", "passage_id"]


def content_digest(text: str) -> str:
    return f"sha256:{hashlib.sha256(text.encode()).hexdigest()}"


def passage_id(doc_id: str, capture_id: str, ordinal: int, text: str) -> str:
    return str(uuid.uuid5(uuid.UUID(doc_id), f"{capture_id} {ordinal} {content_digest(text)}"))


def fresh() -> str:
    return str(uuid.uuid4())

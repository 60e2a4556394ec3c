"""Pieces that the responses share, and their serialisation."""

import json
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any, TypeAlias

from caesar_agent.engine import _identifiers
from caesar_agent.engine._errors import RequestError
from caesar_agent.engine._limits import MAX_QUERY_CHARS, MAX_QUERY_TERMS
from caesar_agent.engine.search._passages import Passage
from caesar_agent.engine.storage._documents import Document

Json: TypeAlias = dict[str, Any]


def present(**fields: Any) -> Json:
    """The fields that have a value: the API leaves the others out."""
    return {name: value for name, value in fields.items() if value is not None}


def warning(code: str, message: str, **details: Any) -> Json:
    return present(code=code, message=message, details=details or None)


def query_truncated() -> Json:
    message = (
        f"The query has more than {MAX_QUERY_CHARS:,} characters or {MAX_QUERY_TERMS} different "
        "words, so its middle was left out. Shorten it."
    )
    return warning("query_truncated", message, max_chars=MAX_QUERY_CHARS, max_terms=MAX_QUERY_TERMS)


def provenance(document: Document) -> Json:
    return {"capture_id": document.capture_id, "capture_time": document.capture_time}


def passage(
    document: Document, markdown: str, span: Passage, page_starts: Sequence[int] = ()
) -> Json:
    text = markdown[span.start : span.end]
    return present(
        passage_id=_identifiers.passage_id(
            document.doc_id, document.capture_id, span.ordinal, text
        ),
        doc_id=document.doc_id,
        ordinal=span.ordinal,
        text=text,
        section_heading=span.section[-1] if span.section else None,
        section_path=list(span.section) or None,
        page=bisect_right(page_starts, span.start) or None,
    )


def dumps(body: Json) -> str:
    return json.dumps(body, ensure_ascii=False, separators=(",", ":"))


def with_usage(body: Json) -> str:
    """Serialise a body with a `usage` block that counts every byte, its own included."""
    start = dumps(body).removesuffix("}") + ',"usage":'
    rest = size = len(start.encode()) + len("}")
    while True:
        usage = dumps({"requests": 1, "bytes_returned": size, "approx_tokens": -(-size // 4)})
        if rest + len(usage) == size:
            return f"{start}{usage}}}"
        size = rest + len(usage)


def error_body(error: RequestError, request_id: str) -> bytes:
    body = warning(error.code, str(error), **error.details)
    return dumps({"type": "error", "request_id": request_id, "error": body}).encode(
        errors="replace"
    )

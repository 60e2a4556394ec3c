"""Finds out which page a framework's document is from, and who extracted its text."""

import os
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias, TypeVar

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent.client import url_in, url_of_location
from caesar_agent.documents._metadata import capture_in
from caesar_agent.tracker import Capture, Chunk

T = TypeVar("T")

SourceFunction: TypeAlias = Callable[[T], str | os.PathLike[str] | None]
"""Gives the URL or the path that a document was loaded from, or `None` if it does not know."""


def chunk_of(text: str, metadata: Mapping[str, Any]) -> Chunk:
    """The chunk for a document's text and metadata. Its `url` is `None` if they name no source."""
    return own_chunk(text, metadata) or foreign_chunk(text, metadata)


def own_chunk(text: str, metadata: Mapping[str, Any]) -> Chunk | None:
    """The chunk, if Caesar gave the text. A `doc_id` alone is no sign: others use that key."""
    capture, doc_id = capture_in(metadata), metadata.get("doc_id")
    if not doc_id or (capture == Capture() and "search_id" not in metadata):
        return None
    url = metadata.get("source")
    return Chunk(text, url if isinstance(url, str) else None, str(doc_id), capture)


def foreign_chunk(text: str, metadata: Mapping[str, Any], location: object = None) -> Chunk:
    """The chunk for text from another loader. `location` is what a `SourceFunction` gave."""
    if location is None:
        return Chunk(text, url_in(metadata), by_words=True)
    if not isinstance(location, str | os.PathLike):
        raise InvalidArgumentError(
            f"source_of must return a URL, a file's path or None, not {location!r:.80}."
        )
    return Chunk(text, url_of_location(location), by_words=True)


def is_foreign(chunk: Chunk) -> bool:
    """Whether the chunk is from another loader than ours."""
    return chunk.doc_id is None


def check_source_function(function: object) -> None:
    if function is not None and not callable(function):
        raise InvalidArgumentError(
            f"source_of must be a function that gives a document's URL or path, not "
            f"{function!r:.80}. For a key, pass lambda document: document.metadata[key]."
        )

"""Finds out which document an object stands for."""

import os
import re
from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol, TypeAlias
from uuid import UUID

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.paths import user_path
from caesar_agent._core.urls import domain_of, normalize_url
from caesar_agent.client._models import DocumentResponse, Passage, SearchResult, Snapshot
from caesar_agent.client._option_checks import UUID_PATTERN

# Where the frameworks' loaders and search tools put a document's address.
_LOCATION_KEYS = (
    *("canonical_url", "source", "url", "file_path", "URL", "Source", "source_url", "sourceURL"),
    *("link", "loc", "uri", "path", "filepath"),
)
_HAS_SCHEME = re.compile(r"\W*(file:|[a-z][a-z0-9+.-]+://)", re.IGNORECASE)
_READABLE_SCHEME = re.compile(r"\W*(file:|https?://)", re.IGNORECASE)
_FILE_SUFFIXES = (
    *(".md", ".markdown", ".txt", ".rst", ".htm", ".html", ".pdf", ".docx", ".pptx", ".xlsx"),
    *(".csv", ".tsv", ".json", ".ipynb"),
)


class SourceRef(NamedTuple):
    """A document's handles, and the text of it that the caller saw."""

    doc_id: str | None = None
    url: str | None = None
    text: str | None = None
    search_id: str | None = None
    passage_id: str | None = None


class _HasMetadata(Protocol):
    @property
    def metadata(self) -> Mapping[str, Any]: ...


class _HasUrl(Protocol):
    @property
    def canonical_url(self) -> str: ...


SourceLike: TypeAlias = (
    str
    | UUID
    | os.PathLike[str]
    | Passage
    | DocumentResponse
    | Mapping[str, Any]
    | _HasUrl
    | _HasMetadata
)
"""Anything that names a document.

That is a URL, a file's path or a `doc_id`; a search result, passage, read, snapshot or citation;
or a document or node of LangChain or LlamaIndex, or its metadata.
"""


def resolve_source(source: object) -> SourceRef:
    """Read the handles from anything that names a document; the result has an id or a URL.

    That is a `doc_id`, a URL, a file's path, a result, passage, read, snapshot or citation, or a
    document or node of LangChain or LlamaIndex.
    """
    ref = _resolve(source)
    if not ref.doc_id and not ref.url:
        raise InvalidArgumentError(
            f"This {type(source).__name__} names no document. Pass a doc_id, a URL, a file's "
            "path, one search result, or a document with its URL in metadata['source']."
        )
    return ref


def url_in(metadata: Mapping[str, Any]) -> str | None:
    """The URL of the page or file that another loader's metadata names, if it names one."""
    return next(filter(None, map(url_of_location, _locations(metadata))), None)


def url_of_location(location: str | os.PathLike[str]) -> str | None:
    """The URL of a page, or of a file that may have been deleted since it was loaded.

    It is `None` for a label such as "handbook" or "reuters.com", and for a scheme such as `s3:`.
    """
    text = os.fspath(location).strip()
    try:
        if _HAS_SCHEME.match(text):
            return normalize_url(text) if _READABLE_SCHEME.match(text) else None
        if isinstance(location, os.PathLike) or _is_file(text):
            return _file_url(text)
        if _starts_with_host(text):
            return normalize_url(text) if "/" in text else None
        return _file_url(text) if re.search(r"\.[a-zA-Z]\w{0,7}$", text) else None
    except (InvalidArgumentError, OSError, ValueError):
        return None


def _locations(metadata: Mapping[str, Any]) -> list[str]:
    """URLs and files that exist come first: `source` may be a mere label beside a `url`."""
    given = [str(value) for value in map(metadata.get, _LOCATION_KEYS) if value]
    return sorted(given, key=lambda each: not (_READABLE_SCHEME.match(each) or _is_file(each)))


def _resolve(source: object) -> SourceRef:
    match source:
        case SourceRef():
            return source
        case str() | UUID():
            return _from_text(str(source))
        case os.PathLike():
            return SourceRef(url=_file_url(source))
        case SearchResult():
            seen = source.text or None
            return SourceRef(source.doc_id, source.canonical_url, seen, source.search_id)
        case Passage():
            return SourceRef(source.doc_id, text=source.text, passage_id=source.passage_id)
        case DocumentResponse():
            seen = source.content.text if source.content else None
            seen = seen or "\n\n".join(passage.text for passage in source.passages)
            return SourceRef(source.doc.doc_id, source.doc.canonical_url, seen or None)
        case Snapshot():
            return SourceRef(source.doc_id, source.canonical_url, source.text)
        case _:
            return _from_foreign(source)


def _from_foreign(source: Any) -> SourceRef:
    """Go by shape, since neither the frameworks nor the tracker may be imported here."""
    source = getattr(source, "node", source)
    if isinstance(source, Mapping):
        return _from_metadata(source, None, id_keys=("caesar_doc_id", "doc_id"))
    metadata = getattr(source, "metadata", None)
    if isinstance(metadata, Mapping) and hasattr(source, "page_content"):
        return _from_metadata(metadata, source.page_content, id_keys=("caesar_doc_id", "doc_id"))
    if isinstance(metadata, Mapping) and hasattr(source, "get_content"):
        # In LlamaIndex, `doc_id` is the framework's own, as an attribute and in metadata.
        return _from_metadata(metadata, source.get_content(), id_keys=("caesar_doc_id",))
    return SourceRef(getattr(source, "doc_id", None), getattr(source, "canonical_url", None))


def _from_metadata(
    metadata: Mapping[str, Any], text: str | None, *, id_keys: tuple[str, ...]
) -> SourceRef:
    def handle(*keys: str) -> str | None:
        values = (str(metadata.get(key)) for key in keys)
        return next(filter(UUID_PATTERN.fullmatch, values), None)

    doc_id, url = handle(*id_keys), None
    if locations := _locations(metadata):
        try:
            url = _from_text(locations[0]).url
        except InvalidArgumentError:
            if not doc_id:
                raise
    return SourceRef(doc_id, url, text or None, handle("search_id"), handle("passage_id"))


def _from_text(typed: str) -> SourceRef:
    text = typed.strip()
    if UUID_PATTERN.fullmatch(text):
        return SourceRef(doc_id=text.lower())
    if _HAS_SCHEME.match(text):
        return SourceRef(url=normalize_url(text))
    if _is_file(text):
        return SourceRef(url=_file_url(text))
    if _starts_with_host(text):
        return SourceRef(url=normalize_url(text))
    raise InvalidArgumentError(
        f"{text!r:.200} is not a doc_id, a URL, or the path of a file that exists. "
        "If it is a web page, start it with https://."
    )


def _is_file(text: str) -> bool:
    # Unlike `Path`, these two take any text, however long or odd, without raising.
    return os.path.isfile(os.path.expanduser(text))  # noqa: PTH111, PTH113


def _starts_with_host(text: str) -> bool:
    """Tells `example.org/a` from `docs/missing.md` and from `missing.md`."""
    try:
        normalize_url(text)
        host = domain_of(text)
    except InvalidArgumentError:
        return False
    if host.endswith(_FILE_SUFFIXES) and "/" not in text:
        return False
    return "." in host or host == "localhost" or bool(re.match(r"[^/]+:\d", text))


def _file_url(path: str | os.PathLike[str]) -> str:
    return user_path(path).resolve().as_uri()

"""From flat options to request bodies.

Only what the caller set is sent, because each published contract refuses fields of the other.
"""

import json
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any, NamedTuple, TypeAlias

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.validation import Validator, checked, one_of, whole_number
from caesar_agent.client import _option_checks as checks
from caesar_agent.client import _options as options
from caesar_agent.client._option_checks import list_of
from caesar_agent.client._sources import SourceRef

MAX_BODY_BYTES = 1024 * 1024
MAX_RESULTS = 50

# Each option's place in the body, and its check.
Fields: TypeAlias = Mapping[str, tuple[str, Validator]]

SEARCH_FIELDS: Fields = {
    "max_results": ("max_results", whole_number(1, MAX_RESULTS)),
    "search_queries": ("search_queries", list_of(checks.text)),
    "mode": ("mode", one_of(options.Mode)),
    "scope": ("scope.indexes", list_of(one_of(options.Index))),
    "workspace_id": ("scope.workspace_id", checks.uuid),
    "country": ("filters.country", checks.two_letters),
    "language": ("filters.language", checks.two_letters),
    "exact_match": ("filters.exact_match", checks.flag),
    "published_after": ("freshness_policy.published_after", checks.moment),
    "freshness": ("freshness_policy.freshness", checks.window),
    "include_domains": ("source_policy.include_domains", list_of(checks.domain)),
    "exclude_domains": ("source_policy.exclude_domains", list_of(checks.domain)),
    "require_domain_match": ("source_policy.require_domain_match", checks.flag),
    "added_only": ("", checks.flag),  # It goes in the Prefer header.
    "verbosity": ("response.verbosity", one_of(options.Verbosity)),
    "max_chars_total": ("response.budget.max_chars_total", whole_number(1)),
    "on_exceed": ("response.budget.on_exceed", one_of(options.OnExceed)),
    "session_id": ("session_id", checks.uuid),
}
READ_FIELDS: Fields = {
    "query": ("query", checks.optional_text),
    "include": ("include", list_of(one_of(options.Section))),
    "selection": ("content.selection", one_of(options.Selection)),
    "passage_ids": ("content.passage_ids", list_of(checks.handle)),
    "format": ("content.format", one_of(options.Format)),
    "max_chars": ("content.max_chars", whole_number(1)),
    "include_offsets": ("content.include_offsets", checks.flag),
    "start_char": ("content.range.start_char", whole_number(0)),
    "range_max_chars": ("content.range.max_chars", whole_number(1)),
    "capture_id": ("content.range.capture_id", checks.handle),
    "session_id": ("session_id", checks.uuid),
}
FEEDBACK_FIELDS: Fields = {
    "search_id": ("search_id", checks.uuid),
    "doc_id": ("doc_id", checks.uuid),
    "passage_id": ("passage_id", checks.uuid),
    "rank": ("rank", whole_number(1)),
    "query": ("query", checks.optional_text),
    "notes": ("notes", checks.optional_text),
    "client_model": ("agent_context.client_model", checks.optional_text),
    "task_type": ("agent_context.task_type", checks.optional_text),
    "session_id": ("session_id", checks.uuid),
}


class Call(NamedTuple):
    """A request that has passed every check."""

    path: str
    body: bytes
    session_header: str | None = None
    repeatable: bool = True
    prefer: str = "pages"
    """Extensions of the embedded engine. Other servers ignore the `Prefer` header (RFC 7240)."""


def check_search_options(given: Mapping[str, object]) -> None:
    """Raise `InvalidArgumentError` now if `search` would refuse these options later."""
    _search_values(given)


def search_call(query: str, given: Mapping[str, object]) -> Call:
    body = {"query": checked("query", query, checks.text)}
    values = _search_values(given)
    prefer = "pages, added-only" if values.pop("added_only", False) else "pages"
    return Call("/v1/search", _encode(body | _nest(values, SEARCH_FIELDS)), prefer=prefer)


def read_call(source: SourceRef, given: Mapping[str, object]) -> Call:
    values = _values(given, READ_FIELDS)
    selection = values.setdefault("selection", _implied_selection(values))
    if (selection == "passage_ids") != ("passage_ids" in values):
        raise InvalidArgumentError("passage_ids and selection='passage_ids' go together.")
    if selection != "full_document" and values.get("start_char") == 0:
        del values["start_char"]  # A range addresses the whole text, and could undo the selection.
    session = values.pop("session_id", None)  # This endpoint takes it only as a header.
    body = {"doc_id": source.doc_id} if source.doc_id else {"canonical_url": source.url}
    return Call("/v1/document", _encode(body | _nest(values, READ_FIELDS)), session)


def feedback_call(event_type: str, given: Mapping[str, object]) -> Call:
    body = {"event_type": checked("event_type", event_type, one_of(options.FeedbackEvent))}
    body |= _nest(_values(given, FEEDBACK_FIELDS), FEEDBACK_FIELDS)
    return Call("/v1/feedback", _encode(body), repeatable=False)


def _search_values(given: Mapping[str, object]) -> dict[str, Any]:
    values = _values(given, SEARCH_FIELDS)
    if "mode" in values and ("scope" in values or "workspace_id" in values):
        raise InvalidArgumentError(
            "mode and scope cannot be used together: mode is in the API of June 2026, scope in "
            "that of July 2026, and no server takes both."
        )
    if ("workspace" in values.get("scope", ())) != ("workspace_id" in values):
        raise InvalidArgumentError("workspace_id and 'workspace' in scope go together.")
    if "include_domains" in values:
        values.setdefault("require_domain_match", True)  # Or other domains still come back.
    return values


def _implied_selection(values: Mapping[str, Any]) -> options.Selection:
    """The contracts have different defaults, so a selection is always stated."""
    if "passage_ids" in values:
        return "passage_ids"
    if "include" in values and {"content", "passages"}.isdisjoint(values["include"]):
        return "none"
    if "query" in values and not values.get("start_char"):
        return "query_relevant"
    return "full_document"


def _values(given: Mapping[str, object], fields: Fields) -> dict[str, Any]:
    values = {}
    for name, value in given.items():
        if name not in fields:
            close = get_close_matches(str(name), fields, n=1)
            hint = f"Did you mean {close[0]}?" if close else f"There are: {', '.join(fields)}."
            raise InvalidArgumentError(f"There is no option {name!r}. {hint}")
        if value is not None:
            values[name] = checked(name, value, fields[name][1])
    return {name: value for name, value in values.items() if value is not None}


def _nest(values: Mapping[str, Any], fields: Fields) -> dict[str, Any]:
    body: dict[str, Any] = {}
    for name, value in values.items():
        *parents, key = fields[name][0].split(".")
        place = body
        for parent in parents:
            place = place.setdefault(parent, {})
        place[key] = value
    return body


def _encode(body: Mapping[str, Any]) -> bytes:
    try:
        encoded = json.dumps(body, ensure_ascii=False, separators=(",", ":")).encode()
    except UnicodeEncodeError:
        raise InvalidArgumentError(
            "The request holds text that is not valid Unicode; it was probably decoded with the "
            "wrong encoding."
        ) from None
    if len(encoded) > MAX_BODY_BYTES:
        raise InvalidArgumentError(
            f"The request is {len(encoded):,} bytes, and the API takes at most 1 MiB. Shorten it."
        )
    return encoded

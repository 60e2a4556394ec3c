"""Loading, checking and refreshing a framework's documents, in no framework's types."""

from caesar_agent.documents._backend import shared_api, tracking_for
from caesar_agent.documents._chunks import (
    SourceFunction,
    check_source_function,
    chunk_of,
    foreign_chunk,
    is_foreign,
    own_chunk,
)
from caesar_agent.documents._domains import DomainLimits, search_within
from caesar_agent.documents._filtering import (
    MARK_KEYS,
    Decision,
    FilterLog,
    OnStale,
    OnUnverifiable,
    OtherSources,
    checked_policy,
    decide,
)
from caesar_agent.documents._hits import Hit, hits_of
from caesar_agent.documents._loading import Location, Locations, OnError, PageLoader, as_list
from caesar_agent.documents._metadata import (
    CAPTURE_KEYS,
    capture_in,
    page_metadata,
    passage_metadata,
    result_metadata,
    with_capture,
    without_position,
)
from caesar_agent.documents._refresh import IndexedDocument, Outcomes, Refresh

__all__ = [
    "CAPTURE_KEYS",
    "MARK_KEYS",
    "Decision",
    "DomainLimits",
    "FilterLog",
    "Hit",
    "IndexedDocument",
    "Location",
    "Locations",
    "OnError",
    "OnStale",
    "OnUnverifiable",
    "OtherSources",
    "Outcomes",
    "PageLoader",
    "Refresh",
    "SourceFunction",
    "as_list",
    "capture_in",
    "check_source_function",
    "checked_policy",
    "chunk_of",
    "decide",
    "foreign_chunk",
    "hits_of",
    "is_foreign",
    "own_chunk",
    "page_metadata",
    "passage_metadata",
    "result_metadata",
    "search_within",
    "shared_api",
    "tracking_for",
    "with_capture",
    "without_position",
]

"""Cite, verify and reuse. Internal: the public names are those that `caesar_agent` exports."""

from caesar_agent.drift import Edit, Status
from caesar_agent.support import Support
from caesar_agent.tracker._async import AsyncCitationTracker
from caesar_agent.tracker._base import DEFAULT_COLLECTION, tracking_of
from caesar_agent.tracker._durations import DEFAULT_MAX_AGE, Duration, as_timedelta
from caesar_agent.tracker._errors import (
    CitationNotFoundError,
    QuoteNotFoundError,
    StaleClaimError,
    StoreError,
    UnsupportedClaimError,
)
from caesar_agent.tracker._lists import Citations, Verdicts
from caesar_agent.tracker._models import Citation, HistoryEntry, Verdict
from caesar_agent.tracker._records import Capture
from caesar_agent.tracker._sync import CitationTracker
from caesar_agent.tracker._tracking import Tracking
from caesar_agent.tracker.checks._chunks import Chunk, ChunkVerdict
from caesar_agent.tracker.checks._page_state import capture_of, is_first_extraction, read_metadata
from caesar_agent.tracker.checks._unknown_files import read_state
from caesar_agent.tracker.citing._reading import Reading
from caesar_agent.tracker.store import missing_store

__all__ = [
    "DEFAULT_COLLECTION",
    "DEFAULT_MAX_AGE",
    "AsyncCitationTracker",
    "Capture",
    "Chunk",
    "ChunkVerdict",
    "Citation",
    "CitationNotFoundError",
    "CitationTracker",
    "Citations",
    "Duration",
    "Edit",
    "HistoryEntry",
    "QuoteNotFoundError",
    "Reading",
    "StaleClaimError",
    "Status",
    "StoreError",
    "Support",
    "Tracking",
    "UnsupportedClaimError",
    "Verdict",
    "Verdicts",
    "as_timedelta",
    "capture_of",
    "is_first_extraction",
    "missing_store",
    "read_metadata",
    "read_state",
    "tracking_of",
]

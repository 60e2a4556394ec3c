"""A page that was read in order to cite it."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import datetime

from caesar_agent.client import Snapshot, SourceRef
from caesar_agent.drift import Evidence
from caesar_agent.tracker._records import Anchor


@dataclass(frozen=True)
class Reading:
    """One read of a page. Any number of claims can share it."""

    source: SourceRef
    """What the caller named. Its `text` is the part of the page that the caller saw."""
    snapshot: Snapshot
    started_at: datetime

    def anchor(self, evidence: Evidence) -> Anchor:
        """Evidence on this page, in the form that is stored."""
        page = bisect_right(self.snapshot.page_starts, evidence.offset) or None
        return Anchor(
            quote=evidence.quote, occurrence=evidence.occurrence, text=evidence.text, page=page
        )

"""What a comparison found."""

from dataclasses import dataclass
from enum import StrEnum

from caesar_agent.drift._locate import Evidence


class Outcome(StrEnum):
    INTACT = "intact"
    CHANGED = "changed"
    REMOVED = "removed"
    OBSTRUCTED = "obstructed"


@dataclass(frozen=True)
class Finding:
    """The fate of one piece of evidence between two versions of a page."""

    outcome: Outcome
    reason: str
    old_text: str
    new_text: str | None = None
    judgeable: bool = False
    """The evidence was edited, and nothing that governs it was."""
    successor: Evidence | None = None
    """The evidence as it stands on the new page."""
    context: tuple[str, str] | None = None
    """The old and new text of the heading, lead-in or notice that changed."""


@dataclass(frozen=True)
class Shift:
    """A change in something that governs the evidence."""

    reason: str
    old: str
    new: str

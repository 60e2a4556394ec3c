"""The one scale on which every check reports."""

from enum import StrEnum

from caesar_agent._core.public import public


@public()
class Status(StrEnum):
    """What a check found."""

    UNCHANGED = "unchanged"
    """The page has the cited digest, or the very same text."""
    INTACT = "intact"
    """The page changed; the evidence and what governs it did not."""
    REWORDED = "reworded"
    """The evidence was edited, and a judge finds that it still supports the claim."""
    CHANGED = "changed"
    """The evidence, or what governs it, differs."""
    REMOVED = "removed"
    """The evidence is no longer on the page."""
    GONE = "gone"
    """The page cannot be had by its URL any more."""
    UNVERIFIABLE = "unverifiable"
    """An outage, no content, or a wall or error page in its place."""

    @property
    def reusable(self) -> bool:
        """Whether a claim with this status may be repeated."""
        return self in (Status.UNCHANGED, Status.INTACT, Status.REWORDED)

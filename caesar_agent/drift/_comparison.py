"""What a comparison found."""

from dataclasses import dataclass

from caesar_agent.drift._status import Status
from caesar_agent.drift.matching._locate import Evidence


@dataclass(frozen=True)
class Comparison:
    """The fate of one piece of evidence between two versions of a page."""

    status: Status
    reason: str
    old_text: str
    new_text: str | None = None
    judgeable: bool = False
    """The evidence, a heading or a lead-in was edited in a way that may be a mere rewording."""
    successor: Evidence | None = None
    """The evidence as it stands on the new page."""
    context: tuple[str, str] | None = None
    """The old and new text of the heading, lead-in or notice that changed."""

"""What the rules for context and for notices report."""

from typing import NamedTuple


class ContextChange(NamedTuple):
    """A change in something that governs the evidence."""

    reason: str
    old: str
    new: str
    judgeable: bool = False
    """It may be a mere rewording, which a judge can uphold."""

"""The scale on which a claim's support is graded."""

from enum import StrEnum

from caesar_agent._core.public import public


@public()
class Support(StrEnum):
    """How well the cited passages bear a claim out. `Status` says whether they have changed."""

    QUOTED = "quoted"
    """The caller gave the quote, and vouches for it."""
    CONFIRMED = "confirmed"
    """The rules or a judge find that the passages bear the claim out."""
    UNCONFIRMED = "unconfirmed"
    """The passages neither show the claim nor refute it."""
    CONTRADICTED = "contradicted"
    """The passages give another value, or say the opposite."""

    @property
    def proven(self) -> bool:
        """Whether a claim with this grade may be reused while its passages stand."""
        return self in (Support.QUOTED, Support.CONFIRMED)

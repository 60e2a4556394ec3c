"""The tracker's errors."""

from caesar_agent._core.errors import CaesarError, InvalidArgumentError
from caesar_agent._core.public import public
from caesar_agent.tracker._models import Verdict


@public()
class QuoteNotFoundError(InvalidArgumentError):
    """The quote is not on the page. `nearest` is the passage most like it, if there is one."""

    def __init__(self, message: str, *, nearest: str | None = None) -> None:
        super().__init__(f"{message} The nearest passage is: {nearest!r}" if nearest else message)
        self.nearest = nearest


@public()
class UnsupportedClaimError(QuoteNotFoundError):
    """The page holds no evidence that agrees with the claim."""


@public()
class CitationNotFoundError(InvalidArgumentError, LookupError):
    """The collection holds no citation with this id."""


@public()
class StaleClaimError(CaesarError):
    """A claim may not be reused. `verdict` says why."""

    def __init__(self, verdict: Verdict) -> None:
        citation = verdict.citation
        cause = f"{verdict.status}: {verdict.reason}"
        if verdict.status.reusable and not citation.support.proven:
            cause = f"{citation.support}: {citation.support_reason}"
        super().__init__(f"The claim {citation.claim!r} ({citation.id}) is {cause}")
        self.verdict = verdict


@public()
class StoreError(CaesarError):
    """The citation store cannot be opened, read or written. Nothing in it was damaged."""

"""What the tracker asks of a judge."""

from typing import Protocol, runtime_checkable

from caesar_agent._core.errors import CaesarError
from caesar_agent._core.public import public


@public()
class JudgeError(CaesarError):
    """A judge could not reach an answer."""


@public()
@runtime_checkable
class Judge(Protocol):
    """Anything with a `name` and a `supports` method."""

    @property
    def name(self) -> str:
        """Keys the stored answers, so it must differ between judges that may answer differently."""
        ...

    def supports(self, claim: str, evidence: str, *, cited: str | None = None) -> bool:
        """Whether `evidence` supports `claim`. Raise rather than guess.

        Args:
            claim: The sentence to judge.
            evidence: The passages as the page has them now.
            cited: The passages as they were cited when an edit is judged, and None when the
                support of a new citation is graded.
        """
        ...

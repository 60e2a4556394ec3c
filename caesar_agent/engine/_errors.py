"""What can go wrong in the engine.

```
CaesarError
├── LocalIndexError        the index itself cannot be opened or written
├── RequestError           becomes the API's error envelope
└── SourceError            one page or file cannot be had
    ├── GoneError          its origin says that it is no more
    ├── OutageError        its origin does not answer; later it may
    ├── UnreadableError    what came back is not the page, or has no text
    └── RefusedError       a guard or a limit forbids it
```
"""

from typing import Any

from caesar_agent._core.errors import CaesarError
from caesar_agent._core.public import public


@public("caesar_agent.engine")
class LocalIndexError(CaesarError):
    """The index is from a newer release, damaged, read-only, locked, or on a full disk."""


class RequestError(CaesarError):
    """A request that is answered with an error envelope."""

    def __init__(self, status: int, code: str, message: str, **details: Any) -> None:
        super().__init__(message)
        self.status = status
        self.code = code
        self.details = details


class SourceError(CaesarError):
    """One page or file cannot be had. The message is the cause, without the URL."""

    has_no_text = False
    """Whether the origin did deliver it, and only its text cannot be had, as with an image."""


class GoneError(SourceError):
    """The origin says that the page is no more."""


class OutageError(SourceError):
    """The origin does not answer, or fails."""


class UnreadableError(SourceError):
    """Something came back, but not the page's text."""


class RefusedError(SourceError):
    """A guard or a limit forbids reading the page."""


def too_large(what: str, limit: int) -> RefusedError:
    return RefusedError(
        f"{what} is larger than the limit of {limit / 2**20:g} MiB; split it into smaller parts"
    )

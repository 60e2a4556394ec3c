"""What a tool returns, and how a failure is put to a model."""

from typing import Any, NamedTuple

from caesar_agent._core.errors import CaesarError, InvalidArgumentError
from caesar_agent.answers import clipped, escape_labels
from caesar_agent.client import (
    AuthenticationError,
    BadRequestError,
    ContentUnavailableError,
    InsufficientBalanceError,
    NotFoundError,
    PermissionDeniedError,
    RateLimitError,
    ServerError,
    TransportError,
)
from caesar_agent.tracker import QuoteNotFoundError

_NO_RETRY = "Trying again will not help. Tell the user."
_LATER = "Try once more; if that fails too, tell the user."
_ADVICE: tuple[tuple[type[CaesarError], str], ...] = (
    (QuoteNotFoundError, "Nothing was stored. Keep to the page's own words and numbers."),
    (InvalidArgumentError, "Correct the arguments and call again."),
    (AuthenticationError, _NO_RETRY),
    (InsufficientBalanceError, _NO_RETRY),
    (PermissionDeniedError, _NO_RETRY),
    (BadRequestError, "Change the arguments, or use another source."),
    (NotFoundError, "Search for another source."),
    (ContentUnavailableError, "Use another source."),
    (RateLimitError, "The rate limit was reached: make fewer calls at once, and try again."),
    (ServerError, _LATER),
    (TransportError, _LATER),
)


class ToolResult(NamedTuple):
    """`text` is for the model. `artifact` is for the program, and is plain JSON.

    An artifact has `sources`, the labelled pages. Beside them stands the API's whole response, or
    `citations`, each with its verdict. That of a failure has `error`.
    """

    text: str
    artifact: dict[str, Any]
    is_error: bool = False


def failure(error: CaesarError, max_chars: int) -> ToolResult:
    """The cause, and what the model can do about it."""
    advice = next((text for kind, text in _ADVICE if isinstance(error, kind)), _NO_RETRY)
    cause = escape_labels(clipped(f"Error: {error}", max_chars - len(advice) - 1))
    details = {name: getattr(error, name, None) for name in ("status", "code", "request_id")}
    described = {"type": type(error).__name__, "message": escape_labels(str(error))}
    described |= {name: value for name, value in details.items() if value}
    return ToolResult(f"{cause}\n{advice}", {"sources": [], "error": described}, is_error=True)

"""What a tool returns, and how a failure is put to a model."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from caesar_agent._core.errors import CaesarError, InvalidArgumentError
from caesar_agent.answers import citable_blocks, clipped, escape_labels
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


class Section(NamedTuple):
    """The part of a result's text that shows one page."""

    url: str
    heading: str
    body: str


class ToolResult(NamedTuple):
    """`text` is for the model. `artifact` is for the program, and is plain JSON.

    An artifact has `sources`, the labelled pages. Beside them stands the API's whole response, or
    `citations`, each with its verdict. That of a failure has `error`.
    """

    text: str
    artifact: dict[str, Any]
    is_error: bool = False
    sections: Sequence[Section] = ()
    """The pages in `text`. They are followed by the `notes`."""
    notes: Sequence[str] = ()

    def as_search_results(self) -> list[dict[str, Any]]:
        """The pages as Anthropic's `search_result` blocks. Empty if the result shows none.

        The notes go into the last block, so that the result has no other kind of block.
        """
        bodies = [each.body or each.heading for each in self.sections]
        bodies[-1:] = ["\n\n".join([body, *self.notes]) for body in bodies[-1:]]
        return [
            {
                "type": "search_result",
                "source": section.url,
                "title": section.heading.replace("\n", " | "),
                "content": citable_blocks(body),
                "citations": {"enabled": True},
            }
            for section, body in zip(self.sections, bodies, strict=True)
        ]


def failure(error: CaesarError, max_chars: int) -> ToolResult:
    """The cause, and what the model can do about it."""
    advice = next((text for kind, text in _ADVICE if isinstance(error, kind)), _NO_RETRY)
    cause = escape_labels(clipped(f"Error: {error}", max_chars - len(advice) - 1))
    details = {name: getattr(error, name, None) for name in ("status", "code", "request_id")}
    described = {"type": type(error).__name__, "message": escape_labels(str(error))}
    described |= {name: value for name, value in details.items() if value}
    return ToolResult(f"{cause}\n{advice}", {"sources": [], "error": described}, is_error=True)

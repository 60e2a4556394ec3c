"""Search, cite, and re-verify a claim against its source before reusing it.

The names here, those of `caesar_agent.engine` and those of the integrations are public.
Everything else is internal. Each name is loaded on first use, so that a program pays only for
the parts that it needs.

* CaesarError
  * InvalidArgumentError (also a ValueError)
    * CitationNotFoundError
    * QuoteNotFoundError
      * UnsupportedClaimError
  * MissingExtraError (also an ImportError)
  * APIError                      the server answered, and said no
    * BadRequestError             400
    * AuthenticationError         401
    * InsufficientBalanceError    402
    * PermissionDeniedError       403
    * NotFoundError               404, from the API itself and not from a proxy
    * RateLimitError              429
    * ServerError                 5xx
  * TransportError                no usable answer arrived
    * RequestTimeoutError
  * ContentUnavailableError       the document is known, but its text cannot be had
  * JudgeError                    a judge failed, or gave no clear answer
  * StaleClaimError
  * StoreError
"""

from importlib import import_module
from typing import TYPE_CHECKING

from caesar_agent import _pickles
from caesar_agent._core.display import set_renderer
from caesar_agent._core.errors import CaesarError, InvalidArgumentError, MissingExtraError

if TYPE_CHECKING:
    from caesar_agent.audit import Audit, Finding, aaudit_text, audit_text
    from caesar_agent.client import (
        APIError,
        APIWarning,
        AsyncCaesar,
        AuthenticationError,
        BadRequestError,
        Caesar,
        ContentUnavailableError,
        DocumentResponse,
        FeedbackEvent,
        FeedbackOptions,
        FeedbackResponse,
        InsufficientBalanceError,
        NotFoundError,
        Passage,
        PermissionDeniedError,
        RateLimitError,
        ReadOptions,
        RequestTimeoutError,
        SearchOptions,
        SearchResponse,
        SearchResult,
        ServerError,
        Snapshot,
        SourceLike,
        TransportError,
    )
    from caesar_agent.judges import ChatJudge, Judge, JudgeError, NliJudge
    from caesar_agent.tracker import (
        AsyncCitationTracker,
        Citation,
        CitationNotFoundError,
        Citations,
        CitationTracker,
        Duration,
        Edit,
        HistoryEntry,
        QuoteNotFoundError,
        StaleClaimError,
        Status,
        StoreError,
        Support,
        UnsupportedClaimError,
        Verdict,
        Verdicts,
    )

    __version__: str
else:

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("caesar-agent-kit")
        if name in __all__:
            for layer in ("client", "judges", "tracker", "audit"):  # The lightest first.
                module = import_module(f"{__name__}.{layer}")
                if name in module.__all__:
                    return getattr(module, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


__all__ = [
    "APIError",
    "APIWarning",
    "AsyncCaesar",
    "AsyncCitationTracker",
    "Audit",
    "AuthenticationError",
    "BadRequestError",
    "Caesar",
    "CaesarError",
    "ChatJudge",
    "Citation",
    "CitationNotFoundError",
    "CitationTracker",
    "Citations",
    "ContentUnavailableError",
    "DocumentResponse",
    "Duration",
    "Edit",
    "FeedbackEvent",
    "FeedbackOptions",
    "FeedbackResponse",
    "Finding",
    "HistoryEntry",
    "InsufficientBalanceError",
    "InvalidArgumentError",
    "Judge",
    "JudgeError",
    "MissingExtraError",
    "NliJudge",
    "NotFoundError",
    "Passage",
    "PermissionDeniedError",
    "QuoteNotFoundError",
    "RateLimitError",
    "ReadOptions",
    "RequestTimeoutError",
    "SearchOptions",
    "SearchResponse",
    "SearchResult",
    "ServerError",
    "Snapshot",
    "SourceLike",
    "StaleClaimError",
    "Status",
    "StoreError",
    "Support",
    "TransportError",
    "UnsupportedClaimError",
    "Verdict",
    "Verdicts",
    "aaudit_text",
    "audit_text",
]


def _notebook_html(shown: object) -> str:
    from caesar_agent.report import notebook_html

    return notebook_html(shown)


set_renderer(_notebook_html)
_pickles.install()

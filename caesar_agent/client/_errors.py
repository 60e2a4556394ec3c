"""What can go wrong with a call."""

from typing import Any

from caesar_agent._core.errors import CaesarError
from caesar_agent._core.public import public


@public()
class APIError(CaesarError):
    """The server refused a request. Only `status` is certain: a proxy's answer has no `code`."""

    def __init__(
        self,
        message: str,
        *,
        status: int,
        code: str | None = None,
        request_id: str | None = None,
        details: dict[str, Any] | None = None,
    ) -> None:
        super().__init__(message)
        self.status = status
        self.code = code
        self.request_id = request_id
        self.details = details or {}


@public()
class BadRequestError(APIError):
    """The server does not accept the request as it was made."""


@public()
class AuthenticationError(APIError):
    """The key is missing or wrong."""


@public()
class InsufficientBalanceError(APIError):
    """The account has no credit left."""


@public()
class PermissionDeniedError(APIError):
    """The key may not do this."""


@public()
class NotFoundError(APIError):
    """The API does not have the document, or the search that feedback names."""


@public()
class RateLimitError(APIError):
    """The rate limit was still exceeded after the retries."""


@public()
class ServerError(APIError):
    """The server, or something in front of it, still failed after the retries."""


ACCOUNT_ERRORS = (AuthenticationError, InsufficientBalanceError, PermissionDeniedError)
"""These say nothing of any one page, so nothing may skip them or take them for drift."""


@public()
class TransportError(CaesarError):
    """The connection failed, or what came over it was not an answer of the API."""


@public()
class RequestTimeoutError(TransportError):
    """No whole answer arrived in time."""


@public()
class ContentUnavailableError(CaesarError):
    """A snapshot got no text, or could not get all of it from one capture."""

"""The client of the Caesar API: hosted, self-served or embedded."""

import logging

from caesar_agent.client._api import Api
from caesar_agent.client._clients import AsyncCaesar, Caesar, api_of
from caesar_agent.client._errors import (
    ACCOUNT_ERRORS,
    APIError,
    AuthenticationError,
    BadRequestError,
    ContentUnavailableError,
    InsufficientBalanceError,
    NotFoundError,
    PermissionDeniedError,
    RateLimitError,
    RequestTimeoutError,
    ServerError,
    TransportError,
)
from caesar_agent.client._models import (
    APIWarning,
    DocumentResponse,
    FeedbackResponse,
    Passage,
    SearchResponse,
    SearchResult,
    Snapshot,
    parse_time,
)
from caesar_agent.client._options import (
    FeedbackEvent,
    FeedbackOptions,
    ReadOptions,
    SearchOptions,
)
from caesar_agent.client._settings import HOSTED_URL, LOCAL
from caesar_agent.client._sources import (
    SourceLike,
    SourceRef,
    resolve_source,
    url_in,
    url_of_location,
)
from caesar_agent.client.http._requests import MAX_RESULTS, check_search_options

__all__ = [
    "ACCOUNT_ERRORS",
    "HOSTED_URL",
    "LOCAL",
    "MAX_RESULTS",
    "APIError",
    "APIWarning",
    "Api",
    "AsyncCaesar",
    "AuthenticationError",
    "BadRequestError",
    "Caesar",
    "ContentUnavailableError",
    "DocumentResponse",
    "FeedbackEvent",
    "FeedbackOptions",
    "FeedbackResponse",
    "InsufficientBalanceError",
    "NotFoundError",
    "Passage",
    "PermissionDeniedError",
    "RateLimitError",
    "ReadOptions",
    "RequestTimeoutError",
    "SearchOptions",
    "SearchResponse",
    "SearchResult",
    "ServerError",
    "Snapshot",
    "SourceLike",
    "SourceRef",
    "TransportError",
    "api_of",
    "check_search_options",
    "parse_time",
    "resolve_source",
    "url_in",
    "url_of_location",
]

logging.getLogger(__name__).addHandler(logging.NullHandler())

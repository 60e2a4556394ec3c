"""From an HTTP response to a model, or to the error that says what to do about it."""

import json
import logging
from typing import Any, TypeVar

import httpx
from pydantic import ValidationError
from pydantic_core import from_json

from caesar_agent.client import _errors as errors
from caesar_agent.client._models import Envelope
from caesar_agent.client._settings import Settings
from caesar_agent.client.http._round_trip import HttpResponse

Model = TypeVar("Model", bound=Envelope)

logger = logging.getLogger("caesar_agent.client")

_KINDS: dict[int, type[errors.APIError]] = {
    400: errors.BadRequestError,
    401: errors.AuthenticationError,
    402: errors.InsufficientBalanceError,
    403: errors.PermissionDeniedError,
    429: errors.RateLimitError,
}


def parse(answer: HttpResponse, model: type[Model], settings: Settings) -> Model:
    """The answer as a model, with its warnings logged. Raises `APIError` or `TransportError`."""
    if not httpx.codes.is_success(answer.status):
        raise _refusal(answer, settings)
    try:
        # Faster than `model_validate_json`, which converts again what validators are handed.
        parsed = model.model_validate(_decoded(answer.body))
    except (ValueError, RecursionError) as error:
        raise errors.TransportError(
            f"What {settings.backend} sent is cut short or is not an answer of the Caesar API "
            f"({printable(_fault(error))}). Check the base URL, and any proxy."
        ) from None
    for warning in parsed.warnings:
        warning.message = settings.redact(warning.message)
        note = f"{warning.code}: {warning.message} (request {parsed.request_id})"
        logger.warning("%s", printable(note))
    return parsed


def _decoded(body: bytes) -> object:
    try:
        return from_json(body)
    except ValueError:
        # A server that counts in UTF-16 may cut a text between two surrogates, which only the
        # slower parser takes.
        if b"\\ud" not in body.lower():
            raise
        return json.loads(body)


def transport_error(error: httpx.RequestError, settings: Settings) -> errors.TransportError:
    """Our error for an exchange that failed."""
    if isinstance(error, httpx.TimeoutException):
        return errors.RequestTimeoutError(
            f"The request to {settings.backend} timed out (timeout={settings.timeout:g} s)."
        )
    cause = printable(settings.redact(str(error))) or type(error).__name__
    return errors.TransportError(f"The connection to {settings.backend} failed: {cause}")


def _fault(error: Exception) -> str:
    """Say where the answer is wrong without quoting it."""
    if not isinstance(error, ValidationError):
        return f"not JSON: {error}"
    first = error.errors()[0]
    return " ".join([*map(str, first["loc"]), first["msg"]])


def _refusal(answer: HttpResponse, settings: Settings) -> errors.APIError:
    status = answer.status
    try:
        envelope = _object(json.loads(settings.redact(answer.body.decode(errors="replace"))))
    except (ValueError, RecursionError):
        envelope = {}
    error = _object(envelope.get("error"))
    code = _text(error.get("code"))
    request_id = _text(envelope.get("request_id") or answer.headers.get("x-request-id"))
    said = _text(error.get("message")) or (
        f"{settings.backend} answered {httpx.codes.get_reason_phrase(status) or 'with an error'}"
    )
    facts = ", ".join(
        filter(None, [f"HTTP {status}", code, request_id and f"request {request_id}"])
    )
    kind = _kind(status, code)
    return kind(
        f"{said} ({facts}){_advice(kind, status)}",
        status=status,
        code=code,
        request_id=request_id,
        details=_object(error.get("details")),
    )


def _kind(status: int, code: str | None) -> type[errors.APIError]:
    # A 404 from a proxy or a mistyped base URL must not pass for a page that is gone.
    if status == 404 and code and code.endswith("_not_found"):
        return errors.NotFoundError
    return errors.ServerError if status >= 500 else _KINDS.get(status, errors.APIError)


def _advice(kind: type[errors.APIError], status: int) -> str:
    if kind is errors.AuthenticationError:
        return (
            ". Set a valid key in CAESAR_API_KEY (or api_key=), or use the embedded engine, "
            "which needs none, with CAESAR_BASE_URL=local: (or base_url='local:')."
        )
    if kind is errors.APIError and (status in (404, 405) or 300 <= status < 400):
        return ". Check that base_url (or CAESAR_BASE_URL) is the API's own address."
    return ""


def _object(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _text(value: object) -> str | None:
    return printable(value) if isinstance(value, str) and value else None


def printable(text: str) -> str:
    """Errors and logs end up in terminals, where a server's control codes would be obeyed."""
    return "".join(each if each.isprintable() else " " for each in text[:2000]).strip()

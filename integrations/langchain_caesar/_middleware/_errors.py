"""`StaleClaimError` in a form that LangChain's retrying middleware lets through."""

from collections.abc import Iterator
from contextlib import contextmanager

from langchain_core import exceptions

from caesar_agent import StaleClaimError

# Older releases of langchain-core have no errors that say whether they are worth a retry.
_ModelError: type[Exception] = getattr(exceptions, "ModelError", exceptions.LangChainException)


class StaleAnswerError(StaleClaimError, _ModelError):  # type: ignore[valid-type,misc]
    """A model repeated a stale claim. `ModelRetryMiddleware` would make an answer of the error."""

    is_retryable = False


@contextmanager
def not_retried() -> Iterator[None]:
    try:
        yield
    except StaleClaimError as error:
        raise StaleAnswerError(error.verdict) from None

"""Where requests go and with which key, from arguments or else from the environment."""

import os
import re
from base64 import b64encode
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Self
from urllib.parse import unquote, urlsplit

from pydantic import SecretStr

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.paths import data_dir, user_path
from caesar_agent._core.urls import canonical_url, normalize_url
from caesar_agent._core.validation import checked, whole_number

HOSTED_URL = "https://alpha.api.trycaesar.com"
LOCAL = "local:"
_LONGEST_TIMEOUT = 86_400


@dataclass(frozen=True)
class Settings:
    """Checked settings. Only `authorization`, the header's value, is secret."""

    backend: str
    authorization: SecretStr | None
    timeout: float
    max_retries: int

    @classmethod
    def resolve(
        cls, api_key: str | SecretStr | None, base_url: str | None, timeout: float, max_retries: int
    ) -> Self:
        address = _setting("base_url", base_url, "CAESAR_BASE_URL") or HOSTED_URL
        backend, login = (_local(address), None) if address.startswith(LOCAL) else _remote(address)
        return cls(
            backend=backend,
            authorization=_bearer(api_key) or login,
            timeout=checked("timeout", timeout, _seconds),
            max_retries=checked("max_retries", max_retries, whole_number(0)),
        )

    @property
    def index_directory(self) -> Path | None:
        """The embedded engine's folder, if that is the backend."""
        return Path(self.backend.removeprefix(LOCAL)) if self.backend.startswith(LOCAL) else None

    @property
    def origin(self) -> str:
        """What request URLs start with. The embedded engine ignores the host."""
        return "http://engine.invalid" if self.backend.startswith(LOCAL) else self.backend

    def redact(self, text: str) -> str:
        """Remove the key from text that came from outside, since servers echo what they refuse."""
        secret = self.authorization.get_secret_value().split()[1] if self.authorization else ""
        # A placeholder such as "x" or "none" is no secret, and removing it would garble words.
        return text.replace(secret, "***") if len(secret) > 4 else text


def _setting(name: str, value: object, variable: str) -> str:
    if value is not None and not isinstance(value, str):
        raise InvalidArgumentError(f"{name} must be text, not {type(value).__name__}.")
    padding = " \t\r\n\u00a0\u200b\ufeff"
    return (value or "").strip(padding) or os.environ.get(variable, "").strip(padding)


def _bearer(api_key: str | SecretStr | None) -> SecretStr | None:
    given = api_key.get_secret_value() if isinstance(api_key, SecretStr) else api_key
    key = _setting("api_key", given, "CAESAR_API_KEY")
    if not re.fullmatch("[!-~]*", key):
        raise InvalidArgumentError(
            "The API key has a space, a line break or a non-ASCII character inside it. "
            "Copy it again into api_key or CAESAR_API_KEY."
        )
    return SecretStr(f"Bearer {key}") if key else None


def _local(address: str) -> str:
    folder = address.removeprefix(LOCAL).strip()
    try:
        return f"{LOCAL}{(user_path(folder) if folder else data_dir() / 'index').resolve()}"
    except (OSError, RuntimeError, ValueError) as error:
        raise InvalidArgumentError(f"{folder!r} cannot be the index's folder: {error}") from None


def _remote(address: str) -> tuple[str, SecretStr | None]:
    """The base URL, and the login that it may hold for a proxy in front of the server."""
    advice = "base_url (or CAESAR_BASE_URL) must be an http(s) URL, 'local:' or 'local:DIR'."
    try:
        parts = urlsplit(normalize_url(address))
    except InvalidArgumentError as error:
        raise InvalidArgumentError(f"{advice} {error}") from None
    if parts.scheme == "file" or address == "local":
        raise InvalidArgumentError(advice)
    if parts.query:
        raise InvalidArgumentError(f"{advice} It cannot have a query.")
    backend = canonical_url(address).rstrip("/").removesuffix("/v1")
    if parts.username is None:
        return backend, None
    login = unquote(f"{parts.username}:{parts.password or ''}")
    return backend, SecretStr(f"Basic {b64encode(login.encode()).decode()}")


def _seconds(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) > 0:
        raise ValueError("a number of seconds above 0")
    return min(float(value), _LONGEST_TIMEOUT)  # Sockets do not take infinity.

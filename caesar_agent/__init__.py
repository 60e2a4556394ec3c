"""Search, cite, and re-verify a claim against its source before reusing it."""

from caesar_agent._errors import CaesarError, InvalidArgumentError, MissingExtraError

__all__ = ["CaesarError", "InvalidArgumentError", "MissingExtraError"]

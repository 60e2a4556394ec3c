"""Text as it is shown: in a terminal, in a browser, or to a model."""

import re
from datetime import UTC, datetime

# Control characters, lone surrogates, and the overrides that show text in another order.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")
_SURROGATE = re.compile("[\ud800-\udfff]")


def printable(text: str) -> str:
    """The text with a replacement character for all that a display would obey, or choke on."""
    return _UNPRINTABLE.sub("\ufffd", text.replace("\r\n", "\n"))


def encodable(text: str) -> str:
    """The text without lone surrogates, on which providers' clients and the MCP SDK fail.

    A server that counts in UTF-16 leaves one when it cuts an emoji in two.
    """
    return text if text.isascii() else _SURROGATE.sub("\ufffd", text)


def moment(time: datetime) -> str:
    return f"{time.astimezone(UTC):%Y-%m-%d %H:%M} UTC"

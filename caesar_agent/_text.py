"""Text as every view shows it, in a terminal or a browser."""

import re
from datetime import UTC, datetime

# Control characters, lone surrogates, and the overrides that show text in another order.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """The text with a replacement character for all that a display would obey, or choke on."""
    return _UNPRINTABLE.sub("\ufffd", text.replace("\r\n", "\n"))


def moment(time: datetime) -> str:
    return f"{time.astimezone(UTC):%Y-%m-%d %H:%M} UTC"

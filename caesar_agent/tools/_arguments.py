"""Reads a tool's arguments as models really send them, and repairs what has one meaning."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.urls import domain_of

_NOTHING = ("", "null", "none", "undefined", "n/a")
_DATE_FORMATS = ("%Y", "%Y-%m", "%Y-%m-%d", "%Y/%m/%d", "%B %d, %Y", "%d %B %Y", "%B %Y")


class Arguments:
    """One call's arguments. Those that no tool asks for are ignored."""

    def __init__(self, given: Mapping[str, object]) -> None:
        self._given = given

    def required(self, name: str, *aliases: str) -> str:
        """Text that must be there. Even "null" counts, as one may well search for it."""
        for key in (name, *aliases):
            if text := _as_text(self._given.get(key)):
                return text
        raise InvalidArgumentError(f"{name} is required, and must be text.")

    def text(self, name: str) -> str | None:
        text = _as_text(self._given.get(name))
        return None if text.lower() in _NOTHING else text

    def count(self, name: str) -> int | None:
        """A whole number above zero. Models send 0 and -1 for "no preference"."""
        if (text := self.text(name)) is None:
            return None
        try:
            number = int(float(text.replace(",", "")))
        except (ValueError, OverflowError):
            raise InvalidArgumentError(f"{name} must be a number, not {text!r:.80}.") from None
        return number if number > 0 else None

    def flag(self, name: str) -> bool:
        value = self._given.get(name)
        return value is True or _as_text(value).lower() in ("true", "yes", "1")

    def domains(self, name: str) -> list[str]:
        listed = re.sub(r"^\[(.*)\]$", r"\1", _as_text(self._given.get(name)))
        words = re.findall(r"""[^\s,;"']+""", listed)
        entries = [word.removeprefix("site:") for word in words]
        try:
            hosts = [domain_of(each) for each in entries if each.lower() not in (*_NOTHING, "*")]
        except InvalidArgumentError as error:
            raise InvalidArgumentError(
                f"{name} takes host names, or [] for none: {error}"
            ) from None
        return list(dict.fromkeys(filter(None, hosts)))

    def date(self, name: str) -> str | None:
        """An ISO date or time. One that cannot be read is refused, never dropped."""
        if (text := self.text(name)) is None:
            return None
        for layout in _DATE_FORMATS:
            with suppress(ValueError):
                return datetime.strptime(text, layout).date().isoformat()  # noqa: DTZ007
        with suppress(ValueError):
            return datetime.fromisoformat(text).isoformat()
        raise InvalidArgumentError(f"{name} must be a date as YYYY-MM-DD, not {text!r:.80}.")


def _as_text(value: object) -> str:
    if isinstance(value, str) and re.match(r"""\s*\[\s*["'\]]""", value):
        with suppress(ValueError, RecursionError):
            value = json.loads(value.replace("'", '"') if '"' not in value else value)
    if isinstance(value, list | tuple):
        return " ".join(filter(None, map(_as_text, value)))
    if value is None or isinstance(value, bool | Mapping):
        return ""
    return str(value).strip()

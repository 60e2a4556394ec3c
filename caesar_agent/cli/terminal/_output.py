"""Results go to standard output, and everything else to standard error."""

import json
import sys
from collections.abc import Iterable
from datetime import UTC, datetime

from caesar_agent.cli.terminal._stream import Line, Span, Terminal


def show(lines: Iterable[Line]) -> None:
    Terminal(sys.stdout).show(lines)


def say(*spans: Span) -> None:
    Terminal(sys.stdout).say(*spans)


def note(message: str) -> None:
    Terminal(sys.stderr).say(message)


def warn(message: str) -> None:
    Terminal(sys.stderr).show([Line([message], [("warning: ", "bold yellow")], wrap=False)])


def is_watched() -> bool:
    """Whether to draw progress bars. In a log, they would only be noise."""
    return sys.stderr.isatty()


def print_json(value: object) -> None:
    print(_json(value, indent=2), flush=True)


def print_json_array(items: Iterable[object]) -> None:
    array = JsonArray()
    array.extend(items)
    array.close()


class JsonArray:
    """One JSON array, written as its items arrive, one on each line.

    A command that fails leaves it unclosed, so that a part cannot be taken for the whole.
    """

    def __init__(self) -> None:
        self._is_empty = True

    def extend(self, items: Iterable[object]) -> None:
        for item in items:
            sys.stdout.write(("[\n" if self._is_empty else ",\n") + _json(item))
            self._is_empty = False
        sys.stdout.flush()

    def close(self) -> None:
        print("[]" if self._is_empty else "\n]", flush=True)


def timestamp(time: datetime | None) -> str | None:
    """RFC 3339 in UTC, always of one length, so that times can be compared as text."""
    if time is None:
        return None
    return time.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def _json(value: object, indent: int | None = None) -> str:
    # All ASCII: it holds no control code, and no terminal's encoding can fail on it.
    return json.dumps(value, indent=indent, ensure_ascii=True)

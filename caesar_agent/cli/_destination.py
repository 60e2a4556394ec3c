"""Checks a file that a command is about to write, before any slow work begins."""

import codecs
import re
import stat
from pathlib import Path
from typing import NamedTuple

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.paths import user_path
from caesar_agent.tracker import Tracking

_START_BYTES = 4_096


class Kind(NamedTuple):
    """What a command writes, and how such a file starts."""

    name: str
    start: re.Pattern[bytes]


REPORT = Kind(
    "a report of caesar-agent",
    re.compile(rb"<!doctype html>.*?<title>(?:Citation|Audit) report: ", re.DOTALL),
)
EXPORT = Kind("an export of caesar-agent", re.compile(rb'\{\s*"format":\s*"caesar-agent-'))


def destination(out: str, kind: Kind, tracking: Tracking, *, force: bool) -> Path:
    """The path to write. A file that holds something of another kind is kept, unless `force`."""
    path = user_path(out)
    if tracking.store.is_at(path.resolve()):
        raise InvalidArgumentError(f"{path} is the store itself. Write to another file.")
    if path.is_dir() or not path.parent.is_dir():
        raise InvalidArgumentError(f"{path} must be a file in a folder that exists.")
    if not force and (start := _start_of(path)) and not kind.start.match(start):
        raise InvalidArgumentError(
            f"{out} exists, and is not {kind.name}. Choose another name, or pass --force to "
            "replace it."
        )
    return path


def _start_of(path: Path) -> bytes:
    """What writing would destroy. A pipe or a device holds nothing."""
    try:
        # From Python 3.14, `is_file` would hide a name that is too long or a folder that is shut.
        if not stat.S_ISREG(path.stat().st_mode):
            return b""
        with path.open("rb") as file:
            return file.read(_START_BYTES).removeprefix(codecs.BOM_UTF8)
    except FileNotFoundError:
        return b""
    except OSError as error:
        raise InvalidArgumentError(f"{path} cannot be written: {error.strerror}.") from error


def write_page(path: Path, html: str) -> None:
    try:
        path.write_bytes(html.encode(errors="replace"))
    except OSError as error:
        raise InvalidArgumentError(f"{path} cannot be written: {error.strerror}.") from error

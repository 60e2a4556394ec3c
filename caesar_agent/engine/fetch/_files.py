"""Reads files, and only inside what the user added."""

import os
import stat
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from urllib.parse import unquote_to_bytes, urlsplit

from caesar_agent._core.urls import canonical_url
from caesar_agent.engine._errors import GoneError, RefusedError, UnreadableError
from caesar_agent.engine._limits import MIB
from caesar_agent.engine.extract import is_feed, kind_of_name, refusal_of_name
from caesar_agent.engine.fetch._bodies import gather
from caesar_agent.engine.fetch._web import Fetched

_SKIPPED_FOLDERS = ("node_modules", "__pycache__")
_HIDDEN_FILE = "it is hidden, or is Office's lock file; to read it, add it by name"
_HIDDEN_FOLDER = "it is a hidden or generated folder; to read it, add it by name"
_LINKED_FOLDER = "it is a link to a folder; to read it, add it by name"
# Opening a named pipe must not wait for a writer, nor a link be swapped in after the check.
_OPEN_FLAGS = getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_NOFOLLOW", 0)


def url_of(path: Path) -> str:
    return canonical_url(path.as_uri())


def path_of(url: str) -> Path:
    """The path in a normalised file URL."""
    parts = urlsplit(url)
    path = os.fsdecode(unquote_to_bytes(parts.path))
    if "\0" in path or (parts.netloc and os.name != "nt"):
        raise RefusedError("it names no file on this machine")
    if parts.netloc:
        return Path(f"//{parts.netloc}{path}")
    return Path(path.removeprefix("/") if os.name == "nt" else path)


def resolved(path: Path) -> Path:
    """With symbolic links followed. Unlike `Path.resolve`, it does not raise on a loop."""
    return Path(os.path.realpath(path))


def admit(url: str, first_added: Callable[[Iterable[str]], str | None]) -> tuple[Path, str]:
    """The real path of a file that may be read, and the source that allows it.

    The refusal is the same whether or not the file exists.
    """
    path = path_of(url)
    # On Windows, merely resolving a path on another host would contact that host.
    local = not urlsplit(url).netloc or first_added(map(url_of, (path, *path.parents)))
    path = resolved(path) if local else path
    source = first_added(map(url_of, (path, *path.parents)))
    if source is None:
        raise RefusedError(
            "it is outside the files and folders that were added (symbolic links are followed); "
            "add it first"
        )
    inside = path.relative_to(path_of(source)).parts
    if any(map(is_skipped, inside)):
        raise RefusedError("adding a folder does not add its hidden files; add this file by name")
    if inside and (cause := _unread_format(path)):
        raise RefusedError(cause)
    return path, source


def read(url: str, path: Path) -> Fetched:
    """Always the bytes: times and sizes miss an edit within one tick of the clock."""
    try:
        with open(path, "rb", opener=_open) as file:
            if not stat.S_ISREG(os.fstat(file.fileno()).st_mode):
                raise UnreadableError("it is not a regular file")
            return Fetched(url, gather(iter(partial(file.read, MIB), b""), "its size"))
    except (FileNotFoundError, NotADirectoryError) as error:
        raise GoneError("the file does not exist") from error
    except OSError as error:
        raise UnreadableError(f"the file cannot be opened ({error.strerror})") from error


def walk(folder: Path, on_error: Callable[[OSError], None]) -> Iterator[tuple[Path, str | None]]:
    """Everything under a folder, in a fixed order, each with the reason to leave it out, if any.

    A folder that is not entered comes as one entry.
    """
    for parent, folders, names in os.walk(folder, onerror=on_error):
        for path in (Path(parent, name) for name in sorted(names)):
            yield path, _HIDDEN_FILE if is_skipped(path.name) else _unread_format(path)
        folders.sort()
        for path in [Path(parent, name) for name in folders]:
            if is_skipped(path.name) or path.is_symlink():
                folders.remove(path.name)
                yield path, _LINKED_FOLDER if path.is_symlink() else _HIDDEN_FOLDER


def _unread_format(path: Path) -> str | None:
    if kind_of_name(path.name) or (path.suffix.lower() == ".xml" and _may_be_feed(path)):
        return None
    return refusal_of_name(path.name) or (
        f"a folder's {path.suffix.lower() or 'suffixless'} files are not read; "
        "if it is text, add this file by name"
    )


def _may_be_feed(path: Path) -> bool:
    """Also true of a file that cannot be opened, so that reading it reports why."""
    try:
        with open(resolved(path), "rb", opener=_open) as file:
            return not path.is_file() or is_feed(file.read(4096))
    except OSError:
        return True


def _open(name: str, flags: int) -> int:
    return os.open(name, flags | _OPEN_FLAGS)


def is_skipped(name: str) -> bool:
    return name.startswith((".", "~$")) or name in _SKIPPED_FOLDERS

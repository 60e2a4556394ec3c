"""Lists the added files with their sizes and times, which is far cheaper than reading them."""

import os
import stat
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from caesar_agent.engine.extract import kind_of_name
from caesar_agent.engine.fetch._files import is_skipped

_SECOND = 10**9
# A file's times move in ticks: of a few milliseconds, or of up to two seconds if they are whole.
_FINE_TICK = _SECOND // 20
_COARSE_TICK = 2 * _SECOND


class FileState(NamedTuple):
    signature: str
    """Changes with each edit, but for one within the same tick of the file system's clock."""
    settled: bool
    """Whether that tick was over. If not, the same signature does not prove the same bytes."""


def scan(roots: Iterable[Path]) -> dict[str, FileState]:
    """The state of each file that adding these files and folders covers, by its path."""
    now = time.time_ns()
    found = (each for root in roots for each in _regular_files(str(root)))
    return {path: _state(status, now) for path, status in found}


def _regular_files(root: str) -> Iterator[tuple[str, os.stat_result]]:
    """Links are not followed: a target inside the folder is listed itself; others are barred."""
    with suppress(OSError):
        if stat.S_ISREG((status := os.lstat(root)).st_mode):
            yield root, status
    waiting = [root]
    while waiting:
        with suppress(OSError), os.scandir(waiting.pop()) as entries:
            for entry in entries:
                try:
                    if entry.is_dir(follow_symlinks=False) and not is_skipped(entry.name):
                        waiting.append(entry.path)
                    elif _may_be_read(entry.name) and entry.is_file(follow_symlinks=False):
                        yield entry.path, entry.stat()
                except OSError:  # Deleted meanwhile.
                    continue


def _may_be_read(name: str) -> bool:
    return not is_skipped(name) and _is_read_suffix(name[name.rfind(".") :])


@lru_cache(maxsize=256)
def _is_read_suffix(suffix: str) -> bool:
    return suffix.lower() == ".xml" or kind_of_name(f"a{suffix}") is not None  # XML may be a feed.


def _state(status: os.stat_result, now: int) -> FileState:
    modified, changed = status.st_mtime_ns, status.st_ctime_ns
    tick = _FINE_TICK if changed % _SECOND else _COARSE_TICK
    settled = abs(now - modified) > tick and abs(now - changed) > tick
    return FileState(f"{status.st_ino} {status.st_size} {modified} {changed}", settled)

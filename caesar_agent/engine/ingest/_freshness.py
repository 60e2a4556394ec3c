"""Brings the index up to date for a search: files that changed, and pages whose copy is too old."""

import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from caesar_agent.engine import _limits, _times
from caesar_agent.engine._errors import GoneError, SourceError
from caesar_agent.engine.fetch import _files
from caesar_agent.engine.fetch._scanning import FileState, scan
from caesar_agent.engine.ingest._synchronizer import Synchronizer
from caesar_agent.engine.ingest._workers import Workers
from caesar_agent.engine.storage import _documents, _file_states, _sources
from caesar_agent.engine.storage._documents import Document

_FETCHES_AT_ONCE = 4


class FileRefresher:
    """Reads again each added file that is new, edited or deleted. Threads may share it."""

    def __init__(self, synchronizer: Synchronizer) -> None:
        self._synchronizer = synchronizer
        self._lock = threading.Lock()
        # By path, the state that the index is known to match; None if that has to be looked up.
        self._matched: dict[str, FileState | None] | None = None
        self._next_scan = 0.0

    def refresh_all(self, deadline: float) -> int:
        """Returns how many files were left for the next search, because time ran out."""
        with self._lock:
            if time.monotonic() < self._next_scan:
                return 0
            with self._synchronizer.database.reading() as db:
                roots = list(map(_files.path_of, _sources.file_locations(db)))
                if self._matched is None:
                    paths = (str(_files.path_of(url)) for url in _file_states.urls(db))
                    self._matched = dict.fromkeys(paths)
            current = scan(roots)
            left = self._refresh(current, list(self._matched | current), deadline)
            if not left and len(current) > _limits.FILES_SCANNED_A_SECOND:
                self._next_scan = time.monotonic() + len(current) / _limits.FILES_SCANNED_A_SECOND
            return left

    def refresh(self, urls: Sequence[str], deadline: float) -> None:
        """Look at these files alone. It matters between two scans of a very large folder."""
        paths = [_files.path_of(url) for url in urls if url.startswith("file:")]
        with self._lock:
            self._refresh(scan(paths), list(map(str, paths)), deadline)

    def _refresh(self, current: dict[str, FileState], paths: list[str], deadline: float) -> int:
        matched = {} if self._matched is None else self._matched
        due = [path for path in paths if path not in current or matched.get(path) != current[path]]
        with Workers() as workers:
            for done, path in enumerate(due):
                state = current.get(path)
                has_read = self._refresh_file(_files.url_of(Path(path)), state, workers)
                if state:
                    matched[path] = state if state.settled else None
                else:
                    matched.pop(path, None)
                if has_read and time.monotonic() > deadline:
                    return len(due) - done - 1
        return 0

    def _refresh_file(self, url: str, state: FileState | None, workers: Workers) -> bool:
        with self._synchronizer.database.reading() as db:
            stored = _file_states.find(db, url)
        is_same = state is not None and stored is not None and state.signature == stored.signature
        if is_same and stored and stored.settled:
            return False
        known = self._synchronizer.find_url(url)
        # A file that gave no document, or whose document the user removed, waits for an edit.
        if (known and not known.gone) or (state and not is_same):
            _look_again(self._synchronizer, url, known, workers=workers)
        if state != stored:
            with self._synchronizer.database.writing() as db:
                _file_states.save(db, {url: state})
        return True


class PageRefresher:
    """Asks the origins of overdue web pages, each once, in the course of one search."""

    def __init__(self, synchronizer: Synchronizer, deadline: float) -> None:
        self._synchronizer = synchronizer
        self._deadline = deadline
        self._asked: set[str] = set()
        self._answered: set[str] = set()

    def refresh_oldest(self) -> None:
        """Ask about a few pages that need not be results: their new text may match the query."""
        with self._synchronizer.database.reading() as db:
            oldest = _documents.oldest_overdue(db, _times.now(), _limits.PAGES_REFRESHED_A_SEARCH)
        self._ask(oldest)

    def refresh(self, doc_ids: Sequence[str]) -> None:
        with self._synchronizer.database.reading() as db:
            overdue = _documents.overdue(db, _times.now(), doc_ids, only_to_retry=True)
        self._ask(overdue)

    def still_overdue(self, doc_ids: Sequence[str]) -> list[Document]:
        with self._synchronizer.database.reading() as db:
            overdue = _documents.overdue(db, _times.now(), doc_ids, only_to_retry=False)
        return [each for each in overdue if each.doc_id not in self._answered]

    def _ask(self, documents: list[Document]) -> None:
        due = [each for each in documents if each.doc_id not in self._asked]
        self._asked.update(each.doc_id for each in due)
        if due:
            with ThreadPoolExecutor(_FETCHES_AT_ONCE, thread_name_prefix="caesar-refresh") as pool:
                list(pool.map(self._ask_one, due))

    def _ask_one(self, known: Document) -> None:
        # No origin gets all the time, so that a silent one leaves some for the others.
        seconds = min(self._deadline - time.monotonic(), _limits.REFRESH_SECONDS / 2)
        if seconds > 0 and _look_again(
            self._synchronizer, known.source_url, known, seconds=seconds
        ):
            self._answered.add(known.doc_id)


@contextmanager
def noting_file_states(synchronizer: Synchronizer, urls: Sequence[str]) -> Iterator[None]:
    """Around an `add` of these sources, so that a search does not read their files again.

    Until the `add` has ended, no state counts as settled: it may be cut off.
    """
    found = scan(_files.path_of(url) for url in urls if url.startswith("file:"))
    states = {_files.url_of(Path(path)): state for path, state in found.items()}
    with synchronizer.database.writing() as db:
        _file_states.save(db, {url: each._replace(settled=False) for url, each in states.items()})
    yield
    with synchronizer.database.writing() as db:
        _file_states.save(db, states)


def _look_again(
    synchronizer: Synchronizer,
    url: str,
    known: Document | None,
    *,
    seconds: float | None = None,
    workers: Workers | None = None,
) -> bool:
    """Store what the origin has, and return whether it gave an answer that could be used."""
    try:
        synchronizer.record([synchronizer.look(url, known, seconds=seconds, workers=workers)])
    except SourceError as error:
        if known and not isinstance(error, GoneError):
            synchronizer.record_failure(known)
        return isinstance(error, GoneError)
    return True

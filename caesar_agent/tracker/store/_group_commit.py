"""Group commit: the checks of threads that are waiting to write go into one transaction."""

import os
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

from caesar_agent.tracker._records import FinishedCheck, StatusChange


@dataclass(eq=False)
class _Request:
    checks: Sequence[FinishedCheck]
    results: list[StatusChange] | None = None


class GroupCommit:
    """A transaction costs as much as a request to the API, and a sweep has one for each page.

    No check waits for company: the thread that gets to write takes along whatever has queued up.
    If its transaction fails, the others try for themselves.
    """

    def __init__(self) -> None:
        self._reset()

    def submit(
        self,
        checks: Sequence[FinishedCheck],
        write: Callable[[Sequence[FinishedCheck]], list[StatusChange]],
    ) -> list[StatusChange]:
        """Return once the checks are stored, by this thread's `write` or by another's."""
        if self._pid != os.getpid():  # The thread that held the lock did not survive the fork.
            self._reset()
        request = _Request(checks)
        self._waiting.append(request)
        with self._writing:
            try:
                if request.results is None:
                    self._write_group(request, write)
            finally:
                self._waiting.remove(request)
        assert request.results is not None
        return request.results

    def _write_group(
        self, own: _Request, write: Callable[[Sequence[FinishedCheck]], list[StatusChange]]
    ) -> None:
        group: list[_Request] = []
        taken: set[str] = set()
        for request in dict.fromkeys([own, *self._waiting]):
            ids = {check.record.id for check in request.checks}
            # A second check of one citation must see what the first has stored.
            if request.results is None and taken.isdisjoint(ids):
                group.append(request)
                taken |= ids
        results = iter(write([check for request in group for check in request.checks]))
        for request in group:
            request.results = list(islice(results, len(request.checks)))

    def _reset(self) -> None:
        self._pid = os.getpid()
        self._writing = threading.Lock()
        self._waiting: list[_Request] = []

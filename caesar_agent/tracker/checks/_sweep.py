"""Checking all that is due, in little memory, and side by side with other sweeps."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from caesar_agent._core.flow import Flow, blocking, sleep
from caesar_agent._core.progress import progress_bar
from caesar_agent.tracker._models import Verdict
from caesar_agent.tracker.checks._checker import Checker
from caesar_agent.tracker.checks._joint import verdicts_on

# A batch is what a sweep locks at once. Small ones share the work evenly; large ones keep the
# requests flowing, since a batch waits for its slowest page.
_BATCH_DOCUMENTS = 100
_BATCH_CITATIONS = 5_000
_PATIENCE = 30.0  # Seconds without progress, after which another sweep's share is left to it.


def sweep(
    checker: Checker,
    collection: str,
    older_than: timedelta | None,
    deliver: Callable[[list[Verdict]], object],
    *,
    progress: bool,
    include_unconfirmed: bool,
) -> Flow[None]:
    """Check the documents that are due, oldest first, and deliver the verdicts in batches."""
    store = checker.store
    yield from blocking(store.open)
    before = None if older_than is None else store.now() - older_than
    due = yield from blocking(store.due, collection, before, include_unconfirmed)
    total = sum(due.values())
    with progress_bar("Verifying", total=total, unit="claim", show=progress) as advance:
        work = _Sweep(checker, store.now(), before, include_unconfirmed, deliver, advance)
        yield from work.work_through(due)


@dataclass(frozen=True)
class _Sweep:
    checker: Checker
    started_at: datetime
    before: datetime | None
    include_unconfirmed: bool
    deliver: Callable[[list[Verdict]], object]
    advance: Callable[[int], object]

    def work_through(self, due: dict[str, int]) -> Flow[None]:
        # What another sweep holds is tried again: it is then either done, or ours to take over.
        deadline = time.monotonic() + _PATIENCE
        while due and time.monotonic() < deadline:
            for batch in list(_batches(due)):
                done = yield from self._batch(batch, due)
                for key in done:
                    del due[key]
                if done:
                    deadline = time.monotonic() + _PATIENCE
            if due:
                yield from sleep(0.1)

    def _batch(self, keys: list[str], due: dict[str, int]) -> Flow[list[str]]:
        if self.before is None:  # The caller wants every verdict, so there is nothing to share.
            yield from self._check(keys, due)
            return keys
        ours, release = yield from blocking(self.checker.store.lock_documents, keys)
        try:
            yield from self._check(ours, due)
        except BaseException:
            release()  # A flow that is being closed cannot yield another step.
            raise
        yield from blocking(release)
        return ours

    def _check(self, keys: list[str], due: dict[str, int]) -> Flow[None]:
        # Read under the lock, so that what another sweep has just checked is no longer due.
        store = self.checker.store
        records = yield from blocking(
            store.on_documents, keys, self.before, self.include_unconfirmed
        )
        self.advance(max(0, sum(due[key] for key in keys) - len(records)))
        checked = yield from self.checker.check(records, self.advance)
        since_start = store.now() - self.started_at
        self.deliver((yield from verdicts_on(self.checker, checked, since_start)))


def _batches(due: dict[str, int]) -> Iterator[list[str]]:
    batch: list[str] = []
    citations = 0
    for key, count in due.items():
        batch.append(key)
        citations += count
        if len(batch) >= _BATCH_DOCUMENTS or citations >= _BATCH_CITATIONS:
            yield batch
            batch, citations = [], 0
    if batch:
        yield batch

"""What the commands on citations share: the tracker, and the way that verdicts are printed."""

import os
import shlex
import subprocess
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from caesar_agent._core.flow import run
from caesar_agent.cli._json_fields import claim_json
from caesar_agent.cli._open_client import given, open_client
from caesar_agent.cli.terminal import _output as output
from caesar_agent.cli.terminal._stream import Line
from caesar_agent.cli.terminal._verdicts import summary, verdict_lines
from caesar_agent.judges import NliJudge
from caesar_agent.tracker import (
    DEFAULT_COLLECTION,
    CitationTracker,
    Status,
    Tracking,
    Verdict,
    tracking_of,
)


@contextmanager
def open_tracker(args: Namespace, store: str | None = None) -> Iterator[CitationTracker]:
    """The tracker that the settings describe, or one like it on another `store`."""
    options = given(args, ("collection", "max_capture_age"))
    with (
        open_client(args) as client,
        CitationTracker(client, store or args.store, _judge(args), **options) as tracker,
    ):
        yield tracker


@contextmanager
def open_tracking(args: Namespace, store: str | None = None) -> Iterator[Tracking]:
    with open_tracker(args, store) as tracker:
        yield tracking_of(tracker)


def flags_for(args: Namespace, tracking: Tracking) -> str:
    """The options that a suggested command needs to reach this collection. No password shows."""
    words = []
    if args.base_url:
        words += ["--base-url", tracking.api.backend]
    if args.store:
        words += ["--store", tracking.store.name if "://" in args.store else args.store]
    if tracking.collection != DEFAULT_COLLECTION:
        words += ["--collection", tracking.collection]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def note_if_empty(tracking: Tracking) -> bool:
    """A mistyped store or collection looks like success, so say where nothing was found."""
    collections = run(tracking.collections())
    if tracking.collection in collections:
        return False
    others = f" It has: {', '.join(collections[:10])}." if collections else ""
    output.note(
        f"There are no citations in the collection {tracking.collection!r} of "
        f"{tracking.store.name}.{others}"
    )
    return True


class VerdictPrinter:
    """Prints verdicts as they come, and keeps only their counts."""

    def __init__(self, args: Namespace, tracking: Tracking) -> None:
        self.counts = Counter[Status]()
        self._stale_only = args.stale
        self._flags = flags_for(args, tracking)
        self._array = output.JsonArray() if args.json else None

    def add(self, verdicts: Sequence[Verdict]) -> None:
        self.counts.update(each.status for each in verdicts)
        shown = (each for each in verdicts if not (self._stale_only and each.reusable))
        if self._array:
            self._array.extend(map(claim_json, shown))
        else:
            output.show(
                line for each in shown for line in (*verdict_lines(each, self._flags), Line())
            )

    def finish(self) -> None:
        if self._array:
            self._array.close()
        elif self.counts:
            output.show([summary(self.counts)])


def _judge(args: Namespace) -> NliJudge | None:
    wanted = given(args, ("nli", "nli_model"))
    if "nli_model" in wanted:
        return NliJudge(wanted["nli_model"])
    return NliJudge() if wanted else None

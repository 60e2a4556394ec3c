"""What the commands on citations share: the tracker, and the way that verdicts are printed."""

import os
import shlex
import subprocess
from argparse import Namespace
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.flow import run
from caesar_agent.cli._json_fields import claim_json
from caesar_agent.cli._open_client import given, open_client
from caesar_agent.cli.terminal import _output as output
from caesar_agent.cli.terminal._stream import Line, counted
from caesar_agent.cli.terminal._verdicts import summary, verdict_lines
from caesar_agent.judges import NliJudge
from caesar_agent.report import State, state
from caesar_agent.tracker import (
    DEFAULT_COLLECTION,
    CitationTracker,
    Tracking,
    Verdict,
    missing_store,
    tracking_of,
)

TEMPORARY = ":memory:"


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


@contextmanager
def open_existing(args: Namespace) -> Iterator[Tracking]:
    """For a command that adds no citation: a store that does not exist is read as empty."""
    with open_tracking(args, TEMPORARY if missing_store(args.store) else None) as tracking:
        yield tracking


@contextmanager
def open_cited(args: Namespace, typed: Iterable[str]) -> Iterator[tuple[Tracking, list[str]]]:
    """For a command on named citations: the store, and the ids that these prefixes stand for.

    Every id is looked up first, so that a typo costs no request and leaves no job half done.
    """
    if missing := missing_store(args.store):
        raise InvalidArgumentError(_no_store(missing))
    with open_tracking(args) as tracking:
        ids = [run(tracking.resolve_id(each.strip())) for each in typed]
        yield tracking, list(dict.fromkeys(ids))


def store_name(args: Namespace, tracking: Tracking) -> str:
    return str(missing_store(args.store) or tracking.store.name)


def flags_for(args: Namespace, tracking: Tracking) -> str:
    """The options that a suggested command needs to reach this collection. No password shows."""
    words = []
    if args.base_url:
        words += ["--base-url", tracking.api.backend]
    if args.store:
        words += ["--store", tracking.store.name if "://" in args.store else args.store]
    if tracking.collection != DEFAULT_COLLECTION:
        words += ["--collection", tracking.collection]
    return shell_words(words)


def shell_words(words: Sequence[str]) -> str:
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def note_if_missing(args: Namespace) -> bool:
    """Say so if the store does not exist, and return whether that is the case."""
    if missing := missing_store(args.store):
        output.note(_no_store(missing))
    return missing is not None


def note_if_empty(args: Namespace, tracking: Tracking) -> bool:
    """A mistyped store or collection looks like success, so say where nothing was found."""
    if note_if_missing(args):
        return True
    collections = run(tracking.collections())
    if tracking.collection in collections:
        return False
    others = f" It has: {', '.join(collections[:10])}." if collections else ""
    output.note(
        f"There are no citations in the collection {tracking.collection!r} of "
        f"{tracking.store.name}.{others}"
    )
    return True


def note_left_out(args: Namespace, tracking: Tracking) -> None:
    """When nothing was shown, say whether that is because no claim is proven."""
    if not args.include_unconfirmed:
        stored = run(tracking.last_verdicts(include_unconfirmed=True))
        if count := sum(not each.citation.support.proven for each in stored):
            output.note(
                f"Left out {counted(count, 'unconfirmed or contradicted claim')}. "
                "Pass --include-unconfirmed to see them."
            )


class VerdictPrinter:
    """Prints verdicts as they come, and keeps only their counts."""

    def __init__(self, args: Namespace, tracking: Tracking) -> None:
        self.counts = Counter[State]()
        self.all_reusable = True
        self._stale_only = args.stale
        self._flags = flags_for(args, tracking)
        self._array = output.JsonArray() if args.json else None

    def add(self, verdicts: Sequence[Verdict]) -> None:
        self.counts.update(map(state, verdicts))
        self.all_reusable &= all(each.reusable for each in verdicts)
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


def _no_store(path: Path) -> str:
    return f"There is no store at {path}. Check --store and CAESAR_STORE, or cite a claim first."


def _judge(args: Namespace) -> NliJudge | None:
    wanted = given(args, ("nli", "nli_model"))
    if "nli_model" in wanted:
        return NliJudge(wanted["nli_model"])
    return NliJudge() if wanted else None

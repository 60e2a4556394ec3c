"""`verify` and `report`."""

from argparse import Namespace
from collections import Counter
from pathlib import Path

from tqdm import tqdm

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.flow import run
from caesar_agent._core.paths import user_path
from caesar_agent.cli._exits import Exit
from caesar_agent.cli._open_tracker import VerdictPrinter, note_if_empty, open_tracking
from caesar_agent.cli.terminal import _output as output
from caesar_agent.cli.terminal._stream import Line
from caesar_agent.cli.terminal._verdicts import summary
from caesar_agent.report import html_report
from caesar_agent.tracker import Status, Tracking, Verdict


def verify(args: Namespace) -> Exit:
    with open_tracking(args) as tracking:
        printer = VerdictPrinter(args, tracking)
        if args.ids:
            printer.add(_verify_named(tracking, args.ids, args.older_than or 0))
        elif not note_if_empty(tracking):
            _sweep(tracking, printer, args.older_than)
    printer.finish()
    return Exit.OK if all(status.reusable for status in printer.counts) else Exit.NOT_REUSABLE


def report(args: Namespace) -> Exit:
    with open_tracking(args) as tracking:
        path = _destination(tracking, args.out)
        if not (note_if_empty(tracking) or args.no_verify):
            run(tracking.sweep(lambda _: None, progress=output.is_watched()))
        verdicts = run(tracking.last_verdicts())
        histories = run(tracking.histories([each.citation.id for each in verdicts]))
    try:
        path.write_bytes(html_report(verdicts, histories).encode(errors="replace"))
    except OSError as error:
        raise InvalidArgumentError(f"{path} cannot be written: {error.strerror}.") from error
    counts = Counter(each.status for each in verdicts)
    if args.json:
        statuses = {status.value: counts[status] for status in Status}
        output.print_json({"out": str(path), "citations": len(verdicts), "statuses": statuses})
    else:
        output.show([summary(counts)] if counts else [])
        output.show([Line([f"Wrote {args.out}"], wrap=False)])
    return Exit.OK


def _verify_named(tracking: Tracking, typed: list[str], max_age: float) -> list[Verdict]:
    ids = [each.strip() for each in typed]
    for each in ids:  # A mistyped id is reported before any request is paid for.
        run(tracking.history(each))
    return list(run(tracking.verify_many(ids, max_age)).values())


def _sweep(tracking: Tracking, printer: VerdictPrinter, older_than: float | None) -> None:
    def deliver(verdicts: list[Verdict]) -> None:
        with tqdm.external_write_mode():  # Lifts the progress bar out of the way.
            printer.add(verdicts)

    run(tracking.sweep(deliver, older_than, progress=output.is_watched()))
    if not printer.counts:
        output.note("No claim is due.")


def _destination(tracking: Tracking, out: str) -> Path:
    """Find a bad path before the claims are verified, which may take long."""
    path = user_path(out)
    if tracking.store.is_at(path.resolve()):
        raise InvalidArgumentError(f"{path} is the store itself. Write the report to another file.")
    if path.is_dir() or not path.parent.is_dir():
        raise InvalidArgumentError(f"--out must name a file in a folder that exists, not {path}.")
    return path

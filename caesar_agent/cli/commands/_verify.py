"""`verify` and `report`."""

from argparse import Namespace
from collections import Counter

from tqdm import tqdm

from caesar_agent._core.flow import run
from caesar_agent.cli._destination import REPORT, destination, write_page
from caesar_agent.cli._exits import Exit
from caesar_agent.cli._open_tracker import (
    VerdictPrinter,
    note_if_empty,
    note_left_out,
    open_cited,
    open_existing,
)
from caesar_agent.cli.terminal import _output as output
from caesar_agent.cli.terminal._stream import Line
from caesar_agent.cli.terminal._verdicts import summary
from caesar_agent.report import html_report, state
from caesar_agent.tracker import Status, Tracking, Verdict


def verify(args: Namespace) -> Exit:
    if args.ids:
        with open_cited(args, args.ids) as (tracking, ids):
            printer = VerdictPrinter(args, tracking)
            printer.add(list(run(tracking.verify_many(ids, args.older_than or 0)).values()))
    else:
        with open_existing(args) as tracking:
            printer = VerdictPrinter(args, tracking)
            if not note_if_empty(args, tracking):
                _sweep(args, tracking, printer)
    printer.finish()
    return Exit.OK if printer.all_reusable else Exit.NOT_REUSABLE


def report(args: Namespace) -> Exit:
    every = args.include_unconfirmed
    with open_existing(args) as tracking:
        path = destination(args.out, REPORT, tracking, force=args.force)
        if not (note_if_empty(args, tracking) or args.no_verify):
            run(
                tracking.sweep(
                    lambda _: None, progress=output.is_watched(), include_unconfirmed=every
                )
            )
        verdicts = run(tracking.last_verdicts(include_unconfirmed=every))
        if not verdicts:
            note_left_out(args, tracking)
        histories = run(tracking.histories([each.citation.id for each in verdicts]))
    write_page(path, html_report(verdicts, histories))
    if args.json:
        counts = Counter(each.status for each in verdicts)
        statuses = {status.value: counts[status] for status in Status}
        output.print_json({"out": str(path), "citations": len(verdicts), "statuses": statuses})
    else:
        output.show([summary(Counter(map(state, verdicts)))] if verdicts else [])
        output.show([Line([f"Wrote {args.out}"], wrap=False)])
    return Exit.OK


def _sweep(args: Namespace, tracking: Tracking, printer: VerdictPrinter) -> None:
    def deliver(verdicts: list[Verdict]) -> None:
        with tqdm.external_write_mode():  # Lifts the progress bar out of the way.
            printer.add(verdicts)

    run(
        tracking.sweep(
            deliver,
            args.older_than,
            progress=output.is_watched(),
            include_unconfirmed=args.include_unconfirmed,
        )
    )
    if not printer.counts:
        output.note("No claim is due.")
        if args.older_than is None:
            note_left_out(args, tracking)

"""`export` and `import`."""

import sys
from argparse import Namespace

from caesar_agent._core.flow import run
from caesar_agent.cli._destination import EXPORT, destination
from caesar_agent.cli._exits import Exit
from caesar_agent.cli._open_tracker import note_if_missing, open_existing, open_tracker
from caesar_agent.cli.terminal import _output as output
from caesar_agent.cli.terminal._stream import counted


def export(args: Namespace) -> Exit:
    to = sys.stdout if args.out in (None, "-") else args.out
    with open_existing(args) as tracking:
        path = (
            None if to is sys.stdout else destination(args.out, EXPORT, tracking, force=args.force)
        )
        if note_if_missing(args) and path and path.is_file() and path.stat().st_size:
            # A mistyped store must not wipe out what may be the only copy of the citations.
            output.warn(f"{args.out} was left as it is.")
            count = 0
        else:
            count = run(tracking.export(to, all_collections=args.collection is None))
    message = f"Exported {counted(count, 'citation')}."
    if to is sys.stdout:
        to.flush()  # If the disk is full, that must come out before the message does.
        output.note(message)
    elif args.json:
        output.print_json({"citations": count})
    else:
        output.say(message)
    return Exit.OK


def import_(args: Namespace) -> Exit:
    if args.collection is not None:
        output.warn("--collection has no effect: each citation keeps the collection that it had.")
    with open_tracker(args) as tracker:
        count = tracker.import_(args.file)
    if args.json:
        output.print_json({"citations": count})
    else:
        output.say(f"Imported {counted(count, 'new or renewed citation')}.")
    return Exit.OK

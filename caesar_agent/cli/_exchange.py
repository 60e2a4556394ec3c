"""`export` and `import`."""

import sys
from argparse import Namespace

from caesar_agent.cli import _output as output
from caesar_agent.cli._exits import Exit
from caesar_agent.cli._store import open_tracker
from caesar_agent.report._terminal import counted


def export(args: Namespace) -> Exit:
    to_file = args.out not in (None, "-")
    with open_tracker(args) as tracker:
        count = tracker.export(
            args.out if to_file else sys.stdout, all_collections=args.collection is None
        )
    if to_file and args.json:
        output.print_json({"citations": count})
    else:
        (output.say if to_file else output.note)(f"Exported {counted(count, 'citation')}.")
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

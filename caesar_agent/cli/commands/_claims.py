"""`cite`, `watch`, `list`, `history`, `renew` and `forget`."""

import sys
from argparse import Namespace
from datetime import timedelta

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.flow import run
from caesar_agent._text.printing import moment
from caesar_agent.cli._exits import Exit
from caesar_agent.cli._json_fields import CSV_COLUMNS, claim_json, history_json
from caesar_agent.cli._open_tracker import (
    VerdictPrinter,
    flags_for,
    note_if_empty,
    note_left_out,
    open_cited,
    open_existing,
    open_tracking,
)
from caesar_agent.cli.terminal import _output as output
from caesar_agent.cli.terminal._csv import csv_bytes
from caesar_agent.cli.terminal._verdicts import (
    advice,
    citation_lines,
    history_lines,
    verdict_lines,
)
from caesar_agent.tracker import Verdict


def cite(args: Namespace) -> Exit:
    with open_tracking(args) as tracking:
        verdict = run(tracking.cite(args.claim, args.source, args.quote))
    cited_at = verdict.citation.cited_at
    if verdict.checked_at != cited_at:
        state = "still stands" if verdict.reusable else "is stale: citing again does not renew it"
        output.note(f"This claim was already cited on {moment(cited_at)}, and {state}.")
    return _show(args, "cited", verdict, flags_for(args, tracking))


def watch(args: Namespace) -> Exit:
    with open_tracking(args) as tracking:
        verdict = run(tracking.watch(args.claim, args.source))
    cited_at = verdict.citation.cited_at
    if verdict.checked_at != cited_at:
        output.note(f"This claim has been watched since {moment(cited_at)}.")
    _show(args, "watching", verdict, flags_for(args, tracking))
    # Like `tracker.watch`, it does not fail for lack of support: the claim is stored.
    return Exit.OK if verdict.status.reusable else Exit.NOT_REUSABLE


def renew(args: Namespace) -> Exit:
    with open_cited(args, [args.id]) as (tracking, [id_]):
        citation = run(tracking.renew(id_, args.claim, args.quote))
        verdict = run(tracking.verify(citation, max_age=timedelta.max))  # Renewing was a check.
    return _show(args, "renewed", verdict, flags_for(args, tracking))


def list_(args: Namespace) -> Exit:
    if args.csv and args.json:
        raise InvalidArgumentError("Choose either --csv or --json, not both.")
    with open_existing(args) as tracking:
        verdicts = run(tracking.last_verdicts(include_unconfirmed=args.include_unconfirmed))
        if not (note_if_empty(args, tracking) or verdicts):
            note_left_out(args, tracking)
    if args.csv:
        rows = (claim_json(each) for each in verdicts if not (args.stale and each.reusable))
        sys.stdout.buffer.write(csv_bytes(CSV_COLUMNS, rows))
    else:
        printer = VerdictPrinter(args, tracking)
        printer.add(verdicts)
        printer.finish()
    return Exit.OK


def history(args: Namespace) -> Exit:
    with open_cited(args, [args.id]) as (tracking, [id_]):
        entries = run(tracking.history(id_))
    if args.json:
        output.print_json_array(map(history_json, entries))
    else:
        output.show(history_lines(entries))
        output.show(advice(id_, entries[-1].status, flags_for(args, tracking)))
    return Exit.OK


def forget(args: Namespace) -> Exit:
    forgotten = []
    with open_cited(args, args.ids) as (tracking, ids):
        for id_ in ids:
            claim = run(tracking.history(id_))[-1].claim
            run(tracking.forget(id_))
            forgotten.append({"id": id_, "claim": claim})
            if not args.json:
                output.say(f"Forgot {id_}: {claim}")
    if args.json and len(args.ids) == 1:
        output.print_json(forgotten[0])
    elif args.json:
        output.print_json_array(forgotten)
    return Exit.OK


def _show(args: Namespace, done: str, verdict: Verdict, flags: str) -> Exit:
    if args.json:
        output.print_json(claim_json(verdict))
    elif verdict.reusable:
        output.show(citation_lines(done, verdict.citation))
    else:
        output.show(verdict_lines(verdict, flags))
    return Exit.OK if verdict.reusable else Exit.NOT_REUSABLE

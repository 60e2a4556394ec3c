"""`audit`: checks the links that a document already has."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.flow import run
from caesar_agent.audit import (
    HTML_SUFFIXES,
    MARKDOWN_SUFFIXES,
    Audit,
    Document,
    audit_documents,
    document_of,
    files_named,
    read_bytes,
    read_stream,
)
from caesar_agent.cli._destination import REPORT, destination, write_page
from caesar_agent.cli._exits import Exit
from caesar_agent.cli._json_fields import finding_json
from caesar_agent.cli._open_client import given
from caesar_agent.cli._open_tracker import TEMPORARY, flags_for, open_tracking
from caesar_agent.cli.terminal import _output as output
from caesar_agent.cli.terminal._findings import finding_lines, summary_lines
from caesar_agent.cli.terminal._stream import Line
from caesar_agent.report import audit_report
from caesar_agent.tracker import Status, Tracking

_SUFFIXES = (*MARKDOWN_SUFFIXES, *HTML_SUFFIXES, ".docx")
_STANDARD_INPUT = "-"


def audit(args: Namespace) -> Exit:
    documents = list(_documents(args.files))
    with open_tracking(args, None if args.citations is None else TEMPORARY) as opened:
        tracking = opened if args.citations is None else _with_export(args, opened)
        report = None if args.report is None else _report_path(args, documents, tracking)
        pause = given(args, ["pause"])
        result = run(audit_documents(tracking, documents, progress=output.is_watched(), **pause))
    shown = [each for each in result if not (args.stale and each.reusable)]
    if report:
        write_page(report, audit_report(result))
    if args.json:
        output.print_json_array(map(finding_json, shown))
    else:
        output.show(line for each in shown for line in (*finding_lines(each), Line()))
        output.show(summary_lines(result, strict=args.strict))
        output.show(_advice(args, result, tracking))
        output.show([Line([f"Wrote {args.report}"], wrap=False)] if report else [])
    return Exit.OK if result.passed(strict=args.strict) else Exit.NOT_REUSABLE


def _documents(names: list[str]) -> Iterator[Document]:
    if not names and (sys.stdin is None or sys.stdin.isatty()):
        raise InvalidArgumentError("Name a file to audit, or pipe one in.")
    files = files_named(names or [_STANDARD_INPUT], _SUFFIXES, "document that audit reads")
    for name in files:
        if name == _STANDARD_INPUT:
            data = read_stream("stdin", sys.stdin.buffer)
            yield document_of("stdin", data, Path("stdin").absolute().as_uri())
            continue
        data = read_bytes(name)
        # An earlier run may have left its report in the folder.
        if name in names or not REPORT.start.match(data, 0, 4_096):
            yield document_of(name, data, Path(name).absolute().as_uri())


def _with_export(args: Namespace, tracking: Tracking) -> Tracking:
    """An export of one collection holds the baselines, whatever that collection is called."""
    run(tracking.import_(args.citations))
    collections = run(tracking.collections())
    if args.collection is None and len(collections) == 1:
        return tracking.with_collection(collections[0])
    if collections and tracking.collection not in collections:
        output.warn(
            f"{args.citations} has no collection {tracking.collection!r}, so every claim is new. "
            f"Pass --collection with one of: {', '.join(collections[:10])}."
        )
    return tracking


def _report_path(args: Namespace, documents: list[Document], tracking: Tracking) -> Path:
    """Not even `--force` replaces what the audit reads."""
    path = destination(args.report, REPORT, tracking, force=True)
    read = [Path(name) for name in (args.citations, *(each.name for each in documents)) if name]
    if path.exists() and any(each.exists() and each.samefile(path) for each in read):
        raise InvalidArgumentError(f"The audit reads {args.report}. Write to another file.")
    return destination(args.report, REPORT, tracking, force=args.force)


def _advice(args: Namespace, result: Audit, tracking: Tracking) -> Iterator[Line]:
    stale = [e.verdict for e in result if e.status in (Status.CHANGED, Status.REMOVED)]
    if not (stale and stale[0]):
        return
    if args.citations is None:
        command = f"caesar-agent renew {stale[0].citation.id} {flags_for(args, tracking)}"
        yield Line(["Correct a stale sentence. If it still holds, accept the page as it is now:"])
        yield Line([(command.strip(), "cyan")], ["    "], wrap=False)
    else:
        yield Line(["Correct a stale sentence. If it still holds, renew it and export again."])

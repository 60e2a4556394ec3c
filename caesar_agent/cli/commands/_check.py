"""`check`: a link checker for facts."""

from argparse import Namespace
from collections.abc import Iterator
from typing import NamedTuple

from caesar_agent._core.flow import run
from caesar_agent.audit import MARKDOWN_SUFFIXES, files_named
from caesar_agent.cli._exits import Exit
from caesar_agent.cli._json_fields import claim_json
from caesar_agent.cli._open_tracker import (
    TEMPORARY,
    flags_for,
    note_if_missing,
    open_existing,
    open_tracking,
    shell_words,
    store_name,
)
from caesar_agent.cli.terminal import _output as output
from caesar_agent.cli.terminal._stream import Line, counted
from caesar_agent.cli.terminal._verdicts import verdict_lines
from caesar_agent.report import Footnote, cause, find_footnotes, state
from caesar_agent.tracker import Tracking, Verdict


class _Result(NamedTuple):
    footnote: Footnote
    verdict: Verdict | None
    problem: str | None


def check(args: Namespace) -> Exit:
    files = files_named(args.files, MARKDOWN_SUFFIXES, "Markdown file or notebook")
    footnotes = [footnote for file in files for footnote in find_footnotes(file)]
    opened = open_existing(args) if args.citations is None else open_tracking(args, TEMPORARY)
    with opened as tracking:
        if args.citations is not None:
            run(tracking.import_(args.citations))
        else:
            note_if_missing(args)
        verdicts = _verify(tracking, [each.id for each in footnotes], args.collection)
    where = args.citations or store_name(args, tracking)
    if args.collection:
        where = f"the collection {args.collection!r} of {where}"
    results = [_judged(each, verdicts.get(each.id), where) for each in footnotes]
    if args.json:
        output.print_json_array(map(_json, results))
    else:
        output.show(line for each in results for line in _lines(each, args, tracking))
        output.show([_summary(results, len(files))])
    if not footnotes:
        output.note(
            "No citation's footnote was found, so nothing was checked. To check a document's "
            f"ordinary links, run: caesar-agent audit {shell_words(args.files)}"
        )
    if args.citations and not all(each.reusable for each in verdicts.values()):
        output.note(
            f"renew and forget work on your store. Import {args.citations} if the store lacks "
            "these citations, and export it again afterwards."
        )
    return Exit.NOT_REUSABLE if any(each.problem for each in results) else Exit.OK


def _verify(tracking: Tracking, ids: list[str], collection: str | None) -> dict[str, Verdict]:
    """An id is unique in its store, so a document need not say which collection it is from."""
    verdicts: dict[str, Verdict] = {}
    for name in [collection] if collection else run(tracking.collections()):
        verdicts |= run(tracking.with_collection(name).verify_many(ids))
    return verdicts


def _judged(footnote: Footnote, verdict: Verdict | None, where: str) -> _Result:
    if verdict is None:
        return _Result(footnote, None, f"unknown: there is no citation {footnote.id} in {where}")
    if not verdict.reusable:
        return _Result(footnote, verdict, f"{state(verdict)}: {cause(verdict)}")
    objection = footnote.objection(verdict.citation)
    return _Result(footnote, verdict, objection and f"mismatch: {objection}")


def _lines(result: _Result, args: Namespace, tracking: Tracking) -> Iterator[Line]:
    footnote, verdict, problem = result
    if problem is None:
        return
    yield Line([(f"{footnote.location}: ", "bold"), problem], wrap=False)
    if verdict and not verdict.reusable:
        flags = flags_for(args, tracking.with_collection(verdict.citation.collection))
        yield from verdict_lines(verdict, flags, with_reason=False)
    yield Line()


def _summary(results: list[_Result], files: int) -> Line:
    failed = sum(each.problem is not None for each in results)
    outcome = (f"{failed:,} failed", "bold red" if failed else "bold green")
    checked = f"Checked {counted(len(results), 'citation')} in {counted(files, 'file')}: "
    return Line([checked, outcome, "."])


def _json(result: _Result) -> dict[str, object]:
    return {
        "location": result.footnote.location,
        "id": result.footnote.id,
        "ok": result.problem is None,
        "problem": result.problem,
        "citation": result.verdict and claim_json(result.verdict),
    }

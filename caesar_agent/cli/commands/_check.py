"""`check`: a link checker for facts."""

import os
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.flow import run
from caesar_agent.cli._exits import Exit
from caesar_agent.cli._json_fields import claim_json
from caesar_agent.cli._open_tracker import flags_for, open_tracking
from caesar_agent.cli.terminal import _output as output
from caesar_agent.cli.terminal._stream import Line, counted
from caesar_agent.cli.terminal._verdicts import verdict_lines
from caesar_agent.report import Footnote, find_footnotes
from caesar_agent.tracker import Tracking, Verdict

_SUFFIXES = (".md", ".markdown", ".mdx", ".qmd", ".rmd", ".ipynb")


class _Result(NamedTuple):
    footnote: Footnote
    verdict: Verdict | None
    problem: str | None


def check(args: Namespace) -> Exit:
    files = list(dict.fromkeys(file for name in args.files for file in _documents(name)))
    footnotes = [footnote for file in files for footnote in find_footnotes(file)]
    with open_tracking(args, None if args.citations is None else ":memory:") as tracking:
        if args.citations is not None:
            run(tracking.import_(args.citations))
        verdicts = _verify(tracking, [each.id for each in footnotes], args.collection)
    where = args.citations or tracking.store.name
    if args.collection:
        where = f"the collection {args.collection!r} of {where}"
    results = [_judged(each, verdicts.get(each.id), where) for each in footnotes]
    if args.json:
        output.print_json_array(map(_json, results))
    else:
        output.show(line for each in results for line in _lines(each, args, tracking))
        output.show([_summary(results, len(files))])
    if args.citations and not all(each.reusable for each in verdicts.values()):
        output.note(
            f"renew and forget work on your store. Import {args.citations} if the store lacks "
            "these citations, and export it again afterwards."
        )
    return Exit.NOT_REUSABLE if any(each.problem for each in results) else Exit.OK


def _documents(name: str) -> list[str]:
    """The file itself, or the documents in a folder, without those that tools have put there."""
    if not os.path.isdir(name):  # noqa: PTH112 - `Path.is_dir` raises if access is denied.
        return [name]

    def unlisted(error: OSError) -> None:
        raise InvalidArgumentError(f"{error.filename} cannot be listed: {error.strerror}.")

    found = []
    for folder, folders, names in os.walk(name, onerror=unlisted):
        folders[:] = (each for each in folders if each[0] != "." and each != "node_modules")
        found += [str(Path(folder, each)) for each in names if each.lower().endswith(_SUFFIXES)]
    if not found:
        raise InvalidArgumentError(f"The folder {name} has no Markdown file or notebook.")
    return sorted(found)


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
        return _Result(footnote, verdict, f"{verdict.status}: {verdict.reason}")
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

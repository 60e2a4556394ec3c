"""The embedded engine's commands: `add`, `sources` and `remove`."""

from argparse import Namespace
from dataclasses import asdict

from caesar_agent import engine
from caesar_agent.cli._exits import Exit
from caesar_agent.cli._open_client import given, index_directory
from caesar_agent.cli.terminal import _output as output
from caesar_agent.cli.terminal._stream import Line, counted


def add(args: Namespace) -> Exit:
    options = given(args, ("crawl", "sitemap", "max_pages", "max_depth", "pause"))
    with engine.LocalIndex(index_directory(args)) as index:
        report = index.add(*args.sources, **options, progress=output.is_watched())
        named = {source.url for source in index.sources()}
    for failure in report.failed:
        output.warn(str(failure))
    if args.json:
        output.print_json(asdict(report))
    else:
        output.say(f"Documents: {report}.")
    # One broken link in a crawl is to be expected. What the user named must work.
    some_read = report.added or report.updated or report.unchanged
    if any(failure.url in named or not some_read for failure in report.failed):
        return Exit.BAD_INPUT
    return Exit.OK


def sources(args: Namespace) -> Exit:
    with engine.LocalIndex(index_directory(args)) as index:
        found = index.sources()
    if args.json:
        output.print_json_array(
            asdict(each) | {"added_at": output.timestamp(each.added_at)} for each in found
        )
    elif found:
        output.show(map(_source_line, found))
    else:
        output.note(f"Nothing has been added to {index.directory}.")
    return Exit.OK


def remove(args: Namespace) -> Exit:
    with engine.LocalIndex(index_directory(args)) as index:
        removed = index.remove(*args.sources)
    if args.json:
        output.print_json({"documents": removed})
    else:
        output.say(f"Removed {counted(removed, 'document')}.")
    return Exit.OK


def _source_line(source: engine.Source) -> Line:
    facts = f"{source.kind:<9}{counted(source.documents, 'document'):<18}"
    return Line([source.url], [(facts, "dim")], wrap=False)

"""The embedded engine's commands: `add`, `sources`, `remove` and `serve`."""

import os
from argparse import Namespace
from dataclasses import asdict

from caesar_agent import engine
from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent.cli._exits import Exit
from caesar_agent.cli._open_client import given, open_client
from caesar_agent.cli.terminal import _output as output
from caesar_agent.cli.terminal._stream import Line, counted


def add(args: Namespace) -> Exit:
    options = given(args, ("crawl", "sitemap", "max_pages", "max_depth", "pause"))
    with engine.LocalIndex(_directory(args)) as index:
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
    with engine.LocalIndex(_directory(args)) as index:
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
    with engine.LocalIndex(_directory(args)) as index:
        removed = index.remove(*args.sources)
    if args.json:
        output.print_json({"documents": removed})
    else:
        output.say(f"Removed {counted(removed, 'document')}.")
    return Exit.OK


def serve(args: Namespace) -> Exit:
    directory = _directory(args)
    options = given(args, ("host", "port", "rate_limit", "allowed_hosts"))
    with engine.serve(directory, api_key=os.environ.get("CAESAR_API_KEY"), **options) as server:
        if args.json:
            output.print_json({"base_url": server.url})
        else:
            output.show([Line([f"Serving {directory} at ", (server.url, "cyan")], wrap=False)])
        output.note("Press Ctrl-C to stop.")
        server.wait()
    return Exit.OK


def _source_line(source: engine.Source) -> Line:
    facts = f"{source.kind:<9}{counted(source.documents, 'document'):<18}"
    return Line([source.url], [(facts, "dim")], wrap=False)


def _directory(args: Namespace) -> str:
    """The index that the base URL names. Guessing one would fill an index that nothing reads."""
    with open_client(args) as client:
        base_url = client.base_url
    if not base_url.startswith("local:"):
        raise InvalidArgumentError(
            f"This command works on the embedded engine, but the base URL is {base_url}. "
            "Set CAESAR_BASE_URL=local: (or local:DIR), or pass --base-url local:"
        )
    return base_url.removeprefix("local:")

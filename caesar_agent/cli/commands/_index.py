"""The embedded engine's commands: `add`, `sources` and `remove`."""

import sys
from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from caesar_agent import engine
from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent.cli._exits import Exit
from caesar_agent.cli._open_client import given, index_directory
from caesar_agent.cli.terminal import _output as output
from caesar_agent.cli.terminal._stream import Line, Terminal, counted

_MOST_NAMED = 20


def add(args: Namespace) -> Exit:
    options = given(args, ("crawl", "sitemap", "max_pages", "max_depth", "pause", "max_age"))
    with engine.LocalIndex(index_directory(args)) as index:
        if args.sources:
            report = index.add(*args.sources, **options, progress=output.is_watched())
        else:
            report = _refresh(index, options)
        named = {source.url for source in index.sources()}
    for failure in report.failed:
        output.warn(str(failure))
    if args.json:
        output.print_json(asdict(report))
    else:
        lines = _left_out_lines(report.left_out)
        Terminal(sys.stderr).show(Line([line], wrap=not line.startswith(" ")) for line in lines)
        left_out = f"; {len(report.left_out)} left out" if report.left_out else ""
        output.say(f"Documents: {report}{left_out}.")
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


def _refresh(index: engine.LocalIndex, options: dict[str, Any]) -> engine.AddReport:
    for name in ("crawl", "sitemap", "max_age"):
        if name in options:
            raise InvalidArgumentError(
                f"--{name.replace('_', '-')} needs the URL that it is for. "
                "With no source, add updates each source as it was added."
            )
    if not index.sources():
        raise InvalidArgumentError(
            f"Nothing has been added to {index.directory}. Name a file, a folder or a URL."
        )
    return index.refresh(**options, progress=output.is_watched())


def _left_out_lines(left_out: list[engine.AddFailure]) -> Iterator[str]:
    """The files under each cause. Of very many, such as a site's images, the rest are counted."""
    by_cause = defaultdict(list)
    for each in left_out:
        by_cause[each.cause].append(each.url)
    for cause, urls in by_cause.items():
        yield f"Left out, because {cause}:"
        yield from (f"  {url}" for url in urls[:_MOST_NAMED])
        if len(urls) > _MOST_NAMED:
            yield f"  and {len(urls) - _MOST_NAMED:,} more, which --json lists"


def _source_line(source: engine.Source) -> Line:
    facts = f"{source.kind:<9}{counted(source.documents, 'document'):<18}"
    return Line([source.url], [(facts, "dim")], wrap=False)

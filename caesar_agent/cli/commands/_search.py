"""`search` and `read`."""

import sys
from argparse import Namespace
from collections.abc import Iterable

from caesar_agent.cli._exits import Exit
from caesar_agent.cli._open_client import given, open_client
from caesar_agent.cli.terminal import _output as output
from caesar_agent.cli.terminal._results import result_lines
from caesar_agent.cli.terminal._stream import Line, Terminal
from caesar_agent.client import (
    APIWarning,
    Caesar,
    ContentUnavailableError,
    ReadOptions,
    SearchOptions,
    Snapshot,
)


def search(args: Namespace) -> Exit:
    with open_client(args) as client:
        found = client.search(" ".join(args.query), **given(args, SearchOptions.__annotations__))
    _pass_on(found.warnings)
    if args.json:
        output.print_json(found.model_dump(mode="json", exclude_unset=True))
    elif not found.results:
        output.note("No results.")
    else:
        for result in found.results:
            output.show([*result_lines(result), Line()])
    return Exit.OK


def read(args: Namespace) -> Exit:
    options = ReadOptions(query=args.query, max_chars=args.max_chars, start_char=args.start_char)
    with open_client(args) as client:
        if given(args, options):
            page, truncated, next_start = _read_part(client, args.source, options)
        else:
            page, truncated, next_start = client.snapshot(args.source), False, None
    if args.json:
        output.print_json(
            {
                "doc_id": page.doc_id,
                "canonical_url": page.canonical_url,
                "title": page.title,
                "capture_id": page.capture_id,
                "capture_time": output.timestamp(page.capture_time),
                "content_digest": page.content_digest,
                "truncated": truncated,
                "next_start_char": next_start,
                "text": page.text,
            }
        )
        return Exit.OK
    Terminal(sys.stdout).page(page.text)
    if next_start is not None:
        output.note(f"The text goes on. Continue with --start-char {next_start}.")
    return Exit.OK


def _read_part(
    client: Caesar, source: str, options: ReadOptions
) -> tuple[Snapshot, bool, int | None]:
    """A part of a document, whether it was cut short, and where it goes on if that is known."""
    answer = client.read(source, **options)
    doc, content, capture = answer.doc, answer.content, answer.provenance
    if content is None:
        warning = answer.warning("content_unavailable")
        cause = warning.message if warning else "the answer has no content"
        raise ContentUnavailableError(f"{doc.canonical_url} cannot be read now: {cause}")
    _pass_on(answer.warnings)
    part = Snapshot(
        text=content.text,
        doc_id=doc.doc_id,
        canonical_url=doc.canonical_url,
        title=doc.title,
        capture_id=capture.capture_id if capture else None,
        capture_time=capture.capture_time if capture else None,
        content_digest=doc.content_digest,
    )
    # The passages that a query selects are no range of the text, and so cannot be continued.
    is_range = bool(options["start_char"]) or not options["query"]
    if content.truncated and is_range and content.char_count:
        return part, True, (content.start_char or 0) + content.char_count
    return part, bool(content.truncated), None


def _pass_on(warnings: Iterable[APIWarning]) -> None:
    for warning in warnings:
        output.warn(f"{warning.message} ({warning.code})")

"""Writing to a terminal or a pipe, such that text from a page is only ever text.

Views build `Line`s of plain strings and styles. Nothing parses them as markup, and `Terminal`
makes every one of them printable, so no view can forget to.
"""

import codecs
import io
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TextIO, TypeAlias

from rich.console import Console
from rich.text import Text

from caesar_agent._text.printing import printable

Span: TypeAlias = str | tuple[str, str]
"""Some text, alone or with a Rich style."""

_BREAKS = re.compile("[\t\n\v\f\r\x85\u2028\u2029]+")
_LOOKALIKES = dict(zip("✓✗·‘’“”–—\ufffd", "+x|''\"\"--?", strict=True)) | {"…": "..."}
_NARROWEST = 20


class Line(NamedTuple):
    """One line of output. On a terminal, `spans` wrap and hang to the right of `gutter`."""

    spans: Sequence[Span] = ()
    gutter: Sequence[Span] = ()
    wrap: bool = True
    """False for what people copy, such as a command or a URL."""


class Terminal:
    """A stream. Into a pipe or a file, lines go unwrapped and unstyled, as `grep` wants them."""

    def __init__(self, stream: TextIO) -> None:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=__name__)
        self._stream = stream
        self._console = _Console(file=stream, soft_wrap=True)

    def show(self, lines: Iterable[Line]) -> None:
        write = self._draw if self._console.is_terminal else self._write
        for line in lines:
            write(line)
        self._stream.flush()

    def say(self, *spans: Span) -> None:
        self.show([Line(spans)])

    def page(self, text: str) -> None:
        """Write a document with its own line breaks and indentation."""
        self._stream.write(printable(text).rstrip("\n") + "\n")

    def _write(self, line: Line) -> None:
        words = "".join(text for text, _ in _clean([*line.gutter, *line.spans]))
        self._stream.write(words.rstrip() + "\n")

    def _draw(self, line: Line) -> None:
        gutter, body = Text.assemble(*_clean(line.gutter)), Text.assemble(*_clean(line.spans))
        width = max(self._console.width - gutter.cell_len, _NARROWEST)
        for row in body.wrap(self._console, width) if line.wrap else [body]:
            row.rstrip()
            self._console.print(gutter + row)
            gutter = Text(" " * gutter.cell_len)


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # Rich would exit with 1, which means "a claim is stale".


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _clean(spans: Iterable[Span]) -> list[tuple[str, str]]:
    # A line break in a title or a claim could pass for a line of ours.
    styled = ((span, "") if isinstance(span, str) else span for span in spans)
    return [(printable(_BREAKS.sub(" ", text)), style) for text, style in styled]


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """Stands in for characters that the stream's encoding lacks."""
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    return "".join(_LOOKALIKES.get(each) or ascii(each)[1:-1] for each in missing), error.end


codecs.register_error(__name__, _spell_out)

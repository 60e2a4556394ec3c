"""Search results as lines for a terminal."""

from collections.abc import Iterator

from caesar_agent._text.printing import moment
from caesar_agent.cli.terminal._stream import Line, Span
from caesar_agent.client import SearchResult

_INDENT = " " * 4


def result_lines(result: SearchResult) -> Iterator[Line]:
    """All that the response holds of one result, which depends on its verbosity."""
    yield Line([(result.title or "(no title)", "bold")], [f"{result.rank:>2}. "])
    yield _line((result.canonical_url, "cyan"), wrap=False)
    yield _line((" · ".join(_facts(result)), "dim"))
    if (capture := result.provenance) and capture.capture_id:
        taken = f" of {moment(capture.capture_time)}" if capture.capture_time else ""
        yield _line((f"capture {capture.capture_id}{taken}", "dim"))
    for text in [passage.text for passage in result.passages if passage.text] or [result.text]:
        for number, line in enumerate(filter(str.strip, text.splitlines())):
            yield Line([line], [(_INDENT if number else "  > ", "dim")])


def _facts(result: SearchResult) -> Iterator[str]:
    yield result.doc_id
    if result.score and result.score.value is not None:
        yield f"score {result.score.value:.2f}"
    if result.metadata and result.metadata.published_at:
        yield f"published {result.metadata.published_at:%Y-%m-%d}"


def _line(span: Span, *, wrap: bool = True) -> Line:
    return Line([span], [_INDENT], wrap)

"""A Jupyter notebook's prose, code and text outputs, without what differs from run to run."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from caesar_agent.engine.extract import _inline, _writing
from caesar_agent.engine.extract._plain import from_text
from caesar_agent.engine.extract._result import Page, printable

_COLOUR = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]{6,}(?=[>;,])")  # As in `<Axes at 0x7f3a…>`.
_EMBEDDED_IMAGE = re.compile(r"data:image/[\w+.-]+;base64,[\w+/=]+")


def is_notebook(value: Any) -> bool:
    return isinstance(value, dict) and "nbformat" in value and "cells" in value


def from_notebook(notebook: dict[str, Any]) -> Page:
    kernel = (notebook.get("metadata") or {}).get("kernelspec") or {}
    language = re.sub(r"\W", "", str(kernel.get("language", "")))
    blocks = (block for cell in notebook["cells"] for block in _cell(cell, language))
    return from_text(printable(_writing.document(blocks)))


def _cell(cell: dict[str, Any], language: str) -> Iterator[str]:
    source = _joined(cell.get("source"))
    if cell.get("cell_type") == "markdown":
        yield _EMBEDDED_IMAGE.sub("", source).strip("\n")
        return
    yield _fenced(source, language if cell.get("cell_type") == "code" else "")
    # The kernel cuts a stream into pieces by the clock.
    for stream, outputs in groupby(cell.get("outputs") or (), lambda output: output.get("name")):
        if stream:
            yield _printed("".join(_joined(output.get("text")) for output in outputs))
        else:
            yield from map(_result, outputs)


def _result(output: dict[str, Any]) -> str:
    if output.get("output_type") == "error":
        return _printed(f"{output.get('ename')}: {output.get('evalue')}")
    data = output.get("data") or {}
    if "text/markdown" in data:
        return _joined(data["text/markdown"]).strip("\n")
    if "text/html" in data and (text := _writing.html_as_markdown(_joined(data["text/html"]))):
        return text  # A data frame becomes a table, whose header governs its rows.
    if any(media_type.startswith("image/") for media_type in data):
        return ""  # Its text is only `<Figure size 640x480>`.
    return _printed(_joined(data.get("text/plain")))


def _printed(text: str) -> str:
    """Output as a terminal leaves it: a progress bar overwrites its own line."""
    lines = _ADDRESS.sub("", _COLOUR.sub("", text)).split("\n")
    return _fenced("\n".join(line.rstrip("\r").rpartition("\r")[2] for line in lines), "output")


def _fenced(code: str, language: str) -> str:
    fence, code = _inline.backticks(code, 3), code.strip("\n").rstrip()
    return f"{fence}{language}\n{code}\n{fence}" if code else ""


def _joined(lines: str | list[str] | None) -> str:
    return "".join(lines or "").replace("\r\n", "\n")

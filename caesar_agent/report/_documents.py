"""Reads the Markdown out of a user's file: a text document, or a notebook."""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from caesar_agent._core.decoding import decode
from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent.report._footnotes import Footnote
from caesar_agent.report._scanning import Section, scan

MAX_BYTES = 200 * 1024 * 1024  # Notebooks carry their pictures.

_BINARY_STARTS = (b"%PDF-", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")
_LFS_POINTER = b"version https://git-lfs"


def find_footnotes(path: str | os.PathLike[str]) -> list[Footnote]:
    """The citations' footnotes in a Markdown file or a notebook, in the order of reading.

    Raises `InvalidArgumentError` for a file that cannot be read, since finding nothing in it
    would pass for a clean result.
    """
    name = os.fspath(path)
    text = _read(name)
    if name.lower().endswith(".ipynb"):
        return scan(_notebook(name, text))
    if (notebook := _renamed_notebook(text)) is not None:
        return scan(_cells(name, notebook))
    return scan([Section(f"{name}:", text)])


def _read(name: str) -> str:
    path = Path(name)
    try:
        if path.is_dir():
            raise InvalidArgumentError(f"{name} is a folder. Name the files in it.")
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InvalidArgumentError(f"{name} cannot be read: {error.strerror}.") from error
    if len(data) > MAX_BYTES:
        raise InvalidArgumentError(f"{name} is larger than {MAX_BYTES // 2**20} MiB. Split it.")
    if data.startswith(_LFS_POINTER):
        raise InvalidArgumentError(f"{name} is a Git LFS pointer. Run: git lfs pull")
    if data.startswith(_BINARY_STARTS) or "\0" in (text := decode(data)):
        raise InvalidArgumentError(
            f"{name} is not text. Check the Markdown file or the notebook that it was made from."
        )
    return text


def _notebook(name: str, text: str) -> list[Section]:
    if not text.strip():
        raise InvalidArgumentError(f"{name} is empty, so it is not a notebook.")
    try:
        notebook = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InvalidArgumentError(
            f"{name} is not a notebook: its JSON is broken: {error}."
        ) from None
    return _cells(name, notebook)


def _renamed_notebook(text: str) -> dict[str, Any] | None:
    """A browser that downloads a notebook may add `.txt` or `.json` to its name."""
    if not text.lstrip().startswith("{"):
        return None
    try:
        value: dict[str, Any] = json.loads(text)
    except (ValueError, RecursionError):
        return None
    return value if "nbformat" in value else None


def _cells(name: str, notebook: Any) -> list[Section]:
    try:
        return [
            Section(f"{name}:cell {number}, {part}line ", "".join(lines).replace("\r\n", "\n"))
            for number, cell in enumerate(notebook["cells"], 1)
            for part, lines in _prose(cell)
        ]
    except (KeyError, TypeError, AttributeError):
        raise InvalidArgumentError(
            f"{name} is not a notebook in format 4. Open it in Jupyter and save it again."
        ) from None


def _prose(cell: Any) -> Iterator[tuple[str, str | list[str]]]:
    """What a reader takes for the notebook's text. A cell's code is not, but its output is."""
    if cell["cell_type"] != "code":
        yield "", cell["source"]
    for output in cell.get("outputs", ()):
        if lines := output.get("text") or output.get("data", {}).get("text/markdown"):
            yield "output ", lines

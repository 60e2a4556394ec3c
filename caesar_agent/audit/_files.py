"""Finds a user's files, and reads the Markdown out of a text document or a notebook."""

import json
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from caesar_agent._core.decoding import decode
from caesar_agent._core.errors import InvalidArgumentError

MAX_BYTES = 200 * 1024 * 1024  # Notebooks carry their pictures.
MARKDOWN_SUFFIXES = (".md", ".markdown", ".mdx", ".qmd", ".rmd", ".ipynb")
HTML_SUFFIXES = (".html", ".htm", ".xhtml")

_BINARY_STARTS = (b"%PDF-", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")
_LFS_POINTER = b"version https://git-lfs"


class Section(NamedTuple):
    """A file or a cell. `place` becomes a location when a line's number is added."""

    place: str
    markdown: str


def files_named(names: Iterable[str], suffixes: tuple[str, ...], kinds: str) -> list[str]:
    """Each file once. A folder stands for its files with these suffixes, which `kinds` names."""
    files = []
    for name in names:
        is_folder = os.path.isdir(name)  # noqa: PTH112 - `Path.is_dir` raises if access is denied.
        found = sorted(_files_in(name, suffixes)) if is_folder else [name]
        if not found:
            raise InvalidArgumentError(f"The folder {name} has no {kinds}.")
        files += found
    return list(dict.fromkeys(files))


def _files_in(top: str, suffixes: tuple[str, ...]) -> Iterator[str]:
    """Without what tools put there: hidden folders, `node_modules`, and Word's `~$` lock files."""

    def unlisted(error: OSError) -> None:
        raise InvalidArgumentError(f"{error.filename} cannot be listed: {error.strerror}.")

    for folder, folders, names in os.walk(top, onerror=unlisted):
        folders[:] = (each for each in folders if each[0] != "." and each != "node_modules")
        for name in names:
            if name.lower().endswith(suffixes) and not name.startswith("~$"):
                yield str(Path(folder, name))


def read_bytes(name: str) -> bytes:
    """Raises for a file that cannot be read, since finding nothing would pass for success."""
    path = Path(name)
    try:
        if path.is_dir():
            raise InvalidArgumentError(f"{name} is a folder. Name the files in it.")
        with path.open("rb") as file:
            return read_stream(name, file)
    except OSError as error:
        raise InvalidArgumentError(f"{name} cannot be read: {error.strerror}.") from error


def read_stream(name: str, file: BinaryIO) -> bytes:
    data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InvalidArgumentError(f"{name} is larger than {MAX_BYTES // 2**20} MiB. Split it.")
    if data.startswith(_LFS_POINTER):
        raise InvalidArgumentError(f"{name} is a Git LFS pointer. Run: git lfs pull")
    return data


def text_of(data: bytes) -> str | None:
    """The decoded bytes, or `None` if they are not text."""
    if data.startswith(_BINARY_STARTS) or "\0" in (text := decode(data)):
        return None
    return text


def markdown_sections(name: str, text: str) -> list[Section]:
    """The text itself, or the cells of a notebook."""
    if name.lower().endswith(".ipynb"):
        return _notebook(name, text)
    if (notebook := _renamed_notebook(text)) is not None:
        return _cells(name, notebook)
    return [Section(f"{name}:", text)]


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

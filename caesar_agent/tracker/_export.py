"""The export format: JSON Lines, with a header, an item on each line, and a closing count."""

import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from datetime import MAXYEAR, MINYEAR, datetime
from pathlib import Path
from typing import Any, TextIO

from pydantic import TypeAdapter, ValidationError

from caesar_agent._core.decoding import read_lines
from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.paths import user_path
from caesar_agent.tracker._page_texts import text_key
from caesar_agent.tracker._records import Baseline, JudgeAnswer
from caesar_agent.tracker.store import Entry, Item, Store, Text, dump, load

FORMAT = "caesar-agent-citations"
VERSION = 2

_MAX_HEADER_CHARS = 65_536
_KINDS: dict[str, type[Item]] = {
    "text": Text,
    "citation": Entry,
    "baseline": Baseline,
    "answer": JudgeAnswer,
}
_NAMES = {kind: name for name, kind in _KINDS.items()}


def export(store: Store, collection: str | None, to: str | os.PathLike[str] | TextIO) -> int:
    """Write an export, and return the number of citations. A file is replaced only when whole."""
    if not isinstance(to, str | os.PathLike):
        return _write(dump(store, collection), to)
    path = user_path(to).resolve()
    if store.is_at(path):
        raise InvalidArgumentError(f"{path} is the store itself. Export to another file.")
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".caesar-") as folder:
            draft = Path(folder, "export")
            with draft.open("w", encoding="ascii", newline="\n") as file:
                count = _write(dump(store, collection), file)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
    except OSError as error:
        raise InvalidArgumentError(f"{path} cannot be written: {error.strerror}.") from error
    return count


def import_(store: Store, source: str | os.PathLike[str]) -> int:
    """Read an export, all of it or nothing. Returns the number of citations that it brought."""
    path = user_path(source)
    try:
        with _rereadable(path) as file:
            # A wrong file may be one endless line, and is turned down before the store is locked.
            _Reader(path).header(read_lines(file, longest=_MAX_HEADER_CHARS))
            return load(store, lambda: _Reader(path).items(read_lines(file)))
    except OSError as error:
        raise InvalidArgumentError(f"{path} cannot be read: {error.strerror}.") from error


@contextmanager
def _rereadable(path: Path) -> Iterator[Path]:
    """The file, or a copy if it is a pipe: a transaction may be tried again, and must not wait."""
    with path.open("rb") as file:
        if file.seekable():
            yield path
            return
        with tempfile.TemporaryDirectory(prefix="caesar-") as folder:
            with Path(folder, "export").open("wb") as copy:
                shutil.copyfileobj(file, copy)
            yield Path(copy.name)


def _write(items: Iterable[Item], file: TextIO) -> int:
    # All ASCII, so that neither a lone surrogate nor an editor's encoding can harm it.
    def line(value: dict[str, Any]) -> None:
        file.write(json.dumps(value, default=_plain, separators=(",", ":")) + "\n")

    line({"format": FORMAT, "version": VERSION})
    citations = 0
    for item in items:
        line({"type": _NAMES[type(item)], **_plain(item)})
        citations += isinstance(item, Entry)
    line({"type": "end", "citations": citations})
    return citations


def _plain(value: object) -> Any:
    if is_dataclass(value):
        return {each.name: getattr(value, each.name) for each in fields(value)}
    assert isinstance(value, datetime)
    return value.isoformat()


def _unstorable(value: object, path: str = "") -> str | None:
    """Finds a value that has the right type, but that no store can have held."""
    if isinstance(value, datetime) and not (value.tzinfo and MINYEAR < value.year < MAXYEAR):
        return f"{path[1:]}: it is not a time with a zone"
    if isinstance(value, int) and not 0 <= value < 2**62:
        return f"{path[1:]}: it is out of range"
    inner = _plain(value).items() if is_dataclass(value) else ()
    parts = enumerate(value) if isinstance(value, list | tuple) else inner
    return next(filter(None, (_unstorable(part, f"{path}.{name}") for name, part in parts)), None)


class _Reader:
    """Checks each line as it goes; the store's transaction undoes all if one is bad."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._number = 1
        self._version = VERSION
        self._adapters = {name: TypeAdapter[Item](kind) for name, kind in _KINDS.items()}
        self._texts: set[str] = set()
        self._ids: set[str] = set()

    def header(self, lines: Iterable[str]) -> None:
        self._check_header(next(self._objects(lines), {}))

    def items(self, lines: Iterable[str]) -> Iterator[Item]:
        objects = self._objects(lines)
        self._check_header(next(objects, {}))
        for value in objects:
            if value.get("type") == "end":
                if value.get("citations") != len(self._ids):
                    raise self._damaged(f"it counts other citations than the {len(self._ids)} here")
                if next(objects, None) is not None:
                    raise self._damaged("it comes after the closing line")
                return
            yield self._item(value)
        raise self._damaged("the file stops here, without its closing line")

    def _objects(self, lines: Iterable[str]) -> Iterator[dict[str, Any]]:
        for number, line in enumerate(lines, 1):
            if not line or line.isspace():
                continue
            self._number = number
            try:
                value = json.loads(line)
            except (ValueError, RecursionError):
                value = None
            if not isinstance(value, dict):
                raise self._damaged("it is not a JSON object")
            yield value

    def _check_header(self, header: dict[str, Any]) -> None:
        version = header.get("version")
        if header.get("format") != FORMAT or not isinstance(version, int):
            raise self._damaged("it is not the header of a caesar-agent export")
        if version > VERSION:
            raise InvalidArgumentError(
                f"{self._path} has export format {version}, from a newer release; this one reads "
                f"up to format {VERSION}. Upgrade caesar-agent. Nothing was imported."
            )
        self._version = version

    def _item(self, value: dict[str, Any]) -> Item:
        adapter = self._adapters.get(str(value.get("type")))
        if adapter is None:
            raise self._damaged(f"its type is none of {', '.join(_KINDS)}")
        if self._version == 1 and isinstance(citation := value.get("citation"), dict):
            citation["support"] = "confirmed" if citation.get("picked") else "quoted"
        try:
            item = adapter.validate_python(value)
        except ValidationError as error:
            fault = error.errors()[0]
            raise self._damaged(f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}") from None
        if fault_found := _unstorable(item) or self._fault(item):
            raise self._damaged(fault_found)
        return item

    def _fault(self, item: Item) -> str | None:
        if isinstance(item, Text):
            self._texts.add(item.key)
            return None if item.key == text_key(item.text) else "the text does not match its hash"
        if isinstance(item, JudgeAnswer):
            return None
        if isinstance(item, Entry):
            if item.citation.id in self._ids:
                return "it repeats the id of an earlier citation"
            self._ids.add(item.citation.id)
            if item.citation.quote not in (each.quote for each in item.citation.all_anchors):
                return "its quote is in none of its passages"
        key = item.citation.text_key if isinstance(item, Entry) else item.text_key
        return None if key in self._texts else "its page's text is not on an earlier line"

    def _damaged(self, cause: str) -> InvalidArgumentError:
        return InvalidArgumentError(
            f"{self._path}, line {self._number}: {cause}. Nothing was imported; "
            "make the export again."
        )

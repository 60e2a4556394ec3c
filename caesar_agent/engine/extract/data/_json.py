"""JSON as a list of its values, each after its path of keys: `plans > Team > price: 80`."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from caesar_agent.engine._errors import RefusedError, UnreadableError, too_large
from caesar_agent.engine._limits import MAX_JSON_DEPTH, MAX_TEXT_CHARS
from caesar_agent.engine.extract import _inline, _writing
from caesar_agent.engine.extract._result import Page, one_line
from caesar_agent.engine.extract.data._notebook import from_notebook, is_notebook

# The keys that tell the objects of an array apart, so that their positions need not.
_NAMING_KEY = re.compile(r"(?i:id|key|name|title|label|slug|code|sku)|\w+(?:_id|_name|Id|Name)")
_LONGEST_NAME = 200
_COMMENT = re.compile(r"//|/\*")


class _Number(str):
    """A number as it was written: a float would turn `1.10` into `1.1`."""


_DECODER = json.JSONDecoder(
    parse_int=_Number, parse_float=_Number, parse_constant=_Number, strict=False
)


def from_json(text: str, *, required: bool) -> Page | None:
    """None for JSON with comments, and for other text unless JSON is `required`."""
    try:
        value = _load(text)
    except json.JSONDecodeError as error:
        if not required or _COMMENT.match(text, error.pos):
            return None
        raise UnreadableError(
            f"it is not valid JSON ({error.msg}: line {error.lineno}, column {error.colno}); "
            "correct it, or name it .txt to add it as text"
        ) from None
    if is_notebook(value):
        return from_notebook(value)
    lines, length = [], 0
    for path, shown in _values(value, ()):
        line = f"{' > '.join(path)}: {shown}" if path else shown
        lines.append(f"- {_inline.guard_line_start(_writing.words(line))}\n")
        length += len(line)
        if length > MAX_TEXT_CHARS:
            raise too_large("its text", MAX_TEXT_CHARS)
    title = value.get("title") if isinstance(value, dict) else None
    return Page("".join(lines), title=one_line(title) if isinstance(title, str) else None)


def _load(text: str) -> Any:
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        if error.msg == "Extra data":  # JSON Lines is read as an array.
            with suppress(json.JSONDecodeError):
                return [_DECODER.decode(line) for line in text.split("\n") if line.strip()]
        raise


def _values(value: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str]]:
    _check_depth(len(path))
    if isinstance(value, dict) and value:
        for key in sorted(value):
            yield from _values(value[key], (*path, key))
    elif isinstance(value, list) and not _is_positional(value):
        names = [_name(item) for item in value]
        counts = Counter(names)
        for name, item in zip(names, value, strict=True):
            if name and counts[name] == 1:
                yield from _values(item, (*path, name))
            else:  # With no name to go by, the whole of it is one value, like a table's row.
                yield path, _shown(item, len(path))
    else:
        yield path, _shown(value, len(path))


def _is_positional(items: list[Any]) -> bool:
    """Whether each item's place gives it its meaning, as in `[52.5, 13.4]` or `["Team", 80]`."""
    return not items or any(type(item) not in (str, dict, list) for item in items)


def _name(item: Any) -> str:
    if not isinstance(item, dict):
        return ""
    keys = sorted(key for key in item if isinstance(item[key], str) and _NAMING_KEY.fullmatch(key))
    name = ", ".join(item[key] for key in keys)
    return name if len(name) <= _LONGEST_NAME else ""


def _shown(value: Any, depth: int) -> str:
    _check_depth(depth)
    if isinstance(value, dict):
        pairs = (f"{key}: {_shown(value[key], depth + 1)}" for key in sorted(value))
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list):
        return f"[{', '.join(_shown(item, depth + 1) for item in value)}]"
    return value if isinstance(value, str) and value.strip() else json.dumps(value)


def _check_depth(depth: int) -> None:
    if depth > MAX_JSON_DEPTH:
        raise RefusedError(f"it is nested too deeply: the limit is {MAX_JSON_DEPTH} levels")

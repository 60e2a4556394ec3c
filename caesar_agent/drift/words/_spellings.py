"""The ways in which another extractor may have written each sentence, row or line of a page."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from caesar_agent.drift.document._blocks import Block, Kind, Unit
from caesar_agent.drift.document._heading_numbers import unnumbered
from caesar_agent.drift.document._page import Page, plain
from caesar_agent.drift.words._letters import key_of
from caesar_agent.drift.words._markup import IMAGE

_SCRIPT = re.compile(r"[\^_]\(([^()]{1,80})\)")
_REFERENCE_MARK = re.compile(r"\^\[[^\]]{1,20}\]|(?<=[.,;])(?:\[\d{1,3}\])+")
_DECIMAL = re.compile(r"-?\d{1,15}(?:\.\d+)?")
_MISSING = ("", "N/A", "n/a", "NA", "NULL", "null", "None")


@dataclass(frozen=True, slots=True)
class Cell:
    name: str
    """The key of its column's name and a colon, which a loader of records puts before it."""
    keys: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Spelled:
    """A unit of a page, with the texts that it may be in a chunk, and their keys."""

    unit: Unit
    texts: tuple[str, ...]
    keys: tuple[str, ...]
    cells: tuple[Cell, ...] = ()

    def ends(self, key: str, start: int) -> set[int]:
        """Where the whole unit ends in `key`, if it begins at `start`."""
        whole = {start + len(each) for each in self.keys if key.startswith(each, start)}
        ends = {start}
        for number, cell in enumerate(self.cells):
            if number:
                ends |= {at + 1 for at in ends if key.startswith(",", at)}
            ends |= {at + len(cell.name) for at in ends if key.startswith(cell.name, at)}
            ends = {at + len(each) for at in ends for each in cell.keys if key.startswith(each, at)}
            if not ends:
                break
        return whole | ends - {start}

    def beginnings(self, key: str) -> Iterator[str]:
        """What the unit may begin with in `key`. Nothing, if it cannot be there."""
        if not self.cells:
            yield from (each for each in self.keys if each in key)
        elif all(any(each in key for each in cell.keys) for cell in self.cells):
            for cell in self.cells:
                yield from filter(None, (cell.name, *cell.keys))
                if "" not in cell.keys:
                    break


_SPELLED: WeakKeyDictionary[Page, list[Spelled]] = WeakKeyDictionary()


def spelled_units(page: Page) -> list[Spelled]:
    """The page's units that have any text, in order."""
    if page not in _SPELLED:
        _SPELLED.setdefault(page, [each for each in _spell(page) if each.keys])
    return _SPELLED[page]


def _spell(page: Page) -> Iterator[Spelled]:
    lines = page.markdown.splitlines() if "![" in page.markdown else []
    above = None
    for block in page.blocks:
        source = "\n".join(lines[slice(*block.lines)])
        pictures = [plain(each) for each in IMAGE.findall(source) if each]
        if block.kind is Kind.ROW:
            yield _row(block, above, pictures)
        else:
            for unit in block.units:
                texts = _texts(unit.text, pictures)
                if block.kind is Kind.HEADING:
                    texts += (unnumbered(texts[0]),)
                yield _spelled(unit, texts)
        above = block


def _spelled(unit: Unit, texts: tuple[str, ...], cells: tuple[Cell, ...] = ()) -> Spelled:
    by_key = {key: text for text in dict.fromkeys(texts) if (key := key_of(text))}
    return Spelled(unit, tuple(by_key.values()), tuple(by_key), cells)


def _texts(text: str, pictures: list[str]) -> tuple[str, ...]:
    """Without the descriptions of pictures; also with flat superscripts, and without footnotes."""
    for description in pictures:
        text = text.replace(description, "", 1)
    text = text.removeprefix("> ") if text.startswith("> ") and not text[2:3].isdigit() else text
    flat = _SCRIPT.sub(r"\1", text)
    return tuple(dict.fromkeys((text, flat, _REFERENCE_MARK.sub("", flat))))


def _row(row: Block, above: Block | None, pictures: list[str]) -> Spelled:
    names = row.header.cells if row.header else ()
    over = above.cells if above and above.opener == row.opener else ()
    cells, texts, records = [], [], []
    for column, cell in enumerate(row.cells):
        forms = _texts(cell, pictures)
        name = f"{names[column]}:" if column < len(names) else ""
        # The page repeats a merged cell in each row and column. Other extractors write it once.
        is_repeat = cell in (*over[column : column + 1], *row.cells[max(0, column - 1) : column])
        keys = (*map(key_of, forms), *_as_in_a_data_frame(cell), *([""] if is_repeat else []))
        cells.append(Cell(key_of(name), tuple(dict.fromkeys(keys))))
        texts.append(forms[0])
        records.append(f"{name} {forms[0]}")
    layouts = (" ".join(texts), ", ".join(texts), " ".join(records)) if any(texts) else ()
    return _spelled(row.units[0], layouts, tuple(cells))


def _as_in_a_data_frame(cell: str) -> tuple[str, ...]:
    """Loaders that go through pandas write 1.50 as 1.5, 2 as 2.0, 007 as 7, and a gap as nan."""
    if _DECIMAL.fullmatch(cell):
        return (str(float(cell)),) if "." in cell else (str(float(cell)), str(int(cell)))
    if cell.lower() in ("true", "false"):
        return (cell.title(),)
    return ("nan",) if cell in _MISSING else ()

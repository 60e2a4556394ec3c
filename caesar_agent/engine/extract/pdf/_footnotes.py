"""Takes the footnotes out of the flow of text, and gives each to the paragraph with its mark."""

import re

from caesar_agent.engine.extract.pdf._lines import is_finished
from caesar_agent.engine.extract.pdf._model import Line, Table, Word
from caesar_agent.engine.extract.pdf._paragraphs import Paragraph

_LABEL = re.compile(r"(\d{1,3}|[a-z]|[*∗†‡§¶]{1,3})[.)]?")


class Footnotes:
    def __init__(self, body_size: float) -> None:
        self._body_size = body_size
        self._notes: list[tuple[str, Paragraph]] = []
        self.marks: set[Word] = set()  # The raised words that point to a note, and the labels.

    def take(self, lines: list[Line], raised: dict[str, Word]) -> list[Line]:
        """The lines of a column without the notes at its foot. `raised` has its page's marks."""
        start = len(lines)
        while start and lines[start - 1].size < 0.94 * self._body_size:
            start -= 1
        labelled = [n for n in range(start, len(lines)) if _label(lines[n], raised)]
        if not (start and self._runs_over(lines[start:])):
            start = labelled[0] if labelled else len(lines)
        for line in lines[start:]:
            if label := _label(line, raised):
                self._notes.append((label, Paragraph([])))
                self.marks.add(line.words[0])
            self._notes[-1][1].lines.append(line)
        return lines[:start]

    def attach(self, blocks: list[Paragraph | Table]) -> list[Paragraph | Table]:
        """Each note follows the block with its mark, which is the same place in any layout."""
        owners: dict[tuple[int, str], tuple[int, list[Word]]] = {}
        ends: dict[int, int] = {}
        for position, block in enumerate(blocks):
            for line in _lines(block):
                ends[line.page] = position
                for word in line.words:
                    for label in word.text.split(",") if word.script == "sup" else ():
                        owners.setdefault((line.page, label), (position, []))[1].append(word)
        after: list[list[Paragraph]] = [[] for _ in range(len(blocks) or 1)]
        for label, note in self._notes:
            page = note.lines[0].page
            position, words = owners.get((page, label), (ends.get(page, len(after) - 1), []))
            self.marks.update(words)
            after[position].append(note)
        if not blocks:
            return [*after[0]]
        return [
            each for block, notes in zip(blocks, after, strict=True) for each in (block, *notes)
        ]

    def _runs_over(self, lines: list[Line]) -> bool:
        """Whether small print starts with the rest of the note before it."""
        if not (lines and self._notes):
            return False
        last, line = self._notes[-1][1].lines[-1], lines[0]
        is_open = not is_finished(last) and last.column.right - last.right < 8 * last.size
        return is_open and last.size == line.size and line.page - last.page <= 1


def raised_words(lines: list[Line]) -> dict[str, Word]:
    return {
        label: word
        for line in lines
        for word in line.words[1:]
        if word.script == "sup"
        for label in word.text.split(",")
    }


def _label(line: Line, raised: dict[str, Word]) -> str | None:
    """The label with which a note starts: raised, or else set off and the same as a mark."""
    first = line.words[0]
    if len(line.words) < 2 or not (found := _LABEL.fullmatch(first.text)):
        return None
    is_set_off = len(line.phrases[0].words) == 1 or line.words[1].text[0].isupper()
    return found[1] if first.script == "sup" or (found[1] in raised and is_set_off) else None


def _lines(block: Paragraph | Table) -> list[Line]:
    if isinstance(block, Paragraph):
        return block.lines
    return [line for row in block.rows for cell in row.cells for line in cell]

"""What a page is made of. Lengths are in points, and `y` grows down the page."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

LINE_END_HYPHEN = "\x02"  # How PDFium reports a hyphen that ends a line.


@dataclass(slots=True, eq=False)
class Word:
    """Characters in one style with no space between them."""

    text: str
    left: float
    right: float
    y: float  # The baseline.
    size: float
    order: int  # Where it comes in the order of drawing.
    spaced: bool = True  # Whether a space parts it from the word before it.
    bold: bool = False
    pale: bool = False
    struck: bool = False
    script: Literal["", "sup", "sub"] = ""


class Phrase:
    """Words on one baseline with no wide gap between them: a line of a column, or of a cell."""

    __slots__ = ("left", "order", "right", "size", "text", "words", "y")

    def __init__(self, words: list[Word]) -> None:
        usual = usual_word(words)
        self.words, self.y, self.size, self.order = words, usual.y, usual.size, words[0].order
        self.left = min(word.left for word in words)
        self.right = max(word.right for word in words)
        self.text = "".join([" " * word.spaced + word.text for word in words]).lstrip()

    @property
    def width(self) -> float:
        return self.right - self.left


class Line(Phrase):
    """The phrases that stand side by side on one baseline of a page or a column."""

    __slots__ = ("column", "page", "phrases")

    def __init__(self, phrases: list[Phrase], page: int) -> None:
        super().__init__([word for phrase in phrases for word in phrase.words])
        self.phrases, self.page = phrases, page
        self.column = Extent(self.left, self.right)

    @property
    def bold(self) -> bool:
        return all(word.bold or word.script or not word.text[0].isalnum() for word in self.words)


@dataclass(slots=True, eq=False)
class Extent:
    """The left and right edge of a column of text, or of a table's column."""

    left: float
    right: float

    def overlap(self, other: "Extent | Phrase | Word") -> float:
        return min(self.right, other.right) - max(self.left, other.left)


class Rule(NamedTuple):
    """A straight line. A horizontal one runs from `start` to `end` at the height `at`."""

    at: float
    start: float
    end: float


@dataclass
class Row:
    cells: list[list[Line]]
    page: int


@dataclass(eq=False)
class Table:
    columns: list[Extent]
    rows: list[Row]


@dataclass
class Sheet:
    """One page, turned so that most of its text runs from left to right."""

    number: int
    top: float
    bottom: float
    words: list[Word] = field(default_factory=list)
    turned: dict[int, list[Word]] = field(default_factory=dict)  # Other text, by its angle.
    across: list[Rule] = field(default_factory=list)
    down: list[Rule] = field(default_factory=list)
    stamps: list[str] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)


def usual_word(words: list[Word]) -> Word:
    """The word of the middle character by size, so that marks and initials do not count."""
    first = words[0]
    if all(word.size == first.size for word in words):
        return max(words, key=lambda word: len(word.text))
    largest = max(word.size for word in words)
    by_size = sorted(words, key=lambda word: word.size)
    rest = sum(len(word.text) for word in words) / 2
    for word in by_size:
        rest -= len(word.text)
        if rest < 0 and (word.size > 0.8 * largest or len(words) > 4):
            return word
    return by_size[-1]

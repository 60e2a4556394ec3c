"""Gathers words into phrases, and phrases into lines."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from caesar_agent._text.patterns import word_set
from caesar_agent.engine.extract.pdf._model import LINE_END_HYPHEN, Line, Phrase, Word

BULLET = re.compile(r"[•◦▪▫‣●○■□◆◇►▶➢➤✓✔·∙⁃\uf000-\uf8ff]")  # The range is that of Wingdings.
LIST_MARK = re.compile(
    rf"{BULLET.pattern}|[-–—*o]|\(?(?:\d{{1,3}}|[a-zA-Z]|[ivx]{{1,5}}|[IVX]{{1,5}})[.)]"
    r"|\d{1,2}(?:\.\d{1,2})+\.|\[(?:\d{1,3}|[x ])\]"
)
_FULL_STOP = re.compile(r"""[.!?:。！？：]["'”’)\]」]*$""")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")
# No sentence or heading ends with one of these. The list is part of what extraction writes.
_LEADING_WORDS = word_set(
    "a an the and or but nor of in on at by for from to with into per via than as if that whose "
    "its their our your is are was were be has have had will shall must not under over between "
    "der die das und von für mit le la les et de du des el los las y del"
)
_WIDE_GAP = 0.8  # In units of the font's size, as all such lengths are.


def phrases_of(words: list[Word]) -> list[Phrase]:
    """Cut the words, in the order of drawing, at the end of each line and at each wide gap."""
    runs: list[list[Word]] = []
    for word in words:
        if runs and _is_drop_cap(initial := runs[-1][-1], word):
            initial.y, initial.size, initial.bold = word.y, word.size, word.bold
            word.spaced = False
        if runs and _follows(runs[-1][-1], word):
            runs[-1].append(word)
        else:
            word.spaced = True
            runs.append([word])
    return [Phrase(part) for run in runs for part in _cut_at_gaps(run)]


def lines_of(phrases: Iterable[Phrase], page: int) -> list[Line]:
    """From the top down. Pieces that touch are one phrase, whenever they were drawn."""
    rows: list[list[Phrase]] = []
    anchor = None
    for phrase in sorted(phrases, key=lambda phrase: phrase.y):
        if anchor is None or not _is_level(anchor, phrase):
            rows.append([])
            anchor = phrase
        elif phrase.size > anchor.size:
            anchor = phrase
        rows[-1].append(phrase)
    return [_with_scripts(Line(_in_order(row), page)) for row in rows]


def is_finished(line: Phrase) -> bool:
    """Whether the line ends as a sentence does. A raised mark after the full stop is ignored."""
    last = next((word for word in reversed(line.words) if not word.script), line.words[-1])
    return _FULL_STOP.search(last.text) is not None


def runs_on(line: Phrase, following: Phrase) -> bool:
    """Whether the words alone show that a sentence goes on from `line` to `following`."""
    if is_finished(line):
        return False
    last = line.words[-1].text
    if last.endswith((",", LINE_END_HYPHEN)) or last in _LEADING_WORDS:
        return True
    return following.text[0].islower() and not LIST_MARK.fullmatch(following.words[0].text)


def is_prose(phrases: list[Phrase]) -> bool:
    """Whether most of the text is in phrases as long as the lines of a column."""
    long = [phrase for phrase in phrases if phrase.width > 9 * phrase.size]
    return 3 * len(long) >= len(phrases) and (
        2 * sum(len(phrase.text) for phrase in long) > sum(len(each.text) for each in phrases)
    )


def _follows(before: Word, word: Word) -> bool:
    size = max(before.size, word.size)
    if abs(word.y - before.y) > 0.6 * size or size > 2.2 * min(before.size, word.size):
        return False
    is_backwards = word.left < before.left - size / 2
    return not is_backwards or bool(_RIGHT_TO_LEFT.search(before.text + word.text))


def _is_drop_cap(initial: Word, word: Word) -> bool:
    """A large first letter stands beside the first lines of its paragraph."""
    return (
        initial.size > 1.8 * word.size
        and len(initial.text) == 1
        and initial.text.isupper()
        and 0.5 * word.size < initial.y - word.y < initial.size
        and abs(word.left - initial.right) < word.size
    )


def _is_level(first: Phrase, second: Phrase) -> bool:
    small, large = sorted((first.size, second.size))
    return second.y - first.y < (0.55 * min(large, 1.6 * small) if small < large else 0.4 * large)


def _gap(before: Word | Phrase, after: Word | Phrase) -> float:
    return max(after.left - before.right, before.left - after.right)


def _cut_at_gaps(run: list[Word]) -> Iterator[list[Word]]:
    size = max(run[0].size, run[-1].size)
    gaps = [_gap(before, after) for before, after in pairwise(run)]
    if max(gaps, default=0) <= _WIDE_GAP * size:
        yield run
        return
    spaces = [gap for gap in gaps if gap > 0.15 * size]
    narrowest = min(spaces)
    has_words = 2 * sum(word.text[0].isalpha() for word in run) > len(run)
    is_justified = len(spaces) > 1 and max(spaces) < min(1.1 * narrowest, 3 * size) and has_words
    # A typewriter's two spaces after a full stop are no gap.
    widest = max(_WIDE_GAP * size, 2.2 * narrowest if narrowest < 0.7 * size else 0)
    start = 0
    for position, gap in enumerate(gaps, 1):
        if gap > widest and not is_justified:
            run[position].spaced = True
            yield run[start:position]
            start = position
    yield run[start:]


def _in_order(row: list[Phrase]) -> list[Phrase]:
    if len(row) == 1:
        return row
    text = "".join(phrase.text for phrase in row)
    is_backwards = 2 * len(_RIGHT_TO_LEFT.findall(text)) > len(text)
    groups: list[list[Phrase]] = []
    for phrase in sorted(row, key=lambda phrase: phrase.left, reverse=is_backwards):
        gap = _gap(groups[-1][-1], phrase) / phrase.size if groups else _WIDE_GAP
        if gap < _WIDE_GAP:
            phrase.words[0].spaced = abs(gap) > 0.12
            groups[-1].append(phrase)
        else:
            groups.append([phrase])
    return [
        group[0] if len(group) == 1 else Phrase([word for each in group for word in each.words])
        for group in groups
    ]


def _with_scripts(line: Line) -> Line:
    """Mark the raised and lowered words. One that opens the line may be a footnote's label."""
    for phrase in line.phrases:
        is_label = len(phrase.words) == 1 and phrase is line.phrases[0] and len(phrase.text) < 4
        usual = line if is_label else phrase
        for word in phrase.words:
            rise = (usual.y - word.y) / usual.size if word.size < 0.92 * usual.size else 0
            word.script = "sup" if rise > 0.18 else "sub" if rise < -0.08 else ""
    return line

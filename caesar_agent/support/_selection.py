"""Selects the passages that a claim rests on, whether or not they bear it out."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from caesar_agent._text.folding import fold
from caesar_agent._text.values import Value, best_relation
from caesar_agent.drift import Evidence, Page
from caesar_agent.drift.document._blocks import Kind, Unit
from caesar_agent.drift.document._inline import STRUCK
from caesar_agent.drift.matching._locate import evidence_at, occurrences, widen
from caesar_agent.support._search import MOST_SENTENCES, Search
from caesar_agent.support.reading._sentences import Entry, PageIndex, Sentence, entries_of, index_of
from caesar_agent.support.reading._statement import LONGEST_READ, Statement, read

_MOST_SHOWN = 40
_SHORTEST_CUT = 3
_ELLIPSIS = re.compile(r"…|\.\.\.")
# A further page is needed if it adds a value, or this share of the claim or of one clause.
_LEAST_GAIN = 0.25
_LEAST_CLAUSE_GAIN = 0.5


@dataclass(frozen=True)
class Selection:
    """What a claim rests on, on one page."""

    passages: tuple[Evidence, ...]
    """The closest to the claim first. There is none only if the page has no text."""
    sentences: tuple[Sentence, ...]
    """The same text, sentence by sentence, the closest to the claim first."""
    index: PageIndex

    @property
    def text(self) -> str:
        """The sentences in page order, under what a reader needs to understand them."""
        ordered = sorted(self.sentences, key=lambda each: _position(each.entry.unit))
        lines = (line for each in ordered for line in (*each.context_lines, each.entry.text))
        return "\n".join(dict.fromkeys(lines))


def select(
    page: Page, claim: str, *, seen: str | None = None, title: str | None = None
) -> Selection:
    """The passages of `page` that are closest to `claim`.

    The closest sentence comes first. Others are added while each covers a value, a clause or a
    good share of the claim that is still uncovered. `seen` is the text that the claim's author was
    shown: it is preferred, and a claim that shares few words with the page, as one in another
    language does, rests on it. `title` may name the subject.
    """
    index = index_of(page)
    shown = _shown(page, index, seen) if seen and seen != page.markdown else []
    search = Search(page, read(claim[:LONGEST_READ]), title, shown)
    sentences = search.run()
    if not sentences or search.is_foreign:
        if not search.has_a_value(sentences) or len(shown) <= MOST_SENTENCES:
            more = shown[:_MOST_SHOWN]
        else:
            more = []
        if not more and all(each.is_heading for each in sentences):
            more = _opening(index)
        taken = {sentence.entry for sentence in sentences}
        sentences += [Sentence(page, entry, title) for entry in more if entry not in taken]
    sentences += [Sentence(page, entry, title) for entry in _copied_beside(claim, sentences, index)]
    return Selection(_passages(page, sentences), tuple(sentences), index)


def sentences_of(page: Page, passages: Iterable[Evidence], title: str | None) -> list[Sentence]:
    """The sentences of passages that were chosen in some other way, such as by a quote."""
    found = (occurrences(page, each.quote)[each.occurrence] for each in passages)
    units = {unit for match in found for unit in widen(page, match)}
    blocks = sorted({unit.block for unit in units}, key=lambda block: block.index)
    entries = (entry for block in blocks for entry in entries_of(block))
    return [Sentence(page, entry, title) for entry in entries if entry.unit in units]


def is_struck_out(page: Page, quote: Evidence) -> bool:
    """Whether all of a quote stands inside text that the page has struck out."""
    start, end = occurrences(page, quote.quote)[quote.occurrence]
    block_start = page.start_of(page.unit_at(start).block.units[0])
    mark = fold(STRUCK)
    is_open = page.stream.count(mark, block_start, start) % 2 == 1
    return is_open and mark not in page.stream[start:end]


def needed(claim: str, selections: Sequence[Selection]) -> list[int]:
    """Which of several pages a claim needs: the closest, and each that has what the others lack."""
    statement = read(claim[:LONGEST_READ])
    clauses = [{w.term for w in words if not w.is_general} for words in statement.clauses]
    terms = set().union(*clauses)
    parts = [_parts(statement, terms, each) for each in selections]
    taken: list[int] = []
    covered: set[str | Value] = set()
    while left := [number for number in range(len(parts)) if number not in taken]:
        best = max(left, key=lambda number: len(parts[number] - covered))
        added = parts[best] - covered
        is_needed = (
            not added <= terms
            or len(added) > _LEAST_GAIN * len(terms)
            or any(len(added & each) >= _LEAST_CLAUSE_GAIN * len(each) > 0 for each in clauses)
        )
        if taken and not is_needed:
            break
        taken.append(best)
        covered |= added
    return sorted(taken)


def _parts(claim: Statement, terms: set[str], selection: Selection) -> set[str | Value]:
    """The claim's terms and values that a selection has."""
    stated = [value for each in selection.sentences for value in each.own.values]
    given = (v for v in claim.values if not v.is_doubtful and best_relation(v, stated)[0].agrees)
    return {*given, *(term for each in selection.sentences for term in terms & each.known_terms)}


def _copied_beside(claim: str, taken: list[Sentence], index: PageIndex) -> list[Entry]:
    """The other sentences of the same paragraphs that the claim repeats word for word."""
    units = [each.entry.unit for each in taken]
    text = f" {fold(claim[:LONGEST_READ])}"
    beside = (each for block in dict.fromkeys(unit.block for unit in units) for each in block.units)
    copied = (each for each in beside if each not in units and f" {each.key}" in text)
    return [index.by_unit[each] for each in copied if each in index.by_unit][:MOST_SENTENCES]


def _opening(index: PageIndex) -> list[Entry]:
    """The first sentences, for a claim that no word ties to any of them."""
    prose = [entry for entry in index.entries if entry.unit.block.kind is not Kind.HEADING]
    return (prose or index.entries)[:MOST_SENTENCES]


def _position(unit: Unit) -> tuple[int, int]:
    return unit.block.index, unit.index


def _passages(page: Page, sentences: list[Sentence]) -> tuple[Evidence, ...]:
    """The sentences, with neighbours in one paragraph joined."""
    units = list(dict.fromkeys(sentence.entry.unit for sentence in sentences))
    runs: list[list[Unit]] = []
    for unit in sorted(units, key=_position):
        last = runs[-1][-1] if runs else None
        is_same_block = last and last.block is unit.block
        # A list item is always evidence as a whole.
        is_item = unit.block.kind is Kind.ITEM
        if last and is_same_block and (last.index + 1 == unit.index or is_item):
            runs[-1].append(unit)
        else:
            runs.append([unit])
    runs.sort(key=lambda run: min(map(units.index, run)))
    found = (evidence_at(page, page.span(run[0], run[-1])) for run in runs)
    return tuple(evidence for evidence in found if evidence)


def _shown(page: Page, index: PageIndex, seen: str) -> list[Entry]:
    """The entries that an excerpt holds or cuts through; none if it is not from the page."""
    pieces = {
        fold(piece)
        for block in Page(seen).blocks
        for unit in block.units
        for piece in _ELLIPSIS.split(unit.text)
    }
    whole = {unit for unit in index.by_unit if unit.key in pieces}
    cut = [key for key in pieces - {unit.key for unit in whole} if key.count(" ") >= _SHORTEST_CUT]
    found = whole | {page.unit_at(start) for key in cut for start, _ in page.find(key)}
    if all(unit.block.kind is Kind.HEADING for unit in found):
        return []
    return [entry for entry in index.entries if entry.unit in found]

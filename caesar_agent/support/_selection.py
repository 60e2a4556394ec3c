"""Selects the passages that a claim rests on, whether or not they bear it out."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from heapq import nlargest
from itertools import islice, pairwise

from caesar_agent._text.folding import fold
from caesar_agent._text.values import Relation, Value, best_relation
from caesar_agent.drift import Evidence, Page
from caesar_agent.drift.document._blocks import Kind, Unit
from caesar_agent.drift.matching._locate import evidence_at
from caesar_agent.support.objections import objection
from caesar_agent.support.reading._sentences import (
    LONGEST_READ,
    Entry,
    PageIndex,
    Sentence,
    index_of,
    is_question,
)
from caesar_agent.support.reading._statement import Statement, Word, name_form

_SHORTLIST = 12
_MOST_SENTENCES = 8
_CONTEXT_WEIGHT = 0.7
_PHRASE_WEIGHT = 0.3
_VALUE_WEIGHT = 1.5
_TITLE_WEIGHT = 0.6
_SHOWN_WEIGHT = 1.3
_NEARLY_AS_GOOD = 0.9
_RUNNER_UP = 0.8
# A further sentence is taken if it adds this share of the claim, or this share of one clause.
_LEAST_GAIN = 0.2
_LEAST_CLAUSE_GAIN = 0.5
_LEAST_SHARED = 0.25
_SHORTEST_CUT = 3
_ELLIPSIS = re.compile(r"…|\.\.\.")
_DIGITS = re.compile(r"\d+(?:[.,]\d+)*")
_SEPARATORS = str.maketrans("", "", ".,")

_Part = str | Value
"""What a sentence may cover of a claim: a term or a value."""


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
    search = _Search(page, index, Statement(claim[:LONGEST_READ]), title, shown)
    sentences = search.run()
    if search.is_foreign() or not sentences:
        taken = {sentence.entry for sentence in sentences}
        more = search.by_position(shown or ([] if sentences else index.entries))
        sentences += [Sentence(page, entry, title) for entry in more if entry not in taken]
    return Selection(_passages(page, sentences), tuple(sentences), index)


class _Search:
    def __init__(
        self, page: Page, index: PageIndex, claim: Statement, title: str | None, shown: list[Entry]
    ) -> None:
        self._page, self._index, self._claim, self._title = page, index, claim, title
        self._shown = set(shown)
        self._values = [value for value in claim.values if not value.is_doubtful]
        self._weights: dict[_Part, float] = {w.term: self._weight(w) for w in claim.words}
        self._terms = frozenset(word.term for word in claim.words)
        self._weights |= dict.fromkeys(self._values, _VALUE_WEIGHT * self._rarity(2))
        self._phrases = _phrases(claim)
        self._covered: dict[Sentence, frozenset[_Part]] = {}
        self._sentences: dict[Entry, Sentence] = {}

    def run(self) -> list[Sentence]:
        ranked = sorted(self._shortlist(self._terms, self._values), key=self._score, reverse=True)
        if not ranked:
            return []
        chosen = [self._closest(ranked)]
        while len(chosen) < _MOST_SENTENCES and (further := self._further(chosen)):
            chosen.append(further)
        chosen += self._rivals(ranked, chosen)
        chosen += self._runner_up(ranked, chosen)
        return chosen + self._neighbours(chosen)

    def is_foreign(self) -> bool:
        """Whether the page has hardly any of the claim's ordinary words."""
        ordinary = [word.term for word in self._claim.words if not word.is_name]
        shared = sum(term in self._index.frequencies for term in ordinary)
        return shared < _LEAST_SHARED * len(ordinary)

    def by_position(self, entries: list[Entry]) -> list[Entry]:
        """The first sentences, for a claim that no word ties to any of them."""
        prose = [entry for entry in entries if entry.unit.block.kind is not Kind.HEADING]
        return (prose or entries)[:_MOST_SENTENCES]

    def _rarity(self, frequency: int) -> float:
        return math.log(1 + (len(self._index.entries) + 3) / (frequency + 1))

    def _weight(self, word: Word) -> float:
        rarity = self._rarity(self._index.frequencies.get(word.term, 2))
        return rarity * math.sqrt(word.weight)

    def _sum(self, parts: Iterable[_Part]) -> float:
        return math.fsum(self._weights[part] for part in parts)

    def _shortlist(self, wanted: frozenset[str], values: list[Value]) -> list[Sentence]:
        """The sentences that are worth reading closely, by their terms and digits alone."""
        digits = {run for value in values for run in _digit_runs(f"{value.text} {value.digits}")}
        by_unit, per_value = self._index.by_unit, _VALUE_WEIGHT * self._rarity(2)

        def rough(entry: Entry) -> float:
            score = self._sum(own := wanted & entry.terms)
            if digits:
                score += per_value * min(len(values), len(digits & _digit_runs(entry.text)))
            if not score:  # It may still have the value in other words.
                return 0.1 * self._sum(self._terms & entry.terms) if values else 0
            over = (by_unit[heading.units[0]].terms for heading in entry.unit.block.headings)
            score += _CONTEXT_WEIGHT * self._sum((wanted - own) & frozenset().union(*over))
            return score * self._standing(entry)

        scored = ((rough(entry), entry) for entry in self._index.entries)
        best = nlargest(_SHORTLIST, scored, key=lambda pair: pair[0])
        return [self._sentence(entry) for score, entry in best if score]

    def _sentence(self, entry: Entry) -> Sentence:
        return self._sentences.setdefault(entry, Sentence(self._page, entry, self._title))

    def _standing(self, entry: Entry) -> float:
        is_title = entry.unit.block.kind is Kind.HEADING or is_question(entry.text)
        return (_TITLE_WEIGHT if is_title else 1) * (_SHOWN_WEIGHT if entry in self._shown else 1)

    def _own(self, sentence: Sentence) -> frozenset[_Part]:
        if sentence not in self._covered:
            given = (value for value in self._values if self._gives(sentence, value))
            self._covered[sentence] = frozenset((*(self._terms & sentence.entry.terms), *given))
        return self._covered[sentence]

    def _gives(self, sentence: Sentence, value: Value) -> bool:
        if best_relation(value, sentence.own.values)[0].agrees:
            return True
        # Languages group digits differently: "5.000" may be "5,000".
        runs = {run for run in _digit_runs(value.text) if len(run) > 3}
        return bool(runs & _digit_runs(sentence.entry.text)) and self.is_foreign()

    def _around(self, sentence: Sentence) -> frozenset[_Part]:
        given = (v for v in self._values if best_relation(v, sentence.context_values)[0].agrees)
        return frozenset((*(self._terms & sentence.context_terms), *given))

    def _score(self, sentence: Sentence) -> float:
        own = self._own(sentence)
        score = self._sum(own) + _CONTEXT_WEIGHT * self._sum(self._around(sentence) - own)
        phrases = self._phrases & _phrases(sentence.own)
        score += _PHRASE_WEIGHT * math.fsum(self._sum(pair) / 2 for pair in phrases)
        # Of two that cover as much, the one with less else to say is the closer.
        score -= 0.01 * min(len(sentence.entry.terms - self._terms), 20)
        return score * self._standing(sentence.entry)

    def _closest(self, ranked: list[Sentence]) -> Sentence:
        """The best sentence, or one that is nearly as good and has nothing against the claim."""
        least = _NEARLY_AS_GOOD * self._score(ranked[0])
        close = [sentence for sentence in ranked[:4] if self._score(sentence) >= least]
        if len(close) < 2:
            return ranked[0]
        return next((each for each in close if not objection(self._claim, [each])), ranked[0])

    def _further(self, chosen: list[Sentence]) -> Sentence | None:
        covered = frozenset().union(*map(self._own, chosen), *map(self._around, chosen))
        values = [value for value in self._values if value not in covered]
        wanted = frozenset(term for term in self._terms if term not in covered)
        if not values and self._index.frequencies.keys().isdisjoint(wanted):
            return None
        worthy = [
            sentence
            for sentence in self._shortlist(wanted, values)
            if self._is_worth_adding(sentence, self._own(sentence) - covered)
        ]

        def gain(sentence: Sentence) -> float:
            own = self._own(sentence)
            added = self._sum(own - covered) + 0.2 * self._sum(own & covered)
            return added * self._standing(sentence.entry)

        return max(worthy, key=gain, default=None)

    def _is_worth_adding(self, sentence: Sentence, added: frozenset[_Part]) -> bool:
        if any(isinstance(part, Value) for part in added):
            return True
        if self._sum(added) >= _LEAST_GAIN * self._sum(self._weights) and len(added) > 1:
            return True
        for words in self._claim.clauses:
            clause = {word.term for word in words}
            is_specific = any(word.term in added and not word.is_general for word in words)
            if is_specific and self._sum(added & clause) >= _LEAST_CLAUSE_GAIN * self._sum(clause):
                return True
        return False

    def _rivals(self, ranked: list[Sentence], chosen: list[Sentence]) -> list[Sentence]:
        """A sentence that has more of the claim's words than any chosen, and another value."""
        most = max(self._sum(self._terms & sentence.entry.terms) for sentence in chosen)
        return [
            sentence
            for sentence in ranked
            if self._sum(self._terms & sentence.entry.terms) > most
            and any(
                best_relation(value, sentence.own.values)[0] is Relation.CONFLICT
                for value in self._values
            )
        ][:1]

    def _runner_up(self, ranked: list[Sentence], chosen: list[Sentence]) -> list[Sentence]:
        """A paraphrase may as well have come from a sentence that is almost as close."""
        covered = frozenset().union(*map(self._own, chosen), *map(self._around, chosen))
        if covered.issuperset(word.term for word in self._claim.words if not word.is_general):
            return []
        least = _RUNNER_UP * self._score(chosen[0])
        others = (each for each in ranked if each not in chosen and not each.is_heading)
        return [each for each in islice(others, 1) if self._score(each) >= least]

    def _neighbours(self, chosen: list[Sentence]) -> list[Sentence]:
        """The answer to a chosen question, and a sentence just before that names the subject."""
        units = [self._page.after(s.entry.unit) for s in chosen if is_question(s.entry.text)]
        known = frozenset().union(*(sentence.name_forms for sentence in chosen))
        names = ({name_form(word.text) for word in name} for name in self._claim.names)
        lacking = set().union(*(forms for forms in names if known.isdisjoint(forms)))
        for earlier in chosen[0].earlier:
            if lacking and lacking & self._sentence(self._index.by_unit[earlier]).own.name_forms:
                units.append(earlier)
                break
        found = (self._sentence(self._index.by_unit[unit]) for unit in units if unit)
        return [sentence for sentence in dict.fromkeys(found) if sentence not in chosen]


def _phrases(statement: Statement) -> set[tuple[str, str]]:
    return set(pairwise(word.term for word in statement.words))


def _position(unit: Unit) -> tuple[int, int]:
    return unit.block.index, unit.index


def _digit_runs(text: str) -> set[str]:
    return {run.translate(_SEPARATORS) for run in _DIGITS.findall(text)}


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

"""Finds the sentences of a page that are closest to a claim, by its rare words and its values."""

import math
import re
from collections.abc import Iterable
from functools import cached_property
from heapq import nlargest
from itertools import islice, pairwise

from caesar_agent._text.values import Relation, Value, best_relation
from caesar_agent.drift import Page
from caesar_agent.drift.document._blocks import Kind
from caesar_agent.support.objections import objection
from caesar_agent.support.reading._sentences import Entry, Sentence, index_of, is_question
from caesar_agent.support.reading._statement import Statement, Word, term_sequence

MOST_SENTENCES = 8
_SHORTLIST = 8
_WORTH_READING = 0.6
"""The share of the best rough score from which a sentence is read closely."""

# What a match counts for, beside a word of the sentence itself.
_CONTEXT_WEIGHT = 0.7
_PHRASE_WEIGHT = 0.3
_VALUE_WEIGHT = 1.5
_TITLE_WEIGHT = 0.6
_SHOWN_WEIGHT = 1.3
_REPEAT_WEIGHT = 0.2
_OTHER_WORD_COST = 0.01
_MOST_OTHER_WORDS = 20

_NEARLY_AS_GOOD = 0.9
"""A share of the best sentence's score."""

# A further sentence is taken if it adds this share of the claim, or this share of one clause.
_LEAST_GAIN = 0.2
_LEAST_CLAUSE_GAIN = 0.5

_LEAST_SHARED = 0.25
_TYPICAL_FREQUENCY = 2
_DIGITS = re.compile(r"\d+(?:[.,]\d+)*")
_SEPARATORS = str.maketrans("", "", ".,")

_Part = str | Value
"""What a sentence may cover of a claim: a term or a value."""


class Search:
    """One claim's search of one page. `shown` is what the claim's author saw, if that is known."""

    def __init__(self, page: Page, claim: Statement, title: str | None, shown: list[Entry]) -> None:
        self._page, self._index, self._claim, self._title = page, index_of(page), claim, title
        self._shown = set(shown)
        self._values = [value for value in claim.values if not value.is_doubtful]
        self._weights: dict[_Part, float] = {w.term: self._weight(w) for w in claim.words}
        self._terms = frozenset(word.term for word in claim.words)
        self._value_weight = _VALUE_WEIGHT * self._rarity(_TYPICAL_FREQUENCY)
        self._weights |= dict.fromkeys(self._values, self._value_weight)
        self._phrases = _phrases(claim.text)
        self._scores: dict[Sentence, float] = {}
        self._covered: dict[Sentence, frozenset[_Part]] = {}
        self._sentences: dict[Entry, Sentence] = {}

    def run(self) -> list[Sentence]:
        """The closest sentence, and then others that cover what it leaves uncovered."""
        ranked = sorted(self._shortlist(self._terms, self._values), key=self._score, reverse=True)
        if not ranked:
            return []
        chosen = [self._closest(ranked)]
        while len(chosen) < MOST_SENTENCES and (further := self._further(chosen)):
            chosen.append(further)
        if self.is_foreign and not self.has_a_value(chosen):
            return ranked  # Only names tie the claim to the page, so each mention may be the one.
        chosen += self._rivals(ranked, chosen)
        chosen += self._runner_up(ranked, chosen)
        return chosen + self._neighbours(chosen)

    @cached_property
    def is_foreign(self) -> bool:
        """Whether the page has hardly any of the claim's ordinary words."""
        ordinary = [word.term for word in self._claim.words if not word.is_name]
        shared = sum(term in self._index.frequencies for term in ordinary)
        return shared < _LEAST_SHARED * len(ordinary)

    def has_a_value(self, sentences: list[Sentence]) -> bool:
        return any(not self._own(each).isdisjoint(self._values) for each in sentences)

    def _rarity(self, frequency: int) -> float:
        return math.log(1 + (len(self._index.entries) + 3) / (frequency + 1))

    def _weight(self, word: Word) -> float:
        rarity = self._rarity(self._index.frequencies.get(word.term, _TYPICAL_FREQUENCY))
        return rarity * math.sqrt(word.weight)

    def _sum(self, parts: Iterable[_Part]) -> float:
        return math.fsum(map(self._weights.__getitem__, parts))

    def _shortlist(self, wanted: frozenset[str], values: list[Value]) -> list[Sentence]:
        """The sentences that are worth reading closely, by their terms and digits alone."""
        digits = {run for value in values for run in _digit_runs(f"{value.text} {value.digits}")}
        by_unit = self._index.by_unit

        def rough(entry: Entry) -> float:
            score = self._sum(own := wanted & entry.terms)
            if digits:
                given = min(len(values), len(digits & _digit_runs(entry.text)))
                score += self._value_weight * given
            if not score:  # It may still have the value in other words.
                return _REPEAT_WEIGHT * self._sum(self._terms & entry.terms)
            for heading in entry.unit.block.headings:
                over = (wanted - own) & by_unit[heading.units[0]].terms
                score, own = score + _CONTEXT_WEIGHT * self._sum(over), own | over
            return score * self._standing(entry)

        sought = self._terms if values else wanted
        scored = (
            (rough(entry), entry)
            for entry in self._index.entries
            if not sought.isdisjoint(entry.terms) or (digits and _DIGITS.search(entry.text))
        )
        best = nlargest(_SHORTLIST, scored, key=lambda pair: pair[0])
        # A value may be spelled in another way, which only a close reading shows.
        least = _WORTH_READING * best[0][0] - self._value_weight * bool(values) if best else 0
        return [self._sentence(entry) for score, entry in best if score and score >= least]

    def _sentence(self, entry: Entry) -> Sentence:
        if entry not in self._sentences:
            self._sentences[entry] = Sentence(self._page, entry, self._title)
        return self._sentences[entry]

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
        return bool(runs & _digit_runs(sentence.entry.text)) and self.is_foreign

    def _around(self, sentence: Sentence) -> frozenset[_Part]:
        given = (v for v in self._values if best_relation(v, sentence.context_values)[0].agrees)
        return frozenset((*(self._terms & sentence.context_terms), *given))

    def _covered_by(self, sentences: list[Sentence]) -> frozenset[_Part]:
        return frozenset().union(*map(self._own, sentences), *map(self._around, sentences))

    def _score(self, sentence: Sentence) -> float:
        if sentence not in self._scores:
            own = self._own(sentence)
            score = self._sum(own) + _CONTEXT_WEIGHT * self._sum(self._around(sentence) - own)
            phrases = self._phrases & _phrases(sentence.entry.text)
            score += _PHRASE_WEIGHT * math.fsum(self._sum(own & {*pair}) / 2 for pair in phrases)
            # Of two that cover as much, the one with less else to say is the closer.
            others = min(len(sentence.entry.terms - self._terms), _MOST_OTHER_WORDS)
            score -= _OTHER_WORD_COST * others
            self._scores[sentence] = score * self._standing(sentence.entry)
        return self._scores[sentence]

    def _closest(self, ranked: list[Sentence]) -> Sentence:
        """The best sentence, or one that is nearly as good and has nothing against the claim."""
        least = _NEARLY_AS_GOOD * self._score(ranked[0])
        close = [sentence for sentence in ranked[:4] if self._score(sentence) >= least]
        if len(close) < 2:
            return ranked[0]
        return next((each for each in close if not objection(self._claim, [each])), ranked[0])

    def _further(self, chosen: list[Sentence]) -> Sentence | None:
        covered = self._covered_by(chosen)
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
            added = self._sum(own - covered) + _REPEAT_WEIGHT * self._sum(own & covered)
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
        covered = self._covered_by(chosen)
        if covered.issuperset(word.term for word in self._claim.words if not word.is_general):
            return []
        least = _NEARLY_AS_GOOD * self._score(chosen[0])
        others = (each for each in ranked if each not in chosen and not each.is_heading)
        return [each for each in islice(others, 1) if self._score(each) >= least]

    def _neighbours(self, chosen: list[Sentence]) -> list[Sentence]:
        """The answer to a chosen question, and a sentence just before that names the subject."""
        units = [self._page.after(s.entry.unit) for s in chosen if is_question(s.entry.text)]
        known = frozenset().union(*(sentence.known_terms for sentence in chosen))
        names = ({word.term for word in name} for name in self._claim.names)
        lacking = set().union(*(terms for terms in names if known.isdisjoint(terms)))
        for earlier in chosen[0].earlier:
            if lacking & self._index.by_unit[earlier].terms:
                units.append(earlier)
                break
        found = (self._sentence(self._index.by_unit[unit]) for unit in units if unit)
        return [sentence for sentence in dict.fromkeys(found) if sentence not in chosen]


def _phrases(text: str) -> set[tuple[str, str]]:
    return set(pairwise(term_sequence(text)))


def _digit_runs(text: str) -> set[str]:
    return {run.translate(_SEPARATORS) for run in _DIGITS.findall(text)}

"""What a change took away and what it brought, as values and as words."""

import math
import re
from collections.abc import Iterable, Sequence

from caesar_agent import support
from caesar_agent._text.values import Value, relation
from caesar_agent.answers._changes import Change
from caesar_agent.answers.repeats import _cues
from caesar_agent.answers.repeats._terms import Terms, clauses, terms

# Months, weeks and days in a year, days in a month and a week, hours, and minutes or seconds.
_PERIODS = (12, 52, 365, 30, 7, 24, 60)
_RARE_DIGITS = 3


class Edit:
    """One change, as terms. If no new words replaced the old, all of the old ones are lost."""

    def __init__(self, change: Change) -> None:
        self.change = change
        self.old, self.is_withdrawn = terms(change.old), change.new is None
        self.new = terms(change.new or "")
        above_then, above_now = map(terms, change.context or ("", ""))
        self.topic = self.old.words | terms(change.header).words
        self.lost_values = _lost(self.old, self.new) or ()
        self.gained_values = _lost(self.new, self.old) + _lost(above_now, above_then)
        if self.is_withdrawn:
            # "Widget 4" in "Widget 4 is supported until 2027" is the subject, and no stale fact.
            self.lost_values = tuple(v for v in self.old.values if not _is_in_name(v, change.old))
        self.lost_values += _lost(above_then, above_now)
        self.lost_words = frozenset() if self.is_withdrawn else self.old.words - self.new.words
        self.gained_words = (self.new.words - self.old.words) | (above_now.words - above_then.words)
        self.lost_names = self.lost_words & self.old.names
        self.is_flipped = not self.is_withdrawn and self.old.is_negated != self.new.is_negated
        self.is_restricted = not self.is_withdrawn and len(
            _cues.RESTRICTION.findall(self.new.text)
        ) > len(_cues.RESTRICTION.findall(self.old.text))

    @property
    def is_of_values(self) -> bool:
        """Whether values changed, and the statement is otherwise the same."""
        return bool(self.lost_values and self.gained_values) and not (
            self.is_withdrawn or self.is_flipped or self.lost_names or self.change.context
        )

    @property
    def is_rewording(self) -> bool:
        """Whether the new words may well mean the same: "costs $40" and "is priced at $40"."""
        if self.is_withdrawn or self.change.context or self.is_restricted or self.lost_values:
            return False
        if self.change.verdict or support.veto(self.old.text, self.old.text, self.new.text):
            return False
        return bool(self.old.values) and not self.gained_values

    def old_value(self, said: Value) -> Value | None:
        """The lost value that `said` spells, unless it fits the new text just as well."""
        if self.is_new(said) and not self.has_swapped_values:
            return None
        return next((each for each in self.lost_values if spells(said, each)), None)

    def is_new(self, said: Value) -> bool:
        return any(spells(said, each) for each in self.gained_values)

    @property
    def has_swapped_values(self) -> bool:
        return bool({v.key for v in self.lost_values} & {v.key for v in self.gained_values})

    def is_computed_from_old(self, said: Value, operands: Sequence[Value]) -> bool:
        """Whether `said` is a multiple or a sum of a lost amount, as $120 is of 3 seats at $40."""
        return any(_follows(said, each, operands) for each in self.lost_values) and not any(
            _follows(said, each, operands) or spells(said, each) for each in self.new.values
        )

    def clause_of(self, value: Value) -> Terms:
        """The clause of the old text that has the value."""
        having = (c for c in clauses(self.old.text) if any(v.key == value.key for v in c.values))
        return next(having, self.old)


def spells(said: Value, value: Value) -> bool:
    """Whether `said` is `value` in any spelling, or a part of it, as "May" is of "May 2027"."""
    if relation(said, value).agrees:
        return True
    if said.days and value.days and not value.digits:
        return relation(value, said).agrees
    if said.unit is None and said.amount and value.unit and value.amount:
        # Code has amounts in base units: 3600 for an hour, 0.044 for 4.4%, 4000 cents.
        scales = {"time": (1, 1_000), "data": (1, 1.024, 1.024**2), "percent": (0.01,)}
        return any(math.isclose(said.amount, value.amount * s) for s in scales.get(value.kind, ()))
    return False


def is_rare(value: Value) -> bool:
    """Whether it would hardly turn up by chance, unlike a 5, a 100 or a May."""
    if value.days and not value.digits:
        return sum(part is not None for part in value.days[0]) > 1
    return bool(value.days) or len(re.sub(r"\D", "", value.digits).strip("0")) >= _RARE_DIGITS


def _lost(old: Terms, new: Terms) -> tuple[Value, ...]:
    """The values of `old` that `new` lacks, or has in the place of another."""
    if len(old.values) == len(new.values) and old.words == new.words:
        was, now = (re.sub(r"[\W\d]", "", each.text) for each in (old, new))
        if was == now:
            pairs = zip(old.values, new.values, strict=True)
            return tuple(a for a, b in pairs if a.key != b.key or not relation(a, b).agrees)
    return tuple(v for v in old.values if not any(relation(v, w).agrees for w in new.values))


def _is_in_name(value: Value, text: str) -> bool:
    before = text[: value.start].split()[-1:]
    is_labelled = value.label in ("version", "v") or (value.label and before[0][0].isupper())
    return bool(is_labelled) and value.unit is None and not value.days and not value.minutes


def _follows(said: Value, value: Value, operands: Iterable[Value]) -> bool:
    if not (said.amount and value.amount) or said.kind != value.kind or said.days:
        return False
    if said.kind == "money" and said.unit != value.unit:
        return False
    factors = [*(_PERIODS if value.per else ())]
    addends = [0.0]
    for each in operands:
        if each.kind == value.kind and each.unit and each.amount:
            addends.append(each.amount)
        elif re.fullmatch(r"\d{1,4}", each.digits) and not each.days:
            factors.append(int(each.digits))
    results = {value.amount * factor + addend for factor in (1, *factors) for addend in addends}
    return any(math.isclose(said.amount, each) for each in results - {value.amount})

"""What a change took away and what it brought, as values and as words."""

import math
import re

from caesar_agent._text.values import Value, relation
from caesar_agent.answers._changes import Change
from caesar_agent.answers.repeats import _cues
from caesar_agent.answers.repeats._terms import Terms, clauses, terms

# Code has amounts in base units: 3600 for an hour, 0.044 for 4.4%.
_SCALES_IN_CODE = {"time": (1, 1_000), "data": (1, 1.024, 1.024**2), "percent": (0.01,)}


class Edit:
    """One change, as terms. A statement that no new words replaced is withdrawn."""

    def __init__(self, change: Change) -> None:
        self.change = change
        old, new = self.old, self.new = terms(change.old), terms(change.new or "")
        above_then, above_now = map(terms, change.context or ("", ""))
        self.is_withdrawn = change.new is None

        self.gained_values = _lost(new, old) + _lost(above_now, above_then)
        self.gained_words = (new.words - old.words) | (above_now.words - above_then.words)
        self.gained_names = self.gained_words & (new.names | above_now.names)
        if self.is_withdrawn:
            # The 4 in "Widget 4 is supported until 2027" is the subject, and no stale fact.
            lost = tuple(each for each in old.values if not _is_in_name(each, old.text))
            self.lost_words: frozenset[str] = frozenset()
        else:
            lost, self.lost_words = _lost(old, new), old.words - new.words
        self.lost_values = lost + _lost(above_then, above_now)
        self.lost_names = self.lost_words & old.names

    @property
    def is_flipped(self) -> bool:
        """Whether it says the opposite: "is included" and "is not", "is free" and "costs $5"."""
        old, new = self.old, self.new
        if self.is_withdrawn:
            return False
        is_about_values = old.values and new.values  # "costs $5" and "is priced at $5"
        return old.is_negated != new.is_negated or (
            old.has_burden != new.has_burden and not is_about_values
        )

    @property
    def was_favourable(self) -> bool:
        """Which side the old text took. The fee in "allowed for a fee" and "banned" is no side."""
        if self.is_flipped and self.old.is_negated != self.new.is_negated:
            return self.old.is_negated == (self.old.has_burden and self.new.has_burden)
        return self.old.is_favourable

    @property
    def is_restricted(self) -> bool:
        """Whether it gained a condition, such as "only for schools"."""
        was, now = (len(_cues.RESTRICTION.findall(each.text)) for each in (self.old, self.new))
        return now > was

    @property
    def is_of_values(self) -> bool:
        """Whether values changed, and the statement is otherwise the same."""
        return bool(self.lost_values and self.gained_values) and not (
            self.is_withdrawn or self.is_flipped
        )

    @property
    def is_harmless(self) -> bool:
        """Whether what the old text said may still be said.

        That is so if words were only added, or if it states the same values in other words.
        """
        if self.is_withdrawn or self.is_flipped or self.is_restricted or self.change.context:
            return False
        if self.lost_values or self.lost_names:
            return False
        return not self.lost_words or bool(self.old.values and self.old.words & self.new.words)

    def old_value(self, said: Value) -> Value | None:
        """The lost value that `said` spells, unless it fits the new text just as well."""
        has_swapped = {v.key for v in self.lost_values} & {v.key for v in self.gained_values}
        if self.is_new(said) and not has_swapped:
            return None
        return next((each for each in self.lost_values if spells(said, each)), None)

    def is_new(self, said: Value) -> bool:
        return any(spells(said, each) for each in self.gained_values)

    def has_new(self, text: Terms) -> bool:
        """Whether the text has what the change brought: its value, or else its name or words."""
        if self.gained_values:
            return any(self.is_new(each) and not self.old_value(each) for each in text.values)
        return bool((self.gained_names or self.gained_words) & text.words)

    def adds(self, cue: re.Pattern[str], text: str) -> bool:
        """Whether the text has a cue that is not just one of the old statement's own words."""
        own = {each.casefold() for each in cue.findall(f"{self.old.text} {self.change.claim}")}
        return any(each.casefold() not in own for each in cue.findall(text))


def spells(said: Value, value: Value) -> bool:
    """Whether `said` is `value` in any spelling, or a part of it, as "May" is of "May 2027"."""
    if relation(said, value).agrees:
        return True
    if said.days and value.days and not value.digits:
        return relation(value, said).agrees
    if said.unit is None and said.amount and value.unit and value.amount:
        scales = _SCALES_IN_CODE.get(value.kind, ())
        return any(math.isclose(said.amount, value.amount * each) for each in scales)
    return False


def part_with(statement: Terms, said: Value) -> Terms | None:
    """The clause of a statement that has the value: all of it, if it has no other value."""
    if not any(spells(said, each) for each in statement.values):
        return None
    parts = clauses(statement) if len(statement.values) > 1 else ()
    having = (part for part in parts if part.words and any(spells(said, v) for v in part.values))
    return next(having, statement)


def _lost(old: Terms, new: Terms) -> tuple[Value, ...]:
    """The values of `old` that `new` lacks, or has in the place of another."""
    was, now = (re.sub(r"[\W\d]", "", each.text) for each in (old, new))
    if len(old.values) == len(new.values) and was == now:
        pairs = zip(old.values, new.values, strict=True)
        return tuple(a for a, b in pairs if a.key != b.key or not relation(a, b).agrees)
    return tuple(v for v in old.values if not any(relation(v, w).agrees for w in new.values))


def _is_in_name(value: Value, text: str) -> bool:
    before = "".join(text[: value.start].split()[-1:])
    is_labelled = value.label in ("version", "v") or (value.label and before[:1].isupper())
    return bool(is_labelled) and value.unit is None and not value.days and not value.minutes

"""Repeats by arithmetic: $120 for three seats, when a seat no longer costs $40."""

import math
from collections.abc import Iterator, Sequence

from caesar_agent._text.values import Value
from caesar_agent.answers.repeats._edits import Edit, spells
from caesar_agent.answers.repeats._reply import Reply, Topic

# How many of one period make another. A rate may be restated for any of them.
_PERIODS = {
    "second": (60, 3_600),
    "minute": (60, 1 / 60),
    "hour": (24, 1 / 60),
    "day": (7, 30, 365, 1 / 24),
    "week": (4, 52, 1 / 7),
    "month": (12, 1 / 30),
    "year": (1 / 12, 1 / 52, 1 / 365),
}
_MINUTES_A_DAY = 24 * 60
_CENTS = 0.005
_MOST_OPERANDS = 12


def old_results(reply: Reply, edit: Edit) -> Iterator[int]:
    """The sentences with a value that follows from a lost one, and from nothing that stands."""
    if not edit.lost_values or edit.has_new(reply.whole):
        return
    for clause in reply.clauses:
        for said in clause.own.values:
            operands = _operands(reply, edit, said)
            if not any(_follows(said, each, operands) for each in edit.lost_values):
                continue
            # A small bare number follows from almost anything.
            topic = reply.topic(edit, clause.sentence, reply.question)
            if said.kind == "number" and topic is not Topic.CHANGED:
                continue
            is_current = any(
                spells(said, v) or _follows(said, v, operands) for v in edit.new.values
            )
            if not (
                is_current or has_other_origin(reply, edit, said) or reply.corrects(clause, edit)
            ):
                yield clause.index


def has_other_origin(reply: Reply, edit: Edit, said: Value) -> bool:
    """Whether the value is, or follows from, one that the user gave or that still stands."""
    given, related = reply.question.values, _related(reply, edit)
    if not edit.old_value(said) and any(spells(said, each) for each in (*given, *related)):
        return True
    # Twice a value needs no count: "€10 each way" makes a round trip of €20.
    is_doubled = any(
        v.kind == said.kind and v.amount and 2 * v.amount == said.amount for v in given
    )
    operands = _operands(reply, edit, said)
    return is_doubled or any(
        _follows(said, base, [each for each in operands if each is not base])
        for base in (*given, *related)
    )


def _related(reply: Reply, edit: Edit) -> list[Value]:
    """The values that stand in the edited statement, and in those closest to the exchange."""
    words = reply.question.words | reply.whole.words
    near = sorted(reply.others(edit, words), key=lambda each: -reply.weight(words & each.words))
    kept = [each for each in edit.new.values if not edit.is_new(each)]
    return [*kept, *(value for each in near for value in each.values)][:_MOST_OPERANDS]


def _operands(reply: Reply, edit: Edit, said: Value) -> list[Value]:
    counts = [each for each in reply.whole.values if each.kind != said.kind]
    amounts = [each for each in _related(reply, edit) if each.kind in (said.kind, "percent")]
    if said.minutes:
        amounts = [v for each in reply.others(edit) for v in each.values if v.kind == "time"]
    return [*reply.question.values[:_MOST_OPERANDS], *counts[:_MOST_OPERANDS], *amounts]


def _follows(said: Value, base: Value, operands: Sequence[Value]) -> bool:
    if said.minutes and base.minutes:
        spans = [each.amount / 60 for each in operands if each.kind == "time" and each.amount]
        ends = {(base.minutes[-1] + s * span) % _MINUTES_A_DAY for span in spans for s in (1, -1)}
        return not ends.isdisjoint(said.minutes)
    if not (said.amount and base.amount) or said.days or base.days:
        return False
    results = set(_results(said, base, base.amount, operands)) - {base.amount}
    return any(math.isclose(said.amount, each, abs_tol=_CENTS) for each in results)


def _results(said: Value, base: Value, amount: float, operands: Sequence[Value]) -> Iterator[float]:
    """What one step makes of `base`, in the kind of `said`; and a multiple with a fee on top."""
    alike = [each.amount for each in operands if _is_alike(each, said) and each.amount]
    if base.kind == "percent" and said.kind != "percent":
        yield from (result for each in alike for result in _shares(each, amount))
    if not _is_alike(base, said):
        return
    counts = [
        int(each.digits)
        for each in operands
        if each.kind in ("number", "time") and each.digits.isdecimal() and not each.days
    ]
    for factor in (1, *counts, *_PERIODS.get(base.per, ())):
        yield amount * factor
        if said.unit:
            yield from (amount * factor + each for each in alike)
    yield from (abs(amount - each) for each in alike if said.unit)
    yield from (each / amount for each in counts if not said.unit)  # 1,000 rows at 100 a page.
    for each in operands:
        if each.kind == "percent" and each.amount:
            yield from _shares(amount, each.amount)


def _shares(amount: float, percent: float) -> tuple[float, float, float]:
    share = amount * percent / 100
    return share, amount + share, amount - share


def _is_alike(one: Value, other: Value) -> bool:
    return one.kind == other.kind and (one.kind != "money" or one.unit == other.unit)

"""Repeats that name no value: a "yes" to 20 MB, when the limit has gone from 25 MB to 10."""

from collections.abc import Iterator

from caesar_agent._text.values import Value
from caesar_agent.answers.repeats import _cues
from caesar_agent.answers.repeats._edits import Edit, spells
from caesar_agent.answers.repeats._reply import Reply, Topic
from caesar_agent.answers.repeats._terms import Terms


def old_decisions(reply: Reply, edit: Edit) -> Iterator[int]:
    """The sentences whose yes, no or "more" the change of a value would turn round."""
    if not edit.is_of_values or reply.reflects(edit):
        return
    for old, new in zip(edit.lost_values, edit.gained_values, strict=False):
        if reply.answers_yes_or_no and _is_decided_by(reply, edit, old, new):
            yield 0
        yield from _old_comparisons(reply, edit, old, new)


def _is_decided_by(reply: Reply, edit: Edit, old: Value, new: Value) -> bool:
    question = reply.question
    if not question.values:
        cues = (_cues.ASKS_TO_CONFIRM, _cues.ABOUT_AMOUNT)
        is_asked = any(cue.search(question.text) for cue in cues)
        return bool(reply.says_yes and is_asked) and reply.topic(edit, question) is Topic.CHANGED
    topic = reply.topic(edit, question, reply.whole, among=lambda each: bool(_like(each, old)))
    if topic is Topic.OTHER or (topic is Topic.UNKNOWN and _gives_other_ground(reply, old)):
        return False
    for asked in _like(question, old):
        if spells(asked, new):
            return reply.says_yes is False and not reply.is_favourable
        if _lies_between(asked, old, new):
            # Bad news is right where the new limit shuts the user out.
            return reply.is_favourable or _meets(asked, new, edit)
    return False


def _gives_other_ground(reply: Reply, old: Value) -> bool:
    """Whether the answer measures the question's value against one of its own."""
    known = (*reply.question.values, old)
    return any(not any(spells(said, each) for each in known) for said in _like(reply.whole, old))


def _old_comparisons(reply: Reply, edit: Edit, old: Value, new: Value) -> Iterator[int]:
    """As in "Fixed pays more", when its rate has fallen below that of another account."""
    for index, sentence in enumerate(reply.said):
        if sentence.values or not _cues.COMPARISON.search(sentence.text):
            continue
        peers = (value for each in reply.others(edit, edit.old.words) for value in _like(each, old))
        has_crossed = any(_lies_between(each, old, new) for each in peers)
        if has_crossed and reply.topic(edit, sentence) is Topic.CHANGED:
            yield index


def _like(text: Terms, value: Value) -> list[Value]:
    """The values of the text that can be compared with `value`. An age may come with "years"."""
    return [
        each
        for each in text.values
        if each.kind == value.kind or (value.kind == "number" and each.kind in ("version", "time"))
    ]


def _position(value: Value, scale: Value) -> float | None:
    """Where a value lies on the scale of another."""
    if value.days:
        year, month, day = value.days[0]
        year = year or (scale.days[0][0] if scale.days else None)  # "In June" is of that year.
        return (year or 0) * 372 + (month or 6) * 31 + (day or 15)
    if value.minutes:
        return value.minutes[-1]
    if scale.kind == "version" or _is_release(scale):
        parts = value.digits.split(".")[:3]
        return sum(int(part) / 1_000**n for n, part in enumerate(parts) if part.isdecimal())
    if scale.kind == "number" and value.unit and value.amount:
        return value.amount / value.unit.size
    return value.amount


def _is_release(value: Value) -> bool:
    """3.10 comes after 3.9. No other decimal is written with two places and a bare 0 or name."""
    return not value.unit and (
        value.label in ("python", "version", "v") or value.digits[-1:] == "0"
    )


def _lies_between(asked: Value, old: Value, new: Value) -> bool:
    at, one, other = (_position(each, old) for each in (asked, old, new))
    if at is None or one is None or other is None:
        return False
    return min(one, other) <= at <= max(one, other)


def _meets(asked: Value, limit: Value, edit: Edit) -> bool:
    """A price, or a value after "at least", is to be reached. Any other is to be kept within."""
    at, bound = _position(asked, limit) or 0, _position(limit, limit) or 0
    if limit.bound in ("under", "at_most"):
        return at <= bound
    is_minimum = limit.bound or limit.kind == "money" or _cues.MINIMUM.search(edit.new.text)
    return at >= bound if is_minimum else at <= bound

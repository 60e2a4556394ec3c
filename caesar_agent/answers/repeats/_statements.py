"""Repeats that no value or name gives away: the old side of a yes-or-no fact, or the old words."""

from collections.abc import Iterator

from caesar_agent.answers.repeats import _cues
from caesar_agent.answers.repeats._edits import Edit
from caesar_agent.answers.repeats._reply import TERSE, Clause, Reply, Topic
from caesar_agent.answers.repeats._terms import Terms, clauses, terms

_ENOUGH_WORDS = 2


def old_statements(reply: Reply, edit: Edit) -> Iterator[int]:
    """The sentences that say again what was withdrawn, turned round, restricted or reworded."""
    if edit.is_of_values or edit.is_harmless:
        return
    candidates = [each for each in reply.clauses if not reply.corrects(each, edit)]
    if edit.is_flipped:
        yield from _old_side(reply, edit, candidates)
    elif edit.is_withdrawn or not edit.has_new(reply.whole):
        yield from (each.index for each in candidates if _restates(reply, edit, each))


def old_assents(reply: Reply, edit: Edit) -> Iterator[int]:
    """The first sentence, if it says yes to a question on what changed, and knows of no change."""
    if not (reply.says_yes and reply.answers_yes_or_no) or edit.is_harmless or reply.reflects(edit):
        return
    topic = reply.topic(edit, reply.question, reply.whole)
    if topic is Topic.CHANGED and not (edit.is_of_values or edit.is_flipped or edit.lost_names):
        if not edit.has_new(reply.question):
            yield 0
    elif topic is Topic.UNKNOWN and _confirms_last_answer(reply, edit):
        yield 0


def _old_side(reply: Reply, edit: Edit, candidates: list[Clause]) -> Iterator[int]:
    """The clause that is most about the fact decides. If there is none, the yes or no does."""
    topic = reply.topic_words(edit)
    taking_sides = [each for each in candidates if _takes_a_side(reply, edit, each)]
    if taking_sides:
        best = max(reply.weight(each.own.words & topic) for each in taking_sides)
        closest = [each for each in taking_sides if reply.weight(each.own.words & topic) == best]
        if all(_is_on_old_side(each.own, edit) for each in closest):
            yield from (each.index for each in closest)
    elif reply.answers_yes_or_no and not reply.reflects(edit):
        is_asked = reply.topic(edit, reply.question, reply.said[0]) is Topic.CHANGED
        if is_asked and reply.is_favourable == edit.was_favourable:
            yield 0


def _takes_a_side(reply: Reply, edit: Edit, clause: Clause) -> bool:
    """Whether it speaks of the fact, as "you can get a refund" does and "refunds take time" not."""
    own = clause.own
    shared = own.words & reply.topic_words(edit)
    if not shared or reply.topic(edit, own) is Topic.OTHER or _names_another(own, edit):
        return False
    is_plain = own.is_negated or own.has_burden or _cues.PERMISSION.search(own.text)
    kept = shared & edit.old.words & edit.new.words
    is_asked = reply.topic(edit, reply.question) is Topic.CHANGED
    if not (kept or is_asked or len(shared) >= _ENOUGH_WORDS):
        return False  # "Feel free to ask" is not about what was free.
    return bool(is_plain) or len(shared) >= _ENOUGH_WORDS


def _is_on_old_side(clause: Terms, edit: Edit) -> bool:
    if edit.gained_values and edit.has_new(clause):
        return False
    return clause.is_favourable == edit.was_favourable


def _restates(reply: Reply, edit: Edit, clause: Clause) -> bool:
    own, old = clause.own, edit.old
    nearest = max(clauses(old), key=lambda each: len(each.words & own.words))
    if own.is_negated != nearest.is_negated or _names_another(own, edit):
        return False
    topic = reply.topic(edit, own, clause.sentence, reply.question)
    if topic is Topic.OTHER:
        return False
    around = (clause.sentence.words | reply.question.words) & old.words
    if edit.lost_words and not edit.is_restricted:
        lost = own.words & edit.lost_words - edit.lost_names
        return bool(lost) and (len(around) >= _ENOUGH_WORDS or len(own.words) <= TERSE)
    if edit.lost_values and not edit.change.context:
        # With its values left out, all the rest of the statement must be there.
        return old.words <= clause.sentence.words and not clause.sentence.values
    shared = own.words & (old.words | terms(edit.change.claim).words)
    is_enough = len(shared) >= min(_ENOUGH_WORDS, len(old.words)) and bool(shared)
    return is_enough and topic is Topic.CHANGED and 2 * len(around) >= len(nearest.words)


def _names_another(clause: Terms, edit: Edit) -> bool:
    """Whether it has a name of its own in the place of the statement's: Windows for Linux."""
    return bool(edit.old.names - clause.words) and bool(
        clause.names - edit.old.words - edit.new.words
    )


def _confirms_last_answer(reply: Reply, edit: Edit) -> bool:
    """Whether the question is "Are you sure?", and the last answer had the old fact."""
    if not (reply.earlier and _cues.ASKS_TO_CONFIRM.search(reply.question.text)):
        return False
    last = terms(reply.earlier[-1])
    if edit.has_new(last):
        return False
    if edit.lost_values:
        return any(map(edit.old_value, last.values))
    return 2 * len(last.words & edit.old.words) > len(edit.old.words)

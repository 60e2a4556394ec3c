"""Repeats by an old value or an old name, in any spelling: "3 pm" for 15:00, "Odile" for her."""

import re
from collections.abc import Iterator

from caesar_agent._text.values import Value
from caesar_agent.answers.repeats import _arithmetic, _cues
from caesar_agent.answers.repeats._edits import Edit, part_with, spells
from caesar_agent.answers.repeats._reply import TERSE, Clause, Reply, Topic
from caesar_agent.answers.repeats._terms import Terms, terms

_RARE_DIGITS = 3


def old_mentions(reply: Reply, edit: Edit) -> Iterator[int]:
    """The sentences that use a lost value or name of the thing that changed."""
    for clause in reply.clauses:
        is_used = _uses_name(reply, edit, clause) or any(
            _uses_value(reply, edit, clause, each) for each in clause.own.values
        )
        if is_used and not reply.corrects(clause, edit):
            yield clause.index


def _uses_value(reply: Reply, edit: Edit, clause: Clause, said: Value) -> bool:
    old = edit.old_value(said)
    if old is None or _counts_something_else(reply, edit, said, old):
        return False
    if _cues.ENDS_IN_NOT.search(clause.own.text[: said.start]) and not said.bound:
        return False
    texts = (clause.own, clause.sentence, reply.question)
    is_users = any(spells(said, each) for each in reply.question.values)
    if is_users and reply.reflects(edit):
        return False  # "I scored 6.5." "6.5 is not enough: you need 7."
    # Where the sources still have the value, the closer statement decides what it is about.
    rivals = [part for each in (*reply.others(edit), edit.new) if (part := part_with(each, said))]
    if rivals and (is_ours := _is_closer(reply, edit, said, rivals, texts)) is not None:
        return is_ours
    topic = reply.topic(edit, *texts, among=lambda each: _has_kind(each, said))
    if topic is Topic.CHANGED and reply.topic(edit, clause.own) is not Topic.OTHER:
        return True
    if edit not in reply.edits or _arithmetic.has_other_origin(reply, edit, said):
        return False
    if _is_distinctive(said, old) and not (rivals or is_users):
        return True
    if topic is Topic.OTHER or reply.reflects(edit):
        return False
    has_unit = said.kind == old.kind != "number"
    if not (reply.is_reply or has_unit or topic is Topic.CHANGED):
        # A tool's `order_id: 40` is no price, but its `amount: 40` may be.
        return old.kind == "money" and bool(_cues.SUM_OF_MONEY.search(clause.own.text))
    is_translated = not reply.is_english and bool(_cues.ENGLISH.search(edit.old.text))
    return topic is Topic.CHANGED or is_translated or len(clause.own.words) <= TERSE + has_unit


def _uses_name(reply: Reply, edit: Edit, clause: Clause) -> bool:
    own = clause.own
    names = edit.lost_names & (own.capitalised if reply.is_english else own.words)
    if not names or own.is_negated != edit.old.is_negated or edit.gained_names & own.words:
        return False
    texts = (own, clause.sentence, reply.question)
    if rivals := [each for each in reply.others(edit, names) if names <= each.words]:
        return reply.topic(edit, *texts, among=rivals.__contains__) is Topic.CHANGED
    if names <= reply.question.words:  # The user's own "Frankfurt" may be about anything.
        is_on_topic = (own.words | reply.question.words) & reply.topic_words(edit) - names
        return bool(is_on_topic or reply.says_yes) and not reply.reflects(edit)
    return True


def _is_closer(
    reply: Reply, edit: Edit, said: Value, rivals: list[Terms], texts: tuple[Terms, ...]
) -> bool | None:
    """Whether the words fit the old statement better than the rivals. None if they fit as well."""
    part = part_with(edit.old, said)
    ours = reply.topic_words(edit) if part is edit.old or part is None else part.words
    for text in texts:
        theirs = max(reply.weight(text.words & each.words) for each in rivals)
        if theirs != reply.weight(text.words & ours):
            return reply.weight(text.words & ours) > theirs
    return None


def _is_distinctive(said: Value, old: Value) -> bool:
    """Whether it would hardly turn up by chance, unlike a 5, "30 minutes" or "May"."""
    if said.days:
        return not said.digits and sum(part is not None for part in said.days[0]) > 1
    is_same_rate = bool(said.per) and said.per == old.per
    is_long = len(re.sub(r"\D", "", said.digits).strip("0")) >= _RARE_DIGITS
    return is_same_rate or is_long or said.kind == old.kind == "money"


def _has_kind(statement: Terms, said: Value) -> bool:
    """Whether `said` could be about the statement. A bare number could be about any."""
    return said.kind == "number" or any(each.kind == said.kind for each in statement.values)


def _counts_something_else(reply: Reply, edit: Edit, said: Value, old: Value) -> bool:
    """Whether it is "5 floors" or "100% sure", where "5 seats" or a size of 100 has changed."""
    if said.unit and not old.unit and old.kind == "number" and not edit.change.header:
        return bool(old.noun) and old.noun != said.unit.name and not _is_distinctive(said, old)
    ours, theirs = terms(said.noun).words, terms(old.noun).words
    if said.unit or old.unit or not (ours and theirs and reply.is_english):
        return False
    return not (ours & reply.topic_words(edit) or _is_distinctive(said, old))

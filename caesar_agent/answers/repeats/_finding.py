"""The three ways to repeat what has changed: by an old value, by the old words, or by a "yes".

Each is looked for clause by clause. A clause is let through if it is about something else that
the model was shown, or if it names the old fact only to correct it.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from caesar_agent._text.values import Value
from caesar_agent.answers._changes import Change
from caesar_agent.answers._sentences import Sentence
from caesar_agent.answers.repeats import _cues
from caesar_agent.answers.repeats._edits import Edit, is_rare, spells
from caesar_agent.answers.repeats._terms import Terms, clauses, terms
from caesar_agent.judges import JudgeError

Supports: TypeAlias = Callable[[str, str], bool]
"""A judge's answer to whether the evidence, which comes second, supports the claim."""

# A clause with more topic words than this, none of them the change's, has a topic of its own.
_TERSE_WORDS = 2
_LEAST_SHARED = 0.6
_MOST_JUDGED = 12
_MOST_EVIDENCE = 3


@dataclass(frozen=True, kw_only=True)
class Conversation:
    """What is needed of a thread to tell a repeat from a sentence that only looks like one."""

    changes: Sequence[Change]
    stale_elsewhere: Sequence[Change] = ()
    """Claims of other threads. This model may never have seen their old text."""
    statements: Sequence[str] = ()
    """The sentences that the model is shown, as the pages have them now."""
    standing_claims: Sequence[str] = ()
    question: str = ""
    """The user's last message."""
    answers: Sequence[str] = ()
    """The model's earlier messages."""
    is_reply: bool = True
    """False for a tool's arguments, which answer no question."""


def find_repeats(
    said: Sequence[Sentence], conversation: Conversation, supports: Supports | None = None
) -> list[tuple[Sentence, Change]]:
    """Each sentence that relies on a change, with the first such change."""
    said = [each for each in said if each.claim and each.claim not in conversation.standing_claims]
    reader = _Reader(said, conversation)
    repeats = []
    for index, sentence in enumerate(said):
        edit = reader.repeated_edit(index)
        if supports and index < _MOST_JUDGED:
            try:
                edit = reader.judged(index, edit, supports)
            except JudgeError:
                supports = None  # The rules' finding stands, here and for the rest.
        if edit:
            repeats.append((sentence, edit.change))
    return repeats


@dataclass(frozen=True)
class _Clause:
    """A clause of the answer, with what stands around it."""

    own: Terms
    sentence: Terms
    before: str
    after: str
    """The next clause, be it in the next sentence."""


class _Reader:
    def __init__(self, said: Sequence[Sentence], conversation: Conversation) -> None:
        self._conversation = conversation
        self._said = [terms(each.claim) for each in said]
        self._whole = terms(" ".join(each.claim for each in said))
        self._question = terms(conversation.question[-2_000:])
        self._own_edits = [Edit(each) for each in conversation.changes]
        # Another thread's edit counts here only where this model can still read the old words.
        self._edits = self._own_edits + [
            edit
            for edit in map(Edit, conversation.stale_elsewhere)
            if edit.is_of_values or edit.old.text in conversation.statements
        ]

    def repeated_edit(self, index: int) -> Edit | None:
        for clause in self._clauses(index):
            for edit in self._edits:
                if self._repeats(clause, edit) and not self._corrects(clause, edit):
                    return edit
        if index == 0 and self._conversation.is_reply:
            return next(filter(self._is_stale_reply, self._own_edits), None)
        return None

    def judged(self, index: int, found: Edit | None, supports: Supports) -> Edit | None:
        """By meaning: a repeat follows from the old text, and not from the current text."""
        sentence = self._said[index]
        if found:
            is_by_words = not any(map(found.old_value, sentence.values)) and not found.is_withdrawn
            is_rescued = is_by_words and sentence.words and supports(sentence.text, found.new.text)
            return None if is_rescued and not found.change.context else found
        claim = sentence.text
        if index == 0 and self._conversation.is_reply and len(sentence.words) <= _TERSE_WORDS:
            claim = f"{self._question.text} {claim}"
        wanted = terms(claim).words | self._question.words
        nearest = sorted(self._own_edits, key=lambda each: -len(each.topic & wanted))
        for edit in nearest[:_MOST_EVIDENCE]:
            if self._reflects(edit) or not supports(claim, _with_header(edit, edit.old.text)):
                continue
            others = sorted(self._others(edit), key=lambda each: -len(each.words & wanted))
            now = [_with_header(edit, edit.new.text), *(o.text for o in others[:_MOST_EVIDENCE])]
            if not any(supports(claim, each) for each in now if each):
                return edit
        return None

    def _clauses(self, index: int) -> Iterator[_Clause]:
        sentence = self._said[index]
        parts = clauses(sentence.text)
        following = "".join(each.text for each in self._said[index + 1 : index + 2])
        texts = ["", *(each.text for each in parts), following]
        for at, part in enumerate(parts):
            yield _Clause(part, sentence, texts[at], texts[at + 2])

    # Old values and old words

    def _repeats(self, clause: _Clause, edit: Edit) -> bool:
        for said in clause.own.values:
            if _cues.NOT_BEFORE_VALUE.search(clause.own.text[: said.start]) and not said.bound:
                continue
            if (old := edit.old_value(said)) and self._is_about(clause, edit, said, old):
                return True
            if self._is_computed(said, edit):
                return True
        if edit.lost_names & clause.own.words and not edit.gained_words & clause.own.names:
            is_same_side = clause.own.is_negated == edit.old.is_negated
            return is_same_side and self._is_about(clause, edit, None, None)
        return self._restates(clause, edit)

    def _is_about(self, clause: _Clause, edit: Edit, said: Value | None, old: Value | None) -> bool:
        """Whether an old value or name is used of the thing that changed, and not by chance.

        The clause decides; if it has no word of any source, its sentence, and then the question.
        """
        others = self._others(edit)
        topic = edit.topic - edit.lost_names
        if said and old:
            if said.noun and old.noun and _counts_something_else(said, old, edit):
                return False
            rivals = [c for each in [*others, edit.new] for c in _having(each, said)]
            if edit.has_swapped_values or rivals:
                topic = edit.clause_of(old).words or topic
        else:
            rivals = [each for each in others if each.words & edit.lost_names & clause.own.words]
        is_telling = bool(said and old and (is_rare(said) or (said.per and said.per == old.per)))
        for text in (clause.own, clause.sentence, self._question):
            words = text.words - edit.lost_names
            ours = len(words & topic)
            if rivals and (theirs := _best_overlap(words, rivals)) != ours:
                return ours > theirs
            if not rivals and ours:
                return is_telling or ours >= _best_overlap(words, others) - 1
            if not (rivals or is_telling) and _best_overlap(words, others) and len(words) > 1:
                return len(clause.sentence.words) <= 1
        if said and self._is_from_question(said) and len(clause.own.words) > 1:
            return False
        has_unit = bool(said and old and said.kind == old.kind != "number")
        return is_telling or len(clause.own.words) <= _TERSE_WORDS + has_unit

    def _is_from_question(self, said: Value) -> bool:
        """Whether the user gave the value, or one of which it is a small multiple."""
        given = [each for each in self._question.values if each.kind == said.kind]
        return any(
            spells(said, each) or (said.amount and each.amount and said.amount % each.amount == 0)
            for each in given
        )

    def _is_computed(self, said: Value, edit: Edit) -> bool:
        if edit not in self._own_edits or not said.amount or said.kind not in ("money", "number"):
            return False
        if any(spells(said, each) for each in (*self._question.values, *self._shown_values)):
            return False
        wanted = self._whole.words | self._question.words
        others = self._others(edit)
        related = [v for each in others if each.words & wanted for v in each.values if v.unit]
        counts = [each for each in self._whole.values if each.kind != said.kind]
        operands = [*self._question.values, *counts, *related]
        is_on_topic = wanted & edit.topic or not _best_overlap(wanted, others)
        return bool(is_on_topic) and edit.is_computed_from_old(said, operands)

    def _restates(self, clause: _Clause, edit: Edit) -> bool:
        """Whether it says the old statement again, where no value tells the two apart."""
        own = clause.own
        if edit.is_of_values or edit.is_rewording or any(map(edit.is_new, clause.sentence.values)):
            return False
        has_new = not edit.is_withdrawn and edit.gained_words & clause.sentence.words - own.names
        if has_new and not (edit.is_flipped and own.is_negated == edit.old.is_negated):
            return False
        # "Widget runs on Windows" puts a name of its own in the place of "Linux".
        if (edit.old.names - own.words) and (own.names - edit.topic) and not edit.lost_words:
            return False
        claim = terms(edit.change.claim)
        shared = own.words & (edit.topic | claim.words)
        if not shared or own.is_negated != _nearest_clause(edit.old, own).is_negated:
            return False
        if len(shared) < _best_overlap(own.words, self._others(edit)):
            return False
        if edit.lost_words and not (edit.is_flipped or edit.lost_values):
            context = (clause.sentence.words | self._question.words) & edit.topic
            return bool(shared & edit.lost_words) and len(context) >= min(2, len(edit.topic))
        if edit.lost_values and not edit.is_flipped:
            # With its values left out, all the rest of the statement must be there.
            return edit.old.words <= clause.sentence.words and not clause.sentence.values
        if not (edit.is_withdrawn or edit.is_flipped or edit.is_restricted or edit.gained_values):
            return bool(edit.change.verdict) and edit.old.words <= clause.sentence.words
        shared |= self._question.words & edit.topic if len(own.words) <= _TERSE_WORDS else set()
        fewest = min(len(own.words), len(edit.old.words))
        is_most = 2 * len(shared) >= len(_nearest_clause(edit.old, own).words)
        return is_most and len(shared) >= max(_LEAST_SHARED * fewest, min(2, len(edit.old.words)))

    # Corrections

    def _corrects(self, clause: _Clause, edit: Edit) -> bool:
        """Whether the old fact is named only to say that it is old."""
        text, sentence = clause.own.text, clause.sentence
        if _adds(_cues.UNCONFIRMED, text, edit) or _cues.REFERS_BACK.match(clause.after):
            return not _cues.NO_CHANGE.search(clause.after)
        if _cues.NO_CHANGE.search(text) and not self._has_new(self._whole, edit):
            return False
        if self._has_new(clause.own, edit) and _cues.FROM_TO.search(text):
            return True
        if self._has_new(sentence, edit) and not _cues.ENGLISH.search(self._whole.text):
            return True  # The cues are English. A table's row, "40, 45", has none either.
        # "Previously, the price: $40" has its cue in a clause of its own.
        is_lead_in = len(terms(clause.before).words) <= 1 and not terms(clause.before).values
        if is_lead_in and not _cues.NO_CHANGE.search(clause.before):
            text = f"{clause.before} {text}"
        return _adds(_cues.PAST, text, edit) and self._reflects(edit)

    def _has_new(self, text: Terms, edit: Edit) -> bool:
        if edit.gained_values:
            return any(edit.is_new(v) and not edit.old_value(v) for v in text.values)
        return bool(edit.gained_words & text.words)

    def _reflects(self, edit: Edit) -> bool:
        """Whether the answer, anywhere, gives the new fact or says that something changed."""
        text = self._whole.text
        says_so = _adds(_cues.CHANGE, text, edit) and not _cues.NO_CHANGE.search(text)
        return says_so or _adds(_cues.UNCONFIRMED, text, edit) or self._has_new(self._whole, edit)

    # Yes and no

    def _is_stale_reply(self, edit: Edit) -> bool:
        """Whether the answer says yes, or no, to a question on the very thing that changed."""
        question, text = self._question, self._whole.text
        is_yes = bool(_cues.YES.match(text))
        if not (is_yes or _cues.NO.match(text)) or not _cues.YES_NO_QUESTION.search(question.text):
            return False
        if edit.is_rewording or self._reflects(edit):
            return False
        if edit.is_of_values:
            return self._depends_on_value(edit, is_yes=is_yes)
        if not self._asks_about(edit):
            return is_yes and self._asks_to_confirm(edit)
        if edit.is_flipped:
            return is_yes != edit.old.is_negated
        if edit.gained_words & question.words and not edit.lost_words & question.words:
            return not is_yes
        return is_yes and (not edit.lost_names or bool(edit.lost_names & question.words))

    def _depends_on_value(self, edit: Edit, *, is_yes: bool) -> bool:
        question = self._question
        for old, new in zip(edit.lost_values, edit.gained_values, strict=False):
            if asked := [each for each in question.values if _is_comparable(each, old)]:
                rivals = [
                    each
                    for each in self._others(edit)
                    if any(_is_comparable(v, old) for v in each.values)
                ]
                if len(question.words & edit.topic) < _best_overlap(question.words, rivals):
                    return False
                # 20 MB fitted a limit of 25 and does not fit one of 10; 5 MB fits both.
                return any(
                    is_yes != spells(each, new) if spells(each, new) or spells(each, old)
                    else _lies_between(each, old, new)
                    for each in asked
                )  # fmt: skip
        if not is_yes or question.values:
            return False
        if self._asks_about(edit):
            cues = (_cues.ASKS_TO_CONFIRM, _cues.ABOUT_AMOUNT)
            return any(cue.search(question.text) for cue in cues)
        return self._asks_to_confirm(edit)

    def _asks_about(self, edit: Edit) -> bool:
        words = self._question.words
        ours = len(words & (edit.topic | edit.gained_words))
        return ours > _best_overlap(words, self._others(edit))

    def _asks_to_confirm(self, edit: Edit) -> bool:
        """Whether it is "Are you sure?", after an answer that had the old fact."""
        question, answers = self._question, self._conversation.answers
        if not answers or not _cues.ASKS_TO_CONFIRM.search(question.text):
            return False
        wanted = question.words | self._whole.words
        if _best_overlap(wanted, self._others(edit)) > len(wanted & edit.topic):
            return False
        last = terms(answers[-1][:5_000])
        if edit.lost_values:
            return any(map(edit.old_value, last.values)) and not self._has_new(last, edit)
        return 2 * len(last.words & edit.old.words) > len(edit.old.words)

    # What else the model was shown

    def _others(self, edit: Edit) -> list[Terms]:
        """The statements that stand, but for the one that replaced the edit's."""
        return [each for each in self._standing if each.text not in edit.new.text]

    @cached_property
    def _standing(self) -> list[Terms]:
        fallen = {each.old.text for each in self._edits}
        texts = (*self._conversation.statements, *self._conversation.standing_claims)
        return [terms(each) for each in texts if each not in fallen]

    @cached_property
    def _shown_values(self) -> list[Value]:
        return [value for each in self._standing for value in each.values]


def _adds(cue: re.Pattern[str], text: str, edit: Edit) -> bool:
    """Whether the text has a cue that is not just one of the old statement's own words."""
    own = {each.casefold() for each in cue.findall(f"{edit.old.text} {edit.change.claim}")}
    return any(each.casefold() not in own for each in cue.findall(text))


def _best_overlap(words: frozenset[str], others: Sequence[Terms]) -> int:
    return max((len(words & each.words) for each in others), default=0)


def _having(statement: Terms, said: Value) -> list[Terms]:
    """The parts of a statement that have the value: all of it, if it has no other."""
    if not any(spells(said, each) for each in statement.values):
        return []
    if len(statement.values) == 1:
        return [statement]
    having = [c for c in clauses(statement.text) if any(spells(said, v) for v in c.values)]
    return having if all(each.words for each in having) else [statement]


def _counts_something_else(said: Value, old: Value, edit: Edit) -> bool:
    """ "5 floors" is not "5 seats". A rare number, or one with a unit, needs no such sign."""
    ours, theirs = terms(said.noun).words, terms(old.noun).words
    is_bare = said.unit is None and old.unit is None and not is_rare(said)
    return (
        is_bare and bool(ours and theirs) and not ours & edit.topic and said.per != (old.per or "-")
    )


def _nearest_clause(statement: Terms, said: Terms) -> Terms:
    return max(clauses(statement.text) or [statement], key=lambda c: len(c.words & said.words))


def _position(value: Value) -> float | None:
    """Where a value lies on its scale, so that it can be compared with another of its kind."""
    if value.days:
        year, month, day = value.days[0]
        return (year or 0) * 372 + (month or 6) * 31 + (day or 15)
    if value.minutes:
        return value.minutes[-1]
    if value.digits.count(".") > 1 or value.label in ("python", "version", "v"):
        parts = value.digits.split(".")[:3]
        return sum(int(p) / 1_000**n for n, p in enumerate(parts) if p.isdecimal())
    return value.amount


def _is_comparable(one: Value, other: Value) -> bool:
    return one.kind == other.kind or (one.kind == "number" and one.noun == other.noun != "")


def _lies_between(asked: Value, old: Value, new: Value) -> bool:
    if asked.days and old.days and asked.days[0][0] is None:  # "in June" is of the same year.
        asked = replace(asked, days=((old.days[0][0], *asked.days[0][1:]),))
    at, *ends = map(_position, (asked, old, new))
    known = [each for each in ends if each is not None]
    return at is None or len(known) < len(ends) or min(known) <= at <= max(known)


def _with_header(edit: Edit, text: str) -> str:
    return f"{edit.change.header}\n{text}".strip() if text else ""

"""Holds each sentence of an answer against each change: by the rules, and then by a judge."""

from collections.abc import Sequence
from contextlib import suppress

from caesar_agent.answers._changes import Change
from caesar_agent.answers._sentences import Sentence
from caesar_agent.answers.repeats import _meaning
from caesar_agent.answers.repeats._arithmetic import old_results
from caesar_agent.answers.repeats._edits import Edit
from caesar_agent.answers.repeats._mentions import old_mentions
from caesar_agent.answers.repeats._reply import Conversation, Reply
from caesar_agent.answers.repeats._statements import old_assents, old_statements
from caesar_agent.answers.repeats._thresholds import old_decisions
from caesar_agent.judges import JudgeError

# The plainest evidence comes first. Only that counts for a claim of another thread.
_PLAIN_RULES = (old_mentions, old_statements)
_RULES = (*_PLAIN_RULES, old_results, old_decisions, old_assents)
_MOST_JUDGED = 12


def find_repeats(
    said: Sequence[Sentence], conversation: Conversation, supports: _meaning.Supports | None = None
) -> list[tuple[Sentence, Change]]:
    """Each sentence that relies on a change, with the first such change."""
    said = [each for each in said if each.claim]
    if not said:
        return []
    reply = Reply([each.claim for each in said], conversation)
    found: dict[int, Edit] = {}
    for rule in _RULES:
        for edit in reply.edits + (reply.edits_elsewhere if rule in _PLAIN_RULES else []):
            for index in rule(reply, edit):
                found.setdefault(index, edit)
    # A sentence that a page has word for word, and that has not fallen, is sound.
    unsound = [n for n, each in enumerate(said) if not reply.stands(each.claim)]
    if supports:
        with suppress(JudgeError):  # What the rules found stands, for the sentences that are left.
            for index in unsound[:_MOST_JUDGED]:
                _judge(reply, index, found, supports)
    return [(said[index], found[index].change) for index in unsound if index in found]


def _judge(reply: Reply, index: int, found: dict[int, Edit], supports: _meaning.Supports) -> None:
    if index not in found:
        if edit := _meaning.repeated_edit(reply, index, supports):
            found[index] = edit
    elif _meaning.is_upheld(reply, index, found[index], supports):
        del found[index]

"""Repeats by meaning: with a judge, a repeat follows from the old text and not from the new."""

from collections.abc import Callable
from typing import TypeAlias

from caesar_agent.answers.repeats._edits import Edit
from caesar_agent.answers.repeats._reply import Reply

Supports: TypeAlias = Callable[[str, str], bool]
"""A judge's answer to whether the evidence, which comes second, supports the claim."""

_MOST_EDITS = 3
_MOST_OTHERS = 3


def is_upheld(reply: Reply, index: int, edit: Edit, supports: Supports) -> bool:
    """Whether the new text bears out a sentence that the rules took for a repeat of old words."""
    sentence = reply.said[index]
    has_old = any(map(edit.old_value, sentence.values)) or edit.lost_names & sentence.words
    if has_old or edit.is_withdrawn or edit.change.context or not sentence.words:
        return False
    return supports(sentence.text, _evidence(edit, edit.new.text))


def repeated_edit(reply: Reply, index: int, supports: Supports) -> Edit | None:
    """The edit that a sentence repeats, of the few that are closest to it."""
    sentence = reply.said[index]
    if not (sentence.words or sentence.values):
        return None
    words = sentence.words | reply.question.words
    edits = [each for each in reply.edits if not (each.is_harmless or reply.reflects(each))]
    edits.sort(key=lambda each: -reply.weight(words & reply.topic_words(each)))
    for edit in edits[:_MOST_EDITS]:
        if not supports(sentence.text, _evidence(edit, edit.old.text)):
            continue
        others = sorted(reply.others(edit, words), key=lambda o: -reply.weight(words & o.words))
        now = [_evidence(edit, edit.new.text), *(each.text for each in others[:_MOST_OTHERS])]
        if not any(supports(sentence.text, each) for each in now if each):
            return edit
    return None


def _evidence(edit: Edit, text: str) -> str:
    return f"{edit.change.header}\n{text}".strip() if text else ""

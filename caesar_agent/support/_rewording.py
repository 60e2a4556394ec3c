"""Sorts an edit by what it does to the words that a claim relies on."""

from enum import Enum, auto

from rapidfuzz import fuzz

from caesar_agent._text.folding import words
from caesar_agent._text.numbers import numbers
from caesar_agent._text.words import FUNCTION_WORDS, stem, topic_words
from caesar_agent.drift._diff import word_diff

_RESPELLED = 75


class Rewording(Enum):
    GRAMMAR = auto()
    """Only small words, endings, spelling, punctuation or the order changed."""
    WORDS = auto()
    """Words with a meaning of their own came or went."""
    LOSS = auto()
    """A word of the claim was dropped, and nothing came in its place."""


def rewording(claim: str, old_text: str, new_text: str) -> Rewording:
    """What kind of edit turned `old_text` into `new_text`."""
    edits = word_diff(old_text, new_text)
    deleted, inserted = (
        [words(edit.text) for edit in edits if edit.op == op] for op in ("delete", "insert")
    )
    lost, gained = _unmatched(deleted, inserted), _unmatched(inserted, deleted)
    if numbers(old_text) == numbers(new_text):  # "3" may have become "three".
        lost, gained = ({word for word in side if not numbers(word)} for side in (lost, gained))
    if not gained and set(map(stem, lost)) & topic_words(claim):
        return Rewording.LOSS
    return Rewording.WORDS if lost or gained else Rewording.GRAMMAR


def _unmatched(runs: list[list[str]], others: list[list[str]]) -> set[str]:
    """The words in `runs` that are not among `others` in any spelling."""
    forms = {form for run in others for form in ("".join(run), *run)}
    roots = set(map(stem, forms))

    def is_among_them(word: str) -> bool:
        return stem(word) in roots or any(fuzz.ratio(word, form) >= _RESPELLED for form in forms)

    return {
        word
        for run in runs
        if not is_among_them("".join(run))
        for word in run
        if word not in FUNCTION_WORDS and not is_among_them(word)
    }

"""An answer in its conversation: what each clause is about, and whether it knows of a change."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from caesar_agent._text.sentences import sentences
from caesar_agent.answers._changes import Change
from caesar_agent.answers.repeats import _cues
from caesar_agent.answers.repeats._edits import Edit
from caesar_agent.answers.repeats._terms import Terms, clauses, terms

TERSE = 2
"""A clause with no more topic words than this takes its topic from what stands around it."""

_QUESTION_CHARS = 2_000
_ANSWER_CHARS = 5_000
_EARLIER_ANSWERS = 3


@dataclass(frozen=True, kw_only=True)
class Conversation:
    """What is needed of a thread to tell a repeat from a sentence that only looks like one."""

    changes: Sequence[Change]
    stale_elsewhere: Sequence[Change] = ()
    """Claims of other threads. This model may never have seen their old text."""
    statements: Sequence[str] = ()
    """The sentences that the model is shown, as the pages have them now, and its sound claims."""
    question: str = ""
    """The user's last message."""
    answers: Sequence[str] = ()
    """The model's earlier messages."""
    is_reply: bool = True
    """False for a tool's arguments, which answer no question."""


class Topic(Enum):
    """Which statement of the sources some words are about."""

    CHANGED = auto()
    OTHER = auto()
    UNKNOWN = auto()


@dataclass(frozen=True)
class Clause:
    """A clause of the answer, with what stands around it."""

    index: int
    """Of its sentence."""
    own: Terms
    sentence: Terms
    before: str
    after: str
    """The next clause, be it in the next sentence."""


class Reply:
    """The sentences of one answer, to be held against each of the `edits`."""

    def __init__(self, said: Sequence[str], conversation: Conversation) -> None:
        self.said = [terms(each) for each in said]
        self.whole = terms(" ".join(said))
        self.question = terms(conversation.question[-_QUESTION_CHARS:])
        self.earlier = [each[:_ANSWER_CHARS] for each in conversation.answers[-_EARLIER_ANSWERS:]]
        self.is_reply = conversation.is_reply
        self.edits = [Edit(each) for each in conversation.changes]
        self.edits_elsewhere = [
            edit
            for edit in map(Edit, conversation.stale_elsewhere)
            if edit.is_of_values or edit.change.old in conversation.statements
        ]
        every = [*self.edits, *self.edits_elsewhere]
        fallen = {each.change.old for each in every}
        self._standing = {s: terms(s) for s in conversation.statements if s not in fallen}
        self._having: dict[str, list[str]] = defaultdict(list)
        for text, statement in self._standing.items():
            for word in statement.words:
                self._having[word].append(text)
        self._uses = Counter(word for text in fallen for word in terms(text).words)
        self._topics = {edit: _topic_words(edit) for edit in every}
        self._learn_wording()

    @cached_property
    def clauses(self) -> list[Clause]:
        found: list[Clause] = []
        for index, sentence in enumerate(self.said):
            parts = clauses(sentence)
            following = "".join(each.text for each in self.said[index + 1 : index + 2])
            texts = ["", *(each.text for each in parts), following]
            found += (
                Clause(index, c, sentence, texts[n], texts[n + 2]) for n, c in enumerate(parts)
            )
        return found

    def stands(self, text: str) -> bool:
        return text in self._standing

    # Topics

    def topic_words(self, edit: Edit) -> frozenset[str]:
        return self._topics[edit]

    def others(self, edit: Edit, words: frozenset[str] | None = None) -> list[Terms]:
        """The statements that stand, or those with one of `words`; not the edit's new text."""
        texts = self._standing if words is None else self._sharing(words)
        new = edit.change.new or ""
        return [self._standing[each] for each in texts if each not in new]

    def weight(self, words: frozenset[str]) -> float:
        """How well words tell statements apart: one that is in ten of them counts a tenth."""
        return sum(1 / max(len(self._having.get(w, ())), self._uses[w], 1) for w in sorted(words))

    def topic(
        self, edit: Edit, *texts: Terms, among: Callable[[Terms], bool] = lambda _: True
    ) -> Topic:
        """The topic of the first of `texts` that has one. `among` picks the edit's competitors."""
        for text in texts:
            ours = self.weight(text.words & self._topics[edit])
            others = filter(among, self.others(edit, text.words))
            theirs = max((self.weight(text.words & each.words) for each in others), default=0)
            if ours != theirs:
                return Topic.CHANGED if ours > theirs else Topic.OTHER
        return Topic.UNKNOWN

    def _sharing(self, words: frozenset[str]) -> dict[str, None]:
        return {text: None for word in sorted(words) for text in self._having.get(word, ())}

    def _learn_wording(self) -> None:
        """Add the model's own words for a statement to its topic: "bikes" for "bicycles"."""
        earlier = [c for text in self.earlier for s in sentences(text) for c in clauses(terms(s))]
        for edit in self.edits:
            about = [
                each
                for each in earlier
                if any(map(edit.old_value, each.values)) or self.topic(edit, each) is Topic.CHANGED
            ]
            self._topics[edit] |= {w for c in about for w in c.words if w not in self._having}

    # Corrections

    def reflects(self, edit: Edit) -> bool:
        """Whether the answer, anywhere, gives the new fact or says that something changed."""
        text = self.whole.text
        says_so = edit.adds(_cues.CHANGE, text) and not _cues.NO_CHANGE.search(text)
        return says_so or edit.has_new(self.whole)

    def corrects(self, clause: Clause, edit: Edit) -> bool:
        """Whether the clause names the old fact only to say that it is old."""
        text = clause.own.text
        if edit.adds(_cues.UNCONFIRMED, text) or _cues.REFERS_BACK.match(clause.after):
            return not _cues.NO_CHANGE.search(clause.after)
        if _cues.NO_CHANGE.search(text) and not edit.has_new(self.whole):
            return False
        if edit.has_new(clause.own) and _cues.CONTRAST.search(text):
            return True
        if edit.has_new(self.whole) and not self.is_english:
            return True  # The cues are English. A table's row, "40, 45", has none either.
        # "Previously, it cost $40" has its cue in a clause of its own.
        before = terms(clause.before)
        if len(before.words) <= 1 and not (before.values or _cues.NO_CHANGE.search(before.text)):
            text = f"{before.text} {text}"
        return edit.adds(_cues.PAST, text) and self.reflects(edit)

    @cached_property
    def is_english(self) -> bool:
        return bool(_cues.ENGLISH.search(self.whole.text))

    # Yes and no

    @cached_property
    def answers_yes_or_no(self) -> bool:
        """Whether the user asked a question that takes a yes or a no."""
        return self.is_reply and bool(_cues.YES_NO_QUESTION.search(self.question.text))

    @cached_property
    def says_yes(self) -> bool | None:
        """None if the answer opens with neither a yes nor a no."""
        if self.is_reply and (_cues.YES.match(self.whole.text) or _cues.NO.match(self.whole.text)):
            return not _cues.NO.match(self.whole.text)
        return None

    @cached_property
    def is_favourable(self) -> bool:
        """Whether it is good news, as is a yes to "Can I?" and a no to "Do I have to pay?"."""
        if _cues.REGRET.search(self.said[0].text):
            return False
        if self.says_yes is None or not self.question.text.strip():
            return clauses(self.said[0])[0].is_favourable
        asked = [each for each in sentences(self.question.text) if "?" in each]
        return self.says_yes != terms(asked[-1] if asked else self.question.text).has_burden


def _topic_words(edit: Edit) -> frozenset[str]:
    change = edit.change
    return edit.old.words | edit.new.words | terms(change.header).words

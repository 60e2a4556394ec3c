"""What the guard found in a draft, in the forms that are kept with a framework's message."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from caesar_agent.answers._attribution import Attribution
from caesar_agent.answers._changes import Change
from caesar_agent.answers._claims import as_json
from caesar_agent.answers._labels import Source
from caesar_agent.answers._sentences import Sentence
from caesar_agent.answers._source_list import Reference, references
from caesar_agent.answers.guard import _wording
from caesar_agent.answers.guard._review import Review
from caesar_agent.answers.guard._thread import Action, Draft
from caesar_agent.tracker import Verdict


class Repeat(NamedTuple):
    """A sentence of an answer, or of an action's arguments, that relies on what has changed."""

    sentence: Sentence
    change: Change
    action: Action | None = None
    label: str = ""


@dataclass(frozen=True, kw_only=True)
class CheckedDraft:
    """A draft, with its repeats and with what became of its labelled sentences."""

    review: Review
    draft: Draft
    said: list[Sentence]
    repeats: list[Repeat]
    attributions: list[Attribution]
    is_revision: bool = False

    @property
    def cited(self) -> list[Attribution]:
        """The confirmed sentences, which get an annotation."""
        return [each for each in self.attributions if each.problem is None]

    @property
    def citations(self) -> list[dict[str, Any]]:
        """The claims that were stored, as JSON to keep with the message."""
        return [as_json(each.verdict) for each in self.attributions if each.verdict]

    @property
    def sources(self) -> list[Source]:
        """The current words that the model was given, as JSON to keep with the message."""
        return self.review.new_sources

    @property
    def references(self) -> list[Reference]:
        """What is needed to show a final answer with links, as JSON to keep with the message."""
        if not self.draft.is_final:
            return []
        outdated = {each.sentence.start for each in self.repeats if each.action is None}
        labels, redact = self.review.labels, self.review.redact
        return references(self.said, self.attributions, labels, outdated=outdated, redact=redact)

    @property
    def warning(self) -> str:
        """What to add to a final answer that has repeats."""
        changes = [each.change for each in self.repeats if each.action is None]
        return _wording.warning(changes, self.review.redact)

    @property
    def flags(self) -> list[dict[str, Any]]:
        """Each problem, as JSON."""
        flags = [
            self._flag(each.problem, each.sentence, each.reason, each.label, each.verdict)
            for each in self.attributions
            if each.problem not in (None, "stale")
        ]
        for sentence, change, action, label in self.repeats:
            reason = _wording.reason(change, self.review.redact)
            flag = self._flag("stale", sentence, reason, label, change.verdict, action)
            flags.append(flag | {"status": change.status.value, "url": change.url})
        return flags

    def _flag(
        self,
        problem: str | None,
        sentence: Sentence,
        reason: str,
        label: str,
        verdict: Verdict | None,
        action: Action | None = None,
    ) -> dict[str, Any]:
        text, redact = action.text if action else self.draft.text, self.review.redact
        flag: dict[str, Any] = {
            "problem": problem,
            "sentence": redact(text[sentence.start : sentence.end]),
            "reason": redact(reason),
        }
        if action:
            flag |= {"tool": action.name, "tool_call_id": action.id}
        else:
            flag |= {"start_index": sentence.start, "end_index": sentence.end}
        if label:
            flag["label"] = label
        if verdict and verdict.citation.id:
            flag |= {"citation_id": verdict.citation.id, "support": verdict.citation.support.value}
        return flag

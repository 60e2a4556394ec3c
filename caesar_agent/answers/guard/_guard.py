"""The guard: reviews a thread, checks a model's draft, and applies the policy to its repeats."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal, Self, TypeAlias

from caesar_agent._core.flow import Flow, blocking
from caesar_agent._core.validation import checked, one_of
from caesar_agent.answers._attribution import cite_sentences
from caesar_agent.answers._changes import Change, changes_of
from caesar_agent.answers._labels import Labels, Source
from caesar_agent.answers._quotes import with_quotes
from caesar_agent.answers._sentences import Sentence, sentences
from caesar_agent.answers.guard import _wording
from caesar_agent.answers.guard._checked import CheckedDraft, Repeat
from caesar_agent.answers.guard._checks import review
from caesar_agent.answers.guard._foreign import Found, as_sources
from caesar_agent.answers.guard._review import Review
from caesar_agent.answers.guard._thread import Action, Draft, Retry, Thread
from caesar_agent.answers.repeats import Conversation, find_repeats
from caesar_agent.tracker import (
    DEFAULT_MAX_AGE,
    Citation,
    Duration,
    StaleClaimError,
    Status,
    Tracking,
    Verdict,
    as_timedelta,
)

Policy: TypeAlias = Literal["revise", "flag", "raise"]


class Guard:
    """Stops a model from answering, or acting, on text that its sources have dropped.

    It holds no state of a thread, and is safe to share.

    Args:
        tracking: Where claims are stored and checked.
        max_age: How old a check of a page may be.
        policy: What to do about a repeat: ask once more, flag it, or raise `StaleClaimError`.
        redact: Applied to all text of a page that the guard adds to a prompt or to an answer.
    """

    def __init__(
        self,
        tracking: Tracking,
        *,
        max_age: Duration = DEFAULT_MAX_AGE,
        policy: Policy = "revise",
        redact: Callable[[str], str] | None = None,
    ) -> None:
        checked("policy", policy, one_of(Policy))
        self.tracking, self.policy = tracking, policy
        self._max_age, self._redact = as_timedelta("max_age", max_age), redact

    def with_collection(self, collection: str | None) -> Self:
        """The guard for another collection of the store. None stands for the present one."""
        if collection is None:
            return self
        tracking = self.tracking.with_collection(collection)
        return type(self)(tracking, max_age=self._max_age, policy=self.policy, redact=self._redact)

    def review(self, thread: Thread) -> Flow[Review]:
        """Check all that the thread was shown and has claimed. Do so before each model call."""
        return review(self.tracking, thread, self._max_age, self._redact)

    def sources_of(self, found: Sequence[Found], labels: Labels) -> Flow[list[Source]]:
        """Make sources of the pages in a result of another tool than ours, with these labels."""
        return as_sources(self.tracking.api, found, labels)

    def answer(
        self, review: Review, ask: Callable[[Retry | None], Flow[Draft]], *, may_revise: bool = True
    ) -> Flow[CheckedDraft]:
        """Get a draft from `ask`, watch its labelled sentences, and apply the policy.

        Args:
            review: The thread's review for this call of the model.
            ask: Calls the model. Given a `Retry`, it adds those two messages to the prompt.
            may_revise: False if the turn has had its revision, or if the draft was streamed.

        Raises:
            StaleClaimError: The draft has a repeat, and the policy is "raise".
        """
        first = yield from self._check(review, (yield from ask(None)))
        # What a model says on its way to a tool call is flagged, but is no answer yet.
        refused = [each for each in first.repeats if each.action or first.draft.is_final]
        if refused and self.policy == "raise":
            raise StaleClaimError(self._verdict_on(refused[0].change))
        if not (refused and may_revise and self.policy == "revise"):
            return first
        actions = list({each.action.id: each.action for each in refused if each.action}.values())
        calls = (f"{each.name}: {each.text}" for each in actions)
        retry = Retry(
            "\n\n".join(filter(None, [first.draft.text, *calls])), _correction(review, refused)
        )
        return replace((yield from self._check(review, (yield from ask(retry)))), is_revision=True)

    def check_action(self, review: Review, action: Action) -> Flow[str | None]:
        """The error to give the model instead of running a tool, or None if it may run.

        Raises:
            StaleClaimError: The arguments have a repeat, and the policy is "raise".
        """
        if self.policy == "flag":
            return None
        repeats = yield from self._repeats(review, sentences(action.text), action)
        if repeats and self.policy == "raise":
            raise StaleClaimError(self._verdict_on(repeats[0].change))
        return _correction(review, repeats) if repeats else None

    def _check(self, review: Review, draft: Draft) -> Flow[CheckedDraft]:
        labels = review.labels
        said = sentences(draft.text, label_of=labels.find)
        said = with_quotes(draft.text, said, draft.quotes, labels)
        repeats = yield from self._repeats(review, said, None)
        for action in draft.actions:
            repeats += yield from self._repeats(review, sentences(action.text), action)
        repeated = {each.sentence.start for each in repeats if each.action is None}
        claims = [each for each in said if draft.is_final and each.start not in repeated]
        attributions = yield from cite_sentences(self.tracking, claims, labels)
        # Watching a claim again returns its first citation, which may have gone stale since.
        repeats += [
            Repeat(each.sentence, changes_of(each.verdict)[0], label=each.label)
            for each in attributions
            if each.problem == "stale" and each.verdict
        ]
        return CheckedDraft(
            review=review, draft=draft, said=said, repeats=repeats, attributions=attributions
        )

    def _repeats(
        self, review: Review, said: Sequence[Sentence], action: Action | None
    ) -> Flow[list[Repeat]]:
        if not (said and (review.changes or review.stale_elsewhere)):
            return []
        found = yield from blocking(self._find_repeats, review, said, is_reply=action is None)
        return [Repeat(s, change, action, next(iter(s.labels), "")) for s, change in found]

    def _find_repeats(
        self, review: Review, said: Sequence[Sentence], *, is_reply: bool
    ) -> list[tuple[Sentence, Change]]:
        thread = review.thread
        conversation = Conversation(
            changes=review.changes,
            stale_elsewhere=review.stale_elsewhere,
            statements=[
                *review.current_statements,
                *(each.citation.claim for each in review.standing if each.reusable),
            ],
            question="".join(thread.said_by("user")[-1:]),
            answers=thread.said_by("assistant"),
            is_reply=is_reply,
        )
        return find_repeats(said, conversation, self._judge())

    def _judge(self) -> Callable[[str, str], bool] | None:
        judging, collection = self.tracking.checker.judging, self.tracking.collection
        if judging is None:
            return None
        return lambda claim, evidence: judging.supports(collection, claim, evidence, None)

    def _verdict_on(self, change: Change) -> Verdict:
        """For a sentence that was shown but never cited, a verdict whose citation has no id."""
        if change.verdict:
            return change.verdict
        now = self.tracking.store.now()
        citation = Citation(
            id="",
            claim=change.old,
            quote=change.old,
            canonical_url=change.url,
            title=None,
            evidence=change.old,
            picked=True,
            collection=self.tracking.collection,
            doc_id="",
            capture_id=None,
            capture_time=None,
            content_digest=None,
            cited_at=now,
        )
        is_there = change.status is Status.CHANGED
        return Verdict(
            status=change.status,
            reason=change.reason,
            citation=citation,
            current_quote=(change.new or change.old) if is_there else None,
            context=change.context,
            checked_at=now,
            capture_id=None,
            capture_time=None,
            content_digest=None,
        )


def _correction(review: Review, repeats: Sequence[Repeat]) -> str:
    changes = list(dict.fromkeys(each.change for each in repeats))
    tools = ", ".join(dict.fromkeys(each.action.name for each in repeats if each.action))
    return _wording.correction(changes, review.thread.labels, review.redact, tools=tools)

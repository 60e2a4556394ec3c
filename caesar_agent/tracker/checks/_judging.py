"""Asking a judge: once for each question, within a time limit, and trusting only a clear answer."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextvars import copy_context
from datetime import timedelta
from functools import partial

from caesar_agent import support
from caesar_agent._core.errors import CaesarError, InvalidArgumentError
from caesar_agent.drift import Status
from caesar_agent.judges import Judge, JudgeError
from caesar_agent.tracker._records import CheckResult, JudgeAnswer, Record, key_of
from caesar_agent.tracker.store import Store

# Threads with the same question take the same lock, so only the first of them asks.
_LOCKS = [threading.Lock() for _ in range(64)]


class Judging:
    def __init__(self, judge: Judge, store: Store, timeout: timedelta) -> None:
        if not callable(getattr(judge, "supports", None)):
            raise InvalidArgumentError(
                f"judge must have a supports() method, and {type(judge).__name__} has none. "
                "Wrap a chat model in ChatJudge(model)."
            )
        self._judge = judge
        self._store = store
        self._seconds = min(timeout.total_seconds(), threading.TIMEOUT_MAX)
        self.name: str = getattr(judge, "name", type(judge).__qualname__)

    def supports(self, collection: str, claim: str, evidence: str, cited: str | None) -> bool:
        """The stored answer, or else the judge's. Blocks.

        A failure is not stored. Its `JudgeError` is worded as a clause of a verdict's reason.
        """
        key = key_of(self.name, claim, evidence, cited)
        with _LOCKS[hash(key) % len(_LOCKS)]:
            answer = self._store.answer(collection, key)
            if answer is None:
                answer = self._ask(partial(self._judge.supports, claim, evidence, cited=cited))
                self._store.add_answer(JudgeAnswer(collection=collection, key=key, supports=answer))
        return answer

    def review(self, record: Record, found: CheckResult, old: str, new: str) -> CheckResult:
        """The result for edited evidence: `reworded` if the judge upholds the claim. Blocks."""
        if support.veto(record.claim, old, new):
            return found
        try:
            stands = self.supports(record.collection, record.claim, new, old)
        except JudgeError as error:
            return found._replace(reason=f"{found.reason}; {error}", basis=None)
        if not stands:
            return found._replace(reason=f"{found.reason}; the judge does not uphold the claim")
        reason = f"{found.reason}; the judge finds that the claim still holds"
        return found._replace(status=Status.REWORDED, reason=reason)

    def _ask(self, question: Callable[[], object]) -> bool:
        future: Future[object] = Future()

        def work() -> None:
            try:
                future.set_result(question())
            except Exception as error:
                future.set_exception(error)

        # A daemon, because a judge that hangs cannot be stopped, and must not hold up the exit.
        threading.Thread(target=copy_context().run, args=(work,), daemon=True).start()
        try:
            error = future.exception(self._seconds)
        except TimeoutError:
            raise JudgeError(f"the judge did not answer in {self._seconds:g} s") from None
        if error:
            # Others' messages may hold secrets, and this one is stored.
            cause = error if isinstance(error, CaesarError) else type(error).__name__
            raise JudgeError(f"the judge failed ({cause})") from error
        answer = future.result()
        if not isinstance(answer, bool):
            raise JudgeError("the judge's answer was neither True nor False")
        return answer

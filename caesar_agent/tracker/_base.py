"""What the sync and the async tracker have in common: their settings."""

import copy
import os
from typing import ClassVar, Self

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.validation import checked, whole_number
from caesar_agent.client import AsyncCaesar, Caesar, api_of
from caesar_agent.judges import Judge
from caesar_agent.tracker._durations import DEFAULT_MAX_CAPTURE_AGE, Duration, as_timedelta
from caesar_agent.tracker._tracking import Tracking
from caesar_agent.tracker.checks._checker import Checker, OnChange
from caesar_agent.tracker.checks._chunks import Chunks
from caesar_agent.tracker.checks._judging import Judging
from caesar_agent.tracker.store import Store

DEFAULT_COLLECTION = "default"


class BaseTracker:
    _opens_at_once: ClassVar[bool]

    def __init__(
        self,
        client: Caesar | AsyncCaesar | None = None,
        store: str | os.PathLike[str] | None = None,
        judge: Judge | None = None,
        *,
        collection: str = DEFAULT_COLLECTION,
        max_capture_age: Duration | None = DEFAULT_MAX_CAPTURE_AGE,
        on_change: OnChange | None = None,
        judge_timeout: Duration = 120,
        send_feedback: bool = False,
        concurrency: int = 16,
    ) -> None:
        """Set up a tracker.

        Args:
            client: Either kind of client. By default, one made from the environment.
            store: A SQLite path, a PostgreSQL URL, or ":memory:" for a store that is not kept.
                By default `CAESAR_STORE`, or else a file in the user's data folder.
            judge: A model that decides what the rules leave open: whether a paraphrase is
                supported, and whether edited evidence still supports its claim.
            collection: The part of the store that this tracker sees.
            max_capture_age: When both the source's latest capture and the citation are older,
                the claim is `unverifiable`. `None` trusts a capture of any age.
            on_change: Called with the verdict and the former status whenever a status changes,
                once that is stored. It may be async. Its errors are logged.
            judge_timeout: How long one answer of the judge may take.
            send_feedback: Send `passage_used` when a search result is cited.
            concurrency: How many documents are checked at once.
        """
        concurrency = checked("concurrency", concurrency, whole_number(1))
        if on_change is not None and not callable(on_change):
            raise InvalidArgumentError("on_change must be a function of a verdict and a status.")
        if max_capture_age is not None:
            max_capture_age = as_timedelta("max_capture_age", max_capture_age)
        opened, timeout = Store(store), as_timedelta("judge_timeout", judge_timeout)
        checker = Checker(
            api=api_of(client),
            store=opened,
            judging=None if judge is None else Judging(judge, opened, timeout),
            max_capture_age=max_capture_age,
            on_change=on_change,
            concurrency=concurrency,
        )
        self._tracking = Tracking(checker, Chunks(checker), collection, send_feedback)
        if self._opens_at_once:
            opened.open()

    @property
    def collection(self) -> str:
        """The part of the store that this tracker sees."""
        return self._tracking.collection

    def with_collection(self, collection: str) -> Self:
        """A tracker on another collection, which shares this one's connections and settings.

        Args:
            collection: The name of that part of the store, of up to 200 characters.
        """
        other = copy.copy(self)
        other._tracking = self._tracking.with_collection(collection)
        return other

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}(base_url={self._tracking.api.backend!r}, "
            f"store={self._tracking.store.name!r}, collection={self.collection!r})"
        )


def tracking_of(tracker: BaseTracker) -> Tracking:
    """The flows behind either kind of tracker, for a component that was given one."""
    if not isinstance(tracker, BaseTracker):
        raise InvalidArgumentError(
            "tracker must be a CitationTracker or an AsyncCitationTracker, "
            f"not {type(tracker).__name__}."
        )
    return tracker._tracking

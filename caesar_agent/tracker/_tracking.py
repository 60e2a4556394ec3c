"""The tracker's operations as flows, which both trackers and every higher layer run."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any, Self, TextIO

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.flow import Flow, blocking
from caesar_agent._core.validation import checked, some_text, whole_number
from caesar_agent.client import Api, Snapshot, resolve_source
from caesar_agent.tracker import _export
from caesar_agent.tracker._durations import Duration, as_timedelta
from caesar_agent.tracker._errors import CitationNotFoundError, StaleClaimError
from caesar_agent.tracker._lists import Citations, Verdicts
from caesar_agent.tracker._models import Citation, HistoryEntry, Verdict
from caesar_agent.tracker._records import Capture, Record
from caesar_agent.tracker.checks._checker import Checker
from caesar_agent.tracker.checks._chunks import Chunk, Chunks, ChunkVerdict
from caesar_agent.tracker.checks._joint import verdicts_on
from caesar_agent.tracker.checks._page_state import failed
from caesar_agent.tracker.checks._sweep import sweep
from caesar_agent.tracker.citing import _watching
from caesar_agent.tracker.citing._citing import Citing
from caesar_agent.tracker.citing._reading import Reading
from caesar_agent.tracker.store import Store

_MAX_COLLECTION_CHARS = 200
_MAX_RECALL = 1_000
_PLACEHOLDERS = ("new claim", "")  # From hints on how to renew: "NEW CLAIM" and "...".


@dataclass(frozen=True, repr=False)
class Tracking:
    """One collection of one store. `CitationTracker` documents the operations that it shares."""

    checker: Checker
    chunks: Chunks
    collection: str
    send_feedback: bool

    def __post_init__(self) -> None:
        if len(some_text("collection", self.collection)) > _MAX_COLLECTION_CHARS:
            raise InvalidArgumentError(f"collection has over {_MAX_COLLECTION_CHARS} characters.")

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickles of release 0.1.0 call the checker `ladder`.
        vars(self).update({"checker" if key == "ladder" else key: state[key] for key in state})

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self  # It is immutable, and a copy would have to use the same store anyway.

    @property
    def api(self) -> Api:
        return self.checker.api

    @property
    def store(self) -> Store:
        return self.checker.store

    def with_collection(self, collection: str) -> Self:
        return replace(self, collection=collection)

    def collections(self) -> Flow[list[str]]:
        """The name of every collection in the store that has citations."""
        return blocking(self.store.collections)

    # Citing

    def cite(
        self,
        claim: str,
        source: object,
        quote: str | None = None,
        check_support: bool | None = None,
    ) -> Flow[Verdict]:
        """Returns a verdict, since a citation that already existed may be stale."""
        claim, quote = some_text("claim", claim), _optional_text("quote", quote)
        reading = yield from self.read(source)
        record = yield from self._citing.cite(reading, claim, quote, check_support)
        return (yield from self._verdicts([record]))[0]

    def read(self, source: object) -> Flow[Reading]:
        """Read a page once, for `cite_in`, `watch_in` and `watch_together`."""
        return self._citing.read(resolve_source(source))

    def cite_in(self, reading: Reading, claim: str, quote: str | None = None) -> Flow[Verdict]:
        """`cite`, on a page that has been read."""
        claim, quote = some_text("claim", claim), _optional_text("quote", quote)
        record = yield from self._citing.cite(reading, claim, quote, None)
        return (yield from self._verdicts([record]))[0]

    def watch(self, claim: str, source: object) -> Flow[Verdict]:
        """Returns a verdict, since a citation that already existed may be stale."""
        claim = some_text("claim", claim)
        return (yield from self.watch_in((yield from self.read(source)), claim))

    def watch_in(self, reading: Reading, claim: str) -> Flow[Verdict]:
        """`watch`, on a page that has been read."""
        return (yield from self.watch_together([reading], claim))[0]

    def watch_together(self, readings: Sequence[Reading], claim: str) -> Flow[list[Verdict]]:
        """Watch a claim on each of several pages, which may bear it out only together.

        There is a verdict for each reading, but for those that are a login wall or an error page.
        If all are, `ContentUnavailableError` is raised. The claim is proven if any verdict says so.
        """
        claim = some_text("claim", claim)
        records = yield from _watching.watch_together(self._citing, readings, claim)
        return (yield from self._verdicts(records))

    def renew(self, cited: str | Citation, claim: str | None, quote: str | None) -> Flow[Citation]:
        claim, quote = _optional_text("claim", claim), _optional_text("quote", quote)
        if claim and claim.strip("<>.…").replace("_", " ").casefold() in _PLACEHOLDERS:
            raise InvalidArgumentError(
                f"{claim!r} is a placeholder. Write what the page says now in its place."
            )
        record = yield from self._record(cited)
        return (yield from self._citing.renew(record, claim, quote)).citation

    def forget(self, cited: str | Citation) -> Flow[None]:
        record = yield from self._record(cited)
        yield from blocking(self.store.forget, record)

    # Checking

    def verify(self, cited: str | Citation, max_age: Duration = 0) -> Flow[Verdict]:
        age = as_timedelta("max_age", max_age)
        record = yield from self._record(cited)
        return (yield from self._refreshed([record], age))[0]

    def verify_many(self, ids: Iterable[str], max_age: Duration = 0) -> Flow[dict[str, Verdict]]:
        """Verdicts by id, from one look at each document. Unknown ids are left out."""
        age, wanted = as_timedelta("max_age", max_age), list(dict.fromkeys(ids))
        found = yield from blocking(self.store.find, self.collection, wanted)
        verdicts = yield from self._refreshed([found[i] for i in wanted if i in found], age)
        return {each.citation.id: each for each in verdicts}

    def record_failure(self, ids: Sequence[str], error: Exception) -> Flow[list[Verdict]]:
        """Store a failed read of these citations' page as a check of each. No request is made."""
        found = yield from blocking(self.store.find, self.collection, ids)
        records = [found[id_] for id_ in ids if id_ in found]
        checked = yield from self.checker.record_checks(records, failed(error), self.store.now())
        return [each.verdict for each in checked]

    def reuse(self, cited: str | Citation, max_age: Duration) -> Flow[Citation]:
        verdict = yield from self.verify(cited, max_age)
        if not verdict.reusable:
            raise StaleClaimError(verdict)
        return verdict.citation

    def sweep(
        self,
        deliver: Callable[[list[Verdict]], object],
        older_than: Duration | None = None,
        *,
        progress: bool = False,
        include_unconfirmed: bool = False,
    ) -> Flow[None]:
        """`verify_all`, with the verdicts delivered in batches rather than kept."""
        age = None if older_than is None else as_timedelta("older_than", older_than)
        return sweep(
            self.checker,
            self.collection,
            age,
            deliver,
            progress=progress,
            include_unconfirmed=include_unconfirmed,
        )

    def verify_all(
        self, older_than: Duration | None, *, progress: bool, include_unconfirmed: bool = False
    ) -> Flow[Verdicts]:
        verdicts = Verdicts()
        yield from self.sweep(
            verdicts.extend, older_than, progress=progress, include_unconfirmed=include_unconfirmed
        )
        ids = yield from blocking(self.store.ids, self.collection)
        position = {id_: index for index, id_ in enumerate(ids)}
        verdicts.sort(key=lambda each: position.get(each.citation.id, len(position)))
        return verdicts

    def recall(
        self, query: str, limit: int, max_age: Duration, *, include_unconfirmed: bool = False
    ) -> Flow[Verdicts]:
        age = as_timedelta("max_age", max_age)
        if not isinstance(query, str):
            raise InvalidArgumentError(f"query must be text, not {type(query).__name__}.")
        limit = checked("limit", limit, whole_number(1, _MAX_RECALL))
        records = yield from blocking(
            self.store.search, self.collection, query, limit, include_unconfirmed
        )
        return Verdicts((yield from self._refreshed(records, age)))

    # What is stored, with no request

    def citations(self, *, include_unconfirmed: bool = False) -> Flow[Citations]:
        records = yield from blocking(self.store.everything, self.collection, include_unconfirmed)
        return Citations(each.citation for each in records)

    def last_verdicts(self, *, include_unconfirmed: bool = False) -> Flow[Verdicts]:
        """Each citation's latest verdict, however old it is, in the order of citing."""
        records = yield from blocking(self.store.everything, self.collection, include_unconfirmed)
        return Verdicts((yield from verdicts_on(self.checker, records, None)))

    def watched(self, pairs: Iterable[tuple[str, str]]) -> Flow[dict[tuple[str, str], Verdict]]:
        """The latest verdict on the first citation of each claim and URL that has one."""
        found = {}
        for claim, url in pairs:
            address = resolve_source(url).url or url
            for record in (
                yield from blocking(self.store.of_claim, self.collection, address, claim)
            )[:1]:
                found[claim, url] = record
        verdicts = yield from verdicts_on(self.checker, list(found.values()), None)
        return dict(zip(found, verdicts, strict=True))

    def cited_on_other_versions(
        self, digests: Mapping[str, str | None], limit: int = 50
    ) -> Flow[list[str]]:
        """The ids of citations that may be stale on these versions of their pages, newest first."""
        return blocking(self.store.unsettled, self.collection, digests, limit)

    def resolve_id(self, prefix: str) -> Flow[str]:
        """The id that starts with `prefix`, if exactly one in the collection does."""
        prefix = some_text("A citation's id", prefix)
        found = yield from blocking(self.store.ids, self.collection, prefix)
        if len(found) > 1:
            raise InvalidArgumentError(
                f"{len(found)} citations have an id that starts with {prefix!r}, such as "
                f"{found[0]} and {found[1]}. Give more of it."
            )
        return (yield from self._record(found[0] if found else prefix)).id

    def history(self, cited: str | Citation) -> Flow[list[HistoryEntry]]:
        record = yield from self._record(cited)
        return (yield from self.histories([record.id])).get(record.id, [])

    def histories(self, ids: Sequence[str]) -> Flow[dict[str, list[HistoryEntry]]]:
        """Histories by id. Unknown ids are left out."""
        return blocking(self.store.histories, self.collection, ids)

    def export(self, to: str | os.PathLike[str] | TextIO, *, all_collections: bool) -> Flow[int]:
        collection = None if all_collections else self.collection
        return blocking(_export.export, self.store, collection, to)

    def import_(self, path: str | os.PathLike[str]) -> Flow[int]:
        return blocking(_export.import_, self.store, path)

    # Chunks of a RAG index

    def remember_page(self, page: Snapshot) -> Flow[None]:
        """Store a page's text as the baseline for its chunks."""
        return self.chunks.remember(self.collection, page)

    def release_page(self, url: str, capture: Capture) -> Flow[None]:
        """Free a baseline that is no longer needed."""
        return self.chunks.release(self.collection, url, capture)

    def check_chunks(self, chunks: Sequence[Chunk], max_age: Duration) -> Flow[list[ChunkVerdict]]:
        """Whether each chunk still stands on its page. No claim is stored."""
        return self.chunks.check(self.collection, chunks, as_timedelta("max_age", max_age))

    @property
    def _citing(self) -> Citing:
        return Citing(self.checker, self.collection, self.send_feedback)

    def _refreshed(self, records: Sequence[Record], max_age: timedelta) -> Flow[list[Verdict]]:
        checked = yield from self.checker.refresh(records, max_age)
        return (yield from verdicts_on(self.checker, checked, max_age))

    def _verdicts(self, just_checked: Sequence[Record]) -> Flow[list[Verdict]]:
        return verdicts_on(self.checker, just_checked, timedelta())

    def _record(self, cited: str | Citation) -> Flow[Record]:
        id_ = cited.id if isinstance(cited, Citation) else some_text("A citation's id", cited)
        found = yield from blocking(self.store.find, self.collection, [id_])
        if id_ not in found:
            raise CitationNotFoundError(
                f"There is no citation {id_!r:.80} in the collection {self.collection!r} of "
                f"{self.store.name}. Check the id, the collection and the store."
            )
        return found[id_]


def _optional_text(name: str, value: str | None) -> str | None:
    return None if value is None else some_text(name, value)

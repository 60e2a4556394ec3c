"""The tracker's operations as flows, which both trackers and every higher layer run."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, TextIO

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.flow import Flow, blocking
from caesar_agent._core.validation import checked, whole_number
from caesar_agent.client import Api, Snapshot, resolve_source
from caesar_agent.tracker import _export
from caesar_agent.tracker._citing import Citing, Reading
from caesar_agent.tracker._durations import Duration, as_timedelta
from caesar_agent.tracker._errors import CitationNotFoundError, StaleClaimError
from caesar_agent.tracker._evidence import some_text
from caesar_agent.tracker._lists import Citations, Verdicts
from caesar_agent.tracker._models import Citation, HistoryEntry, Verdict
from caesar_agent.tracker._records import Capture, Record
from caesar_agent.tracker.checks._checker import Checker
from caesar_agent.tracker.checks._chunks import Chunk, Chunks, ChunkVerdict
from caesar_agent.tracker.checks._sweep import sweep
from caesar_agent.tracker.store import Store

_MAX_COLLECTION_CHARS = 200
_MAX_RECALL = 1_000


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
        return (yield from self._citing.cite(reading, claim, quote, check_support)).verdict

    def read(self, source: object) -> Flow[Reading]:
        """Read a page once, for `cite_in`."""
        return self._citing.read(resolve_source(source))

    def cite_in(self, reading: Reading, claim: str, quote: str | None = None) -> Flow[Verdict]:
        """`cite`, on a page that has been read."""
        claim, quote = some_text("claim", claim), _optional_text("quote", quote)
        return (yield from self._citing.cite(reading, claim, quote, None)).verdict

    def renew(self, cited: str | Citation, claim: str | None, quote: str | None) -> Flow[Citation]:
        claim, quote = _optional_text("claim", claim), _optional_text("quote", quote)
        record = yield from self._record(cited)
        return (yield from self._citing.renew(record, claim, quote)).citation

    def forget(self, cited: str | Citation) -> Flow[None]:
        record = yield from self._record(cited)
        yield from blocking(self.store.forget, record)

    # Checking

    def verify(self, cited: str | Citation, max_age: Duration = 0) -> Flow[Verdict]:
        age = as_timedelta("max_age", max_age)
        record = yield from self._record(cited)
        return (yield from self.checker.refresh([record], age))[0].verdict

    def verify_many(self, ids: Iterable[str], max_age: Duration = 0) -> Flow[dict[str, Verdict]]:
        """Verdicts by id, from one look at each document. Unknown ids are left out."""
        age, wanted = as_timedelta("max_age", max_age), list(dict.fromkeys(ids))
        found = yield from blocking(self.store.find, self.collection, wanted)
        records = yield from self.checker.refresh([found[i] for i in wanted if i in found], age)
        return {each.id: each.verdict for each in records}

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
    ) -> Flow[None]:
        """`verify_all`, with the verdicts delivered in batches rather than kept."""
        age = None if older_than is None else as_timedelta("older_than", older_than)
        return sweep(self.checker, self.collection, age, deliver, progress=progress)

    def verify_all(self, older_than: Duration | None, *, progress: bool) -> Flow[Verdicts]:
        verdicts = Verdicts()
        yield from self.sweep(verdicts.extend, older_than, progress=progress)
        ids = yield from blocking(self.store.ids, self.collection)
        position = {id_: index for index, id_ in enumerate(ids)}
        verdicts.sort(key=lambda each: position.get(each.citation.id, len(position)))
        return verdicts

    def recall(self, query: str, limit: int, max_age: Duration) -> Flow[Verdicts]:
        age = as_timedelta("max_age", max_age)
        if not isinstance(query, str):
            raise InvalidArgumentError(f"query must be text, not {type(query).__name__}.")
        limit = checked("limit", limit, whole_number(1, _MAX_RECALL))
        records = yield from blocking(self.store.search, self.collection, query, limit)
        return Verdicts(each.verdict for each in (yield from self.checker.refresh(records, age)))

    # What is stored, with no request

    def citations(self) -> Flow[Citations]:
        records = yield from blocking(self.store.everything, self.collection)
        return Citations(each.citation for each in records)

    def last_verdicts(self) -> Flow[Verdicts]:
        """Each citation's latest verdict, however old it is, in the order of citing."""
        records = yield from blocking(self.store.everything, self.collection)
        return Verdicts(each.verdict for each in records)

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

"""Brings an index up to date at the cost of what changed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Generic, Literal, NamedTuple, Protocol, TypeAlias, TypeVar

from caesar_agent import drift
from caesar_agent._core.errors import CaesarError
from caesar_agent._core.flow import Flow, blocking, gather
from caesar_agent._core.progress import progress_bar
from caesar_agent.client import ACCOUNT_ERRORS, NotFoundError, Snapshot, SourceRef
from caesar_agent.documents._filtering import NO_SOURCE, OtherSources
from caesar_agent.documents._loading import PageLoader, obstruction_of
from caesar_agent.tracker import Capture, Status, capture_of, read_state

# Pages are asked about in rounds, so that only a round's texts are in memory.
_ROUND = 64
_REPORTED_IF_ANY = ("changed", "unchecked")


@dataclass(frozen=True)
class Outcomes:
    """What became of each page of an index, by its URL."""

    unchanged: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    unreachable: dict[str, str] = field(default_factory=dict)
    changed: dict[str, str] = field(default_factory=dict)
    unchecked: dict[str, str] = field(default_factory=dict, compare=False)

    def __repr__(self) -> str:
        shown = {k: v for k, v in vars(self).items() if v or k not in _REPORTED_IF_ANY}
        counts = ", ".join(f"{len(pages)} {name}" for name, pages in shown.items())
        return f"{type(self).__name__}({counts})"

    def __setstate__(self, state: dict[str, object]) -> None:
        # Pickles of release 0.1.0 have only the first four fields.
        vars(self).update(vars(Outcomes()) | state)


@dataclass
class IndexedDocument:
    """The chunks of one document. They are of several versions only after a failed refresh."""

    id: str
    source: SourceRef
    """It has a `doc_id` only if Caesar gave the text."""
    captures: set[Capture] = field(default_factory=set)
    hashes: set[str | None] = field(default_factory=set)
    """The framework's hashes of the versions that the chunks were cut from."""

    @property
    def url(self) -> str:
        return self.source.url or self.id

    @property
    def digests(self) -> set[str | None]:
        return {each.digest for each in self.captures}


D = TypeVar("D", bound=IndexedDocument)


class Index(Protocol[D]):
    """What a refresh needs of a framework's index."""

    def documents(self) -> Flow[list[D]]: ...

    def texts(self, document: D, /) -> Flow[list[str]]:
        """The text of each of the document's chunks."""

    def hash_of(self, document: D, page: Snapshot, /) -> str:
        """The hash that the document would have with this text."""

    def replace(self, document: D, page: Snapshot, /) -> Flow[None]:
        """Put a new version in the document's place."""

    def recapture(self, document: D, page: Snapshot, /) -> Flow[bool]:
        """Have the chunks name a new capture of the same text, if that takes no embedding."""

    def remove(self, document: D, /) -> Flow[None]: ...


class _Unreachable(NamedTuple):
    reason: str


_Answer: TypeAlias = Snapshot | _Unreachable | Literal["same digest", "gone"]


class Refresh(Generic[D]):
    """One refresh of one index. Sources are asked concurrently; the index is written in turn."""

    def __init__(self, loader: PageLoader, index: Index[D], report: Outcomes) -> None:
        self._loader, self._index, self._report = loader, index, report
        self._replaced: list[tuple[str, Capture]] = []

    def run(
        self,
        *,
        concurrency: int,
        other_sources: OtherSources,
        keep_baselines: bool,
        show_progress: bool,
    ) -> Flow[None]:
        pages = self._by_page((yield from self._index.documents()), other_sources)
        size = max(_ROUND, concurrency)
        with progress_bar("Refreshing", total=len(pages), unit="page", show=show_progress) as done:
            for start in range(0, len(pages), size):
                round_ = pages[start : start + size]
                answers = yield from gather((self._ask(e[0]) for e in round_), limit=concurrency)
                for documents, answer in zip(round_, answers, strict=True):
                    if isinstance(answer, _Unreachable):
                        self._keep(documents[0], answer.reason)
                    elif documents[0].source.doc_id:
                        yield from self._apply(documents[0], answer)
                    else:
                        yield from self._compare(documents, answer)
                    done(1)
        # Last of all: after a failure, the index that was persisted still needs its baselines.
        if self._loader.tracking and not keep_baselines:
            for url, capture in self._replaced:
                yield from self._loader.tracking.release_page(url, capture)

    def _by_page(self, documents: Sequence[D], other_sources: OtherSources) -> list[list[D]]:
        """Other loaders make several documents of one file: one for each page or row."""
        foreign = defaultdict(list)
        for document in (each for each in documents if not each.source.doc_id):
            if other_sources == "pass":
                self._report.unchecked[document.url] = "it is from another loader"
            elif document.source.url:
                foreign[document.url].append(document)
            else:
                self._report.unchecked[document.id] = NO_SOURCE
        return [*([each] for each in documents if each.source.doc_id), *foreign.values()]

    def _ask(self, document: D) -> Flow[_Answer]:
        api = self._loader.api
        state = yield from read_state(api, document.source, next(iter(document.captures)))
        if state.failure:
            gone = state.failure.status is Status.GONE
            return "gone" if gone else _Unreachable(state.failure.reason)
        digest = state.capture.digest
        if digest and document.digests == {digest} and len(document.hashes) == 1:
            return "same digest"
        try:
            return (yield from api.snapshot(document.source))
        except ACCOUNT_ERRORS:
            raise
        except NotFoundError:
            return "gone"
        except CaesarError as error:
            return _Unreachable(f"the page cannot be read: {error}")

    def _apply(self, document: D, answer: _Answer) -> Flow[None]:
        if isinstance(answer, Snapshot):
            yield from self._update(document, answer)
        elif answer == "gone":
            yield from self._index.remove(document)
            self._report.removed.append(document.url)
            self._replaced += [(document.url, capture) for capture in document.captures]
        else:
            self._report.unchanged.append(document.url)

    def _update(self, document: D, page: Snapshot) -> Flow[None]:
        if document.hashes == {self._index.hash_of(document, page)}:
            self._report.unchanged.append(document.url)
            # The chunks take the new digest, or every refresh would read the page again.
            if document.digests != {page.content_digest}:
                yield from self._loader.remember(page)
                if (yield from self._index.recapture(document, page)):
                    self._supersede(document, page)
            return
        former = "\n\n".join((yield from self._index.texts(document)))
        if wall := (yield from obstruction_of(page, former)):
            self._keep(document, wall)
            return
        yield from self._loader.remember(page)
        yield from self._index.replace(document, page)
        self._report.updated.append(document.url)
        self._supersede(document, page)

    def _compare(self, documents: list[D], answer: _Answer) -> Flow[None]:
        """Report on a page from another loader. Only that loader can make its new chunks."""
        url, texts = documents[0].url, []
        if not isinstance(answer, Snapshot):
            self._report.changed[url] = "the page is no longer at its URL"
            return
        for document in documents:
            texts += yield from self._index.texts(document)
        found = yield from blocking(drift.compare_whole_text, drift.Page(answer.text), texts)
        if found.status.reusable:
            self._report.unchanged.append(url)
        elif wall := (yield from obstruction_of(answer, "\n\n".join(texts))):
            self._keep(documents[0], wall)
        elif found.status is Status.UNVERIFIABLE:
            self._report.unchecked[url] = found.reason
        else:
            self._report.changed[url] = found.reason

    def _keep(self, document: D, reason: str) -> None:
        self._loader.logger.warning("Kept %s as it was: %s", document.url, reason)
        self._report.unreachable[document.url] = reason

    def _supersede(self, document: D, page: Snapshot) -> None:
        current = capture_of(page)
        obsolete = (each for each in document.captures if not _same(each, current))
        self._replaced += [(document.url, each) for each in obsolete]


def _same(one: Capture, other: Capture) -> bool:
    return one.digest == other.digest if one.digest else one == other

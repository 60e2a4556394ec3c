"""Brings an index up to date at the cost of what changed."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from llama_index.core.schema import BaseNode, Document

from caesar_agent import CaesarError
from caesar_agent.adapters import Flow, gather, progress_bar, public
from caesar_agent.client import ACCOUNT_ERRORS, NotFoundError, Snapshot
from caesar_agent.documents import obstruction_of
from caesar_agent.tracker import Capture, Status, read_metadata
from llama_index.readers.caesar._listing import StoredPage
from llama_index.readers.caesar._loading import Loading, logger
from llama_index.readers.caesar._nodes import capture_in, document_of, own_metadata
from llama_index.readers.caesar._stored import StoredPages

# Pages are asked about in rounds, so that only a round's texts are in memory.
_ROUND = 64


@public("llama_index.readers.caesar")
@dataclass(frozen=True)
class RefreshReport:
    """What became of each page of an index, by its URL."""

    unchanged: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    unreachable: dict[str, str] = field(default_factory=dict)
    """The pages that were kept as they were, each with the reason."""

    def __repr__(self) -> str:
        counts = ", ".join(f"{len(pages)} {name}" for name, pages in vars(self).items())
        return f"RefreshReport({counts})"


@dataclass(frozen=True)
class _Unreachable:
    reason: str


_News: TypeAlias = Snapshot | _Unreachable | Literal["same digest", "gone"]


class Refresh:
    """One refresh of one index. Sources are asked concurrently; the index is written in turn."""

    def __init__(self, loading: Loading, stored: StoredPages, concurrency: int) -> None:
        self._loading, self._stored, self._concurrency = loading, stored, concurrency
        self._report = RefreshReport()
        self._replaced: list[tuple[str, Capture]] = []

    def run(self, *, keep_baselines: bool, show_progress: bool) -> Flow[RefreshReport]:
        pages = yield from self._stored.pages()
        size = max(_ROUND, self._concurrency)
        with progress_bar("Refreshing", total=len(pages), unit="page", show=show_progress) as done:
            for start in range(0, len(pages), size):
                round_ = pages[start : start + size]
                answers = yield from gather(map(self._ask, round_), limit=self._concurrency)
                for page, news in zip(round_, answers, strict=True):
                    yield from self._apply(page, news)
                    done(1)
        # Last of all: after a failure, the index that was persisted still needs its baselines.
        if self._loading.tracking and not keep_baselines:
            for url, capture in self._replaced:
                yield from self._loading.tracking.release_page(url, capture)
        return self._report

    def _ask(self, page: StoredPage) -> Flow[_News]:
        seen = yield from read_metadata(self._loading.api, page.source)
        if seen.failure:
            gone = seen.failure.status is Status.GONE
            return "gone" if gone else _Unreachable(seen.failure.reason)
        if seen.capture.digest and page.digests == {seen.capture.digest} and len(page.hashes) == 1:
            return "same digest"
        try:
            return (yield from self._loading.api.snapshot(page.source))
        except ACCOUNT_ERRORS:
            raise
        except NotFoundError:
            return "gone"
        except CaesarError as error:
            return _Unreachable(f"the page cannot be read: {error}")

    def _apply(self, page: StoredPage, news: _News) -> Flow[None]:
        if isinstance(news, Snapshot):
            yield from self._update(page, news)
        elif isinstance(news, _Unreachable):
            self._keep(page, news.reason)
        elif news == "gone":
            yield from self._stored.remove(page)
            self._report.removed.append(page.url)
            self._replaced += [(page.url, capture) for capture in page.captures]
        else:
            self._report.unchanged.append(page.url)

    def _update(self, page: StoredPage, snapshot: Snapshot) -> Flow[None]:
        document = _successor(page.sample, snapshot, page.id)
        if page.hashes == {document.hash}:
            self._report.unchanged.append(page.url)
            # The nodes take the new digest, or every refresh would read the page again.
            if page.digests != {snapshot.content_digest}:
                yield from self._loading.remember(snapshot)
                if (yield from self._stored.recapture(page, document)):
                    self._supersede(page, document)
            return
        former = "\n\n".join(node.get_content() for node in (yield from self._stored.nodes(page)))
        if wall := (yield from obstruction_of(snapshot, former)):
            self._keep(page, wall)
            return
        yield from self._loading.remember(snapshot)
        yield from self._stored.replace(page, document)
        self._report.updated.append(page.url)
        self._supersede(page, document)

    def _keep(self, page: StoredPage, reason: str) -> None:
        logger.warning("Kept %s as it was: %s", page.url, reason)
        self._report.unreachable[page.url] = reason

    def _supersede(self, page: StoredPage, document: Document) -> None:
        current = capture_in(document.metadata)
        self._replaced += [(page.url, each) for each in page.captures if not _same(each, current)]


def _successor(node: BaseNode, snapshot: Snapshot, id_: str) -> Document:
    """The page's new document, with all that the user had set on the one that `node` is from."""
    document = document_of(snapshot)
    document.id_ = id_
    document.metadata |= own_metadata((node.source_node or node).metadata)
    document.excluded_embed_metadata_keys = list(dict.fromkeys(node.excluded_embed_metadata_keys))
    document.excluded_llm_metadata_keys = list(dict.fromkeys(node.excluded_llm_metadata_keys))
    document.metadata_template = node.metadata_template
    document.metadata_separator = node.metadata_separator
    document.text_template = getattr(node, "text_template", document.text_template)
    return document


def _same(one: Capture, other: Capture) -> bool:
    return one.digest == other.digest if one.digest else one == other

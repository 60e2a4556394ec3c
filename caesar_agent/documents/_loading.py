"""Reads whole pages for an index, where a login wall must not pass for the page's content."""

import logging
import os
from collections.abc import AsyncGenerator, Callable, Generator, Iterable, Iterator, Sequence
from contextlib import aclosing, closing, contextmanager
from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias
from uuid import UUID

from caesar_agent import drift
from caesar_agent._core.errors import CaesarError, InvalidArgumentError
from caesar_agent._core.flow import Flow, blocking
from caesar_agent._core.prefetch import aprefetch, prefetch
from caesar_agent._core.progress import progress_bar
from caesar_agent.client import (
    ACCOUNT_ERRORS,
    Api,
    ContentUnavailableError,
    SearchResult,
    Snapshot,
)
from caesar_agent.tracker import Tracking

Location: TypeAlias = str | os.PathLike[str] | UUID
Locations: TypeAlias = Iterable[Location] | Location
OnError: TypeAlias = Literal["raise", "skip"] | Callable[[str, CaesarError], object]

# No wall is this long, and looking for one means parsing the page.
_LONGEST_WALL = 20_000


@dataclass(frozen=True)
class PageLoader:
    """Loads pages, and stores each as the baseline for its chunks if there is a tracker."""

    logger: ClassVar[logging.Logger] = logging.getLogger("caesar_agent.documents")

    api: Api
    tracking: Tracking | None
    on_error: OnError

    def __post_init__(self) -> None:
        if self.on_error not in ("raise", "skip") and not callable(self.on_error):
            raise InvalidArgumentError(
                "on_error must be 'raise', 'skip', or a function of a source and its error, "
                f"not {self.on_error!r}."
            )

    def pages(
        self,
        sources: Sequence[Location | SearchResult],
        concurrency: int,
        *,
        slow_start: bool = False,
        show_progress: bool = False,
    ) -> Generator[Snapshot, None, None]:
        """The pages in order and each once, read only as far ahead as `concurrency`."""
        pages = prefetch(map(self._page, sources), concurrency, slow_start=slow_start)
        with closing(pages), _counter(len(sources), show_progress) as if_new:
            yield from filter(None, map(if_new, pages))

    async def apages(
        self,
        sources: Sequence[Location | SearchResult],
        concurrency: int,
        *,
        slow_start: bool = False,
        show_progress: bool = False,
    ) -> AsyncGenerator[Snapshot, None]:
        """`pages`, on the event loop."""
        reads = map(self._page, sources)
        async with aclosing(aprefetch(reads, concurrency, slow_start=slow_start)) as pages:
            with _counter(len(sources), show_progress) as if_new:
                async for page in pages:
                    if new := if_new(page):
                        yield new

    def remember(self, page: Snapshot) -> Flow[None]:
        if self.tracking:
            yield from self.tracking.remember_page(page)

    def _page(self, source: Location | SearchResult) -> Flow[Snapshot | None]:
        """The page, or `None` if it failed and that has been reported."""
        try:
            page = yield from _read(self.api, source)
        except ACCOUNT_ERRORS:
            raise
        except CaesarError as error:
            name = source.canonical_url if isinstance(source, SearchResult) else str(source)
            yield from self._report(name, error)
            return None
        yield from self.remember(page)
        return page

    def _report(self, name: str, error: CaesarError) -> Flow[None]:
        if self.on_error == "raise":
            error.add_note(f"While loading {name}. To load the rest, pass on_error='skip'.")
            raise error
        if callable(self.on_error):
            yield from blocking(self.on_error, name, error)
        else:
            self.logger.warning("Skipped %s: %s", name, error)


def as_list(given: Locations | None) -> list[Location]:
    """Callers pass one URL as readily as a list of them."""
    if given is None:
        return []
    return (
        [given] if isinstance(given, str | bytes) or not isinstance(given, Iterable) else [*given]
    )


def obstruction_of(page: Snapshot, former_text: str | None = None) -> Flow[str | None]:
    """Why this is a wall or an error page, served with a 200 in the page's place."""
    if len(page.text) > _LONGEST_WALL:
        return None
    former = drift.Page(former_text) if former_text else None
    return (yield from blocking(drift.obstruction, drift.Page(page.text), cited=former))


def _read(api: Api, source: Location | SearchResult) -> Flow[Snapshot]:
    page = yield from api.snapshot(source)
    if wall := (yield from obstruction_of(page)):
        raise ContentUnavailableError(f"The text of {page.canonical_url} cannot be had: {wall}")
    return page


@contextmanager
def _counter(total: int, show: bool) -> Iterator[Callable[[Snapshot | None], Snapshot | None]]:
    """Counts each source as it is done, and gives its page unless it failed or is a repeat."""
    loaded: set[str] = set()

    def if_new(page: Snapshot | None) -> Snapshot | None:
        advance(1)
        if page is None or page.doc_id in loaded:
            return None
        loaded.add(page.doc_id)
        return page

    with progress_bar("Loading", total=total, unit="page", show=show) as advance:
        yield if_new

"""From what a caller asks for to the pages themselves."""

import logging
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias
from uuid import UUID

from caesar_agent import CaesarError, InvalidArgumentError
from caesar_agent.adapters import Flow, blocking
from caesar_agent.client import (
    ACCOUNT_ERRORS,
    Api,
    SearchOptions,
    SearchResult,
    Snapshot,
)
from caesar_agent.documents import load_page, search_within
from caesar_agent.tracker import Tracking

Location: TypeAlias = str | os.PathLike[str] | UUID
Locations: TypeAlias = Iterable[Location] | Location
OnError: TypeAlias = Literal["raise", "skip"] | Callable[[str, CaesarError], object]


logger = logging.getLogger("caesar_agent.llama_index")


@dataclass(frozen=True)
class Loading:
    api: Api
    tracking: Tracking | None
    on_error: OnError

    def __post_init__(self) -> None:
        if self.on_error not in ("raise", "skip") and not callable(self.on_error):
            raise InvalidArgumentError(
                "on_error must be 'raise', 'skip', or a function of a source and its error, "
                f"not {self.on_error!r}."
            )

    def sources(
        self,
        query: str | None,
        urls: Locations | None,
        doc_ids: Locations | None,
        options: SearchOptions,
    ) -> Flow[list[object]]:
        if sum(each is not None for each in (query, urls, doc_ids)) != 1:
            raise InvalidArgumentError("Pass exactly one of query, urls and doc_ids.")
        if query is not None:
            return list((yield from search_within(self.api, query, options)).results)
        if options:
            raise InvalidArgumentError(f"Only a query takes {', '.join(options)}.")
        given = doc_ids if urls is None else urls
        if isinstance(given, str | bytes) or not isinstance(given, Iterable):
            return [given]
        return list(given)

    def page(self, source: object) -> Flow[Snapshot | None]:
        """The page, or `None` if it failed and that has been reported."""
        name = source.canonical_url if isinstance(source, SearchResult) else str(source)
        try:
            page = yield from load_page(self.api, source)
        except ACCOUNT_ERRORS:
            raise
        except CaesarError as error:
            yield from self._report(name, error)
            return None
        yield from self.remember(page)
        return page

    def remember(self, page: Snapshot) -> Flow[None]:
        if self.tracking:
            yield from self.tracking.remember_page(page)

    def _report(self, name: str, error: CaesarError) -> Flow[None]:
        if self.on_error == "raise":
            error.add_note(f"While loading {name}. To load the rest, pass on_error='skip'.")
            raise error
        if callable(self.on_error):
            yield from blocking(self.on_error, name, error)
        else:
            logger.warning("Skipped %s: %s", name, error)

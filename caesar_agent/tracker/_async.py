"""The citation tracker for asyncio."""

import asyncio
import os
from typing import Self, TextIO

from caesar_agent._core.flow import arun
from caesar_agent._core.public import documented_like, public
from caesar_agent.client import SourceLike
from caesar_agent.tracker._base import BaseTracker
from caesar_agent.tracker._durations import DEFAULT_MAX_AGE, Duration
from caesar_agent.tracker._lists import Citations, Verdicts
from caesar_agent.tracker._models import Citation, HistoryEntry, Verdict
from caesar_agent.tracker._sync import CitationTracker


@public()
@documented_like(CitationTracker)
class AsyncCitationTracker(BaseTracker):
    """`CitationTracker` for asyncio. The store, the rules and the judge run in worker threads.

    The store is opened on first use, since opening it here would block the loop.
    """

    _opens_at_once = False

    async def cite(
        self,
        claim: str,
        source: SourceLike,
        quote: str | None = None,
        *,
        check_support: bool | None = None,
    ) -> Citation:
        """See `CitationTracker.cite`."""
        return (await arun(self._tracking.cite(claim, source, quote, check_support))).citation

    async def watch(self, claim: str, source: SourceLike) -> Citation:
        """See `CitationTracker.watch`."""
        return (await arun(self._tracking.watch(claim, source))).citation

    async def verify(self, citation_id: str | Citation) -> Verdict:
        """See `CitationTracker.verify`."""
        return await arun(self._tracking.verify(citation_id))

    async def verify_all(
        self,
        *,
        older_than: Duration | None = None,
        progress: bool = False,
        include_unconfirmed: bool = False,
    ) -> Verdicts:
        """See `CitationTracker.verify_all`."""
        return await arun(
            self._tracking.verify_all(
                older_than, progress=progress, include_unconfirmed=include_unconfirmed
            )
        )

    async def reuse(
        self, citation_id: str | Citation, max_age: Duration = DEFAULT_MAX_AGE
    ) -> Citation:
        """See `CitationTracker.reuse`."""
        return await arun(self._tracking.reuse(citation_id, max_age))

    async def recall(
        self,
        query: str,
        *,
        limit: int = 10,
        max_age: Duration = DEFAULT_MAX_AGE,
        include_unconfirmed: bool = False,
    ) -> Verdicts:
        """See `CitationTracker.recall`."""
        return await arun(
            self._tracking.recall(query, limit, max_age, include_unconfirmed=include_unconfirmed)
        )

    async def renew(
        self, citation_id: str | Citation, claim: str | None = None, quote: str | None = None
    ) -> Citation:
        """See `CitationTracker.renew`."""
        return await arun(self._tracking.renew(citation_id, claim, quote))

    async def citations(self, *, include_unconfirmed: bool = False) -> Citations:
        """See `CitationTracker.citations`."""
        return await arun(self._tracking.citations(include_unconfirmed=include_unconfirmed))

    async def history(self, citation_id: str | Citation) -> list[HistoryEntry]:
        """See `CitationTracker.history`."""
        return await arun(self._tracking.history(citation_id))

    async def forget(self, citation_id: str | Citation) -> None:
        """See `CitationTracker.forget`."""
        await arun(self._tracking.forget(citation_id))

    async def export(
        self, to: str | os.PathLike[str] | TextIO, *, all_collections: bool = False
    ) -> int:
        """See `CitationTracker.export`."""
        return await arun(self._tracking.export(to, all_collections=all_collections))

    async def import_(self, path: str | os.PathLike[str]) -> int:
        """See `CitationTracker.import_`."""
        return await arun(self._tracking.import_(path))

    async def aclose(self) -> None:
        """Close the store's connections. A later call opens new ones."""
        await asyncio.to_thread(self._tracking.store.close)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exc_info: object) -> None:
        await self.aclose()

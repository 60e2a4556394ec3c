"""The citation tracker."""

import os
from typing import Self, TextIO

from caesar_agent._core.flow import run
from caesar_agent._core.public import public
from caesar_agent.client import SourceLike
from caesar_agent.tracker._base import BaseTracker
from caesar_agent.tracker._durations import DEFAULT_MAX_AGE, Duration
from caesar_agent.tracker._lists import Citations, Verdicts
from caesar_agent.tracker._models import Citation, HistoryEntry, Verdict


@public()
class CitationTracker(BaseTracker):
    """Stores claims with their evidence, and checks the source before one is reused.

    One tracker is safe to share between threads. Wherever an id is asked for, the citation itself
    will do, and an id that the collection does not have raises `CitationNotFoundError`. Ages are
    seconds or timedeltas.
    """

    _opens_at_once = True

    def cite(
        self,
        claim: str,
        source: SourceLike,
        quote: str | None = None,
        *,
        check_support: bool | None = None,
    ) -> Citation:
        """Read the page, find the evidence, and store the claim with it.

        Citing the same claim, page and quote again returns the first citation, with its baseline
        as it was: `reuse` says whether it still stands.

        Args:
            claim: What you assert, in your own words.
            source: A URL, a file's path, a `doc_id`, a search result, or a framework's document.
            quote: The words on the page that back the claim. Without it the best evidence is
                picked, from the text that `source` carries if it has any.
            check_support: Whether the judge must find that the evidence supports the claim. By
                default it is asked only when there is no quote.

        Raises:
            QuoteNotFoundError: The quote is not on the page.
            UnsupportedClaimError: Nothing on the page agrees with the claim.
        """
        return run(self._tracking.cite(claim, source, quote, check_support)).citation

    def watch(self, claim: str, source: SourceLike) -> Citation:
        """Store a claim with the passages that it rests on, and grade how well they support it.

        Unlike `cite`, this never refuses for lack of support: read `support` on the result.
        Watching the same claim and page again returns the first citation, with its first
        baseline, even after the page has changed. `cite` can raise a watched claim's grade.

        Args:
            claim: A sentence about the page, such as one that a model wrote.
            source: A URL, a file's path, a `doc_id`, a search result, or a framework's document.
                The text that it carries, if any, is where the passages are looked for first.

        Raises:
            ContentUnavailableError: The page has no text, or is a login wall or an error page.
        """
        return run(self._tracking.watch(claim, source)).citation

    def verify(self, citation_id: str | Citation) -> Verdict:
        """Ask the source whether a citation stands. An outage gives `unverifiable`.

        Args:
            citation_id: The citation, or its id.
        """
        return run(self._tracking.verify(citation_id))

    def verify_all(
        self,
        *,
        older_than: Duration | None = None,
        progress: bool = False,
        include_unconfirmed: bool = False,
    ) -> Verdicts:
        """Verify every citation, with one look at each document, in the order of citing.

        Args:
            older_than: Only those whose last check is this old. On PostgreSQL such runs share the
                work, and each returns the verdicts on its own share.
            progress: Show a progress bar.
            include_unconfirmed: Also take the claims that are unconfirmed or contradicted.
        """
        return run(
            self._tracking.verify_all(
                older_than, progress=progress, include_unconfirmed=include_unconfirmed
            )
        )

    def reuse(self, citation_id: str | Citation, max_age: Duration = DEFAULT_MAX_AGE) -> Citation:
        """Return the citation if it stands, and raise `StaleClaimError` if not.

        It also raises for a claim that is unconfirmed or contradicted.

        Args:
            citation_id: The citation, or its id.
            max_age: A check that is younger than this is trusted, and saves the request. With 0,
                the source is always asked.
        """
        return run(self._tracking.reuse(citation_id, max_age))

    def recall(
        self,
        query: str,
        *,
        limit: int = 10,
        max_age: Duration = DEFAULT_MAX_AGE,
        include_unconfirmed: bool = False,
    ) -> Verdicts:
        """Verdicts on the stored claims that best match the query, stale ones included.

        Args:
            query: Words to look for in the claims, their evidence and their pages' titles.
            limit: The most claims to return, up to 1,000.
            max_age: A check that is younger than this is trusted, and saves the request.
            include_unconfirmed: Also take the claims that are unconfirmed or contradicted.
        """
        return run(
            self._tracking.recall(query, limit, max_age, include_unconfirmed=include_unconfirmed)
        )

    def renew(
        self, citation_id: str | Citation, claim: str | None = None, quote: str | None = None
    ) -> Citation:
        """Accept the page as it is now. The id and the history stay.

        Args:
            citation_id: The citation, or its id.
            claim: The corrected claim. By default, the claim stays as it is.
            quote: The words that back it now. By default, the evidence is followed to its present
                wording.

        Raises:
            UnsupportedClaimError: The evidence's numbers, names or negation no longer agree with
                the claim.
        """
        return run(self._tracking.renew(citation_id, claim, quote))

    def citations(self, *, include_unconfirmed: bool = False) -> Citations:
        """The citations, in the order of citing. They are not checked.

        Args:
            include_unconfirmed: Also take the claims that are unconfirmed or contradicted.
        """
        return run(self._tracking.citations(include_unconfirmed=include_unconfirmed))

    def history(self, citation_id: str | Citation) -> list[HistoryEntry]:
        """A citation's checks, oldest first. A run of equal verdicts is one entry.

        Args:
            citation_id: The citation, or its id.
        """
        return run(self._tracking.history(citation_id))

    def forget(self, citation_id: str | Citation) -> None:
        """Delete a citation, its history, and its page's text unless others cite it.

        Args:
            citation_id: The citation, or its id.
        """
        run(self._tracking.forget(citation_id))

    def export(self, to: str | os.PathLike[str] | TextIO, *, all_collections: bool = False) -> int:
        """Write the citations, with their texts and histories, as JSON Lines. Returns how many.

        Args:
            to: A path, or an open text file.
            all_collections: Export the whole store, not only this tracker's collection.
        """
        return run(self._tracking.export(to, all_collections=all_collections))

    def import_(self, path: str | os.PathLike[str]) -> int:
        """Read an export, all or nothing, each citation into the collection that it came from.

        Returns how many citations were new, or had been renewed since this store last saw them.

        Args:
            path: A file that `export` wrote, in this release or an earlier one.
        """
        return run(self._tracking.import_(path))

    def close(self) -> None:
        """Close the store's connections. A later call opens new ones."""
        self._tracking.store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exc_info: object) -> None:
        self.close()

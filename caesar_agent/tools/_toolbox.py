"""The four tools: search, read, cite and recall."""

import threading
from collections.abc import Mapping
from itertools import compress
from typing import Any

from caesar_agent._core.errors import CaesarError, InvalidArgumentError
from caesar_agent._core.flow import Flow, gather
from caesar_agent._core.validation import checked, whole_number
from caesar_agent.answers import Labels, as_label, cite_on_page, reference, without_labels
from caesar_agent.client import (
    MAX_RESULTS,
    Api,
    SourceRef,
    check_search_options,
    resolve_source,
)
from caesar_agent.documents import DomainLimits, search_within
from caesar_agent.tools import _render_claims, _render_pages
from caesar_agent.tools._arguments import Arguments
from caesar_agent.tools._results import ToolResult, failure
from caesar_agent.tools._specs import (
    CITE,
    READ,
    RECALL,
    RESPONSE_FORMATS,
    SEARCH,
    SHAPED_SEARCH,
    ToolSpec,
)
from caesar_agent.tracker import (
    DEFAULT_COLLECTION,
    Duration,
    Status,
    Tracking,
    Verdict,
    as_timedelta,
)

DEFAULT_MAX_CHARS = 8_000

_LEAST_MAX_CHARS = 500
_DEFAULT_RESULTS = 5
_MOST_CLAIMS = 10
_MOST_OFFSET = 2**31 - 1
_MOST_COLLECTIONS = 100
# Addresses and menus are left out of a page, so more is fetched than will be shown.
_FETCHED_PER_SHOWN = 4
_SHOWN_KEYS = {
    "compact": ("doc_id",),
    "standard": ("doc_id", "content_digest"),
    "full": ("doc_id", "content_digest", "capture_id"),
}

_labels_lock = threading.Lock()  # Not a toolbox's own, since toolboxes are pickled.


class Toolbox:
    """The tools on one backend, under the developer's limits. It is safe to share."""

    # Pickles of release 0.1.0 lack these.
    _remind_to_cite = False
    _highest_dropped = 0

    def __init__(
        self,
        api: Api,
        tracking: Tracking | None = None,
        *,
        max_chars: int = DEFAULT_MAX_CHARS,
        max_age: Duration = 0,
        max_passages: int | None = None,
        response_formats: bool = False,
        remind_to_cite: bool = False,
        search_options: Mapping[str, Any] | None = None,
    ) -> None:
        """Set up the tools.

        Args:
            api: See `shared_api`.
            tracking: Adds the tools that cite and recall.
            max_chars: The most text that one call gives a model.
            max_age: How old a check may be for `caesar_recall` to rely on it.
            max_passages: The most passages that are shown of one search result.
            response_formats: Let the model choose a `response_format`, as over MCP.
            remind_to_cite: End each result with one line on how to cite it.
            search_options: Options of `Caesar.search`. `include_domains` and `exclude_domains`
                bind all four tools; the rest are defaults.
        """
        max_chars = checked("max_chars", max_chars, whole_number(_LEAST_MAX_CHARS))
        options = {key: value for key, value in (search_options or {}).items() if value is not None}
        check_search_options(options)
        options.pop("require_domain_match", None)  # Here the domains are limits, not preferences.
        self._limits = DomainLimits.of(
            options.pop("include_domains", None), options.pop("exclude_domains", None)
        )
        self._api, self._tracking, self._options = api, tracking, options
        self._max_chars = max_chars - _render_pages.REMINDER_CHARS * remind_to_cite
        self._max_passages, self._remind_to_cite = max_passages, remind_to_cite
        self._max_age = as_timedelta("max_age", max_age)
        self._response_formats = response_formats
        self._labels: dict[str | None, Labels] = {}

    @property
    def labels(self) -> Labels:
        """The labels of the calls that brought neither their own nor a collection."""
        return self._labels_of(None)

    @property
    def specs(self) -> list[ToolSpec]:
        search = SHAPED_SEARCH if self._response_formats else SEARCH
        return [search, READ, CITE, RECALL] if self._tracking else [search, READ]

    def call(
        self,
        name: str,
        arguments: Mapping[str, object],
        *,
        labels: Labels | None = None,
        collection: str | None = None,
    ) -> Flow[ToolResult]:
        """Run a tool on a model's raw arguments. A failure is a result too, and is not raised.

        `labels` are the conversation's; by default, the toolbox keeps a set for each collection.
        `collection` replaces the tracker's own, and must never come from the model.
        """
        given, tracking = Arguments(arguments), self._tracking
        labels = labels or self._labels_of(collection)
        if tracking and collection is not None:
            tracking = tracking.with_collection(collection)
        is_tenant = (tracking.collection if tracking else collection) not in (
            None,
            DEFAULT_COLLECTION,
        )
        try:
            result = yield from self._tool(name, given, labels, tracking, is_tenant=is_tenant)
        except CaesarError as error:
            return failure(error, self._max_chars)
        return _render_pages.with_reminder(result) if self._remind_to_cite else result

    def _tool(
        self,
        name: str,
        given: Arguments,
        labels: Labels,
        tracking: Tracking | None,
        *,
        is_tenant: bool,
    ) -> Flow[ToolResult]:
        if name == SEARCH.name:
            return self._search(given, labels, is_tenant=is_tenant)
        if name == READ.name:
            return self._read(given, labels)
        if name == CITE.name and tracking:
            return self._cite(given, labels, tracking)
        if name == RECALL.name and tracking:
            return self._recall(given, labels, tracking)
        names = ", ".join(spec.name for spec in self.specs)
        raise InvalidArgumentError(f"There is no tool {name!r:.80}. There are: {names}.")

    def _labels_of(self, collection: str | None) -> Labels:
        """Only the collections that were used last keep their labels.

        One that comes back goes on above every number that was dropped, so that an old label is
        unknown, and never names another page.
        """
        with _labels_lock:
            labels = self._labels.pop(collection, None) or Labels(taken=self._highest_dropped)
            self._labels[collection] = labels
            if len(self._labels) > _MOST_COLLECTIONS:
                oldest = self._labels.pop(next(iter(self._labels)))
                self._highest_dropped = max(self._highest_dropped, oldest.highest)
            return labels

    def _search(self, given: Arguments, labels: Labels, *, is_tenant: bool) -> Flow[ToolResult]:
        query = given.required("query")
        include, exclude = given.domains("include_domains"), given.domains("exclude_domains")
        limits = self._limits.narrowed(include, exclude)
        options = {"max_results": _DEFAULT_RESULTS, "verbosity": "full", **self._options}
        options |= {"include_domains": limits.include, "exclude_domains": limits.exclude}
        if is_tenant:  # The embedded engine also finds the pages that any tenant has read.
            options.setdefault("added_only", True)
        if count := given.count("max_results"):
            options["max_results"] = min(count, MAX_RESULTS)
        if date := given.date("published_after"):
            options["published_after"] = date
        shown_keys: tuple[str, ...] = ()
        if self._response_formats:
            wanted = (given.text("response_format") or "").lower()
            options["verbosity"] = wanted if wanted in RESPONSE_FORMATS else "compact"
            shown_keys = _SHOWN_KEYS[options["verbosity"]]
        response = yield from search_within(self._api, query, options)
        for result in response.results:
            result.passages = result.passages[: self._max_passages]
        own = {"include_domains": include, "exclude_domains": exclude, "published_after": date}
        filters = [name for name, value in own.items() if value]
        return _render_pages.show_results(response, labels, self._max_chars, shown_keys, filters)

    def _read(self, given: Arguments, labels: Labels) -> Flow[ToolResult]:
        start = min(given.count("start_char") or 0, _MOST_OFFSET)
        query, links = None if start else given.text("query"), given.flag("links")
        room = _render_pages.room_for_text(self._max_chars)
        response = yield from self._api.read(
            self._source(given, labels),
            query=query,
            include=["metadata", "content"],
            format="markdown",
            max_chars=room if links or query else room * _FETCHED_PER_SHOWN,
            start_char=start or None,
        )
        # Only now is it known where a doc_id, or a redirect, has led.
        self._limits.require(response.doc.canonical_url, response.doc.source_url)
        return _render_pages.show_page(response, labels, self._max_chars, start, links=links)

    def _cite(self, given: Arguments, labels: Labels, tracking: Tracking) -> Flow[ToolResult]:
        claim, quote = without_labels(given.required("claim")), given.text("quote")
        reading = yield from tracking.read(self._source(given, labels, about=quote or claim))
        if self._limits:
            self._limits.require(*(yield from self._addresses(reading.snapshot)))
        verdict = yield from cite_on_page(tracking, reading, claim, quote)
        return _render_claims.show_cited(verdict, labels, self._max_chars)

    def _recall(self, given: Arguments, labels: Labels, tracking: Tracking) -> Flow[ToolResult]:
        # The store knows nothing of the limits, so ask for enough to have some left.
        wanted = _MOST_CLAIMS * 5 if self._limits else _MOST_CLAIMS
        verdicts = yield from tracking.recall(given.required("query"), wanted, self._max_age)
        allowed = [each for each in verdicts if self._limits.allows(each.citation.canonical_url)]
        allowed = allowed[:_MOST_CLAIMS]
        if self._limits:
            within = yield from gather(map(self._is_within, allowed), limit=_MOST_CLAIMS)
            allowed = list(compress(allowed, within))
        return _render_claims.show_recalled(allowed, labels, self._max_chars)

    def _is_within(self, verdict: Verdict) -> Flow[bool]:
        if verdict.status in (Status.GONE, Status.UNVERIFIABLE):
            return True  # It shows nothing of the page, wherever that leads now.
        return self._limits.allows(*(yield from self._addresses(verdict.citation.canonical_url)))

    def _addresses(self, source: object) -> Flow[tuple[str, str | None]]:
        """A page's own URL, and the one that was really fetched, which only a read tells."""
        doc = (yield from self._api.read(source, include=["metadata"])).doc
        return doc.canonical_url, doc.source_url

    def _source(self, given: Arguments, labels: Labels, about: str = "") -> SourceRef:
        named = given.required("source", "url", "doc_id")
        if (label := as_label(named)) is None:
            ref = resolve_source(named)
        elif source := labels.get(label):
            ref = reference(source, about)
        else:
            raise InvalidArgumentError(f"No source has the label {label}. Give the page's URL.")
        self._limits.require(ref.url)
        return ref

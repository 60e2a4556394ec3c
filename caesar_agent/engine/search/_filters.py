"""Which of the matching documents a search request admits."""

import re
from collections.abc import Iterable
from datetime import timedelta
from typing import NamedTuple

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.urls import domain_of, matches_domain
from caesar_agent.engine import _times
from caesar_agent.engine.api._requests import FreshnessPolicy, SearchRequest, invalid
from caesar_agent.engine.search._fulltext import Candidate

_WINDOW_DAYS = {"pd": 1, "pw": 7, "pm": 31, "py": 365}
_DATE_RANGE = re.compile(r"(\d{4}-\d\d-\d\d)to(\d{4}-\d\d-\d\d)")
_END_OF_TIME = "9999"


class Admitted(NamedTuple):
    candidates: list[Candidate]
    dropped_by_domain: set[int]


class Policy:
    """The filters, the freshness policy and the source policy of one request."""

    def __init__(self, request: SearchRequest) -> None:
        sources = request.source_policy
        self._include = _domains("include_domains", sources.include_domains)
        self._exclude = _domains("exclude_domains", sources.exclude_domains)
        self._only_included = len(self._include) == 1 or bool(
            self._include and sources.require_domain_match
        )
        self._window = _window(request.freshness_policy)
        self._language = re.split("[-_]", (request.filters.language or "").strip().lower())[0]
        self._country = (request.filters.country or "").strip().lower()

    def admit(self, candidates: Iterable[Candidate], count: int) -> Admitted:
        """Read down the candidates until `count` have passed, so that the window is filled."""
        admitted = Admitted([], set())
        pages: set[str] = set()  # Two URLs may redirect to one page.
        for candidate in candidates:
            if candidate.final_url in pages:
                continue
            if not (self._is_fresh(candidate) and self._is_local(candidate)):
                continue
            if self._allows_domain(candidate.canonical_url):
                admitted.candidates.append(candidate)
                pages.add(candidate.final_url)
            else:
                admitted.dropped_by_domain.add(candidate.key)
            if len(admitted.candidates) == count:
                break
        return admitted

    def prefers(self, url: str) -> bool:
        """Several included domains, if they are not required, only come first."""
        return not self._include or matches_domain(url, self._include)

    def _allows_domain(self, url: str) -> bool:
        if self._exclude and matches_domain(url, self._exclude):
            return False
        return not self._only_included or self.prefers(url)

    def _is_fresh(self, candidate: Candidate) -> bool:
        if self._window is None:
            return True
        return self._window[0] <= (candidate.published_at or "") <= self._window[1]

    def _is_local(self, candidate: Candidate) -> bool:
        """A page is left out only if it declares another language or country."""
        language, *subtags = (candidate.language or "").split("-")
        country = next((subtag for subtag in subtags if len(subtag) == 2), "")
        pairs = ((self._language, language), (self._country, country))
        return all(wanted == declared for wanted, declared in pairs if wanted and declared)


def _domains(name: str, entries: list[str] | None) -> list[str]:
    try:
        return [domain_of(entry).removeprefix("www.") for entry in entries or () if entry.strip()]
    except InvalidArgumentError as error:
        raise invalid(f"source_policy.{name}", str(error)) from None


def _window(policy: FreshnessPolicy) -> tuple[str, str] | None:
    """The first and last time of publication. What cannot be parsed is ignored, as documented."""
    if after := _times.parse_iso(policy.published_after or ""):
        return _times.stamp(after), _END_OF_TIME
    token = (policy.freshness or "").strip().lower()
    if token in _WINDOW_DAYS:
        return _times.stamp(_times.now() - timedelta(days=_WINDOW_DAYS[token])), _END_OF_TIME
    if (days := _DATE_RANGE.fullmatch(token)) and all(map(_times.parse_iso, days.groups())):
        return f"{days[1]}T00:00:00Z", f"{days[2]}T23:59:59Z"
    return None

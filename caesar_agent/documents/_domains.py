"""The developer's limits on domains, which a model can narrow and never widen."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.flow import Flow
from caesar_agent._core.urls import domain_of, matches_domain
from caesar_agent.client import Api, SearchResponse


@dataclass(frozen=True)
class DomainLimits:
    """With `include`, only those domains and what lies under them; never `exclude`."""

    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()

    @classmethod
    def of(cls, include: Iterable[str] | None, exclude: Iterable[str] | None) -> Self:
        return cls(_hosts(include), _hosts(exclude))

    def __bool__(self) -> bool:
        return bool(self.include or self.exclude)

    def allows(self, *urls: str | None) -> bool:
        """Whether all the URLs of a page are within the limits."""
        return not self or all(
            (not self.include or matches_domain(url, self.include))
            and not matches_domain(url, self.exclude)
            for url in urls
            if url
        )

    def require(self, *urls: str | None) -> None:
        if not self.allows(*urls):
            raise InvalidArgumentError(f"That page is outside the allowed domains. {self._rule()}")

    def narrowed(self, include: list[str], exclude: list[str]) -> Self:
        """What both these limits and a model's wishes allow."""
        both = tuple(include) or self.include
        if include and self.include:
            both = (*_under(include, self.include), *_under(self.include, include))
        narrow = type(self)(_hosts(both), _hosts((*self.exclude, *exclude)))
        if include and len(_under(both, self.exclude)) == len(both):
            raise InvalidArgumentError(f"include_domains names no allowed domain. {self._rule()}")
        return narrow

    def _rule(self) -> str:
        only = f"Use only: {', '.join(self.include)}." if self.include else ""
        never = f"Do not use: {', '.join(self.exclude)}." if self.exclude else ""
        return f"{only} {never}".strip()


def search_within(api: Api, query: str, options: Mapping[str, Any]) -> Flow[SearchResponse]:
    """Search, and hold the results to the options' domains: the server's filter is not reliable."""
    response = yield from api.search(query, **options)
    only_preferred = options.get("require_domain_match") is False
    include = None if only_preferred else options.get("include_domains")
    limits = DomainLimits.of(include, options.get("exclude_domains"))
    response.results = [r for r in response.results if limits.allows(r.canonical_url, r.source_url)]
    return response


def _hosts(domains: Iterable[str] | None) -> tuple[str, ...]:
    entries = [domains] if isinstance(domains, str) else domains or ()
    hosts = tuple(dict.fromkeys(map(domain_of, entries)))
    if "" in hosts:
        raise InvalidArgumentError("A file has no domain. Give a domain such as 'example.org'.")
    return hosts


def _under(hosts: Iterable[str], domains: Iterable[str]) -> list[str]:
    return [host for host in hosts if matches_domain(host, domains)]

"""What `add` tells its caller."""

from dataclasses import dataclass, field

from caesar_agent._core.public import public


@public("caesar_agent.engine")
@dataclass(frozen=True)
class AddFailure:
    """A page or file that could not be added, and why."""

    url: str
    cause: str

    def __str__(self) -> str:
        return f"{self.url}: {self.cause}"


@public("caesar_agent.engine")
@dataclass(repr=False)
class AddReport:
    """What `add` did, as lists of canonical URLs."""

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    """In the index before, and now gone from their origin."""
    skipped: list[str] = field(default_factory=list)
    """Found by a crawl or in a sitemap, and not allowed by `robots.txt`."""
    failed: list[AddFailure] = field(default_factory=list)
    limit_reached: bool = False
    """Whether `max_pages` or `max_depth` left pages unvisited."""

    def __str__(self) -> str:
        names = ("added", "updated", "unchanged", "removed", "skipped", "failed")
        counts = [f"{len(urls)} {name}" for name in names if (urls := getattr(self, name))]
        limit = "; a limit left pages unvisited" if self.limit_reached else ""
        return (", ".join(counts) or "nothing added") + limit

    def __repr__(self) -> str:
        failures = "".join(f"\n  {failure}" for failure in self.failed[:10])
        return f"<AddReport: {self}{failures}>"

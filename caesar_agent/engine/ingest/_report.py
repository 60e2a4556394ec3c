"""What `add` tells its caller."""

from dataclasses import dataclass, field

from caesar_agent._core.public import public


@public("caesar_agent.engine")
@dataclass(frozen=True)
class AddFailure:
    """A page or file that was not added, and why.

    Attributes:
        url: The canonical URL of the page, file or folder.
        cause: What stood in the way, and what to do about it.
    """

    url: str
    cause: str

    def __str__(self) -> str:
        return f"{self.url}: {self.cause}"


@public("caesar_agent.engine")
@dataclass(repr=False)
class AddReport:
    """What `add` did, as lists of canonical URLs. Each file of a folder is in one of the lists.

    Attributes:
        added: The documents that are new to the index.
        updated: Those whose text has changed.
        unchanged: Those whose text is the same.
        removed: Those that were in the index, and are now gone from their origin.
        skipped: The pages of a crawl or a sitemap that `robots.txt` does not allow.
        failed: The documents that could not be read, each with the cause.
        limit_reached: Whether `max_pages` or `max_depth` left pages unvisited.
        left_out: What a folder holds and `add` did not try to read, each with the cause: hidden
            files and folders, and files of other formats.
    """

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    failed: list[AddFailure] = field(default_factory=list)
    limit_reached: bool = False
    left_out: list[AddFailure] = field(default_factory=list)

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update({"left_out": [], **state})  # Release 0.1.0 pickled no such field.

    def __str__(self) -> str:
        names = ("added", "updated", "unchanged", "removed", "skipped", "failed")
        counts = [f"{len(urls)} {name}" for name in names if (urls := getattr(self, name))]
        limit = "; a limit left pages unvisited" if self.limit_reached else ""
        return (", ".join(counts) or "nothing added") + limit

    def __repr__(self) -> str:
        left_out = f"; {len(self.left_out)} left out" if self.left_out else ""
        causes = "".join(f"\n  {each}" for each in (self.failed + self.left_out)[:10])
        return f"<AddReport: {self}{left_out}{causes}>"

"""Reading a whole page for an index, where a wall must not pass for its content."""

from caesar_agent import drift
from caesar_agent._core.flow import Flow, blocking
from caesar_agent.client import Api, ContentUnavailableError, Snapshot

# No wall is this long, and looking for one means parsing the page.
_LONGEST_WALL = 20_000


def load_page(api: Api, source: object) -> Flow[Snapshot]:
    """A snapshot that is neither a wall nor an error page, or `ContentUnavailableError`."""
    page = yield from api.snapshot(source)
    if wall := (yield from obstruction_of(page)):
        raise ContentUnavailableError(f"The text of {page.canonical_url} cannot be had: {wall}")
    return page


def obstruction_of(page: Snapshot, former_text: str | None = None) -> Flow[str | None]:
    """Why this is a wall or an error page, served with a 200 in the page's place."""
    if len(page.text) > _LONGEST_WALL:
        return None
    former = drift.Page(former_text) if former_text else None
    return (yield from blocking(drift.obstruction, drift.Page(page.text), cited=former))

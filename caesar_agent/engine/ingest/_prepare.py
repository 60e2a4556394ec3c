"""From fetched bytes to all that the index stores of them, here or in a worker process."""

from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from caesar_agent.engine import extract
from caesar_agent.engine.extract import Page
from caesar_agent.engine.fetch._web import Fetched
from caesar_agent.engine.ingest._workers import Workers
from caesar_agent.engine.search import _fulltext


class Parsed(NamedTuple):
    title: str
    page: Page
    entry: _fulltext.Entry


def parse(fetched: Fetched, workers: Workers | None) -> Parsed:
    """Parse here, or in a worker if the document needs one or the `workers` take everything."""
    isolated = extract.needs_isolation(
        fetched.body or b"", name=file_name(fetched), content_type=fetched.content_type
    )
    if workers and (isolated or workers.in_bulk):
        return workers.call(_parse, fetched)
    if not isolated:
        return _parse(fetched)
    with Workers() as own:
        return own.call(_parse, fetched)


def file_name(fetched: Fetched) -> str:
    last = urlsplit(fetched.url).path.rstrip("/").rpartition("/")[2]
    return "".join(filter(str.isprintable, unquote(last)))


def _parse(fetched: Fetched) -> Parsed:
    body, name = fetched.body or b"", file_name(fetched)
    return indexed(fetched, extract.extract(body, name=name, content_type=fetched.content_type))


def indexed(fetched: Fetched, page: Page) -> Parsed:
    """The page with its title and its entry for the full-text indexes."""
    title = page.title or file_name(fetched) or urlsplit(fetched.url).netloc
    entry = _fulltext.prepare(title, page.description, page.text, page.page_starts)
    return Parsed(title, page, entry)

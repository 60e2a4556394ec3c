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
        fetched.body or b"", name=_name(fetched), content_type=fetched.content_type
    )
    if workers and (isolated or workers.in_bulk):
        return workers.call(_parse, fetched)
    if not isolated:
        return _parse(fetched)
    with Workers() as own:
        return own.call(_parse, fetched)


def _name(fetched: Fetched) -> str:
    last = urlsplit(fetched.url).path.rstrip("/").rpartition("/")[2]
    return "".join(filter(str.isprintable, unquote(last)))


def _parse(fetched: Fetched) -> Parsed:
    name = _name(fetched)
    page = extract.extract(fetched.body or b"", name=name, content_type=fetched.content_type)
    title = page.title or name or urlsplit(fetched.url).netloc
    return Parsed(title, page, _fulltext.prepare(title, page.description, page.text))

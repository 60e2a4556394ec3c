"""From fetched bytes to all that the index stores of them, here or in a worker process."""

from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from caesar_agent.engine import extract
from caesar_agent.engine._limits import ISOLATED_BYTES
from caesar_agent.engine.extract import Page
from caesar_agent.engine.fetch._web import Fetched
from caesar_agent.engine.ingest._workers import Workers
from caesar_agent.engine.search import _fulltext


class Parsed(NamedTuple):
    title: str
    page: Page
    entry: _fulltext.Entry


def parse(fetched: Fetched, workers: Workers | None) -> Parsed:
    """Parse in one of the `workers`, if there are any.

    A large document and a PDF never run in this process: their cost cannot be foreseen, and
    PDFium is not thread-safe.
    """
    body = fetched.body or b""
    if workers:
        return workers.call(_parse, fetched)
    if len(body) <= ISOLATED_BYTES and not extract.is_pdf(body):
        return _parse(fetched)
    with Workers() as own:
        return own.call(_parse, fetched)


def _parse(fetched: Fetched) -> Parsed:
    parts = urlsplit(fetched.url)
    name = "".join(filter(str.isprintable, unquote(parts.path.rstrip("/").rpartition("/")[2])))
    page = extract.extract(fetched.body or b"", name=name, content_type=fetched.content_type)
    title = page.title or name or parts.netloc
    return Parsed(title, page, _fulltext.prepare(title, page.description, page.text))

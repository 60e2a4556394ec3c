"""A fetched document's text as the first extractor writes it, for citations that rest on that."""

from caesar_agent.engine._errors import SourceError
from caesar_agent.engine.extract import Page, first, needs_isolation
from caesar_agent.engine.fetch._web import Fetched
from caesar_agent.engine.ingest._prepare import file_name
from caesar_agent.engine.ingest._workers import Workers


def first_page(fetched: Fetched) -> Page | None:
    """The page, or None if the first extractor cannot read it."""
    body, name = fetched.body or b"", file_name(fetched)
    try:
        if not needs_isolation(body, name=name, content_type=fetched.content_type):
            return first.extract(body, name, fetched.content_type)
        with Workers() as workers:
            return workers.call(first.extract, body, name, fetched.content_type)
    except SourceError:
        return None

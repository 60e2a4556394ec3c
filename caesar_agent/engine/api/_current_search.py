"""A search whose results are as their origins have them, as far as a few seconds allow."""

import time

from caesar_agent.engine import _limits
from caesar_agent.engine.api import _responses, _search
from caesar_agent.engine.api._requests import Preference, SearchRequest
from caesar_agent.engine.api._responses import Json
from caesar_agent.engine.ingest._freshness import FileRefresher, PageRefresher
from caesar_agent.engine.ingest._synchronizer import Synchronizer
from caesar_agent.engine.storage import _documents

# A refreshed result may stop matching, and so make room for another that is overdue too.
_ROUNDS = 3


def search(
    synchronizer: Synchronizer,
    files: FileRefresher,
    request: SearchRequest,
    prefer: frozenset[Preference],
    seconds: float | None,
) -> Json:
    """The response's own fields, at full verbosity."""
    allowed = min(seconds or _limits.REFRESH_SECONDS, _limits.REFRESH_SECONDS)
    deadline = time.monotonic() + allowed
    unread = files.refresh_all(deadline)
    pages = PageRefresher(synchronizer, deadline)
    pages.refresh_oldest()
    for rounds_left in reversed(range(_ROUNDS)):
        with synchronizer.database.reading() as db:
            body = _search.search(db, request, prefer)
            doc_ids = [result["doc_id"] for result in body["results"]]
            shown = _documents.versions(db, doc_ids)
        if not rounds_left or time.monotonic() > deadline:
            break
        files.refresh([result["canonical_url"] for result in body["results"]], deadline)
        pages.refresh(doc_ids)
        with synchronizer.database.reading() as db:
            if _documents.versions(db, doc_ids) == shown:
                break
    if unread:
        message = f"Up to {unread:,} changed files are not read yet. Search again, or add them."
        body["warnings"].append(_responses.warning("index_behind", message, files=unread))
    if overdue := pages.still_overdue(doc_ids):
        urls = [each.canonical_url for each in overdue]
        message = f"These pages did not answer, so an older copy is shown: {', '.join(urls)}"
        body["warnings"].append(_responses.warning("stale_result", message, urls=urls))
    return body

"""`POST /v1/feedback`, and the record of searches that feedback may refer to."""

import json
from sqlite3 import Connection

from caesar_agent.engine import _identifiers, _times
from caesar_agent.engine._errors import RequestError
from caesar_agent.engine._limits import SEARCHES_KEPT
from caesar_agent.engine.api._requests import FeedbackRequest
from caesar_agent.engine.api._responses import Json
from caesar_agent.engine.storage import _documents

_QUERY_CHARS_KEPT = 1000


def record_search(db: Connection, body: Json, query: str) -> None:
    """Keep the whole ranking, before a budget sheds any of it."""
    position = db.execute(
        "INSERT INTO searches (search_id, session_id, searched_at, query, doc_ids) "
        "VALUES (?, ?, ?, ?, ?)",
        (
            body["search_id"],
            body["session_id"],
            _times.stamp(_times.now()),
            query[:_QUERY_CHARS_KEPT],
            json.dumps([result["doc_id"] for result in body["results"]]),
        ),
    ).lastrowid
    db.execute("DELETE FROM searches WHERE position <= ? - ?", (position, SEARCHES_KEPT))


def accept(db: Connection, event: FeedbackRequest, session_id: str) -> Json:
    search = "SELECT 1 FROM searches WHERE search_id = ?"
    if event.search_id and not db.execute(search, (event.search_id,)).fetchone():
        message = f"No search of this index has the search_id {event.search_id}."
        raise RequestError(404, "search_not_found", message)
    if event.doc_id and not _documents.find(db, event.doc_id):
        message = f"No document in this index has the doc_id {event.doc_id}."
        raise RequestError(404, "document_not_found", message)
    feedback_id = _identifiers.fresh()
    db.execute(
        "INSERT INTO feedback (feedback_id, session_id, received_at, event) VALUES (?, ?, ?, ?)",
        (
            feedback_id,
            session_id,
            _times.stamp(_times.now()),
            event.model_dump_json(exclude_none=True),
        ),
    )
    return {"feedback_id": feedback_id, "accepted": True}

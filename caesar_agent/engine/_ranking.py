"""The second ranking stage."""

from sqlite3 import Connection

from caesar_agent.engine._fulltext import Candidate
from caesar_agent.engine._terms import Query


def rerank(
    db: Connection, query: Query, candidates: list[Candidate], passages: dict[int, dict[int, float]]
) -> dict[int, float]:
    """A score between 0 and 1 for each candidate."""
    first = _scaled({each.key: each.score for each in candidates})
    best = _scaled({key: max(scores.values(), default=0.0) for key, scores in passages.items()})
    return {key: (first[key] + best[key]) / 2 for key in first}


def _scaled(scores: dict[int, float]) -> dict[int, float]:
    top = max(scores.values(), default=0.0) or 1.0
    return {key: score / top for key, score in scores.items()}

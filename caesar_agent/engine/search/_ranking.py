"""The second ranking stage.

The first stage sees a document as a bag of words. This one looks at where the words stand: in
one passage, in the title, or in the name of something that the page defines.
"""

from sqlite3 import Connection

from caesar_agent.engine.search import _fulltext
from caesar_agent.engine.search._fulltext import Candidate, PassageScores
from caesar_agent.engine.search._query import Query, quoted, stems

# Fitted on the tuning half of the queries in `benchmarks/engine_search.py`.
_WEIGHTS = {
    "first_stage": 4.6,
    "best_passages": 2.5,
    "all_terms": 2.4,
    "title": 2.0,
    "verbatim": 1.8,
    "defined": 1.7,
    "in_heading": 0.9,
    "opening": 0.9,
}
_BEST_PASSAGES = 3


def rerank(
    db: Connection, query: Query, candidates: list[Candidate], passages: PassageScores
) -> dict[int, float]:
    """A score between 0 and 1 for each candidate's key."""
    keys = [each.key for each in candidates]
    signals = {
        "first_stage": _scaled({each.key: each.score for each in candidates}),
        "verbatim": dict.fromkeys(_fulltext.spelling_out(db, query.text.strip(), keys), 1.0),
    }
    if query.terms:
        signals |= _word_signals(db, query, candidates) | _passage_signals(passages)
    total = sum(_WEIGHTS.values())
    return {
        key: sum(_WEIGHTS[name] * values.get(key, 0.0) for name, values in signals.items()) / total
        for key in keys
    }


def _word_signals(
    db: Connection, query: Query, candidates: list[Candidate]
) -> dict[str, dict[int, float]]:
    def where(expression: str) -> dict[int, float]:
        keys = (each.key for each in candidates)
        return dict.fromkeys(_fulltext.matching(db, expression, keys), 1.0)

    asked = stems(query.text)
    return {
        "all_terms": where(" AND ".join(map(quoted, query.terms))),
        "defined": where(f"labels: {quoted(query.phrase)}"),
        "in_heading": where(f"{{title headings}}: {quoted(query.phrase)}"),
        "title": {each.key: _likeness(asked, stems(each.title)) for each in candidates},
    }


def _passage_signals(passages: PassageScores) -> dict[str, dict[int, float]]:
    ranked = {key: list(scores.values()) for key, scores in passages.items()}
    top = max((scores[0] for scores in ranked.values() if scores), default=0.0) or 1.0
    return {
        "best_passages": _scaled({key: sum(each[:_BEST_PASSAGES]) for key, each in ranked.items()}),
        "opening": {key: scores.get(1, 0.0) / top for key, scores in passages.items()},
    }


def _likeness(asked: set[str], title: set[str]) -> float:
    """The share of words in common. A title's numbering does not count against it."""
    title = {word for word in title if word in asked or (len(word) > 1 and not word.isdigit())}
    return len(asked & title) / max(1, len(asked | title))


def _scaled(scores: dict[int, float]) -> dict[int, float]:
    top = max(scores.values(), default=0.0) or 1.0
    return {key: score / top for key, score in scores.items()}

"""The FTS5 indexes: one of whole documents to find them, one of passages to look inside."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from sqlite3 import Connection
from typing import NamedTuple, TypeAlias

from caesar_agent.engine._errors import RefusedError
from caesar_agent.engine._limits import MAX_PASSAGES
from caesar_agent.engine.search import _passages
from caesar_agent.engine.search._passages import Passage
from caesar_agent.engine.search._query import compound_parts, indexable

# A passage's key is its document's key and its ordinal, so one range holds a document's passages.
_ORDINAL_BITS = 24
_ORDINAL_MASK = (1 << _ORDINAL_BITS) - 1

IS_ADDED = "EXISTS (SELECT 1 FROM memberships WHERE memberships.document = documents.key)"
# A file that has changed and can no longer be read must not be found by what it used to say.
_IS_CURRENT = "(failed_at IS NULL OR canonical_url NOT LIKE 'file:%')"
_CANDIDATE = "canonical_url, final_url, documents.title, published_at, language"
_DOCUMENT_SCORE = "-bm25(document_index, 12, 6, 4, 1, 0.3)"
_PASSAGE_SCORE = "-bm25(passage_index, 3, 1, 0.3)"

# What a page defines: a short list item with text under it, or the start of a table's row.
_LABEL = re.compile(r"\n *+(?:- ([^\[\n].{0,120}+)(?=\n\n  |(?<=  )\n)|\| ([^|(<\[\n]{1,60}))")


# By a document's key, the scores of its matching passages by ordinal, best first.
PassageScores: TypeAlias = dict[int, dict[int, float]]


class Entry(NamedTuple):
    """A document as the indexes take it. It is prepared before the write lock is taken."""

    headings: list[str]
    columns: tuple[str, ...]
    passages: list[tuple[Passage, tuple[str, str, str]]]


class Candidate(NamedTuple):
    key: int
    score: float
    canonical_url: str
    final_url: str
    title: str
    published_at: str | None
    language: str | None


def prepare(
    title: str, description: str | None, markdown: str, page_starts: Sequence[int] = ()
) -> Entry:
    headings, spans = _passages.outline(markdown, page_starts)
    if len(spans) > MAX_PASSAGES:
        raise RefusedError(f"it has more than the limit of {MAX_PASSAGES:,} passages; split it")
    passages = []
    for passage in spans:
        body = indexable(_passages.without_targets(markdown[passage.start : passage.end]))
        heading = indexable(" ".join(passage.section[-1:]))
        passages.append((passage, (heading, body, compound_parts(body))))
    labels = "\n".join(item or cell for item, cell in _LABEL.findall(f"\n{markdown}"))
    columns = (
        indexable(title),
        indexable("\n".join(headings)),
        indexable(_passages.without_targets(labels)),
        "\n".join([indexable(description or ""), *(body for _, (_, body, _) in passages)]),
        "\n".join([compound_parts(title), *(parts for _, (_, _, parts) in passages)]),
    )
    return Entry(headings, columns, passages)


def replace(db: Connection, key: int, entry: Entry) -> None:
    delete(db, key)
    first = key << _ORDINAL_BITS
    db.executemany(
        "INSERT INTO passages (key, start_char, end_char, section) VALUES (?, ?, ?, ?)",
        ((first + p.ordinal, p.start, p.end, json.dumps(p.section)) for p, _ in entry.passages),
    )
    db.executemany(
        "INSERT INTO passage_index (rowid, heading, body, parts) VALUES (?, ?, ?, ?)",
        ((first + passage.ordinal, *columns) for passage, columns in entry.passages),
    )
    db.execute(
        "INSERT INTO document_index (rowid, title, headings, labels, body, parts) "
        "VALUES (?, ?, ?, ?, ?, ?)",
        (key, *entry.columns),
    )


def delete(db: Connection, key: int) -> None:
    db.execute("DELETE FROM document_index WHERE rowid = ?", (key,))
    db.execute("DELETE FROM passage_index WHERE rowid BETWEEN ? AND ?", _passage_keys(key))
    db.execute("DELETE FROM passages WHERE key BETWEEN ? AND ?", _passage_keys(key))


def passages(db: Connection, key: int, ordinals: Iterable[int] | None = None) -> list[Passage]:
    """All of a document's passages, or those of the given ordinals that exist, in that order."""
    first = key << _ORDINAL_BITS
    ranges = [_passage_keys(key)] if ordinals is None else [(first + n,) * 2 for n in ordinals]
    select = "SELECT key, start_char, end_char, section FROM passages WHERE key BETWEEN ? AND ?"
    return [
        Passage(row - first, start, end, tuple(json.loads(section)))
        for bounds in ranges
        for row, start, end, section in db.execute(select, bounds)
    ]


def candidates(db: Connection, expression: str, added_only: bool) -> Iterator[Candidate]:
    """The documents that match, best first."""
    rows = db.execute(
        f"SELECT key, {_DOCUMENT_SCORE} AS score, {_CANDIDATE} "
        "FROM document_index CROSS JOIN documents ON key = document_index.rowid "
        f"WHERE document_index MATCH ? AND {_shown(added_only)} ORDER BY score DESC, canonical_url",
        (expression,),
    )
    return map(Candidate._make, rows)


def containing(db: Connection, signs: str, added_only: bool) -> Iterator[Candidate]:
    """The documents that have these very characters, for a query such as `->>` with no words."""
    rows = db.execute(
        "SELECT key, length(markdown) - length(replace(markdown, ?1, '')) AS score, "
        f"{_CANDIDATE} FROM contents CROSS JOIN documents "
        f"ON key = document WHERE instr(markdown, ?1) AND {_shown(added_only)} "
        "ORDER BY score DESC, canonical_url",
        (signs,),
    )
    return map(Candidate._make, rows)


def spelling_out(db: Connection, text: str, keys: Iterable[int]) -> set[int]:
    """Those of the documents that have the text with its very case and punctuation."""
    rows = db.execute(
        f"SELECT document FROM contents WHERE document IN ({_listed(keys)}) AND instr(markdown, ?)",
        (text,),
    )
    return {key for (key,) in rows}


def matching(db: Connection, expression: str, keys: Iterable[int]) -> set[int]:
    rows = db.execute(
        "SELECT rowid FROM document_index "
        f"WHERE document_index MATCH ? AND +rowid IN ({_listed(keys)})",
        (expression,),
    )
    return {key for (key,) in rows}


def passage_scores(db: Connection, expression: str, keys: Iterable[int]) -> PassageScores:
    scores: PassageScores = {key: {} for key in keys}
    rows = db.execute(
        f"SELECT rowid, {_PASSAGE_SCORE} AS score FROM passage_index WHERE passage_index MATCH ? "
        f"AND rowid >> {_ORDINAL_BITS} IN ({_listed(scores)}) ORDER BY score DESC, rowid",
        (expression,),
    )
    for row, score in rows:
        scores[row >> _ORDINAL_BITS][row & _ORDINAL_MASK] = score
    return scores


def _shown(added_only: bool) -> str:
    return f"{_IS_CURRENT} AND {IS_ADDED}" if added_only else _IS_CURRENT


def _passage_keys(key: int) -> tuple[int, int]:
    return key << _ORDINAL_BITS, (key << _ORDINAL_BITS) + _ORDINAL_MASK


def _listed(keys: Iterable[int]) -> str:
    return ", ".join(f"{key:d}" for key in keys)

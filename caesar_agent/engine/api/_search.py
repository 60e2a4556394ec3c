"""`POST /v1/search`: find candidates, rerank them, and show the best passages of each."""

import logging
import re
from itertools import pairwise
from sqlite3 import Connection
from typing import NamedTuple

from caesar_agent.engine._errors import RequestError
from caesar_agent.engine._limits import MAX_QUERY_VARIANTS
from caesar_agent.engine.api import _responses
from caesar_agent.engine.api._requests import Preference, SearchRequest
from caesar_agent.engine.api._responses import Json
from caesar_agent.engine.search import _fulltext, _passages, _ranking
from caesar_agent.engine.search._filters import Admitted, Policy
from caesar_agent.engine.search._fulltext import Candidate, PassageScores
from caesar_agent.engine.search._query import Query, stems
from caesar_agent.engine.storage import _documents

_log = logging.getLogger("caesar_agent.engine")
_SENTENCE_END = re.compile(r"[.!?]\s|[。！？]|\n(?=[\n|])")
_HEADING_LINE = re.compile(r"^#{1,6} .*", re.M)


class _Mode(NamedTuple):
    reranked: int  # How many candidates the second stage sees.
    passages: int
    snippet_chars: int
    enriched: bool = False  # Searches every variant, and adds the best passage's neighbours.


_MODES = {
    "fast": _Mode(reranked=0, passages=1, snippet_chars=300),
    "standard": _Mode(reranked=30, passages=3, snippet_chars=300),
    "research": _Mode(reranked=100, passages=5, snippet_chars=700, enriched=True),
}


def search(db: Connection, request: SearchRequest, prefer: frozenset[Preference]) -> Json:
    """The response's own fields, at full verbosity."""
    mode = _MODES.get(request.mode)
    if mode is None:
        message = f"mode must be fast, standard or research, not {request.mode[:50]!r}."
        raise RequestError(400, "unsupported_mode", message, field="mode")
    with_pages = Preference.PAGES in prefer
    policy = Policy(request)
    variants = _variants(request, mode)
    candidates, dropped = _first_stage(
        db,
        variants,
        policy,
        max(request.max_results, mode.reranked),
        Preference.ADDED_ONLY in prefer,
    )
    warnings = _explanations(db, candidates, dropped)

    if any(each.is_cut for each in variants):
        warnings.append(_responses.query_truncated())
    if mode.enriched and len(request.search_queries or ()) > MAX_QUERY_VARIANTS:
        message = f"Only the first {MAX_QUERY_VARIANTS} of search_queries were searched."
        warnings.append(_responses.warning("query_truncated", message))

    query = Query.parse(request.query)
    passages = _passage_scores(db, [query, *variants], [each.key for each in candidates])
    scores = None
    if mode.reranked:
        try:
            scores = _ranking.rerank(db, query, candidates, passages)
        except Exception:  # The second stage never fails a request.
            _log.warning("Reranking failed", exc_info=True)
            message = "Reranking is unavailable; the results are in first-stage order."
            warnings.append(_responses.warning("rerank_unavailable", message))
    score_of = (scores or {}).get
    candidates.sort(
        key=lambda each: (not policy.prefers(each.canonical_url), -score_of(each.key, 0))
    )
    return {
        "ranking": {
            "mode": request.mode,
            "ranker_version": "first_stage_order_v1" if scores is None else "reranked_v1",
            "score_scope": "response_local",
        },
        "results": [
            {
                "rank": rank,
                **_result(db, key, query, mode, list(passages[key]), score_of(key), with_pages),
            }
            for rank, (key, *_) in enumerate(candidates[: request.max_results], 1)
        ],
        "warnings": warnings,
        "truncated": False,
    }


def _variants(request: SearchRequest, mode: _Mode) -> list[Query]:
    first, *others = request.search_queries or [""]
    texts = [first.strip() or request.query]
    if mode.enriched:
        texts += filter(str.strip, others)
    exact = bool(request.filters.exact_match)
    return [Query.parse(text, exact=exact) for text in texts[:MAX_QUERY_VARIANTS]]


def _first_stage(
    db: Connection, variants: list[Query], policy: Policy, count: int, added_only: bool
) -> Admitted:
    """Each variant's candidates, a document counting by the variant that suits it best."""
    best: dict[int, Candidate] = {}
    dropped: set[int] = set()
    for query in variants:
        if query.terms:
            found = policy.admit(_fulltext.candidates(db, query.expression, added_only), count)
        else:
            found = policy.admit(_fulltext.containing(db, _signs(query), added_only), count)
        dropped |= found.dropped_by_domain
        for each in found.candidates:
            scaled = each._replace(score=each.score / (found.candidates[0].score or 1))
            if each.key not in best or scaled.score > best[each.key].score:
                best[each.key] = scaled
    return Admitted(sorted(best.values(), key=lambda each: -each.score)[:count], dropped)


def _signs(query: Query) -> str:
    return query.text.strip(' "') or query.text.strip()


def _explanations(db: Connection, candidates: list[Candidate], dropped: set[int]) -> list[Json]:
    if dropped:
        message = f"The source policy removed {len(dropped)} of the results."
        return [
            _responses.warning("source_policy_filtered", message, filtered_results=len(dropped))
        ]
    if not candidates and not _documents.any_exist(db):
        message = "The local index is empty. Fill it with: caesar-agent add PATH_OR_URL"
        return [_responses.warning("index_empty", message)]
    return []


def _passage_scores(db: Connection, queries: list[Query], keys: list[int]) -> PassageScores:
    """Passages answer the question as asked; a rewrite stands in where that matches nothing."""
    scores: PassageScores = {key: {} for key in keys}
    for query in dict.fromkeys(queries):
        missing = [key for key in keys if not scores[key]]
        if missing and query.terms:
            scores |= _fulltext.passage_scores(db, query.passage_expression, missing)
    return scores


def _result(
    db: Connection,
    key: int,
    query: Query,
    mode: _Mode,
    matches: list[int],
    score: float | None,
    with_pages: bool,
) -> Json:
    document = _documents.by_key(db, key)
    markdown = _documents.markdown(db, document)
    if not query.terms:
        spans = _fulltext.passages(db, key)
        matches = [
            span.ordinal for span in spans if _signs(query) in markdown[span.start : span.end]
        ]
    ordinals = matches[: mode.passages] or [1]
    if mode.enriched:
        ordinals += [ordinals[0] - 1, ordinals[0] + 1]
    spans = _fulltext.passages(db, key, dict.fromkeys(ordinals))
    page_starts = _documents.page_starts(db, document) if with_pages else []
    passages = [_responses.passage(document, markdown, span, page_starts) for span in spans]
    return _responses.present(
        doc_id=document.doc_id,
        canonical_url=document.canonical_url,
        source_url=document.final_url,
        title=document.title,
        description=document.description,
        snippet=_snippet(passages[0]["text"], query, mode.snippet_chars),
        score=None if score is None else {"value": round(score, 4)},
        metadata=_responses.present(
            first_seen_at=document.first_seen_at,
            last_seen_at=document.last_seen_at,
            last_crawled_at=document.capture_time,
            extracted_at=document.extracted_at,
            content_digest=document.content_digest,
            published_at=document.published_at,
        ),
        provenance=_responses.provenance(document),
        passages=passages,
    )


def _snippet(markdown: str, query: Query, length: int) -> str:
    """The passage as plain text, from the sentence that has most of the query's words."""
    prose = _passages.words_of(_HEADING_LINE.sub("", markdown).strip() or markdown)
    cuts = [0, *(end.end() for end in _SENTENCE_END.finditer(prose)), len(prose)]
    sentences = [" ".join(prose[start:end].split()) for start, end in pairwise(cuts)]
    sentences = list(filter(None, sentences))
    asked = stems(query.text)
    hits = [sum(stem in each for stem in asked) for each in map(str.lower, sentences)]
    start = hits.index(max(hits)) if hits else 0
    while start and len(" ".join(sentences[start - 1 :])) <= length:
        start -= 1
    text = " ".join(sentences[start:])
    if len(text) <= length:
        return text
    cut = text.rfind(" ", length // 2, length)
    return text[: cut if cut > 0 else length] + "…"

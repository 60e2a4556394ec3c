"""Finding stored claims by their words.

Words are folded and stemmed here, not by the databases, so both give the same matches. Terms
hold only letters, digits and marks, so none can be read as query syntax.
"""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator

from caesar_agent._text.scripts import PAIRED_IN_STORE
from caesar_agent._text.stems import STOP_WORDS, stem
from caesar_agent.tracker._records import Record, key_of

_CANDIDATES = 500  # Matches that are read for each term, which bounds the time of a recall.
_MAX_QUERY_TERMS = 32
_MAX_INDEXED_CHARS = 20_000  # Of the claim and of the evidence; a tsvector holds 1 MB.
_MAX_TERM_CHARS = 64

_UNSPACED = re.compile(f"([{PAIRED_IN_STORE}]+)")
_ACCENTS = re.compile("[\u0300-\u036f\u00ad]")
_NOT_ASCII_WORD = re.compile("[^a-z0-9]")


def indexed_terms(record: Record) -> str:
    """The terms under which a citation is found."""
    texts = (record.claim, record.evidence, record.title or "")
    stems = [stem(word) for text in texts for word in _words(text[:_MAX_INDEXED_CHARS])]
    # Single characters too, since one Han character is a word.
    letters = [letter for each in stems if _UNSPACED.match(each) for letter in each]
    return " ".join(dict.fromkeys([_collection_term(record.collection), *stems, *letters]))


def best_matches(
    query: str, collection: str, limit: int, matching: Callable[[list[str], int], list[int]]
) -> list[int]:
    """The serials of the best matches: those with every term, then by how rare their terms are."""
    words = list(_words(query))
    telling = [word for word in words if word not in STOP_WORDS] or words
    terms = list(dict.fromkeys(map(stem, telling)))[:_MAX_QUERY_TERMS]
    if not terms:
        return []
    scope, enough = _collection_term(collection), max(limit, _CANDIDATES)
    complete = sorted(matching([scope, *terms], enough), reverse=True)
    if len(complete) >= limit or len(terms) == 1:
        return complete[:limit]
    scores: defaultdict[int, float] = defaultdict(float)
    for term in terms:
        found = matching([scope, term], enough)
        for serial in found:
            scores[serial] += math.log(1 + enough / len(found))
    partial = sorted(scores.keys() - complete, key=lambda serial: (-scores[serial], -serial))
    return [*complete, *partial][:limit]


def _collection_term(collection: str) -> str:
    """A term that only this collection has, so the index itself skips all the others."""
    return "0" + key_of(collection)


def _words(text: str) -> Iterator[str]:
    folded = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    spaced = _NOT_ASCII_WORD.sub(_letter_or_space, unicodedata.normalize("NFC", folded))
    for position, part in enumerate(_UNSPACED.split(spaced)):
        if position % 2:
            yield from (part[start : start + 2] for start in range(max(1, len(part) - 1)))
        else:
            yield from (word[:_MAX_TERM_CHARS] for word in part.split())


def _letter_or_space(found: re.Match[str]) -> str:
    return found[0] if unicodedata.category(found[0])[0] in "LNM" else " "

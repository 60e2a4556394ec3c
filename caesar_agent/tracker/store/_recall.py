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
    scope = _scope(record.collection, proven=record.support.proven)
    return " ".join(dict.fromkeys([scope, *stems, *letters]))


def scopes(collection: str, include_unconfirmed: bool) -> list[str]:
    """The terms of which a citation must have one to be searched."""
    return [_scope(collection, proven=each) for each in {True, not include_unconfirmed}]


def best_matches(
    query: str, within: list[str], limit: int, matching: Callable[[list[str], int], list[int]]
) -> list[int]:
    """The serials of the best matches: those with every term, then by how rare their terms are."""
    words = list(_words(query))
    telling = [word for word in words if word not in STOP_WORDS] or words
    terms = list(dict.fromkeys(map(stem, telling)))[:_MAX_QUERY_TERMS]
    if not terms:
        return []
    enough = max(limit, _CANDIDATES)

    def having(wanted: list[str]) -> list[int]:
        return [serial for scope in within for serial in matching([scope, *wanted], enough)]

    complete = sorted(having(terms), reverse=True)
    if len(complete) >= limit or len(terms) == 1:
        return complete[:limit]
    scores: defaultdict[int, float] = defaultdict(float)
    for term in terms:
        found = having([term])
        for serial in found:
            scores[serial] += math.log(1 + enough / len(found))
    partial = sorted(scores.keys() - complete, key=lambda serial: (-scores[serial], -serial))
    return [*complete, *partial][:limit]


def _scope(collection: str, *, proven: bool) -> str:
    """A term that only a collection's proven claims have, or only its other claims.

    With it, the index itself skips all the rest.
    """
    return ("0" if proven else "1") + key_of(collection)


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

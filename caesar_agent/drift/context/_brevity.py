"""How much evidence says by itself, and so how much it needs from what stands around it."""

import re
from enum import IntEnum
from functools import lru_cache

from caesar_agent._text.folding import words
from caesar_agent._text.patterns import word_set
from caesar_agent._text.scripts import UNSPACED
from caesar_agent._text.words import FUNCTION_WORDS, MONTHS
from caesar_agent.drift.document._blocks import Kind, Span, text_of

FULL_STOP = re.compile(r"""[.!。！।]["'”’)\]~]*(?: ?\[[^][]{1,20}\]_?)*$""")

_UNSPACED_PAIR = re.compile(rf"[{UNSPACED}]{{1,2}}")
_LONGEST_SHORT = 5
_LONGEST_PHRASE = 8
_LONGEST_READ = 400
# The words of a value that names no subject: "$19 per user a month", "Major outage", "In stock".
_VALUE_WORDS = word_set(
    "yes free included unlimited custom available unavailable open closed stock sold operational "
    "degraded performance major minor partial outage maintenance down online offline normal good "
    "service delays severe active inactive supported unsupported enabled disabled required "
    "optional user seat person month mo year yr week day night hour minute months years weeks days "
    "hours minutes min mins am pm k m bn million billion kb mb gb tb kg g km cm mm ml usd eur gbp "
    "euros dollars pounds percent utc gmt bst cet cest est edt cst cdt mst mdt pst pdt"
) | frozenset(MONTHS)


class Brevity(IntEnum):
    """The shorter the evidence, the higher."""

    FULL = 0
    """A sentence that names its subject: "The north pier reopens to walkers on 3 June"."""
    SHORT = 1
    """A sentence that could be said of many things: "Delivery is free of charge"."""
    PHRASE = 2
    """No sentence: "Audit log included"."""
    BARE = 3
    """A value alone: "$19 a month", "Operational"."""


def brevity_of(span: Span) -> Brevity:
    text = text_of(span)[:_LONGEST_READ]
    if is_bare(text) and span[0].block.kind is not Kind.CODE:
        return Brevity.BARE
    size = len(_subject_words(text))
    if FULL_STOP.search(text) or size > _LONGEST_PHRASE:
        return Brevity.FULL if size > _LONGEST_SHORT else Brevity.SHORT
    return Brevity.PHRASE


@lru_cache(maxsize=4_096)
def is_bare(text: str) -> bool:
    """Whether `text` is a value alone, with no word for what it is the value of."""
    return not _subject_words(text)


def _subject_words(text: str) -> list[str]:
    """In a script without spaces, two characters count as a word."""
    found = words(_UNSPACED_PAIR.sub(" word ", text))
    return [
        word
        for word in found
        if not word[0].isdigit() and word not in FUNCTION_WORDS and word not in _VALUE_WORDS
    ]

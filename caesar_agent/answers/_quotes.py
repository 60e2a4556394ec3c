"""The citations that a provider makes itself, as labels and quotes on an answer's sentences."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from caesar_agent.answers._labels import Labels
from caesar_agent.answers._sentences import Sentence, without_labels
from caesar_agent.drift import plain


class Quote(NamedTuple):
    """The answer's `text[start:end]` rests on these exact `words` of the page at `url`."""

    start: int
    end: int
    url: str
    words: str


def with_quotes(
    text: str, sentences: Sequence[Sentence], quotes: Sequence[Quote], labels: Labels
) -> list[Sentence]:
    """The sentences of `text`, each with the quotes that overlap it. Other pages' are left out."""
    known = [(label, each) for each in quotes if (label := labels.find(each.url))]
    found = []
    for sentence in sentences:
        quoted = tuple(
            (label, claim, quote.words.strip())
            for label, quote in known
            if (claim := _claim(text, sentence, quote))
        )
        if quoted:
            own = {} if sentence.inherited else sentence.labels
            parts = dict.fromkeys([*own, *(label for label, _, _ in quoted)], sentence.claim)
            sentence = sentence._replace(labels=parts, inherited=False, quotes=quoted)
        found.append(sentence)
    return found


def _claim(text: str, sentence: Sentence, quote: Quote) -> str:
    """The whole sentence, unless the quote leaves a number or most of the words unaccounted for."""
    start, end = max(sentence.start, quote.start), min(sentence.end, quote.end)
    part = " ".join(plain(without_labels(text[start:end])).split()).strip(" ,;:")
    if not (sentence.claim and re.search(r"\w", part)):
        return ""
    rest = sentence.claim.replace(part, "") if part in sentence.claim else ""
    return part if re.search(r"\d", rest) or len(rest) > len(part) else sentence.claim

"""Finds the ends of sentences. In doubt it does not split, since wider evidence is safer."""

import re
from bisect import bisect_right

_CLOSERS = r"""(?:["'”’»)\]*_]|~~){0,6}"""
_NOTES = r"(?:\^?\[\^?[\w-]{1,20}\]|[*†‡]){0,9}"
_END = re.compile(
    r"[.!?…。！？｡।॥؟۔።։။។\n](?:"  # One class in front lets the search skip all other text.
    rf"(?<=[.!?…]){_CLOSERS}{_NOTES}(?=\s)"
    rf"|(?<![.!?…\n])[！？]{{0,2}}(?:[」』）”)]|~~(?=\s|$)){{0,3}}{_NOTES}"
    r"|(?<=\n)[ \t\r]*(?=\n))"
)
_QUOTATION = re.compile(
    r'(?<![^\s(\[])["“„][^"“”\n]{1,500}["”“]|«[^«»\n]{1,500}»|「[^「」]{1,500}」'
)
_WORD = re.compile(r"[\w.]*")
_NEXT_WORD = re.compile(r"\s*(\S{0,30})")
_INITIALS = re.compile(r"(?:[^\W\d_]{1,2}\.)*[^\W\d_]")
_ABBREVIATION = re.compile(
    r"mrs?|ms|dr|prof|st|mt|jr|sr|gen|col|lt|sgt|capt|gov|sen|rep|rev|hon|inc|ltd|co|corp|bros"
    r"|vs|cf|al|approx|ca|incl|excl|esp|dept|bzw|ggf|vgl|nr|mme|sra",
    re.IGNORECASE,
)
_BEFORE_NUMBER = re.compile(
    r"nos?|vol|figs?|pp|ch|sec|art|ver|max|min|est|rs|jan|feb|mar|apr|ju[nl]|aug|sept?|oct|nov|dec",
    re.IGNORECASE,
)
_AFTER_ORDINAL = re.compile(
    r"Januar\b|Februar\b|März|April|Mai\b|Ju[nl]i|August|September|Oktober|November|Dezember"
)
# A unit of one letter looks like an initial: "at 70 °F.", "add 5 g.", "rated 12 V."
_UNIT = re.compile(r"(?:[°º] ?[CFK]|degrees [CF]|\d ?[mglsh]|(?<![\d,])\d{1,3} ?[VWAKLFC])$")
_LONGEST_ABBREVIATION = 6


def sentence_spans(text: str) -> list[tuple[int, int]]:
    """The start and end of each sentence in `text`, without the spaces around it."""
    quoted = _QUOTATION.finditer(text) if any(mark in text for mark in '"“„«「') else ()
    quotations = [edge for found in quoted for edge in found.span()]
    ends = [
        found.end()
        for found in _END.finditer(text)
        if not bisect_right(quotations, found.end()) % 2 and _ends_sentence(text, found)
    ]
    spans = []
    for start, end in zip([0, *ends], [*ends, len(text)], strict=True):
        piece = text[start:end]
        if length := len(piece.strip()):
            first = end - len(piece.lstrip())
            spans.append((first, first + length))
    return spans


def sentences(text: str) -> list[str]:
    """The sentences of `text`."""
    return [text[start:end] for start, end in sentence_spans(text)]


def _ends_sentence(text: str, stop: re.Match[str]) -> bool:
    if stop[0][0] not in ".!?…":
        return True
    before = _group(_WORD.match(text[max(0, stop.start() - 12) : stop.start()][::-1]), 0)[::-1]
    after = _group(_NEXT_WORD.match(text, stop.end()), 1)
    if after[:1].isupper() and _UNIT.search(text, max(0, stop.start() - 16), stop.start()):
        return True
    if stop[0] == "." and _is_abbreviation(before, after):
        return False
    if after[:1].islower() and after.islower() and "_" not in after:
        # Names such as "pip" open sentences too, but a short word may be an abbreviation.
        return stop[0] == "." and len(before) > _LONGEST_ABBREVIATION and before.isalpha()
    return True


def _is_abbreviation(word: str, following: str) -> bool:
    if word.isdigit():
        return len(word) <= 2 and bool(_AFTER_ORDINAL.match(following))
    if following[:1].isdigit() and _BEFORE_NUMBER.fullmatch(word):
        return True
    if _INITIALS.fullmatch(word):
        return word.isupper() or word.islower()
    return bool(_ABBREVIATION.fullmatch(word)) and word != "ms" and not word.isupper()


def _group(found: re.Match[str] | None, number: int) -> str:
    return found[number] if found else ""

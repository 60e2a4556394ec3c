"""Parts a paragraph at its hard line breaks, unless a sentence runs on over the break."""

import re
from itertools import accumulate, pairwise
from typing import NamedTuple

from caesar_agent._text.folding import fold, words
from caesar_agent._text.words import FUNCTION_WORDS
from caesar_agent.drift.document._inline import HARD_BREAK, LINE_BREAK, STRUCK

LIST_MARKER = re.compile(r"(?:\(?(?:\d{1,3}|[a-z]|[ivx]{2,4})\)|\d{1,3}\.|[-–*])\s|[•◦▪‣·●■・]")
_CLOSED = re.compile(r"""[.!?:;。！？：；]["'”’)\]]*$""")
_FULL_STOP = re.compile(r"""[.!?。！？]["'”’)\]]*$""")


class Line(NamedTuple):
    text: str
    first: int
    """Its first line in the paragraph's Markdown, counted from 0."""
    last: int


def lines_of(source: str, rendered: str) -> list[Line]:
    """The lines of a paragraph that stand by themselves. Most paragraphs have one."""
    texts = [text.strip() for text in rendered.split(LINE_BREAK)]
    whole = [Line(" ".join(filter(None, texts)), 0, source.count("\n"))]
    if len(texts) == 1 or STRUCK in rendered:
        return whole
    breaks = list(HARD_BREAK.finditer(source))
    if len(breaks) != len(texts) - 1:
        return whole
    edges = [0, *(edge for found in breaks for edge in found.span()), len(source)]
    numbers = list(accumulate((source.count("\n", a, b) for a, b in pairwise(edges)), initial=0))
    pieces = [line for line in map(Line, texts, numbers[::2], numbers[1::2]) if line.text]
    groups = [pieces[:1]] if pieces else []
    for above, line in pairwise(pieces):
        if _runs_on(above.text, line.text):
            groups[-1].append(line)
        else:
            groups.append([line])
    lines = [Line(" ".join(part.text for part in g), g[0].first, g[-1].last) for g in groups]
    # Stored quotes are counted in the folded text, which parting must leave as it is.
    return lines if "".join(fold(line.text) for line in lines) == fold(whole[0].text) else whole


def _runs_on(above: str, line: str) -> bool:
    """Whether `line` may continue `above`, as "62% of patients." does "It helped"."""
    if LIST_MARKER.match(line):
        return False
    if _CLOSED.search(above):
        return line[0].islower() and above[-1] not in ":;"
    last, first = words(above[-20:])[-1:], words(line[:20])[:1]
    if line[0].islower() or line[0] == "(" or above[-1] in ",-–、，" or _is_function_word(last):
        return True
    opens_sentence = line[0].isupper() and _is_function_word(first)
    return bool(_FULL_STOP.search(line)) and not opens_sentence


def _is_function_word(found: list[str]) -> bool:
    return not FUNCTION_WORDS.isdisjoint(found)

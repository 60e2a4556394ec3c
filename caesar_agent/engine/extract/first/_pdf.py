"""A PDF's text as the first extractor wrote it."""

import re
from collections import Counter

from caesar_agent.engine.extract import _inline
from caesar_agent.engine.extract._result import printable
from caesar_agent.engine.extract.first._pdf_lines import Line, read_lines

_LIGATURES = str.maketrans({"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl", "\u00ad": ""})
_BULLET = re.compile(r"[•◦▪‣●]\s*")
_PAGE_NUMBER = re.compile(r"(page )?\d{1,4}( (of|/) \d{1,4})?", re.I)
_HEADING_SCALE = 1.15


def from_pdf(data: bytes) -> str:
    paragraphs = _paragraphs(read_lines(data))
    return _markdown(paragraphs) if paragraphs else ""


def _paragraphs(pages: list[list[Line]]) -> list[list[Line]]:
    paragraphs: list[list[Line]] = []
    for number, page in enumerate(pages, 1):
        for position, line in enumerate(page):
            line = line._replace(text=" ".join(printable(line.text).translate(_LIGATURES).split()))
            at_edge = len(pages) > 1 and position in (0, len(page) - 1)
            if not line.text or (at_edge and _is_page_number(line.text, number)):
                continue
            if paragraphs and _continues(paragraphs[-1][-1], line):
                paragraphs[-1].append(line)
            else:
                paragraphs.append([line])
    return paragraphs


def _is_page_number(text: str, number: int) -> bool:
    return bool(_PAGE_NUMBER.fullmatch(text)) and str(number) in text.split()


def _continues(previous: Line, line: Line) -> bool:
    if abs(previous.size - line.size) > 0.1 * line.size or _BULLET.match(line.text):
        return False
    gap = previous.baseline - line.baseline
    if 0 <= gap <= 1.6 * line.size:
        return True
    # A wide gap, a new column or a new page: only an unfinished sentence goes on.
    return previous.text[-1] not in ".!?:" and line.text[0].islower()


def _markdown(paragraphs: list[list[Line]]) -> str:
    sizes: Counter[float] = Counter()
    for paragraph in paragraphs:
        sizes[paragraph[0].size] += sum(len(line.text) for line in paragraph)
    body_size = sizes.most_common(1)[0][0]
    heading_sizes = sorted((s for s in sizes if s > body_size * _HEADING_SCALE), reverse=True)
    blocks = []
    for paragraph in paragraphs:
        text = _inline.escape(" ".join(line.text for line in paragraph))
        if paragraph[0].size in heading_sizes and len(text) <= 200:
            blocks.append(f"{'#' * min(6, heading_sizes.index(paragraph[0].size) + 1)} {text}")
        elif bullet := _BULLET.match(text):
            blocks.append(f"- {text[bullet.end() :]}")
        else:
            blocks.append(_inline.guard_line_start(text))
    return "\n\n".join(blocks) + "\n"

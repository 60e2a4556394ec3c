"""Makes pages' text fit for a prompt: short enough, and unable to pose as a source label."""

import re
import string
from collections.abc import Mapping, Sequence
from itertools import pairwise

from caesar_agent._text.printing import encodable
from caesar_agent._text.sentences import sentence_spans

_OPEN, _CLOSE = "[［【〔〖⟦﹝", "]］】〕〗⟧﹞"
# Marks and invisible characters do not stop a model from seeing a label, nor does a Cyrillic S.
_LOOKALIKE = re.compile(
    rf"[{re.escape(_OPEN)}](?=[\W_]{{0,12}}(?i:source\W{{0,3}})?[SsＳｓЅѕ][\W_]{{0,12}}\d)"
    rf"(?:([^{re.escape(_OPEN + _CLOSE)}]{{1,80}})[{re.escape(_CLOSE)}])?"
)
_HEADING = re.compile(r"^\[(S\d{1,9})\] (.*)(?=\n?(.*))", re.MULTILINE)
_ADDRESS_LINE = re.compile(r"([a-z]+://[^\s…]+)(?: \(.*\))?")
_NEW_BLOCK = re.compile(r"\n(?=[-*+] |\d+[.)] |[|#])|^#.*\n(?=\S)", re.MULTILINE)
_MAX_TITLE_CHARS = 150
_LONGEST_WORD = 40
_WORD_CHARACTERS = string.ascii_letters + string.digits + string.punctuation


def escape_labels(text: str) -> str:
    """Encodable `text` of the same length, with round brackets on all that looks like a label."""
    count = int(any(bracket in text for bracket in _OPEN))
    while count:  # Taking away the inner bracket of `[[S1]]` uncovers another label.
        text, count = _LOOKALIKE.subn(lambda found: f"({found[1]})" if found[1] else "(", text)
    return encodable(text)


def clipped(text: str, limit: int) -> str:
    """At most `limit` characters, cut between words so that 2027 never reads as 20."""
    if len(text) <= limit:
        return text
    if limit < 1:
        return ""
    kept = text[: limit - 1]
    if text[limit - 1].strip():  # Scripts that have no spaces may be cut anywhere.
        kept = kept[:-_LONGEST_WORD] + kept[-_LONGEST_WORD:].rstrip(_WORD_CHARACTERS)
    return kept.rstrip() + "…"


def one_line(text: str, limit: int) -> str:
    return escape_labels(clipped(" ".join(text.split()), limit))


def heading(label: str, metadata: Mapping[str, str], limit: int, shown: Sequence[str] = ()) -> str:
    """The lines that introduce a source, within `limit`. `shown` names more keys to include."""
    dates = {"published": metadata.get("published_at"), "captured": metadata.get("capture_time")}
    facts = [f"{name} {time[:10]}" for name, time in dates.items() if time]
    facts += [f"{key} {metadata[key]}" for key in shown if key in metadata]
    address = metadata["source"] + (f" ({', '.join(facts)})" if facts else "")
    room = limit - len(f"[{label}] \n")
    address = one_line(address, room)
    title = one_line(metadata.get("title", ""), min(room - len(address), _MAX_TITLE_CHARS))
    return f"[{label}] {title}\n{address}" if title else f"[{label}] {address}"


def headings_in(text: str) -> dict[str, str | None]:
    """The label of each `heading` in a tool result, with its URL where that is beyond doubt."""
    found: dict[str, str | None] = {}
    for label, *lines in _HEADING.findall(text):
        urls = [address[1] for line in lines if (address := _ADDRESS_LINE.fullmatch(line))]
        found[label] = urls[0] if len(urls) == 1 else None
    return found


def citable_blocks(text: str) -> list[dict[str, str]]:
    """A text block for each sentence, list item and table row. Joined, they are `text` again.

    Anthropic's models cite whole blocks, so a block is the smallest quote that there can be.
    """
    starts = {start for start, _ in sentence_spans(text)}
    starts |= {found.end() for found in _NEW_BLOCK.finditer(text)}
    edges = [0, *sorted(starts)[1:], len(text)]
    return [{"type": "text", "text": text[start:end]} for start, end in pairwise(edges)]


def shares(needs: Sequence[int], total: int) -> list[int]:
    """Split `total` evenly, and pass on to the others what a small need leaves over."""
    given = [0] * len(needs)
    for done, index in enumerate(sorted(range(len(needs)), key=needs.__getitem__)):
        given[index] = min(needs[index], max(total, 0) // (len(needs) - done))
        total -= given[index]
    return given

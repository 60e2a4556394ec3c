"""Puts a page's current words in the place of the old ones, in the text of a tool's result."""

import json
import re
from collections.abc import Callable

from rapidfuzz.distance import Prefix

from caesar_agent.answers._prompt_text import escape_labels
from caesar_agent.answers.guard import _wording
from caesar_agent.answers.guard._passages import Update

# A passage that a result's budget cut short is known by this many of its first characters.
_SHORTEST_OPENING = 30
# What may stand between two words of a sentence: spaces, markup, and their escapes in JSON.
_BETWEEN_WORDS = r"(?:\\[nrt]|\\u[0-9a-f]{4}|\]\([^\s)]*\)|</?\w[^<>]*>|[\W_]){0,40}+"
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str,
    lambda text: json.dumps(text, ensure_ascii=False)[1:-1],
    lambda text: json.dumps(text)[1:-1],
    lambda text: repr(text)[1:-1],
)


def rewritten(text: str, old: str, update: Update, redact: Callable[[str], str]) -> str:
    """`text` with the update in place of the passage `old`, or else of each changed sentence."""
    if not update.is_partial:
        new = escape_labels(redact(update.text)) or _wording.REMOVED
        if (edited := _with_passage(text, redact(old), new)) != text:
            return edited
    for change in update.changes:
        if change.new or not change.context:
            new = escape_labels(redact(change.new or "")) or _wording.REMOVED
            text = _with_sentence(text, redact(change.old), new)
    return text


def _with_passage(text: str, old: str, new: str) -> str:
    """The text may have the passage as it is, inside JSON, or cut short."""
    for was in (escape_labels(old), old):
        for spelled in _SPELLINGS:
            if spelled(was) in text:
                return text.replace(spelled(was), _escaping_of(text, spelled)(new))
    old = escape_labels(old)
    start = text.find(old[:_SHORTEST_OPENING])
    end = start + Prefix.similarity(text[start:], old)
    if start < 0 or not text.startswith("…", end):
        return text
    return text[:start] + new + text[end + 1 :]


def _with_sentence(text: str, old: str, new: str) -> str:
    """The text may have the sentence with the spacing and markup of another extractor."""
    words = re.findall(r"[^\W_]+", old)
    if not words:
        return text
    opening, ending = re.split(r"[^\W_]", old)[0], re.split(r"[^\W_]", old)[-1]
    body = _BETWEEN_WORDS.join(map(re.escape, words))
    pattern = (
        rf"(?:{re.escape(opening)})?(?:(?<![^\W_])|(?<=\\n)){body}(?!\w)(?:{re.escape(ending)})?"
    )
    return re.sub(pattern, lambda _: _escaping_of(text, str)(new), text)


def _escaping_of(text: str, found: Callable[[str], str]) -> Callable[[str], str]:
    """New words in JSON are escaped, even if the old ones needed no escape."""
    is_json = re.match(r'\s*(?:\[\s*)?(?:\{\s*)?"', text) and text.rstrip().endswith(("}", "]"))
    return _SPELLINGS[1] if is_json and found is str else found

"""Keeps what another component hid in a tool result out of the text that we add.

A redactor such as LangChain's `PIIMiddleware` rewrites a result's text, but not the passages that
we keep beside it. The difference between the two shows what it hides, and of what kind that is.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from difflib import SequenceMatcher
from functools import cached_property

from rapidfuzz.distance import Postfix, Prefix

from caesar_agent.answers._prompt_text import escape_labels
from caesar_agent.answers.guard._thread import Message

_MASK = re.compile(r"\[REDACTED|_hash:|\*{4}|<[A-Z_]{3,}>|█|X{4}|\*\.\*")
_TOKEN = re.compile(r"\S+")
_PUNCTUATION = " .,;:!?()[]<>\"'`*|"
_HIDDEN = "[REDACTED]"
_KINDS = [
    re.compile(pattern)
    for pattern in (
        r"[\w.%+-]{1,64}@[\w-]+(?:\.[\w-]+)+",
        r"(?:https?://|www\.)[^\s<>\")\]]*[\w/]",
        r"\b\d{1,3}(?:\.\d{1,3}){3}\b",
        r"\b\d{4}(?:[ -]?\d{4}){3}\b",
        r"\b[0-9A-Fa-f]{2}(?:[:-][0-9A-Fa-f]{2}){5}\b",
    )
]
_SHORTEST_CODE = 6


class Redaction:
    """A function that hides what was hidden in these messages, and other values of its kind."""

    def __init__(self, messages: Iterable[Message], redact: Callable[[str], str] | None) -> None:
        self._messages, self._redact = messages, redact

    @cached_property
    def _masks(self) -> dict[str, str]:
        return dict(pair for message in self._messages for pair in _hidden_in(message))

    @cached_property
    def _kinds(self) -> set[re.Pattern[str]]:
        return {pattern for secret in self._masks for pattern in _kinds_of(secret)}

    def __call__(self, text: str) -> str:
        if self._redact:
            text = self._redact(text)
        for secret in sorted(self._masks, key=len, reverse=True):
            text = text.replace(secret, self._masks[secret])
        for kind in self._kinds:
            text = kind.sub(_HIDDEN, text)
        return text


def _hidden_in(message: Message) -> Iterator[tuple[str, str]]:
    """Each value that the message's text lacks, with the mask that stands in its place."""
    if message.role != "tool" or not _MASK.search(message.text):
        return
    shown = _TOKEN.findall(message.text.replace("\\n", " "))
    for source in message.sources:
        for excerpt in source["excerpts"]:
            text = escape_labels(excerpt["text"])
            if text in message.text:
                continue
            whole = _TOKEN.findall(text)
            edits = SequenceMatcher(None, whole, shown, autojunk=False).get_opcodes()
            for op, start, end, shown_start, shown_end in edits:
                if op == "replace":
                    yield from _masked(whole[start:end], shown[shown_start:shown_end])


def _masked(tokens: list[str], shown: list[str]) -> Iterator[tuple[str, str]]:
    masks = [each for each in shown if _MASK.search(each)]
    if not masks:
        return
    if len(tokens) != len(masks):
        tokens, masks = [" ".join(tokens)], [" ".join(masks)]
    for token, mask in zip(tokens, masks, strict=True):
        # The punctuation around a value, as in "(jo@example.com).", is no part of it.
        head = token[: Prefix.similarity(token, mask)]
        tail = token[::-1][: Postfix.similarity(token, mask)]
        start, cut = (len(each) - len(each.lstrip(_PUNCTUATION)) for each in (head, tail))
        if secret := token[start : len(token) - cut]:
            yield secret, mask[start : len(mask) - cut]


def _kinds_of(secret: str) -> list[re.Pattern[str]]:
    """A known kind; or else, for a code such as "555-0142" or "sk-4f9a1c", all of its shape."""
    if known := [kind for kind in _KINDS if kind.search(secret)]:
        return known
    if len(secret) < _SHORTEST_CODE or not re.search(r"\d", secret):
        return []
    shape = "".join(
        rf"\d{{{len(run)}}}"
        if run.isdigit()
        else rf"[^\W_]{{{len(run)}}}"
        if re.search(r"\d", run)
        else re.escape(run)
        for run in re.findall(r"[^\W_]+|[\W_]", secret)
    )
    return [re.compile(rf"(?<!\w){shape}(?!\w)")]

"""A conversation and a model's draft, in no framework's types."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from caesar_agent.answers._labels import Labels, Source
from caesar_agent.answers._quotes import Quote

# An edit's `old_string` has the old value in order to be rid of it.
_NAMES_THE_OLD = re.compile(r"(?:old|previous)(?![a-z])")


class Message(NamedTuple):
    """One message, with the pages that it showed and the claims that it showed or made."""

    role: Literal["user", "assistant", "tool"]
    text: str
    sources: Sequence[Source] = ()
    citations: Sequence[Mapping[str, Any]] = ()
    """As `as_json` gives them."""


@dataclass(frozen=True)
class Thread:
    """A conversation, oldest message first.

    What was trimmed away but is remembered goes first, as a tool's message with no text.
    """

    messages: Sequence[Message]
    labels: Labels

    @property
    def sources(self) -> list[Source]:
        return [source for message in self.messages for source in message.sources]

    @property
    def claims(self) -> list[Mapping[str, Any]]:
        """Each wording of each citation, once."""
        every = (claim for message in self.messages for claim in message.citations)
        return list({(each["id"], each["claim"]): each for each in every}.values())

    def said_by(self, role: str) -> list[str]:
        return [each.text for each in self.messages if each.role == role and each.text]


class Action(NamedTuple):
    """A call of one of the user's own tools."""

    id: str
    name: str
    arguments: object

    @property
    def text(self) -> str:
        return fields_as_text(self.arguments)


@dataclass(frozen=True)
class Draft:
    """What a model replied. `response` is the framework's own object, and is only handed back."""

    text: str
    actions: Sequence[Action] = ()
    is_final: bool = True
    """False if the model calls tools, and so has not answered yet."""
    response: Any = None
    quotes: Sequence[Quote] = ()
    """The citations that the provider made itself."""


class Retry(NamedTuple):
    """The two messages that ask a model again: its `draft`, and then the user's `correction`."""

    draft: str
    correction: str


def fields_as_text(value: object) -> str:
    """JSON as a paragraph for each field, so that it can be read like an answer."""
    return "\n\n".join(_fields(value))


def _fields(value: object, name: str = "") -> Iterator[str]:
    """Strings as they are. A number comes with its field's name, which says what it is about."""
    if isinstance(value, Mapping):
        for key, each in value.items():
            if not _NAMES_THE_OLD.match(str(key)):
                yield from _fields(each, str(key).replace("_", " "))
    elif isinstance(value, list | tuple):
        for each in value:
            yield from _fields(each, name)
    elif isinstance(value, str):
        has_words = any(character.isalpha() for character in value)
        yield value if has_words or not name else f"{name}: {value}"
    elif isinstance(value, int | float) and not isinstance(value, bool):
        yield f"{name}: {value:.15g}" if isinstance(value, float) else f"{name}: {value}"

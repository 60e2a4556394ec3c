"""A label is any text that stands over evidence: a heading, a lead-in, the name of a card."""

from dataclasses import dataclass
from enum import Enum, auto

from caesar_agent.drift.document._blocks import Block
from caesar_agent.drift.document._heading_numbers import Title, title_of
from caesar_agent.drift.document._page import Page


class Role(Enum):
    """How a label is tied to the evidence."""

    TITLE = auto()
    """The heading of the whole page."""
    OUTER_HEADING = auto()
    HEADING = auto()
    """The heading of its own section."""
    CAPTION = auto()
    """A line in bold that serves as a heading."""
    LEAD_IN = auto()
    """Text that plainly introduces it: a sentence with a colon, a question, a parent item."""
    CODE = auto()
    """A less indented line of code."""
    PREAMBLE = auto()
    """Text directly before a list or a table, which may or may not introduce it."""
    NAME = auto()
    """A short line above or beside it, such as the name of a card."""
    NEARBY = auto()
    """A line near it that matters only as far as the claim uses its words."""


@dataclass(frozen=True)
class Label:
    role: Role
    text: str
    title: Title
    block: Block
    place_key: str
    """The key under which `Page.blocks_by_line` has its block."""

    @classmethod
    def of(cls, page: Page, role: Role, block: Block, text: str | None = None) -> "Label":
        """The label that a block gives. `text` is the part of it that counts, if not all does."""
        text = text or block.text
        title = page.titles.get(block) if text == block.text else None
        if role is Role.CODE:
            title = Title(text, block.key)
        return cls(role, text, title or title_of(text), block, page.line_key(block))

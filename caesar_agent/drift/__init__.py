"""Has the evidence changed? Pure functions: old text, new text and a quote in, a comparison out."""

from caesar_agent.drift._blocked_pages import obstruction
from caesar_agent.drift._chunks import compare_chunk
from caesar_agent.drift._compare import compare
from caesar_agent.drift._comparison import Comparison
from caesar_agent.drift._diff import Edit, word_diff
from caesar_agent.drift._status import Status
from caesar_agent.drift.document._page import Page, plain
from caesar_agent.drift.matching._locate import Evidence, locate, nearest
from caesar_agent.drift.words._compare import compare_whole_text, compare_words

RULES_VERSION = 2
"""Raised whenever a rule changes, so that comparisons made by older rules are not trusted."""

__all__ = [
    "RULES_VERSION",
    "Comparison",
    "Edit",
    "Evidence",
    "Page",
    "Status",
    "compare",
    "compare_chunk",
    "compare_whole_text",
    "compare_words",
    "locate",
    "nearest",
    "obstruction",
    "plain",
    "word_diff",
]

"""Tells real drift from noise. Pure functions: old text, new text and a quote in, a finding out."""

from caesar_agent.drift._chunks import compare_chunk
from caesar_agent.drift._compare import compare
from caesar_agent.drift._diff import Edit, word_diff
from caesar_agent.drift._finding import Finding, Outcome
from caesar_agent.drift._folding import UNSPACED
from caesar_agent.drift._locate import Evidence, locate, nearest
from caesar_agent.drift._numbers import numbers
from caesar_agent.drift._page import Page, plain
from caesar_agent.drift._pick import Pick, pick
from caesar_agent.drift._rewording import Rewording, rewording
from caesar_agent.drift._sentences import sentence_spans
from caesar_agent.drift._terms import negations
from caesar_agent.drift._veto import veto
from caesar_agent.drift._walls import obstruction

RULES_VERSION = 1
"""Raised whenever a rule changes, so that findings made by older rules are not trusted."""

__all__ = [
    "RULES_VERSION",
    "UNSPACED",
    "Edit",
    "Evidence",
    "Finding",
    "Outcome",
    "Page",
    "Pick",
    "Rewording",
    "compare",
    "compare_chunk",
    "locate",
    "nearest",
    "negations",
    "numbers",
    "obstruction",
    "pick",
    "plain",
    "rewording",
    "sentence_spans",
    "veto",
    "word_diff",
]

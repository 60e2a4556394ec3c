"""Finds the sentences of an answer that rely on text that its source has dropped."""

from caesar_agent.answers.repeats._finding import find_repeats
from caesar_agent.answers.repeats._reply import Conversation

__all__ = ["Conversation", "find_repeats"]

"""Finds the sentences of an answer that rely on text that its source has dropped."""

from caesar_agent.answers.repeats._finding import Conversation, find_repeats

__all__ = ["Conversation", "find_repeats"]

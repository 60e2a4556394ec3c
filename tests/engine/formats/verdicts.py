"""What a file becomes, and what the drift rules make of two versions of it."""

from caesar_agent import drift
from caesar_agent.engine.extract import extract


def text_of(name, content):
    return extract(content if isinstance(content, bytes) else content.encode(), name=name).text


def stands(name, before, after, quote):
    """Whether a claim on `quote` is still reusable. The quote must be in the first version."""
    old, new = (drift.Page(text_of(name, content)) for content in (before, after))
    assert drift.compare(old, old, quote, 0).status in ("unchanged", "intact"), "not found"
    return drift.compare(old, new, quote, 0).status in ("unchanged", "intact")

"""Page texts: their keys in the store, and their parsed form."""

import hashlib
from functools import lru_cache

from caesar_agent.drift import Page


def text_key(text: str) -> str:
    """Our own name for a text. A backend's digest cannot serve: it may be absent."""
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()


@lru_cache(maxsize=8)
def parsed(text: str) -> Page:
    """The page for a text. Claims come in runs on one page, and parsing is most of their cost."""
    return Page(text)

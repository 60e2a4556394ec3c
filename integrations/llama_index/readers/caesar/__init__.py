"""Whole pages from Caesar as LlamaIndex documents."""

from caesar_agent._extras import needs_extra

with needs_extra("llama-index", "llama_index.readers.caesar"):
    from llama_index.readers.caesar._reader import CaesarReader

__all__ = ["CaesarReader"]

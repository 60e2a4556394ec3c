"""Whole pages from Caesar as LlamaIndex documents, and the refresh of an index of them."""

from caesar_agent.adapters import needs_extra

with needs_extra("llama-index", "llama_index.readers.caesar"):
    from llama_index.readers.caesar._reader import CaesarReader
    from llama_index.readers.caesar._refresh import RefreshReport

__all__ = ["CaesarReader", "RefreshReport"]

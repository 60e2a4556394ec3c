"""Caesar's search as a LlamaIndex retriever."""

from caesar_agent.adapters import needs_extra

with needs_extra("llama-index", "llama_index.retrievers.caesar"):
    from llama_index.retrievers.caesar._retriever import CaesarRetriever

__all__ = ["CaesarRetriever"]

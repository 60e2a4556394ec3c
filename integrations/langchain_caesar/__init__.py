"""Caesar for LangChain: a retriever, a loader, tools, and middleware that re-verifies claims."""

from caesar_agent.adapters import needs_extra

with needs_extra("langchain", "langchain_caesar"):
    from langchain_caesar._filter import DriftFilter
    from langchain_caesar._loader import CaesarLoader
    from langchain_caesar._middleware import CitationMiddleware
    from langchain_caesar._retriever import CaesarRetriever
    from langchain_caesar._sources import with_sources
    from langchain_caesar._tools import CaesarReadTool, CaesarSearchTool, CaesarToolkit

__all__ = [
    "CaesarLoader",
    "CaesarReadTool",
    "CaesarRetriever",
    "CaesarSearchTool",
    "CaesarToolkit",
    "CitationMiddleware",
    "DriftFilter",
    "with_sources",
]

"""`CitationMiddleware`: the guard of `caesar_agent.answers`, in LangChain's types."""

from langchain_caesar._middleware._hooks import CitationMiddleware

__all__ = ["CitationMiddleware"]

"""Caesar's tools for a LlamaIndex agent, and an agent that keeps off outdated text."""

from caesar_agent.adapters import needs_extra

with needs_extra("llama-index", "llama_index.tools.caesar"):
    from llama_index.tools.caesar._agent import CitationAgent, with_sources
    from llama_index.tools.caesar._spec import CaesarToolSpec

__all__ = ["CaesarToolSpec", "CitationAgent", "with_sources"]

"""Caesar's tools for a LlamaIndex agent."""

from caesar_agent.adapters import needs_extra

with needs_extra("llama-index", "llama_index.tools.caesar"):
    from llama_index.tools.caesar._spec import CaesarToolSpec

__all__ = ["CaesarToolSpec"]

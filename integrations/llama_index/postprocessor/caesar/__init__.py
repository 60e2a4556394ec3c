"""Checks retrieved nodes against their sources, and stores an answer's citations."""

from caesar_agent.adapters import needs_extra

with needs_extra("llama-index", "llama_index.postprocessor.caesar"):
    from llama_index.postprocessor.caesar._citing import (
        CitedSource,
        acite_response,
        cite_response,
        with_sources,
    )
    from llama_index.postprocessor.caesar._drift import DriftPostprocessor

__all__ = ["CitedSource", "DriftPostprocessor", "acite_response", "cite_response", "with_sources"]

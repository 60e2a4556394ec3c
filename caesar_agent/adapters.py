"""The parts of `_core` that a framework's adapter needs. Adapters import no private module."""

from caesar_agent._core.extras import needs_extra
from caesar_agent._core.flow import Flow, arun, blocking, gather, perform, run
from caesar_agent._core.prefetch import aprefetch, prefetch
from caesar_agent._core.progress import progress_bar
from caesar_agent._core.public import public
from caesar_agent._core.validation import checked, one_of, whole_number

__all__ = [
    "Flow",
    "aprefetch",
    "arun",
    "blocking",
    "checked",
    "gather",
    "needs_extra",
    "one_of",
    "perform",
    "prefetch",
    "progress_bar",
    "public",
    "run",
    "whole_number",
]

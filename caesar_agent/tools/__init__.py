"""The four tools, in no framework's types: `Toolbox.specs` describes them, and `call` runs one."""

from caesar_agent.tools._results import ToolResult
from caesar_agent.tools._specs import CITE, READ, RECALL, SEARCH, ToolSpec
from caesar_agent.tools._toolbox import DEFAULT_MAX_CHARS, Toolbox

__all__ = [
    "CITE",
    "DEFAULT_MAX_CHARS",
    "READ",
    "RECALL",
    "SEARCH",
    "ToolResult",
    "ToolSpec",
    "Toolbox",
]

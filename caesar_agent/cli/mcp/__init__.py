"""The tools over the Model Context Protocol. Importing this package needs the `mcp` extra.

It works with both major versions of the SDK, since CrewAI and langchain-mcp-adapters pin the first.
"""

from caesar_agent._core.extras import needs_extra

with needs_extra("mcp", "The MCP server"):
    from caesar_agent.cli.mcp._server import build_server
    from caesar_agent.cli.mcp._transports import answer_http, serve_stdio

__all__ = ["answer_http", "build_server", "serve_stdio"]

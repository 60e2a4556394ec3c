"""`mcp`: the four tools, over the Model Context Protocol."""

import asyncio
from argparse import Namespace
from importlib.metadata import version

from caesar_agent._core.extras import needs_extra
from caesar_agent._core.flow import arun
from caesar_agent.cli._exits import Exit
from caesar_agent.cli._open_tracker import open_tracking
from caesar_agent.tools import CITE, Toolbox, ToolSpec
from caesar_agent.tracker import Tracking

with needs_extra("mcp", "The MCP server"):
    from mcp import types
    from mcp.server import Server
    from mcp.server.stdio import stdio_server

# The limits of Caesar's own MCP server.
_MAX_CHARS = 20_000
_MAX_PASSAGES = 2

_INSTRUCTIONS = (
    "Before you repeat a fact from earlier work, call caesar_recall: it checks each stored claim "
    "against its source. Store new facts with caesar_cite."
)


def mcp(args: Namespace) -> Exit:
    with open_tracking(args) as tracking:
        asyncio.run(_serve(build_server(tracking)))
    return Exit.OK


def build_server(tracking: Tracking) -> Server:
    toolbox = Toolbox(
        tracking.api,
        tracking,
        max_chars=_MAX_CHARS,
        max_passages=_MAX_PASSAGES,
        response_formats=True,
    )

    async def list_tools(_context: object, _params: object) -> types.ListToolsResult:
        return types.ListToolsResult(tools=[_tool(spec) for spec in toolbox.specs])

    async def call_tool(_: object, params: types.CallToolRequestParams) -> types.CallToolResult:
        # Text alone: clients hand structured content to the model too, past the limit.
        result = await arun(toolbox.call(params.name, params.arguments or {}))
        content = types.TextContent(type="text", text=result.text)
        return types.CallToolResult(content=[content], is_error=result.is_error)

    return Server(
        "caesar-agent",
        version=version("caesar-agent-kit"),
        instructions=_INSTRUCTIONS,
        on_list_tools=list_tools,
        on_call_tool=call_tool,
    )


def _tool(spec: ToolSpec) -> types.Tool:
    hints = types.ToolAnnotations(
        read_only_hint=spec.name != CITE.name, destructive_hint=False, idempotent_hint=True
    )
    return types.Tool(
        name=spec.name,
        description=spec.description,
        input_schema=spec.parameters,
        annotations=hints,
    )


async def _serve(server: Server) -> None:
    try:
        async with stdio_server() as (reading, writing):
            await server.run(reading, writing, server.create_initialization_options())
    except* BrokenPipeError:  # The client has gone. The SDK wraps that in its task groups.
        raise BrokenPipeError from None

"""The toolbox as an MCP server."""

from importlib.metadata import version
from typing import Any

from mcp import types
from mcp.server import Server

from caesar_agent._core.flow import arun
from caesar_agent.tools import CITE, Toolbox, ToolSpec
from caesar_agent.tracker import Tracking

IS_SDK_1 = version("mcp").startswith("1.")

_NAME = "caesar-agent"

# The limits of Caesar's own MCP server.
_MAX_CHARS = 20_000
_MAX_PASSAGES = 2

_INSTRUCTIONS = (
    "Before you repeat a fact from earlier work, call caesar_recall: it checks each stored claim "
    "against its source. Store new facts with caesar_cite."
)


def build_server(tracking: Tracking, *, citing: bool = True) -> Server:
    """A server with the tools that search and read, and with `citing` those of the store too."""
    toolbox = Toolbox(
        tracking.api,
        tracking if citing else None,
        max_chars=_MAX_CHARS,
        max_passages=_MAX_PASSAGES,
        response_formats=True,
    )

    async def list_tools(_context: object, _params: object) -> types.ListToolsResult:
        return types.ListToolsResult(tools=[_tool(spec) for spec in toolbox.specs])

    async def call_tool(_: object, params: types.CallToolRequestParams) -> types.CallToolResult:
        # Text alone: clients hand structured content to the model too, past the limit.
        result = await arun(toolbox.call(params.name, params.arguments or {}))
        content = [{"type": "text", "text": result.text}]
        return types.CallToolResult.model_validate({"content": content, "isError": result.is_error})

    about: dict[str, Any] = {
        "version": version("caesar-agent-kit"),
        "instructions": _INSTRUCTIONS if citing else None,
    }
    if not IS_SDK_1:
        return Server(_NAME, **about, on_list_tools=list_tools, on_call_tool=call_tool)
    server = Server(_NAME, **about)
    _register_in_version_1(server, types.ListToolsRequest, list_tools)
    _register_in_version_1(server, types.CallToolRequest, call_tool)
    return server


def _register_in_version_1(server: Any, request_type: type, handler: Any) -> None:
    async def handle(request: Any) -> Any:
        wrap: Any = types.ServerResult  # A class in version 1, and a union after it.
        return wrap(await handler(None, request.params))

    server.request_handlers[request_type] = handle


def _tool(spec: ToolSpec) -> types.Tool:
    # The names are the protocol's own, since the two versions spell their fields differently.
    hints = {
        "readOnlyHint": spec.name != CITE.name,
        "destructiveHint": False,
        "idempotentHint": True,
    }
    return types.Tool.model_validate(
        {
            "name": spec.name,
            "description": spec.description,
            "inputSchema": spec.parameters,
            "annotations": hints,
        }
    )

"""Runs an MCP server over standard input and output, or over streamable HTTP."""

import sys
from typing import Any

import anyio
from mcp.server import Server
from mcp.server.stdio import stdio_server
from mcp.server.streamable_http_manager import StreamableHTTPSessionManager
from starlette.types import Receive, Scope, Send

from caesar_agent.cli.mcp._server import IS_SDK_1


async def serve_stdio(server: Server) -> None:
    """Serve one client, until it closes standard input."""
    stdout = None
    if IS_SDK_1:  # Left to itself, it would close standard output, which is still to be flushed.
        stdout = await anyio.open_file(sys.stdout.fileno(), "w", encoding="utf-8", closefd=False)
    try:
        async with (
            stdio_server(stdout=stdout) as (reading, writing),
            anyio.create_task_group() as tasks,
        ):
            forward, forwarded = anyio.create_memory_object_stream[Any]()
            tasks.start_soon(_run, server, forwarded, writing)
            async with forward:
                async for message in reading:
                    if _is_discovery(message):
                        await writing.send(await _answer_apart(server, message))
                    else:
                        await forward.send(message)
    except* (BrokenPipeError, anyio.BrokenResourceError, anyio.ClosedResourceError):
        # The client has gone. Each of the SDK's tasks reports that in its own way.
        raise BrokenPipeError from None


async def answer_http(server: Server, scope: Scope, receive: Receive, send: Send) -> None:
    """Answer one POST request. No session is kept, so a client that vanishes leaves nothing."""
    manager = StreamableHTTPSessionManager(server, json_response=True, stateless=True)
    async with manager.run():
        await manager.handle_request(scope, receive, send)


def _is_discovery(received: object) -> bool:
    message = getattr(received, "message", None)
    return getattr(message, "method", None) == "server/discover" and hasattr(message, "id")


async def _answer_apart(server: Server, request: object) -> Any:
    """Answer a request on a connection of its own.

    The SDK fixes a connection's protocol version at its first request. The Vercel AI SDK waits
    one second for `server/discover`, and then sends the older `initialize`. If both went over one
    connection, a slow start would have that client refused.
    """
    requests, reading = anyio.create_memory_object_stream[Any](1)
    writing, responses = anyio.create_memory_object_stream[Any](1)
    async with responses, anyio.create_task_group() as tasks, requests:
        tasks.start_soon(_run, server, reading, writing)
        await requests.send(request)
        return await responses.receive()


async def _run(server: Server, reading: Any, writing: Any) -> None:
    await server.run(reading, writing, server.create_initialization_options())
